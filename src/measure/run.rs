//! The path that a wall follows in plan, and the coordinates that it gives: along it, left of it, and up.

use std::f64::consts::{PI, TAU};

use smallvec::{SmallVec, smallvec};

use super::body::{MovedMesh, TriangleCorners};
use super::limits::AGREEMENT;
use crate::geometry::{Bounds, BoxIndex, Vec2, Vec3, left_of, range_of};
use crate::layout::{Alignment, Bend};
use crate::path::Chord;

/// A straight piece of a run.
#[derive(Clone, Copy, Debug)]
pub(super) struct RunLeg {
    pub from: Vec2,
    /// A unit vector.
    pub along: Vec2,
    pub length: f64,
    /// How far the start and the end move forward for each unit of depth, to stay on the mitres of their corners.
    pub mitres: [f64; 2],
    /// The depth of a point that is one unit to the left. An arc's depths are radial, so there it is over 1.
    pub depth_scale: f64,
}

impl RunLeg {
    pub fn new(from: Vec2, along: Vec2, length: f64) -> Self {
        Self {
            from,
            along,
            length,
            mitres: [0.0; 2],
            depth_scale: 1.0,
        }
    }

    /// The facet of an arc that has this number.
    fn of_facet(bend: &Bend, facet: i64) -> Self {
        let step = bend.step();
        let start = facet as f64 * step;
        let (sin, cos) = (step / 2.0).sin_cos();
        let chord = 2.0 * bend.radius * sin;

        // Where an arc nearly closes, its first and last facets share out the gap between its ends.
        let middle = bend.sweep / 2.0;
        let length_of = |angle: f64| chord * angle.clamp(0.0, step) / step;
        let skipped = length_of(middle - PI - start);
        let dropped = length_of(start + step - (middle + PI));

        let along = left_of(bend.spoke(start + step / 2.0)) * bend.turn;
        Self {
            from: bend.centre() + bend.spoke(start) * bend.radius + along * skipped,
            along,
            length: chord - skipped - dropped,
            mitres: [bend.turn * sin, -bend.turn * sin],
            depth_scale: 1.0 / cos,
        }
    }

    pub fn to(&self) -> Vec2 {
        self.from + self.along * self.length
    }

    #[inline]
    pub fn depth_of(&self, point: &Vec3) -> f64 {
        self.along.perp(&(point.xy() - self.from)) * self.depth_scale
    }

    /// A point as its distance along the leg, its depth and its height.
    #[inline]
    pub fn local(&self, point: &Vec3) -> Vec3 {
        let along = self.along.dot(&(point.xy() - self.from));
        Vec3::new(along, self.depth_of(point), point.z)
    }

    /// Where the leg starts and ends at a depth.
    pub fn ends_at(&self, depth: f64) -> [f64; 2] {
        let start = self.mitres[0] * depth;
        [start, (self.length + self.mitres[1] * depth).max(start)]
    }

    fn distance(&self, point: Vec2) -> f64 {
        let along = self.along.dot(&(point - self.from));
        let nearest = self.from + self.along * along.clamp(0.0, self.length);
        (nearest - point).norm()
    }
}

/// Legs end to end. A branch starts anew, after the legs that it leaves. Depths are distances to the left.
pub(super) struct WallRun {
    pub legs: SmallVec<[RunLeg; 1]>,
    finder: LegFinder,
    /// No face is farther than this from its leg.
    pub reach: f64,
    pub is_closed: bool,
    /// How far a face may stray and still be parallel. Facets on the two faces of a curve need not match.
    pub slack: f64,
}

/// How the legs near a place are found.
enum LegFinder {
    /// There is one, and it has no ends.
    Straight,
    /// By the angle about the centre. The first leg is the facet with this number.
    Arc { bend: Bend, first_facet: i64 },
    /// By the box around each.
    Bent(BoxIndex),
}

impl WallRun {
    pub fn straight(along: Vec2) -> Self {
        Self {
            legs: smallvec![RunLeg::new(Vec2::zeros(), along, 0.0)],
            finder: LegFinder::Straight,
            reach: f64::INFINITY,
            is_closed: false,
            slack: AGREEMENT,
        }
    }

    pub fn bent(legs: Vec<RunLeg>, reach: f64, is_closed: bool, slack: f64) -> Self {
        let around = |leg: &RunLeg| {
            let sharper_mitre = leg.mitres[0].abs().max(leg.mitres[1].abs());
            let tips = [leg.from, leg.to()].map(|tip| tip.push(0.0));
            Bounds::around(tips).grown(reach * sharper_mitre.hypot(1.0))
        };
        let index = BoxIndex::new(legs.iter().map(around).enumerate());

        Self {
            legs: legs.into(),
            finder: LegFinder::Bent(index),
            reach,
            is_closed,
            slack,
        }
    }

    /// An axis in its own frame. An arc has the facets of its layers, and goes on as far as `points` do.
    pub fn of_axis(alignment: &Alignment, points: &[Vec3]) -> Self {
        let Some(bend) = alignment.bend else {
            return Self::straight(Vec2::x());
        };

        let facets = match alignment.is_closed() {
            true => 0..bend.facets as i64,
            false => facets_reached(&bend, points),
        };
        let first_facet = facets.start;
        let [right, left] = range_of(points.iter().map(|point| alignment.left_of(point.xy())));

        Self {
            legs: facets.map(|facet| RunLeg::of_facet(&bend, facet)).collect(),
            finder: LegFinder::Arc { bend, first_facet },
            reach: right.abs().max(left.abs()) + AGREEMENT,
            is_closed: alignment.is_closed(),
            slack: AGREEMENT,
        }
    }

    /// The chords of a path, for a body that lies within `reach` of it.
    pub fn of_chords(chords: &[Chord], is_closed: bool, reach: f64, slack: f64) -> Self {
        let leg = |chord: &Chord| {
            let [from, to] = chord.tips;
            RunLeg {
                mitres: chord.mitres,
                ..RunLeg::new(from, chord.heading(), (to - from).norm())
            }
        };
        Self::bent(chords.iter().map(leg).collect(), reach, is_closed, slack)
    }

    #[inline]
    pub fn is_straight(&self) -> bool {
        matches!(self.finder, LegFinder::Straight)
    }

    /// Gives each triangle with the number of each leg that it may be beside.
    #[inline]
    pub fn visit_beside_legs(
        &self,
        mesh: MovedMesh,
        mut visit: impl FnMut(&TriangleCorners, usize),
    ) {
        match &self.finder {
            LegFinder::Straight => {
                for corners in mesh.corners {
                    visit(&mesh.triangle(corners), 0);
                }
            }
            LegFinder::Arc { bend, .. } => self.visit_beside_facets(bend, mesh, |_| true, visit),
            LegFinder::Bent(index) => mesh.triangles().for_each(|triangle| {
                let plan = Bounds::around(triangle.map(|corner| corner.xy().push(0.0)));
                index.for_each_meeting(&plan, |leg| visit(&triangle, leg));
            }),
        }
    }

    /// The same, but it may pass over triangles that are clear of the surface at a depth.
    #[inline]
    pub fn visit_near_depth(
        &self,
        mesh: MovedMesh,
        depth: f64,
        visit: impl FnMut(&TriangleCorners, usize),
    ) {
        let leg = &self.legs[0];
        if let LegFinder::Arc { bend, .. } = &self.finder {
            // The surface lies between the circle through its corners and that which touches its facets.
            let outer = bend.radius_at(depth).max(0.0);
            let ring = [outer / leg.depth_scale, outer];
            let is_near = |triangle: &TriangleCorners| may_reach(triangle, bend.centre(), ring);
            return self.visit_beside_facets(bend, mesh, is_near, visit);
        }

        if self.is_straight() {
            let [right, left] = range_of(mesh.points.iter().map(|point| leg.depth_of(point)));
            if depth <= right || left < depth {
                return;
            }
        }
        self.visit_beside_legs(mesh, visit);
    }

    /// A triangle lies between the angles of its corners, unless it passes the centre or the seam of a ring.
    #[inline]
    fn visit_beside_facets(
        &self,
        bend: &Bend,
        mesh: MovedMesh,
        is_wanted: impl Fn(&TriangleCorners) -> bool,
        mut visit: impl FnMut(&TriangleCorners, usize),
    ) {
        let mut facets = vec![None; mesh.points.len()];
        let half_turn = (PI / bend.step()) as i64;

        for corners in mesh.corners {
            let triangle = mesh.triangle(corners);
            if !is_wanted(&triangle) {
                continue;
            }

            let mut facet_of = |corner: usize| {
                let facet = &mut facets[corners[corner] as usize];
                *facet.get_or_insert_with(|| facet_at(bend, &triangle[corner]))
            };
            let [a, b, c] = [facet_of(0), facet_of(1), facet_of(2)];
            let first = a.min(b).min(c);
            let last = a.max(b).max(c);

            let near = match last - first + 1 >= half_turn {
                true => 0..self.legs.len(),
                false => self.leg_of_facet(first)..self.leg_of_facet(last) + 1,
            };
            near.for_each(|leg| visit(&triangle, leg));
        }
    }

    /// The number of the leg that is nearest to a point.
    #[inline]
    pub fn leg_at(&self, point: &Vec3) -> usize {
        match &self.finder {
            LegFinder::Straight => 0,
            LegFinder::Arc { bend, .. } => self.leg_of_facet(facet_at(bend, point)),
            LegFinder::Bent(index) => {
                let near = index.meeting(&Bounds::around([point.xy().push(0.0)]));
                self.nearest(near, point)
                    .or_else(|| self.nearest(0..self.legs.len(), point))
                    .unwrap_or(0)
            }
        }
    }

    /// Past an end of an arc, it is the leg at that end.
    #[inline]
    fn leg_of_facet(&self, facet: i64) -> usize {
        let LegFinder::Arc { first_facet, .. } = self.finder else {
            return 0;
        };
        (facet - first_facet).clamp(0, self.legs.len() as i64 - 1) as usize
    }

    /// Of two that are equally near, the first in the run.
    fn nearest(&self, legs: impl Iterator<Item = usize>, point: &Vec3) -> Option<usize> {
        let ranked = legs.map(|leg| (self.legs[leg].distance(point.xy()), leg));
        let (_, leg) = ranked.reduce(|best, next| if next < best { next } else { best })?;
        Some(leg)
    }

    #[inline]
    pub fn depth_of(&self, point: &Vec3) -> f64 {
        self.legs[self.leg_at(point)].depth_of(point)
    }

    /// The least and the greatest depth.
    pub fn span(&self, points: &[Vec3]) -> [f64; 2] {
        range_of(points.iter().map(|point| self.depth_of(point)))
    }

    /// By how much a parallel can be longer or shorter, for each unit of depth.
    pub fn turning(&self) -> f64 {
        let mitres = self.legs.iter().flat_map(|leg| leg.mitres);
        mitres.map(f64::abs).sum()
    }
}

/// The number of the facet that a point is beside, on the whole circle.
#[inline]
fn facet_at(bend: &Bend, point: &Vec3) -> i64 {
    (bend.angle_of(point.xy()) / bend.step()).floor() as i64
}

/// Whether a triangle may come between two radii of a centre, in plan.
#[inline]
fn may_reach([a, b, c]: &TriangleCorners, centre: Vec2, [inner, outer]: [f64; 2]) -> bool {
    let [a, b, c] = [a.xy() - centre, b.xy() - centre, c.xy() - centre];
    let [nearest, farthest] = range_of([a.norm_squared(), b.norm_squared(), c.norm_squared()]);

    // Between the corners, the square of the radius dips by no more than a third of that of the longest side.
    let sides = [b - a, c - b, a - c];
    let [_, longest] = range_of(sides.iter().map(Vec2::norm_squared));
    farthest >= inner * inner && nearest - longest / 3.0 <= outer * outer
}

/// The numbers of the facets beside which points lie: at least one, and no more than make a full turn.
fn facets_reached(bend: &Bend, points: &[Vec3]) -> std::ops::Range<i64> {
    let step = bend.step();
    let [least, most] = range_of(points.iter().map(|point| bend.angle_of(point.xy())));

    let first = (least / step).floor();
    let end = (most / step).ceil();
    first as i64..end.max(first + 1.0).min(first + TAU / step + 2.0) as i64
}
