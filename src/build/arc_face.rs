//! The outline of one face of an arc's layer, with a vertex wherever it crosses a spoke.

use smallvec::SmallVec;

use super::Setout;
use crate::footprint::{Alignment, Bend, Station};
use crate::geometry::Vec2;
use crate::geometry::tolerance::{IN_LINE, WELD_REACH};
use crate::solid::FaceRole;

/// Stands for no vertex.
pub(super) const NONE: u32 = u32::MAX;

/// An opening is no wider than this share of the diameter, so that its jambs cross the faces cleanly.
const WIDEST: f64 = 0.9;

/// A plane that the wall stays under.
#[derive(Clone, Copy)]
pub(super) struct Lid {
    pub height: f64,
    pub slope: Vec2,
}

impl Lid {
    fn level(height: f64) -> Self {
        Self { height, slope: Vec2::zeros() }
    }

    #[inline]
    fn at(&self, plan: Vec2) -> f64 {
        self.height + self.slope.dot(&plan)
    }
}

/// An opening by position, right through the wall.
pub(super) struct Hole {
    pub center: f64,
    pub origin: Vec2,
    pub heading: Vec2,
    pub half_width: f64,
    pub heights: [f64; 2],
}

/// What all faces of a wall have in common.
pub(super) struct Arc {
    alignment: Alignment,
    bend: Bend,
    /// Unit vectors, from the spoke numbered `first` on. Positions are counted in facets from that one.
    spokes: Vec<Vec2>,
    first: f64,
    lids: SmallVec<[Lid; 4]>,
    holes: SmallVec<[Hole; 4]>,
    tolerance: f64,
}

impl Arc {
    /// It declines a ring, and facets so fine that the general path would merge them.
    pub fn new(
        setout: &Setout,
        ends: &[Station],
        lids: SmallVec<[Lid; 4]>,
        holes: SmallVec<[Hole; 4]>,
    ) -> Option<Self> {
        let (alignment, tolerance) = (setout.layout.alignment, setout.tolerance);
        let bend = setout.coarse_bend()?;
        let positions = ends.iter().map(|station| station.along / alignment.length * bend.facets as f64);
        let (first, last) =
            (positions.clone().fold(0.0, f64::min).floor(), positions.fold(0.0, f64::max).floor() + 1.0);
        ((last - first) * bend.step() < std::f64::consts::TAU).then_some(())?;
        let spokes = bend.spokes_from(first).take((last - first) as usize + 1).collect();
        Some(Self { alignment, bend, spokes, first, lids, holes, tolerance })
    }

    #[inline]
    fn place(&self, position: f64, radius: f64) -> Place {
        let (facet, share) = (position as usize, position.fract());
        let spoke =
            self.spokes[facet] + (self.spokes[(facet + 1).min(self.spokes.len() - 1)] - self.spokes[facet]) * share;
        Place { position, plan: self.bend.centre() + spoke * radius }
    }

    /// Where a jamb crosses the face with this radius. `side` is -1 or 1.
    fn jamb(&self, hole: &Hole, side: f64, radius: f64) -> Option<Place> {
        (hole.half_width < WIDEST * radius).then_some(())?;
        let angle = hole.center / self.bend.radius + (side * hole.half_width / radius).asin();
        let facet = (angle / self.bend.step() - self.first).floor();
        (facet >= 0.0 && facet + 1.0 < self.spokes.len() as f64).then_some(())?;
        let [from, to] =
            [facet, facet + 1.0].map(|spoke| hole.heading.dot(&(self.place(spoke, radius).plan - hole.origin)));
        Some(self.place(facet + ((side * hole.half_width - from) / (to - from)).clamp(0.0, 1.0), radius))
    }
}

#[derive(Clone, Copy)]
struct Place {
    position: f64,
    plan: Vec2,
}

#[derive(Clone, Copy)]
pub(super) struct Point {
    pub position: f64,
    pub plan: Vec2,
    pub z: f64,
    pub next: u32,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Bottom,
    End,
    /// Under the lid with this number. The wall's own top comes last.
    Top(usize),
    Jamb,
    Sill,
    /// Of a window if true, else of a door.
    Head(bool),
}

impl Kind {
    /// 1 if the side runs the way of the axis, -1 if against it, and 0 if it is upright.
    #[inline]
    pub fn sense(self) -> f64 {
        match self {
            Self::Bottom | Self::Head(_) => 1.0,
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
            Self::Jamb | Self::Sill | Self::Head(_) => FaceRole::Reveal,
        }
    }

    /// Its place among the vertices of a spoke.
    #[inline]
    fn level(self) -> usize {
        match self {
            Self::Sill => 1,
            Self::Head(true) => 2,
            Self::Top(_) => 3,
            _ => 0,
        }
    }
}

/// A side of the outline, from the corner `first` over so many edges.
pub(super) struct Side {
    pub kind: Kind,
    pub first: u32,
    pub steps: u32,
}

/// Loops have the face on their left, seen from the wall's right.
pub(super) struct Face {
    pub points: Vec<Point>,
    pub sides: SmallVec<[Side; 24]>,
    /// From one before the face to one after it, each with its lowest vertex, a window's two, and its highest.
    pub spokes: Vec<[u32; 4]>,
    /// The corners that are on no spoke, each after the number of its facet in `spokes`, in order.
    pub corners: SmallVec<[(usize, u32); 24]>,
    pub triangles: Vec<[u32; 3]>,
    pub facet_length: f64,
    radius: f64,
    /// The position of `spokes[0]`.
    offset: usize,
    /// Positions this near are one.
    margin: f64,
}

impl Face {
    pub fn new(arc: &Arc) -> Self {
        let (count, (sides, corners)) = (3 * arc.spokes.len() + 4 * arc.holes.len() + 8, Default::default());
        let (points, spokes, triangles) =
            (Vec::with_capacity(count), Vec::with_capacity(arc.spokes.len()), Vec::with_capacity(count));
        Self { points, sides, spokes, corners, triangles, facet_length: 0.0, radius: 0.0, offset: 0, margin: 0.0 }
    }

    /// Overwrites it. It declines if an opening touches another, an end or the top, or a jamb is on a spoke.
    pub fn draw(&mut self, arc: &Arc, ends: [Station; 2], [bottom, top]: [f64; 2]) -> Option<()> {
        (self.radius, self.facet_length) =
            (arc.bend.radius_at(ends[0].left), arc.bend.radius_at(ends[0].left) * arc.bend.step());
        self.margin = IN_LINE * arc.tolerance / self.facet_length;
        let (radius, clear) = (self.radius, WELD_REACH * arc.tolerance);
        let [start, end] =
            ends.map(|it| arc.place(it.along / arc.alignment.length * arc.bend.facets as f64 - arc.first, radius));
        let jambs = arc.holes.iter().map(|hole| Some([arc.jamb(hole, -1.0, radius)?, arc.jamb(hole, 1.0, radius)?]));
        let jambs: SmallVec<[[Place; 2]; 4]> = jambs.collect::<Option<_>>()?;
        let stops = [start]
            .into_iter()
            .chain(jambs.as_flattened().iter().copied())
            .chain([end])
            .map(|it| it.position * self.facet_length);
        stops.is_sorted_by(|a, b| b - a > clear).then_some(())?;

        self.offset = (start.position + self.margin) as usize;
        self.points.clear();
        self.sides.clear();
        self.corners.clear();
        self.triangles.clear();
        self.spokes.clear();
        self.spokes.resize((end.position - self.margin).ceil() as usize + 1 - self.offset, [NONE; 4]);
        let (is_door, mut from) = (|hole: &Hole| hole.heights[0] <= bottom + arc.tolerance, start);
        for (hole, &[left, right]) in arc.holes.iter().zip(&jambs) {
            let ([sill, head], roof) =
                (hole.heights, |it: Place| arc.lids.iter().fold(top, |z, lid| z.min(lid.at(it.plan))));
            (head > sill.max(bottom) + clear && head + clear < roof(left).min(roof(right))).then_some(())?;
            (is_door(hole) || sill > bottom + clear).then_some(())?;
            if is_door(hole) {
                self.add_side(arc, Kind::Bottom, [from, left], Lid::level(bottom))?;
                self.add_side(arc, Kind::Jamb, [left; 2], Lid::level(bottom))?;
                self.add_side(arc, Kind::Head(false), [left, right], Lid::level(head))?;
                self.add_side(arc, Kind::Jamb, [right; 2], Lid::level(head))?;
                from = right;
            }
        }
        self.add_side(arc, Kind::Bottom, [from, end], Lid::level(bottom))?;
        self.add_side(arc, Kind::End, [end; 2], Lid::level(bottom))?;
        self.add_top(arc, [start, end], [bottom + clear, top])?;
        self.points.last_mut()?.next = 0;
        for (hole, &[left, right]) in arc.holes.iter().zip(&jambs).filter(|(hole, _)| !is_door(hole)) {
            let (first, [sill, head]) = (self.points.len() as u32, hole.heights.map(Lid::level));
            self.add_side(arc, Kind::Jamb, [left; 2], sill)?;
            self.add_side(arc, Kind::Head(true), [left, right], head)?;
            self.add_side(arc, Kind::Jamb, [right; 2], head)?;
            self.add_side(arc, Kind::Sill, [right, left], sill)?;
            self.points.last_mut()?.next = first;
        }
        self.corners.sort_unstable();
        // A window's own levels are apart, and clear of the bottom. So only the top can come too low.
        let z = |vertex: u32| self.points.get(vertex as usize).map_or(f64::NAN, |point| point.z);
        let is_pinched =
            |&[lowest, _, head, top]: &[u32; 4]| z(top) - z(if head == NONE { lowest } else { head }) <= clear;
        (!self.spokes.iter().any(is_pinched)).then_some(())
    }

    /// Adds the sides under the lowest lids, from the end back, and the upright at the start.
    fn add_top(&mut self, arc: &Arc, [start, end]: [Place; 2], [least, top]: [f64; 2]) -> Option<()> {
        let lid = |number: usize| arc.lids.get(number).copied().unwrap_or(Lid::level(top));
        let lowest = (0..=arc.lids.len()).min_by(|&a, &b| lid(a).at(end.plan).total_cmp(&lid(b).at(end.plan)));
        let (mut current, mut from, mut reached) = (lowest?, end, end);
        // Without a clip, the one lid holds all the way.
        let inner = (self.offset + 1..self.offset + if arc.lids.is_empty() { 0 } else { self.spokes.len() - 1 }).rev();
        let (radius, centre) = (self.radius, arc.bend.centre());
        let on_spoke =
            |spoke: usize| Place { position: f64::from(spoke as u32), plan: centre + arc.spokes[spoke] * radius };
        for to in inner.map(on_spoke).chain([start]) {
            let lowest = arc.lids.iter().fold(top, |z, lid| if lid.at(to.plan) < z { lid.at(to.plan) } else { z });
            // Along a facet all lids are straight, so the next to take over is the first that crosses.
            while lowest < lid(current).at(to.plan) - arc.tolerance {
                let gaps = |other: usize| [reached, to].map(|it| lid(other).at(it.plan) - lid(current).at(it.plan));
                let lower = (0..=arc.lids.len())
                    .filter(|&other| lid(other).at(to.plan) < lid(current).at(to.plan) - arc.tolerance);
                let crossing = |other: usize| {
                    Some(gaps(other))
                        .map(|[here, there]| (if here > arc.tolerance { here / (here - there) } else { 0.0 }, other))
                };
                let Some((share, next)) = lower.filter_map(crossing).min_by(|a, b| a.0.total_cmp(&b.0)) else { break };
                reached = arc.place(reached.position + (to.position - reached.position) * share, radius);
                if reached.position < from.position {
                    (lid(current).at(from.plan) > least).then_some(())?;
                    self.add_side(arc, Kind::Top(current), [from, reached], lid(current))?;
                }
                (current, from) = (next, reached);
            }
            reached = to;
        }
        (lid(current).at(from.plan).min(lid(current).at(start.plan)) > least).then_some(())?;
        self.add_side(arc, Kind::Top(current), [from, start], lid(current))?;
        self.add_side(arc, Kind::End, [start; 2], lid(current))
    }

    /// Adds the corner at which a side starts, and its vertices on the spokes that it crosses.
    #[inline]
    fn add_side(&mut self, arc: &Arc, kind: Kind, [from, to]: [Place; 2], lid: Lid) -> Option<()> {
        let (first, last_facet, nearest) = (self.points.len() as u32, self.spokes.len() - 2, from.position.round());
        let spoke = (nearest as usize).wrapping_sub(self.offset);
        if (from.position - nearest).abs() > self.margin || !(1..=last_facet).contains(&spoke) {
            self.corners.push(((from.position as usize).saturating_sub(self.offset).min(last_facet), first));
        } else {
            // A ridge may be the top of a spoke.
            matches!(kind, Kind::Top(_)).then_some(())?;
            self.spokes[spoke][kind.level()] = first;
        }
        self.points.push(Point { position: from.position, plan: from.plan, z: lid.at(from.plan), next: first + 1 });
        let [low, high] = if kind.sense() < 0.0 { [to, from] } else { [from, to] };
        let crossed = (low.position + self.margin) as usize + 1..(high.position - self.margin).ceil() as usize;
        let (centre, level) = (arc.bend.centre(), kind.level());
        let (is_backward, radius, offset, spokes) =
            (kind.sense() < 0.0, self.radius, self.offset, &mut self.spokes[..]);
        self.points.extend((0..crossed.len()).map(|step| {
            let spoke = if is_backward { crossed.end - 1 - step } else { crossed.start + step };
            let (plan, number) = (centre + arc.spokes[spoke] * radius, first + 1 + step as u32);
            spokes[spoke - offset][level] = number;
            Point { position: f64::from(spoke as u32), plan, z: lid.at(plan), next: number + 1 }
        }));
        self.sides.push(Side { kind, first, steps: self.points.len() as u32 - first });
        Some(())
    }
}
