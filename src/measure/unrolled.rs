//! The surface at one depth beside a run, unrolled: x is the true length along it, and y the height.

use smallvec::SmallVec;

use super::body::{MovedMesh, TriangleCorners};
use super::region::{OutlineEdge, StripRegion, area_under_both};
use super::run::WallRun;
use crate::geometry::interval::ordered;
use crate::geometry::{Vec2, Vec3, range_of};

/// Which solids a surface cuts where it lies on a face between them.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum CutSide {
    Right,
    Left,
}

#[derive(Clone)]
pub(super) struct UnrolledSurface<'a> {
    pub run: &'a WallRun,
    pub depth: f64,
    side: CutSide,
    lean: Vec2,
    tolerance: f64,
    /// For each leg, what to add to a distance along it.
    shifts: SmallVec<[f64; 1]>,
}

/// A piece of the outline of a section, beside one leg. Upright pieces may be left out.
#[derive(Clone, Copy)]
pub(super) struct SectionEdge {
    pub ends: OutlineEdge,
    pub leg: usize,
}

impl<'a> UnrolledSurface<'a> {
    pub fn new(run: &'a WallRun, depth: f64, lean: Vec2, tolerance: f64) -> Self {
        let mut length = 0.0;
        let shifts = run.legs.iter().map(|leg| {
            let [start, end] = leg.ends_at(depth);
            length += end - start;
            length - end
        });

        Self {
            run,
            depth,
            side: CutSide::Right,
            lean,
            tolerance,
            shifts: shifts.collect(),
        }
    }

    pub fn cutting(self, side: CutSide) -> Self {
        Self { side, ..self }
    }

    /// Where a point of the upright body lies over the surface.
    pub fn locate(&self, point: &Vec3) -> Vec2 {
        let leg = self.run.leg_at(point);
        self.run.legs[leg].local(point).xz() + Vec2::x() * self.shifts[leg]
    }

    /// The true area of a region of this surface.
    pub fn area_of(&self, region: &StripRegion) -> f64 {
        if self.run.is_straight() || self.lean == Vec2::zeros() {
            return region.area() * self.stretch(0);
        }

        let edges = self.outline_of(region);
        let area: f64 = edges.iter().map(|edge| self.area_under(edge)).sum();
        area.max(0.0)
    }

    /// The edges of a region of this surface, each with the leg that its middle is beside.
    pub fn outline_of(&self, region: &StripRegion) -> Vec<SectionEdge> {
        let start_of = |leg: usize| self.run.legs[leg].ends_at(self.depth)[0] + self.shifts[leg];
        let starts: Vec<f64> = (0..self.shifts.len()).map(start_of).collect();
        let leg_at = |x: f64| starts.partition_point(|&start| start <= x).max(1) - 1;

        let edges = region.trapezoids().iter().flat_map(|trapezoid| {
            let leg = leg_at((trapezoid.x[0] + trapezoid.x[1]) / 2.0);
            trapezoid.edges().map(|ends| SectionEdge { ends, leg })
        });
        edges.collect()
    }

    /// The true area that lies both in a section and within an outline.
    pub fn shared_area(&self, section: &[SectionEdge], outline: &[OutlineEdge]) -> f64 {
        let [start, end] = range_of(outline.iter().flatten().map(|corner| corner.x));
        let is_abreast = |edge: &&SectionEdge| {
            let [first, last] = ordered(edge.ends[0].x, edge.ends[1].x);
            first < last && first < end && last > start
        };
        let shared = |edge: &SectionEdge| {
            let areas = outline.iter().map(|side| area_under_both(&edge.ends, side));
            areas.sum::<f64>() * self.stretch(edge.leg)
        };

        // What the areas leave of each other by rounding is none.
        let area: f64 = section.iter().filter(is_abreast).map(shared).sum();
        if area > self.tolerance * self.tolerance {
            area
        } else {
            0.0
        }
    }

    /// The true area between an edge and z = 0. Over a closed outline these add up to the area within it.
    #[inline]
    pub fn area_under(&self, edge: &SectionEdge) -> f64 {
        let [from, to] = edge.ends;
        (from.x - to.x) * (from.y + to.y) / 2.0 * self.stretch(edge.leg)
    }

    /// Where the surface cuts closed solids.
    pub fn section<'m>(&self, meshes: impl Iterator<Item = MovedMesh<'m>>) -> StripRegion {
        let mut edges = Vec::with_capacity(16);
        self.cut(meshes, |edge| edges.push(edge.ends));
        StripRegion::new(edges, self.tolerance)
    }

    /// The true area of the [`section`](Self::section), without uniting solids that are known to be disjoint.
    pub fn section_area<'m>(
        &self,
        meshes: impl Iterator<Item = MovedMesh<'m>>,
        are_disjoint: bool,
    ) -> f64 {
        if !are_disjoint {
            return self.area_of(&self.section(meshes));
        }
        let mut area = 0.0;
        self.cut(meshes, |edge| area += self.area_under(&edge));
        area.max(0.0)
    }

    /// The shadow that the solids throw square onto the surface.
    pub fn silhouette<'m>(&self, meshes: impl Iterator<Item = MovedMesh<'m>>) -> StripRegion {
        let reach = self.run.reach;
        let mut edges = Vec::new();
        let mut add = |triangle: &TriangleCorners, leg: usize| {
            let [a, b, c] = triangle.map(|corner| self.run.legs[leg].local(&corner));
            let [right, left] = range_of([a.y, b.y, c.y]);
            let faces_right = (b - a).xz().perp(&(c - a).xz()) > 0.0;

            if faces_right && right <= reach && left >= -reach {
                let sides = [[a, b], [b, c], [c, a]].map(|side| side.map(|corner| corner.xz()));
                edges.extend(sides.into_iter().filter_map(|side| self.unroll(side, leg)));
            }
        };

        meshes.for_each(|mesh| self.run.visit_beside_legs(mesh, &mut add));
        StripRegion::new(edges, self.tolerance)
    }

    /// Gives the outline of the [`section`](Self::section) of each solid, edge by edge.
    #[inline]
    pub fn cut<'m>(
        &self,
        meshes: impl Iterator<Item = MovedMesh<'m>>,
        mut found: impl FnMut(SectionEdge),
    ) {
        // A vertex within the tolerance of the surface goes with the side that is not cut.
        let parting = match self.side {
            CutSide::Right => self.depth - self.tolerance,
            CutSide::Left => self.depth + self.tolerance,
        };

        for mesh in meshes {
            self.run.visit_near_depth(mesh, parting, |triangle, leg| {
                let crossing = self.crossing(triangle, leg, parting);
                if let Some(ends) = crossing.and_then(|edge| self.unroll(edge, leg)) {
                    found(SectionEdge { ends, leg });
                }
            });
        }
    }

    /// Where a triangle crosses the plane beside a leg, in that leg's coordinates.
    #[inline(always)]
    fn crossing(
        &self,
        triangle: &TriangleCorners,
        leg: usize,
        parting: f64,
    ) -> Option<OutlineEdge> {
        let leg = &self.run.legs[leg];
        let is_left = |corner: &Vec3| leg.depth_of(corner) >= parting;

        // The corner that is alone on its side comes first.
        let [a, b, c] = triangle;
        let ([alone, next, last], alone_is_left) = match [is_left(a), is_left(b), is_left(c)] {
            [true, true, true] | [false, false, false] => return None,
            [first, second, third] if second == third => ([a, b, c], first),
            [first, second, third] if first == third => ([b, c, a], second),
            [.., third] => ([c, a, b], third),
        };

        // Always from the left corner, so that the two triangles of an edge find the very same point.
        let between = |left: &Vec3, right: &Vec3| {
            let left = leg.local(left);
            let right = leg.local(right);
            let share = ((left.y - self.depth) / (left.y - right.y)).clamp(0.0, 1.0);
            left.xz() + (right - left).xz() * share
        };
        Some(match alone_is_left {
            true => [between(alone, last), between(alone, next)],
            false => [between(next, alone), between(last, alone)],
        })
    }

    /// The part of an edge that is between a leg's ends, in the coordinates of the whole surface.
    #[inline]
    fn unroll(&self, [from, to]: OutlineEdge, leg: usize) -> Option<OutlineEdge> {
        if self.run.is_straight() {
            return Some([from, to]);
        }
        let [start, end] = self.run.legs[leg].ends_at(self.depth);

        // Always from the lesser x, so that an edge and its reverse come out as exact twins.
        let [first, last] = if from.x < to.x {
            [from, to]
        } else {
            [to, from]
        };
        let held = |point: Vec2| {
            let x = point.x.clamp(start, end);
            let y = first.y + (last.y - first.y) * (x - first.x) / (last.x - first.x);
            Vec2::new(x + self.shifts[leg], y)
        };
        (first.x.max(start) < last.x.min(end)).then(|| [held(from), held(to)])
    }

    /// What a unit of unrolled area is on the leaning wall, along a leg.
    #[inline]
    fn stretch(&self, leg: usize) -> f64 {
        let lean_across = self.run.legs[leg].along.perp(&self.lean);
        (lean_across * lean_across + 1.0).sqrt()
    }
}
