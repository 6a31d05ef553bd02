//! The surface at one depth beside a run, unrolled: x is the true length along it, and y the height.

use smallvec::SmallVec;

use super::body::Triangle;
use super::region::{Region, Segment};
use super::run::Run;
use crate::geometry::{Vec2, Vec3};

pub(super) struct Parallel<'a> {
    run: &'a Run,
    pub depth: f64,
    lean: Vec2,
    tolerance: f64,
    /// For each leg, what to add to a distance along it.
    shifts: SmallVec<[f64; 1]>,
}

impl<'a> Parallel<'a> {
    pub fn new(run: &'a Run, depth: f64, lean: Vec2, tolerance: f64) -> Self {
        let mut length = 0.0;
        let shifts = run.legs.iter().map(|leg| {
            let [start, end] = leg.ends_at(depth);
            length += end - start;
            length - end
        });
        Self {
            run,
            depth,
            lean,
            tolerance,
            shifts: shifts.collect(),
        }
    }

    pub fn locate(&self, point: &Vec3) -> Vec2 {
        let leg = self.run.leg_at(point);
        self.run.legs[leg].local(point).xz() + Vec2::x() * self.shifts[leg]
    }

    /// What a unit of unrolled area is on the leaning wall, along a leg.
    fn stretch(&self, leg: usize) -> f64 {
        (self.run.legs[leg].along.perp(&self.lean).powi(2) + 1.0).sqrt()
    }

    /// The true area of a region of this surface.
    pub fn area_of(&self, region: &Region) -> f64 {
        if self.run.is_straight() || self.lean == Vec2::zeros() {
            return region.area() * self.stretch(0);
        }
        let starts: Vec<f64> = self
            .run
            .legs
            .iter()
            .zip(&self.shifts)
            .map(|(leg, shift)| leg.ends_at(self.depth)[0] + shift)
            .collect();
        let leg_at = |x: f64| {
            starts
                .partition_point(|&start| start <= x)
                .saturating_sub(1)
        };
        region
            .trapezoids()
            .iter()
            .map(|it| it.area() * self.stretch(leg_at((it.x[0] + it.x[1]) / 2.0)))
            .sum()
    }

    /// Where the surface cuts closed solids. Where it lies on a face, it cuts what is just to the right.
    pub fn section(&self, triangles: impl Iterator<Item = Triangle>) -> Region {
        let mut segments = Vec::with_capacity(16);
        self.cut(triangles, |segment, _| segments.push(segment));
        Region::new(segments, self.tolerance)
    }

    /// The true area of the [`section`](Self::section), without uniting solids that are known to be disjoint.
    pub fn section_area(
        &self,
        triangles: impl Iterator<Item = Triangle>,
        is_disjoint: bool,
    ) -> f64 {
        if !is_disjoint {
            return self.area_of(&self.section(triangles));
        }
        let mut area = 0.0;
        self.cut(triangles, |[from, to], leg| {
            area += (from.x - to.x) * (from.y + to.y) / 2.0 * self.stretch(leg)
        });
        area.max(0.0)
    }

    /// The shadow that the solids throw square onto the surface.
    pub fn silhouette(&self, triangles: impl Iterator<Item = Triangle>) -> Region {
        let mut segments = Vec::new();
        self.beside_each_leg(triangles, |[a, b, c], leg| {
            let is_near =
                a.y.min(b.y).min(c.y) <= self.run.reach && a.y.max(b.y).max(c.y) >= -self.run.reach;
            if is_near && (b - a).xz().perp(&(c - a).xz()) > 0.0 {
                let sides = [[a, b], [b, c], [c, a]].map(|side| side.map(|corner| corner.xz()));
                segments.extend(sides.into_iter().filter_map(|side| self.unroll(side, leg)));
            }
        });
        Region::new(segments, self.tolerance)
    }

    #[inline]
    fn cut(
        &self,
        triangles: impl Iterator<Item = Triangle>,
        mut found: impl FnMut(Segment, usize),
    ) {
        let edge = self.depth - self.tolerance;
        self.beside_each_leg(triangles, |[a, b, c], leg| {
            // The corner that is alone on its side comes first.
            let ([alone, next, last], is_left) = match [a.y >= edge, b.y >= edge, c.y >= edge] {
                [true, true, true] | [false, false, false] => return,
                [first, second, third] if second == third => ([a, b, c], first),
                [first, second, third] if first == third => ([b, c, a], second),
                [.., third] => ([c, a, b], third),
            };
            let crossing = |other: Vec3| {
                let (right, left) = if is_left {
                    (other, alone)
                } else {
                    (alone, other)
                };
                left.xz()
                    + (right - left).xz() * ((left.y - self.depth).max(0.0) / (left.y - right.y))
            };
            let segment = if is_left { [last, next] } else { [next, last] }.map(crossing);
            if let Some(segment) = self.unroll(segment, leg) {
                found(segment, leg);
            }
        });
    }

    /// Gives each triangle in the coordinates of each leg that it is near.
    #[inline]
    fn beside_each_leg(
        &self,
        triangles: impl Iterator<Item = Triangle>,
        mut visit: impl FnMut(Triangle, usize),
    ) {
        let local = |[a, b, c]: &Triangle, leg: usize| {
            let leg = &self.run.legs[leg];
            [leg.local(a), leg.local(b), leg.local(c)]
        };
        if self.run.is_straight() {
            return triangles.for_each(|triangle| visit(local(&triangle, 0), 0));
        }
        triangles.for_each(|triangle| {
            self.run
                .legs_near(&triangle)
                .for_each(|leg| visit(local(&triangle, leg), leg))
        });
    }

    /// The part of a segment that is between a leg's ends.
    #[inline]
    fn unroll(&self, [from, to]: Segment, leg: usize) -> Option<Segment> {
        if self.run.is_straight() {
            return Some([from, to]);
        }
        let [start, end] = self.run.legs[leg].ends_at(self.depth);
        // Always from the left, so that a segment and its reverse come out as exact twins.
        let (left, right) = if from.x < to.x {
            (from, to)
        } else {
            (to, from)
        };
        let held = |point: Vec2| {
            let x = point.x.clamp(start, end);
            Vec2::new(
                x + self.shifts[leg],
                left.y + (right.y - left.y) * (x - left.x) / (right.x - left.x),
            )
        };
        (left.x.max(start) < right.x.min(end)).then(|| [held(from), held(to)])
    }
}
