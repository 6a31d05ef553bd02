//! An opening that is one outline, right through a straight wall.
//!
//! Its reveal along each side of the outline is the wall's thickness, integrated along that side. A thickness is the
//! depth of the faces that look left, less that of those that look right. So each triangle adds its own share, and the
//! wall may be layered, leaning or clipped.
//!
//! ```text
//!     ┌──────────────┐
//!     │╲    ┌────┐   │     In elevation, the sill passes two triangles of this face.
//!     │  ╲  │    │   │     Each adds its depth times the length of sill that is in it.
//!     │    ╲┕━━━━┙   │
//!     └──────╲───────┘
//! ```

use smallvec::SmallVec;

use super::reveals::RevealAreas;
use crate::build::openings::Cutter;
use crate::build::{Setout, Status};
use crate::geometry::interval::{common, ordered, widened};
use crate::geometry::tolerance::EXACT;
use crate::geometry::{Bounds, Frame, Vec2, Vec3, left_of, range_of, ring};
use crate::measure::body::{TriangleCorners, UprightBody, area_vector};
use crate::measure::measures::MeasuredWall;
use crate::measure::region::OutlineEdge;
use crate::measure::run::WallRun;
use crate::solid::Shape;
use crate::wall::{Opening, OpeningBox};

/// Along the run and up, anticlockwise.
pub(super) type ThroughOutline = Vec<Vec2>;

/// The gross solids as they stand, with x along the run and y to its left.
pub(super) struct StraightBody<'a> {
    body: &'a UprightBody<'a>,
    /// Those of `body`, in its order.
    points: Vec<Vec3>,
    /// In the frame of `body`.
    frame: Frame,
    /// From the wall's own frame.
    from_own: Frame,
    /// The least and the greatest y.
    across: [f64; 2],
    /// The build has cut every opening, so no outline crosses itself.
    has_sound_outlines: bool,
    tolerance: f64,
}

/// One item of an opening.
struct SweptOutline {
    outline: ThroughOutline,
    /// The depths between which it has all of its outline.
    across: [f64; 2],
}

impl<'a> StraightBody<'a> {
    /// `None` if the run bends.
    pub fn of(
        subject: &MeasuredWall,
        body: &'a UprightBody,
        run: &WallRun,
        to_body: &Frame,
    ) -> Option<Self> {
        let along = run.is_straight().then(|| run.legs[0].along)?;
        let axes = [along.push(0.0), left_of(along).push(0.0), Vec3::z()];
        let frame = Frame::from_axes(Vec3::zeros(), axes);

        let standing = |&point: &Vec3| frame.local_point(body.leaning(point));
        let points: Vec<Vec3> = body.points.iter().map(standing).collect();
        Some(Self {
            body,
            across: range_of(points.iter().map(|point| point.y)),
            points,
            frame,
            from_own: frame.localise(to_body),
            has_sound_outlines: subject.net.status() == Status::Ok,
            tolerance: subject.tolerance.length,
        })
    }

    /// `None` unless the items have one outline, and together pass from face to face. Archicad writes two, back to back.
    /// `around` gives the box around the body, in the wall's own frame.
    pub fn outline_of(
        &self,
        setout: &Setout,
        items: &[Opening],
        around: &dyn Fn() -> Bounds,
    ) -> Option<ThroughOutline> {
        let mut swept = SmallVec::<[SweptOutline; 2]>::new();
        for item in items {
            match Cutter::of(setout, item, around) {
                Cutter::Block(block) => swept.push(self.of_block(setout, &block)?),
                Cutter::Shapes(shapes) => {
                    for shape in shapes.iter() {
                        swept.push(self.of_shape(setout, shape)?);
                    }
                }
            }
        }
        swept.sort_by(|a, b| a.across[0].total_cmp(&b.across[0]));

        let [mut reached, far_face] = self.across;
        for item in &swept {
            (item.across[0] <= reached + self.tolerance).then_some(())?;
            reached = reached.max(item.across[1]);
        }

        let last = swept.pop()?.outline;
        let are_alike = swept.iter().all(|it| self.are_one(&it.outline, &last));
        (are_alike && reached >= far_face - self.tolerance).then_some(last)
    }

    fn of_block(&self, setout: &Setout, block: &OpeningBox) -> Option<SweptOutline> {
        setout.layout.alignment.bend.is_none().then_some(())?;
        let [start, end] = block.range();
        let [sill, head] = block.heights;

        // One that has no depths of its own is as deep as it needs to be.
        let own_depth = |depth: f64| self.from_own.local_point(Vec3::y() * depth).y;
        let [right, left] = block.across.unwrap_or(self.across.map(own_depth));

        let corners = [[start, sill], [end, sill], [end, head], [start, head]];
        let corners = corners.map(|[along, z]| Vec3::new(along, right, z));
        self.swept(corners.into_iter(), Vec3::y() * (left - right))
    }

    fn of_shape(&self, setout: &Setout, shape: &Shape) -> Option<SweptOutline> {
        let evaluator = setout.evaluator();
        let (profile, frame, sweep) = evaluator.extrusion(shape)?;
        self.runs_across(&sweep).then_some(())?;

        let rings = evaluator.rings(profile, &frame, &sweep, None).ok()?;
        let [outline] = &rings[..] else {
            return None;
        };
        (self.has_sound_outlines || ring::is_convex(outline, &sweep)).then_some(())?;
        self.swept(outline.iter().map(|corner| corner.point), sweep)
    }

    fn runs_across(&self, sweep: &Vec3) -> bool {
        self.from_own.vector(*sweep).xz().norm() <= self.tolerance
    }

    /// A polygon in the wall's own frame, swept. `None` unless that is straight across the run.
    fn swept(&self, corners: impl Iterator<Item = Vec3>, sweep: Vec3) -> Option<SweptOutline> {
        self.runs_across(&sweep).then_some(())?;
        let depth = self.from_own.vector(sweep).y;

        let mut across = [f64::NEG_INFINITY, f64::INFINITY];
        let in_elevation = |corner: Vec3| {
            let corner = self.from_own.point(corner);
            across = common(across, ordered(corner.y, corner.y + depth));
            corner.xz()
        };
        let mut outline: ThroughOutline = corners.map(in_elevation).collect();

        if ring::signed_area(&outline) < 0.0 {
            outline.reverse();
        }
        Some(SweptOutline { outline, across })
    }

    /// Whether two outlines have the same corners, wherever each starts.
    fn are_one(&self, first: &[Vec2], second: &[Vec2]) -> bool {
        let is_near = |a: &Vec2, b: &Vec2| (a - b).amax() <= self.tolerance;
        let Some(start) = second.iter().position(|it| is_near(it, &first[0])) else {
            return false;
        };
        let turned = second[start..].iter().chain(&second[..start]);
        first.len() == second.len() && first.iter().zip(turned).all(|(a, b)| is_near(a, b))
    }

    /// The outline on the middle surface of the upright body.
    pub fn unrolled(&self, outline: &[Vec2]) -> Vec<OutlineEdge> {
        let rake = self.frame.axis(0).xy().dot(&self.body.lean);
        let upright = |corner: Vec2| Vec2::new(corner.x - rake * corner.y, corner.y);
        let edges = ring::edges(outline);
        edges
            .map(|[from, to]| [upright(from), upright(to)])
            .collect()
    }

    /// In the frame of the body.
    pub fn centre_of(&self, outline: &[Vec2]) -> Vec3 {
        let [along, heights] = ranges(outline);
        let centre = [along, self.across, heights].map(|[low, high]| (low + high) / 2.0);
        self.frame.point(centre.into())
    }

    pub fn reveal_areas(&self, outline: &[Vec2]) -> RevealAreas {
        let around = ElevationBox(ranges(outline));
        let near = self.triangles_near(&around.grown(self.tolerance));
        let of_side = |edge: [Vec2; 2]| -> RevealAreas {
            let side = RevealSide::new(edge, self.tolerance);
            near.iter().map(|it| side.share_of(it)).sum()
        };

        let inside = around.grown(-self.tolerance);
        let uneven = self.uneven_borders(&near, &inside);
        let is_even = |[from, to]: &[Vec2; 2]| {
            uneven.is_some_and(|borders| borders & inside.beyond(*from) & inside.beyond(*to) == 0)
        };
        let sides = || ring::edges(outline).filter(|[from, to]| from != to);
        let mut areas: RevealAreas = sides().filter(|it| !is_even(it)).map(of_side).sum();

        // Where the wall has one thickness, any side shows it for all.
        let length = |[from, to]: [Vec2; 2]| (to - from).norm();
        if let Some(sample) = sides().find(is_even) {
            let thickness = of_side(sample).all / length(sample);
            areas.all += thickness * sides().filter(is_even).map(length).sum::<f64>();
        }
        areas
    }

    /// Those that reach a box.
    fn triangles_near(&self, around: &ElevationBox) -> Vec<TriangleCorners> {
        let codes = Vec::from_iter(self.points.iter().map(|point| around.beyond(point.xz())));
        let mut near = Vec::with_capacity(32);
        let mut first = 0;
        for mesh in self.body.meshes() {
            for &[a, b, c] in mesh.corners {
                let [a, b, c] = [first + a as usize, first + b as usize, first + c as usize];
                if codes[a] & codes[b] & codes[c] == 0 {
                    near.push([self.points[a], self.points[b], self.points[c]]);
                }
            }
            first += mesh.points.len();
        }

        near.retain(|face| !self.is_askew(face) || self.plane_meets(face, around));
        near
    }

    /// Whether a face is not parallel to the run, and so changes the thickness of the body.
    #[inline]
    fn is_askew(&self, [a, b, c]: &TriangleCorners) -> bool {
        (a.y - b.y).abs() + (a.y - c.y).abs() > EXACT * self.tolerance
    }

    /// Whether the plane of a face passes through what a box has of the body's depth. The slope of a gable seldom does.
    fn plane_meets(&self, face: &TriangleCorners, around: &ElevationBox) -> bool {
        let [[start, end], [sill, head]] = around.0;
        let min = Vec3::new(start, self.across[0], sill);
        let max = Vec3::new(end, self.across[1], head);

        let normal = area_vector(face);
        let to_centre = normal.dot(&((min + max) / 2.0 - face[0]));
        to_centre.abs() <= normal.abs().dot(&(max - min)) / 2.0
    }

    /// The borders of a box at which the thickness of the body may change, as the floor is to a door.
    /// `None` if it may change within the box.
    fn uneven_borders(&self, near: &[TriangleCorners], inside: &ElevationBox) -> Option<u8> {
        near.iter()
            .filter(|face| self.is_askew(face))
            .try_fold(0, |borders, [a, b, c]| {
                let own = inside.beyond(a.xz()) & inside.beyond(b.xz()) & inside.beyond(c.xz());
                (own != 0).then_some(borders | own)
            })
    }
}

/// A range along the run, and one of heights.
struct ElevationBox([[f64; 2]; 2]);

impl ElevationBox {
    fn grown(&self, margin: f64) -> Self {
        Self(self.0.map(|range| widened(range, margin)))
    }

    /// A bit for each border that a point lies beyond, as in Cohen and Sutherland's clipping.
    #[inline]
    fn beyond(&self, point: Vec2) -> u8 {
        let [[start, end], [sill, head]] = self.0;
        u8::from(point.x < start)
            | u8::from(point.x > end) << 1
            | u8::from(point.y < sill) << 2
            | u8::from(point.y > head) << 3
    }
}

/// Along the run, and up.
fn ranges(outline: &[Vec2]) -> [[f64; 2]; 2] {
    [0, 1].map(|axis| range_of(outline.iter().map(|corner| corner[axis])))
}

/// One side of an outline, with the opening on its left.
struct RevealSide {
    from: Vec2,
    /// A unit vector.
    along: Vec2,
    length: f64,
    tolerance: f64,
}

impl RevealSide {
    fn new([from, to]: [Vec2; 2], tolerance: f64) -> Self {
        let length = (to - from).norm();
        Self {
            from,
            along: (to - from) / length,
            length,
            tolerance,
        }
    }

    #[inline]
    fn share_of(&self, triangle: &TriangleCorners) -> RevealAreas {
        let outside = |corner: &Vec3| (corner.xz() - self.from).perp(&self.along);
        let [a, b, c] = triangle;
        let distances = [outside(a), outside(b), outside(c)];

        let outward = Vec3::new(self.along.y, 0.0, -self.along.x);
        let under = |edge| self.area_beside(edge);
        RevealAreas::of_triangle(triangle, distances, &outward, under, self.tolerance)
    }

    /// The signed area between y = 0 and an edge in the side's plane, as far as the side reaches.
    #[inline]
    fn area_beside(&self, [from, to]: [Vec3; 2]) -> f64 {
        let start = (from.xz() - self.from).dot(&self.along);
        let end = (to.xz() - self.from).dot(&self.along);
        let first = start.max(0.0).min(self.length);
        let last = end.max(0.0).min(self.length);
        if first == last {
            return 0.0;
        }

        let middle = ((first + last) / 2.0 - start) / (end - start);
        (last - first) * (from.y + (to.y - from.y) * middle)
    }
}
