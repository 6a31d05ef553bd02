//! The outline of one face of an arc's layer, with a vertex wherever it crosses a spoke.

use smallvec::SmallVec;

use super::arc::{Arc, Hole, Lid, Place, ceiling, floor};
use crate::geometry::tolerance::{IN_LINE, WELD_REACH};
use crate::geometry::{ExtendExact, Frame, Vec2, Vec3};
use crate::layout::Station;
use crate::solid::FaceRole;

/// Stands for no vertex.
pub(super) const NONE: u32 = u32::MAX;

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
    Top(u32),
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

    /// It tells apart all kinds but the tops.
    #[inline]
    pub fn code(self) -> u8 {
        match self {
            Self::Bottom => 1,
            Self::End => 2,
            Self::Top(_) => 3,
            Self::Jamb => 4,
            Self::Sill => 5,
            Self::Head(is_window) => 6 + u8::from(is_window),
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

/// A corner that is on no spoke, and the side that leaves it.
#[derive(Clone, Copy)]
pub(super) struct Corner {
    /// Counted as the face's `spokes` are.
    pub facet: u32,
    pub vertex: u32,
    pub kind: Kind,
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
    /// By facet, and then by vertex.
    pub corners: SmallVec<[Corner; 24]>,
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

impl Face {
    #[inline]
    pub fn new(arc: &Arc) -> Self {
        let (count, (sides, corners)) = (
            (2 + 2 * arc.holes.len().min(1)) * arc.spokes.len() + 8 * arc.holes.len() + 8,
            Default::default(),
        );
        Self {
            points: Vec::with_capacity(count),
            sides,
            spokes: Vec::with_capacity(arc.spokes.len()),
            corners,
            vertices: Vec::with_capacity(count),
            triangles: Vec::with_capacity(count),
            facet_length: 0.0,
            radius: 0.0,
            offset: 0,
            margin: 0.0,
        }
    }

    /// Overwrites it. It declines if an opening touches another, an end or the top, or a jamb is on a spoke.
    pub fn draw(&mut self, arc: &Arc, ends: [Station; 2], [bottom, top]: [f64; 2]) -> Option<()> {
        (self.radius, self.facet_length) = (
            arc.bend.radius_at(ends[0].left),
            arc.bend.radius_at(ends[0].left) * arc.bend.step(),
        );
        self.margin = IN_LINE * arc.tolerance / self.facet_length;
        let (radius, clear) = (self.radius, WELD_REACH * arc.tolerance);
        let [start, end] = ends.map(|it| {
            arc.place(
                it.along / arc.alignment.length * arc.bend.facets as f64 - arc.first,
                radius,
            )
        });
        let is_clear =
            |from: &Place, to: &Place| (to.position - from.position) * self.facet_length > clear;
        let (mut jambs, mut last) = (SmallVec::<[[Place; 2]; 4]>::new(), start);
        for hole in &arc.holes {
            let (left, right) = (arc.jamb(hole, -1.0, radius)?, arc.jamb(hole, 1.0, radius)?);
            (is_clear(&last, &left) && is_clear(&left, &right)).then_some(())?;
            jambs.push([left, right]);
            last = right;
        }
        is_clear(&last, &end).then_some(())?;
        // The general path would flatten the edge at a spoke so near an end.
        let is_flat = |facets: f64| {
            self.margin < facets && facets * self.facet_length * arc.bend.step() < clear
        };
        let first_spoke = f64::from(floor(start.position) as u32 + 1);
        (!is_flat(first_spoke - start.position)
            && !is_flat(end.position - f64::from(floor(end.position) as u32)))
        .then_some(())?;

        self.offset = floor(start.position + self.margin);
        self.points.clear();
        self.sides.clear();
        self.corners.clear();
        self.triangles.clear();
        self.spokes.clear();
        self.spokes.resize(
            ceiling(end.position - self.margin) + 1 - self.offset,
            [NONE; 4],
        );
        let (is_door, mut from) = (
            |hole: &Hole| hole.heights[0] <= bottom + arc.tolerance,
            start,
        );
        for (hole, &[left, right]) in arc.holes.iter().zip(&jambs) {
            let ([sill, head], roof) = (hole.heights, |it: Place| {
                arc.lids.iter().fold(top, |z, lid| z.min(lid.at(it.plan)))
            });
            (head > sill.max(bottom) + clear && head + clear < roof(left).min(roof(right)))
                .then_some(())?;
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
        for (hole, &[left, right]) in arc
            .holes
            .iter()
            .zip(&jambs)
            .filter(|(hole, _)| !is_door(hole))
        {
            let (first, [sill, head]) = (self.points.len() as u32, hole.heights.map(Lid::level));
            self.add_side(arc, Kind::Jamb, [left; 2], sill)?;
            self.add_side(arc, Kind::Head(true), [left, right], head)?;
            self.add_side(arc, Kind::Jamb, [right; 2], head)?;
            self.add_side(arc, Kind::Sill, [right, left], sill)?;
            self.points.last_mut()?.next = first;
        }
        self.corners.sort_by_key(|corner| corner.facet);
        // A window's own levels are apart, and clear of the bottom. So only the top can come too low.
        let points = &self.points[..];
        let z = |vertex: u32| {
            points
                .get(vertex as usize)
                .map_or(f64::NAN, |point| point.z)
        };
        let is_pinched = |&[lowest, _, head, top]: &[u32; 4]| {
            z(top) - z(if head == NONE { lowest } else { head }) <= clear
        };
        (!self.spokes.iter().any(is_pinched)).then_some(())
    }

    #[inline]
    pub fn place(&mut self, frame: &Frame) {
        let frame = *frame;
        let vertex = move |Point { plan, z, .. }: &Point| {
            <[f64; 3]>::from(frame.point(Vec3::new(plan.x, plan.y, *z)))
        };
        self.vertices.clear();
        self.vertices.extend_exact(self.points.iter().map(vertex));
    }

    /// Adds the sides under the lowest lids, from the end back, and the upright at the start.
    fn add_top(
        &mut self,
        arc: &Arc,
        [start, end]: [Place; 2],
        [least, top]: [f64; 2],
    ) -> Option<()> {
        let lid = |number: usize| arc.lids.get(number).copied().unwrap_or(Lid::level(top));
        let lowest = (0..=arc.lids.len())
            .min_by(|&a, &b| lid(a).at(end.plan).total_cmp(&lid(b).at(end.plan)));
        let (mut current, mut from, mut reached) = (lowest?, end, end);
        let (radius, mut ahead) = (
            self.radius,
            self.offset + 1..self.offset + self.spokes.len() - 1,
        );
        loop {
            let last_dip = |other: usize| {
                let (slope, centre) = (lid(other).slope - lid(current).slope, arc.bend.centre());
                let least =
                    (lid(current).at(centre) - lid(other).at(centre) - arc.tolerance) / radius;
                arc.spokes[ahead.clone()]
                    .iter()
                    .rposition(|spoke| slope.dot(spoke) < least)
            };
            let dip = (0..=arc.lids.len())
                .filter(|&other| other != current)
                .filter_map(last_dip)
                .max();
            let passed = ahead.start + dip.map_or(0, |dip| dip + 1);
            if passed < ahead.end {
                reached = arc.on_spoke(passed, radius);
            }
            let to = if dip.is_some() {
                arc.on_spoke(passed - 1, radius)
            } else {
                start
            };
            let lowest = arc.lids.iter().fold(top, |z, lid| {
                if lid.at(to.plan) < z {
                    lid.at(to.plan)
                } else {
                    z
                }
            });
            // Along a facet all lids are straight, so the next to take over is the first that crosses.
            while lowest < lid(current).at(to.plan) - arc.tolerance {
                let gaps = |other: usize| {
                    [reached, to].map(|it| lid(other).at(it.plan) - lid(current).at(it.plan))
                };
                let lower = (0..=arc.lids.len()).filter(|&other| {
                    lid(other).at(to.plan) < lid(current).at(to.plan) - arc.tolerance
                });
                let crossing = |other: usize| {
                    Some(gaps(other)).map(|[here, there]| {
                        (
                            if here > arc.tolerance {
                                here / (here - there)
                            } else {
                                0.0
                            },
                            other,
                        )
                    })
                };
                let Some((share, next)) = lower
                    .filter_map(crossing)
                    .min_by(|a, b| a.0.total_cmp(&b.0))
                else {
                    break;
                };
                reached = arc.place(
                    reached.position + (to.position - reached.position) * share,
                    radius,
                );
                if reached.position < from.position {
                    (lid(current).at(from.plan) > least).then_some(())?;
                    self.add_side(
                        arc,
                        Kind::Top(current as u32),
                        [from, reached],
                        lid(current),
                    )?;
                }
                (current, from) = (next, reached);
            }
            if dip.is_none() {
                break;
            }
            (reached, ahead.end) = (to, passed - 1);
        }
        (lid(current).at(from.plan).min(lid(current).at(start.plan)) > least).then_some(())?;
        self.add_side(arc, Kind::Top(current as u32), [from, start], lid(current))?;
        self.add_side(arc, Kind::End, [start; 2], lid(current))
    }

    /// Adds the corner at which a side starts, and its vertices on the spokes that it crosses.
    #[inline]
    fn add_side(&mut self, arc: &Arc, kind: Kind, [from, to]: [Place; 2], lid: Lid) -> Option<()> {
        let (first, last_facet) = (self.points.len() as u32, self.spokes.len() - 2);
        let nearest = floor(from.position + 0.5);
        let spoke = nearest.wrapping_sub(self.offset);
        if (from.position - f64::from(nearest as u32)).abs() > self.margin
            || !(1..=last_facet).contains(&spoke)
        {
            let facet = floor(from.position)
                .saturating_sub(self.offset)
                .min(last_facet) as u32;
            self.corners.push(Corner {
                facet,
                vertex: first,
                kind,
            });
        } else {
            // A ridge may be the top of a spoke.
            matches!(kind, Kind::Top(_)).then_some(())?;
            self.spokes[spoke][kind.level()] = first;
        }
        self.points.push(Point {
            position: from.position,
            plan: from.plan,
            z: lid.at(from.plan),
            next: first + 1,
        });
        let is_backward = kind.sense() < 0.0;
        let [low, high] = if is_backward { [to, from] } else { [from, to] };
        let crossed = floor(low.position + self.margin) + 1..ceiling(high.position - self.margin);
        if !crossed.is_empty() {
            let (centre, radius, level) = (arc.bend.centre(), self.radius, kind.level());
            let levels = &mut self.spokes[crossed.start - self.offset..crossed.end - self.offset];
            let spokes = (crossed.start as u32..crossed.end as u32)
                .zip(&arc.spokes[crossed])
                .zip(levels);
            let mut next = first + 1;
            let point = move |((position, spoke), levels): ((u32, &Vec2), &mut [u32; 4])| {
                let plan = centre + spoke * radius;
                (levels[level], next) = (next, next + 1);
                Point {
                    position: f64::from(position),
                    plan,
                    z: lid.at(plan),
                    next,
                }
            };
            if is_backward {
                self.points.extend_exact(spokes.rev().map(point))
            } else {
                self.points.extend_exact(spokes.map(point))
            }
        }
        self.sides.push(Side {
            kind,
            first,
            steps: self.points.len() as u32 - first,
        });
        Some(())
    }
}
