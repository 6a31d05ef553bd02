//! What an opening takes out of its wall: a box, or shapes.

use std::borrow::Cow;
use std::f64::consts::TAU;

use super::Setout;
use super::blocks::{CLEARANCE, block_across};
use crate::geometry::interval::{common, ordered};
use crate::geometry::{Bounds, Frame, Profile, Vec2, Vec3, left_of};
use crate::layout::{Bend, Station};
use crate::solid::{Clip, Shape};
use crate::wall::{Opening, OpeningBox, Void};

pub(crate) enum Cutter<'a> {
    Block(OpeningBox),
    /// In the coordinates that the wall is given in.
    Shapes(Cow<'a, [Shape]>),
}

impl<'a> Cutter<'a> {
    /// `bounds` gives the box around what is to be cut, in the wall's own frame.
    #[inline]
    pub fn of(setout: &Setout, opening: &'a Opening, bounds: impl Fn() -> Bounds) -> Self {
        if let Void::Shaped(shape) = &opening.void {
            return Self::Shapes(Cow::Borrowed(std::slice::from_ref(shape)));
        }
        let extent = opening.extent().expect("all others have a position");
        let bend = setout.layout.alignment.bend.filter(|_| opening.is_radial);

        let shapes = match (&opening.void, bend) {
            (Void::Outlined { sill, outline, .. }, None) => {
                let across = block_across(setout, &extent, &bounds());
                let (origin, heading) = setout.layout.alignment.at(extent.center);
                Vec::from_iter(through(outline, origin.push(*sill), heading, across))
            }
            (Void::Outlined { sill, outline, .. }, Some(bend)) => {
                let cut = RadialCut::new(setout, bend, &extent, &bounds());
                cut.outlined(&outline.moved(Vec2::new(extent.center, *sill)))
            }
            (_, Some(bend)) => RadialCut::new(setout, bend, &extent, &bounds()).sectors(),
            (_, None) => return Self::Block(extent),
        };
        let place = |shape: Shape| shape.placed(&setout.layout.own);
        Self::Shapes(shapes.into_iter().map(place).collect())
    }
}

/// An outline that stands upright along `heading`, extruded between two distances to the left of that.
pub(crate) fn through(
    outline: &Profile,
    origin: Vec3,
    heading: Vec2,
    [right, left]: [f64; 2],
) -> Option<Shape> {
    let rightward = -left_of(heading).push(0.0);
    let frame = Frame::new(origin - rightward * left, heading.push(0.0), rightward);
    (left > right).then(|| Shape::extrusion(outline.clone(), frame, left - right))
}

/// A radial opening in an arc.
struct RadialCut<'a> {
    setout: &'a Setout<'a>,
    bend: Bend,
    along: [f64; 2],
    across: [f64; 2],
    heights: [f64; 2],
}

impl<'a> RadialCut<'a> {
    fn new(setout: &'a Setout<'a>, bend: Bend, extent: &OpeningBox, bounds: &Bounds) -> Self {
        let wall = setout.wall;
        let faces = setout.layout.across();
        let [right, left] = wall.with_sweeps_across(faces);
        let size = (bounds.max - bounds.min).xy().norm();
        let margin = if setout.keeps_between_its_faces() {
            CLEARANCE
        } else {
            size
        };
        let mut across = [right - margin, left + margin];

        // A niche is open to each face that it reaches.
        if let Some([from, to]) = extent.across.map(|[a, b]| ordered(a, b)) {
            let reaches = [
                from <= faces[0] + setout.tolerance,
                to >= faces[1] - setout.tolerance,
            ];
            let cuts = from < faces[1] && to > faces[0];
            across = [0, 1].map(|side| match reaches[side] && cuts {
                true => across[side],
                false => [from, to][side],
            });
        }

        // Past the centre it would reach another stretch of the wall, and so it would after a full turn.
        let outside = ordered(bend.turn * bend.radius, -bend.turn * f64::MAX);
        let [from, to] = extent.range();
        Self {
            setout,
            bend,
            along: [from, to.min(from + TAU * bend.radius)],
            across: common(across, outside),
            heights: extent.heights,
        }
    }

    /// Prisms over its plan. Its back has the wall's own facets, so that it is flush with a layer that it reaches.
    fn sectors(&self) -> Vec<Shape> {
        let [from, to] = self.along;
        let [bottom, top] = self.heights;
        let sector = |along: [f64; 2]| {
            let [start, end] = along.map(|along| self.across.map(|left| Station { along, left }));
            let alignment = &self.setout.layout.alignment;
            let plan = alignment.polygon([&start, &end], self.setout.tolerance);
            let frame = Frame::at([0.0, 0.0, bottom]);
            (plan.len() >= 3).then(|| Shape::extrusion(Profile::polygon(plan), frame, top - bottom))
        };

        // A whole ring would touch itself, so more than a half is cut in two.
        let middle = (from + to) / 2.0;
        let ranges = match to - from > TAU * self.bend.radius / 2.0 {
            true => vec![[from, middle], [middle, to]],
            false => vec![[from, to]],
        };
        let has_depth = self.across[0] < self.across[1];
        ranges
            .into_iter()
            .filter(|_| has_depth)
            .filter_map(sector)
            .collect()
    }

    /// The outline, whose x is the distance along the axis, cut square through each facet and kept between its spokes.
    fn outlined(&self, outline: &Profile) -> Vec<Shape> {
        let bend = &self.bend;
        let facet = bend.radius * bend.step();
        let [first, last] = self.along.map(|along| along / facet);
        // The middle of a facet is nearer to the centre than its ends, by this factor.
        let inset = (bend.step() / 2.0).cos();

        let piece = |number: i64| {
            let angles = [0.0, 0.5, 1.0].map(|share| (number as f64 + share) * bend.step());
            let [start, middle, end] = angles.map(|angle| bend.spoke(angle));
            let heading = |spoke: Vec2| left_of(spoke) * bend.turn;
            let origin = bend.centre() + middle * (bend.radius * inset);
            let outline = outline.moved(Vec2::new(-angles[1] * bend.radius, 0.0));
            let across = self.across.map(|left| left * inset);

            let spoke = |normal: Vec2| Clip::plane(bend.centre().push(0.0), normal.push(0.0));
            let shape = through(&outline, origin.push(0.0), heading(middle), across)?;
            Some(shape.clip(spoke(-heading(start))).clip(spoke(heading(end))))
        };
        (first.floor() as i64..last.ceil() as i64)
            .filter_map(piece)
            .collect()
    }
}
