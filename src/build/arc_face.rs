//! The outline of one face of an arc's layer, with a vertex wherever it crosses a spoke.
//!
//! ```text
//!        ┌──────────── ← Top ───────────────┐
//!        │                 ┌─ WindowHead →┐ │      Seen from the wall's right. The outer loop starts
//!    End │ ┌─ DoorHead →┐  │              │ │ End  at the foot of the start, and takes in the doors.
//!        │ │ Jamb       │  └─── ← Sill ───┘ │      Each window is a loop of its own.
//!        ●─┘            └───── Bottom → ────┘
//! ```

use std::ops::Range;

use smallvec::SmallVec;

use super::arc::{ArcOpening, ArcPlace, FacetedArc, Lid, ceiling, floor};
use super::arc_roof::ArcRoof;
use crate::geometry::tolerance::{IN_LINE, WELD_REACH};
use crate::geometry::{ExtendExact, Frame, Vec2, Vec3};
use crate::layout::Station;
use crate::solid::FaceRole;

/// Stands for no vertex.
pub(super) const NONE: u32 = u32::MAX;

/// The vertices on one spoke, from the bottom up, at the places below. Any may be [`NONE`].
pub(super) type SpokeVertices = [u32; 4];

/// On the bottom, or on the head of a door.
pub(super) const LOWEST: usize = 0;
/// On the sill and the head of a window.
pub(super) const SILL: usize = 1;
pub(super) const HEAD: usize = 2;
pub(super) const TOP: usize = 3;

/// Where the two jambs of each opening cross a face.
type Jambs = SmallVec<[[ArcPlace; 2]; 4]>;

#[derive(Clone, Copy)]
pub(super) struct FacePoint {
    pub position: f64,
    pub plan: Vec2,
    pub z: f64,
    /// The vertex after it in its loop.
    pub next: u32,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum SideKind {
    Bottom,
    End,
    /// Under the lid with this number.
    Top(u32),
    Jamb,
    Sill,
    DoorHead,
    WindowHead,
}

impl SideKind {
    /// 1 if the side runs the way of the axis, -1 if against it, and 0 if it is upright.
    #[inline]
    pub fn sense(self) -> f64 {
        match self {
            Self::Bottom | Self::DoorHead | Self::WindowHead => 1.0,
            Self::Top(_) | Self::Sill => -1.0,
            Self::End | Self::Jamb => 0.0,
        }
    }

    #[inline]
    pub fn role(self) -> FaceRole {
        match self {
            Self::Bottom => FaceRole::Bottom,
            Self::End => FaceRole::End,
            Self::Top(_) => FaceRole::Top,
            Self::Jamb | Self::Sill | Self::DoorHead | Self::WindowHead => FaceRole::Reveal,
        }
    }

    /// Three bits, not all zero, that tell apart all kinds but the tops.
    #[inline]
    pub fn code(self) -> u8 {
        match self {
            Self::Bottom => 1,
            Self::End => 2,
            Self::Top(_) => 3,
            Self::Jamb => 4,
            Self::Sill => 5,
            Self::DoorHead => 6,
            Self::WindowHead => 7,
        }
    }

    /// Its place among the vertices of a spoke.
    #[inline]
    fn level(self) -> usize {
        match self {
            Self::Sill => SILL,
            Self::WindowHead => HEAD,
            Self::Top(_) => TOP,
            _ => LOWEST,
        }
    }
}

/// A corner that is on no spoke, and the side that leaves it.
#[derive(Clone, Copy)]
pub(super) struct FacetCorner {
    /// Counted as the face's `spokes` are.
    pub facet: u32,
    pub vertex: u32,
    pub kind: SideKind,
}

/// A side of the outline, from the vertex `first` over so many edges.
pub(super) struct FaceSide {
    pub kind: SideKind,
    pub first: u32,
    pub steps: u32,
}

/// Loops have the face on their left, seen from the wall's right.
pub(super) struct ArcFace {
    pub points: Vec<FacePoint>,
    pub sides: SmallVec<[FaceSide; 24]>,
    /// From one before the face to one after it. Those two have no vertices.
    pub spokes: Vec<SpokeVertices>,
    /// By facet, and then by vertex.
    pub corners: SmallVec<[FacetCorner; 24]>,
    /// The points in the model.
    pub vertices: Vec<[f64; 3]>,
    pub triangles: Vec<[u32; 3]>,
    pub facet_length: f64,
    radius: f64,
    /// The position of `spokes[0]`.
    offset: usize,
    /// Positions this near are one.
    margin: f64,
}

impl ArcFace {
    /// An empty one, with room for any face of the arc.
    #[inline]
    pub fn new(arc: &FacetedArc) -> Self {
        let openings = arc.openings.len();
        let on_each_spoke = 2 + 2 * openings.min(1);
        let count = on_each_spoke * arc.spokes.len() + 8 * openings + 8;
        Self {
            points: Vec::with_capacity(count),
            sides: SmallVec::new(),
            spokes: Vec::with_capacity(arc.spokes.len()),
            corners: SmallVec::new(),
            vertices: Vec::with_capacity(count),
            triangles: Vec::with_capacity(count),
            facet_length: 0.0,
            radius: 0.0,
            offset: 0,
            margin: 0.0,
        }
    }

    /// Overwrites it. It declines if an opening touches another, an end or the top, or a jamb is on a spoke.
    pub fn draw(&mut self, arc: &FacetedArc, tips: [Station; 2], heights: [f64; 2]) -> Option<()> {
        let [bottom, top] = heights;
        let radius = arc.bend.radius_at(tips[0].left);
        self.radius = radius;
        self.facet_length = radius * arc.bend.step();
        self.margin = IN_LINE * arc.tolerance / self.facet_length;

        let ends = tips.map(|tip| arc.place(arc.position_of(tip), radius));
        let mut jambs = Jambs::new();
        self.find_jambs(arc, ends, &mut jambs)?;
        if self.has_stub(arc, ends) {
            return None;
        }

        let roof = ArcRoof { arc, radius, top };
        self.clear(ends);
        self.add_bottom(&roof, ends, &jambs, bottom)?;
        self.add_top(&roof, ends, bottom)?;
        self.points.last_mut()?.next = 0;

        for (opening, &jambs) in arc.openings.iter().zip(&jambs) {
            if !is_door(arc, opening, bottom) {
                self.add_window(arc, opening, jambs)?;
            }
        }

        self.corners.sort_by_key(|corner| corner.facet);
        (!self.is_pinched(arc)).then_some(())
    }

    /// Overwrites its `vertices`.
    #[inline]
    pub fn place(&mut self, frame: &Frame) {
        let frame = *frame;
        let vertex = move |FacePoint { plan, z, .. }: &FacePoint| {
            <[f64; 3]>::from(frame.point(Vec3::new(plan.x, plan.y, *z)))
        };
        self.vertices.clear();
        self.vertices.extend_exact(self.points.iter().map(vertex));
    }

    /// It declines unless the start, the jambs and the end follow each other, too far apart to be welded.
    #[inline]
    fn find_jambs(
        &self,
        arc: &FacetedArc,
        [start, end]: [ArcPlace; 2],
        jambs: &mut Jambs,
    ) -> Option<()> {
        let is_clear = |from: &ArcPlace, to: &ArcPlace| {
            (to.position - from.position) * self.facet_length > clearance(arc)
        };

        let mut last = start;
        for opening in &arc.openings {
            let first = arc.jamb(opening, -1.0, self.radius)?;
            let second = arc.jamb(opening, 1.0, self.radius)?;
            (is_clear(&last, &first) && is_clear(&first, &second)).then_some(())?;
            jambs.push([first, second]);
            last = second;
        }
        is_clear(&last, &end).then_some(())
    }

    /// Whether an end is so little past a spoke that the general path would flatten the edge there.
    #[inline]
    fn has_stub(&self, arc: &FacetedArc, [start, end]: [ArcPlace; 2]) -> bool {
        let is_stub = |facets: f64| {
            let kink = facets * self.facet_length * arc.bend.step();
            self.margin < facets && kink < clearance(arc)
        };

        let first_spoke = f64::from(floor(start.position) as u32 + 1);
        let last_spoke = f64::from(floor(end.position) as u32);
        is_stub(first_spoke - start.position) || is_stub(end.position - last_spoke)
    }

    /// Leaves it with only the bare spokes around two ends.
    #[inline]
    fn clear(&mut self, [start, end]: [ArcPlace; 2]) {
        self.points.clear();
        self.sides.clear();
        self.corners.clear();
        self.triangles.clear();

        self.offset = floor(start.position + self.margin);
        let count = ceiling(end.position - self.margin) + 1 - self.offset;
        self.spokes.clear();
        self.spokes.resize(count, [NONE; 4]);
    }

    /// Adds the bottom with its doors, and the upright at the end. It declines if any opening does not fit.
    #[inline]
    fn add_bottom(
        &mut self,
        roof: &ArcRoof,
        [start, end]: [ArcPlace; 2],
        jambs: &[[ArcPlace; 2]],
        bottom: f64,
    ) -> Option<()> {
        let arc = roof.arc;
        let ground = Lid::level(bottom);

        let mut from = start;
        for (opening, &[first, second]) in arc.openings.iter().zip(jambs) {
            fits(roof, opening, [first, second], bottom).then_some(())?;
            if is_door(arc, opening, bottom) {
                let head = Lid::level(opening.heights[1]);
                self.add_side(arc, SideKind::Bottom, [from, first], ground)?;
                self.add_side(arc, SideKind::Jamb, [first; 2], ground)?;
                self.add_side(arc, SideKind::DoorHead, [first, second], head)?;
                self.add_side(arc, SideKind::Jamb, [second; 2], head)?;
                from = second;
            }
        }

        self.add_side(arc, SideKind::Bottom, [from, end], ground)?;
        self.add_side(arc, SideKind::End, [end; 2], ground)
    }

    /// Adds the sides under the lowest lids, from the end back, and the upright at the start.
    ///
    /// ```text
    ///           │   ╱╲  │ current        Each round leaps to the facet at whose far spoke another lid is lower,
    ///           │ ╱    ╲│                and finds within it where the lids cross.
    ///     other ╱       │╲   ← walk
    ///          to    reached
    /// ```
    fn add_top(&mut self, roof: &ArcRoof, [start, end]: [ArcPlace; 2], bottom: f64) -> Option<()> {
        let arc = roof.arc;
        let radius = self.radius;
        let is_high =
            |lid: usize, at: ArcPlace| roof.lid(lid).at(at.plan) > bottom + clearance(arc);

        // The side that is under way started at `from`, and is known to be the lowest as far as `reached`.
        let mut current = roof.lowest_lid_at(end)?;
        let mut from = end;
        let mut reached = end;
        let mut ahead = self.offset + 1..self.offset + self.spokes.len() - 1;
        loop {
            let dip = roof.last_dip(current, ahead.clone());
            let passed = dip.map_or(ahead.start, |spoke| spoke + 1);
            if passed < ahead.end {
                reached = arc.on_spoke(passed, radius);
            }

            let to = dip.map_or(start, |spoke| arc.on_spoke(spoke, radius));
            let lowest = roof.height_at(to);
            while lowest < roof.lid(current).at(to.plan) - arc.tolerance
                && let Some(takeover) = roof.takeover(current, [reached, to])
            {
                let run = (to.position - reached.position) * takeover.share;
                reached = arc.place(reached.position + run, radius);
                if reached.position < from.position {
                    is_high(current, from).then_some(())?;
                    let kind = SideKind::Top(current as u32);
                    self.add_side(arc, kind, [from, reached], roof.lid(current))?;
                }
                current = takeover.lid;
                from = reached;
            }

            let Some(spoke) = dip else { break };
            reached = to;
            ahead.end = spoke;
        }

        (is_high(current, from) && is_high(current, start)).then_some(())?;
        let lid = roof.lid(current);
        self.add_side(arc, SideKind::Top(current as u32), [from, start], lid)?;
        self.add_side(arc, SideKind::End, [start; 2], lid)
    }

    #[inline]
    fn add_window(
        &mut self,
        arc: &FacetedArc,
        window: &ArcOpening,
        [first, second]: [ArcPlace; 2],
    ) -> Option<()> {
        let first_vertex = self.points.len() as u32;
        let [sill, head] = window.heights.map(Lid::level);

        self.add_side(arc, SideKind::Jamb, [first; 2], sill)?;
        self.add_side(arc, SideKind::WindowHead, [first, second], head)?;
        self.add_side(arc, SideKind::Jamb, [second; 2], head)?;
        self.add_side(arc, SideKind::Sill, [second, first], sill)?;
        self.points.last_mut()?.next = first_vertex;
        Some(())
    }

    /// Whether the top comes down on the vertex below it, on some spoke. No other can come too low, since a window's
    /// own levels are apart, and clear of the bottom.
    #[inline]
    fn is_pinched(&self, arc: &FacetedArc) -> bool {
        // A spoke with no vertices gives NaN, and so is not pinched.
        let points = &self.points[..];
        let z = |vertex: u32| points.get(vertex as usize).map_or(f64::NAN, |it| it.z);

        self.spokes.iter().any(|&[lowest, _, head, top]| {
            let below = if head == NONE { lowest } else { head };
            z(top) - z(below) <= clearance(arc)
        })
    }

    /// Adds the corner at which a side starts, and its vertices on the spokes that it crosses. All lie on `lid`.
    #[inline]
    fn add_side(
        &mut self,
        arc: &FacetedArc,
        kind: SideKind,
        [from, to]: [ArcPlace; 2],
        lid: Lid,
    ) -> Option<()> {
        let first = self.points.len() as u32;
        self.file_corner(kind, from.position, first)?;
        self.points.push(FacePoint {
            position: from.position,
            plan: from.plan,
            z: lid.at(from.plan),
            next: first + 1,
        });

        let is_backward = kind.sense() < 0.0;
        let [low, high] = if is_backward { [to, from] } else { [from, to] };
        let crossed = floor(low.position + self.margin) + 1..ceiling(high.position - self.margin);
        if !crossed.is_empty() {
            self.add_crossings(arc, kind, crossed, lid);
        }

        let steps = self.points.len() as u32 - first;
        self.sides.push(FaceSide { kind, first, steps });
        Some(())
    }

    /// Lists the first vertex of a side under its facet, or under its spoke. Only a ridge may be on a spoke.
    #[inline]
    fn file_corner(&mut self, kind: SideKind, position: f64, vertex: u32) -> Option<()> {
        let last_facet = self.spokes.len() - 2;
        let nearest = floor(position + 0.5);
        let spoke = nearest.wrapping_sub(self.offset);

        let is_between_spokes = (position - f64::from(nearest as u32)).abs() > self.margin;
        if is_between_spokes || !(1..=last_facet).contains(&spoke) {
            let facet = floor(position).saturating_sub(self.offset).min(last_facet) as u32;
            self.corners.push(FacetCorner {
                facet,
                vertex,
                kind,
            });
        } else {
            matches!(kind, SideKind::Top(_)).then_some(())?;
            self.spokes[spoke][TOP] = vertex;
        }
        Some(())
    }

    /// Adds a vertex on each of the `crossed` spokes, in the order in which a side of this kind meets them.
    #[inline]
    fn add_crossings(&mut self, arc: &FacetedArc, kind: SideKind, crossed: Range<usize>, lid: Lid) {
        let centre = arc.bend.centre();
        let radius = self.radius;
        let level = kind.level();

        let positions = crossed.start as u32..crossed.end as u32;
        let vertices = &mut self.spokes[crossed.start - self.offset..crossed.end - self.offset];
        let spokes = positions.zip(&arc.spokes[crossed]).zip(vertices);

        let mut next = self.points.len() as u32;
        let point = move |((position, spoke), vertices): ((u32, &Vec2), &mut SpokeVertices)| {
            vertices[level] = next;
            next += 1;

            let plan = centre + spoke * radius;
            FacePoint {
                position: f64::from(position),
                plan,
                z: lid.at(plan),
                next,
            }
        };
        if kind.sense() < 0.0 {
            self.points.extend_exact(spokes.rev().map(point));
        } else {
            self.points.extend_exact(spokes.map(point));
        }
    }
}

/// Things that are farther apart than this are not welded.
#[inline]
fn clearance(arc: &FacetedArc) -> f64 {
    WELD_REACH * arc.tolerance
}

#[inline]
fn is_door(arc: &FacetedArc, opening: &ArcOpening, bottom: f64) -> bool {
    opening.heights[0] <= bottom + arc.tolerance
}

/// Whether an opening has some height, is clear of the roof at its jambs, and is a door or clear of the bottom.
#[inline]
fn fits(roof: &ArcRoof, opening: &ArcOpening, [first, second]: [ArcPlace; 2], bottom: f64) -> bool {
    let [sill, head] = opening.heights;
    let clear = clearance(roof.arc);

    head > sill.max(bottom) + clear
        && head + clear < roof.height_at(first).min(roof.height_at(second))
        && (is_door(roof.arc, opening, bottom) || sill > bottom + clear)
}
