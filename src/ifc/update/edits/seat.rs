//! Where an opening sits in its wall, so that it can be followed through an edit.

use super::placements::are_one;
use crate::geometry::tolerance::{AGREEMENT, WELD_REACH};
use crate::geometry::{Bounds, Frame, Tolerance, Vec3};
use crate::layout::{Layout, Track};
use crate::solid::{Brep, Cell, Evaluator, Item, Label, Shape};
use crate::wall::{Direction, Wall};

/// How far the space between a wall's faces is taken to reach along and up, in metres.
const ENDLESS: f64 = 1e9;

/// The place of an opening along its wall, and what it cuts there.
pub(super) struct Seat {
    /// In the model: on the axis at the opening's middle and at its underside, with x along the axis.
    frame: Frame,
    /// Of what it cuts, in that frame.
    bounds: Bounds,
    volume: f64,
    direction: Direction,
}

impl Seat {
    /// The `shapes` are given in `given` of the model. `None` if the wall has no axis, or they are no solids.
    pub fn new(
        wall: &Wall,
        shapes: &[Shape],
        given: &Frame,
        tolerance: &Tolerance,
    ) -> Option<Self> {
        let solids = |frame: &Frame| {
            let mut evaluator = Evaluator::new(given.localise(frame), *tolerance);
            let solid = |shape| match evaluator.item(shape) {
                Ok(Item::Solid(brep)) => Some(brep),
                _ => None,
            };
            shapes.iter().filter_map(solid).collect::<Vec<_>>()
        };

        let rough = around(&solids(given));
        let middle = (!rough.is_empty()).then(|| given.point((rough.min + rough.max) / 2.0))?;
        let member = &wall.members()[wall.leg_near(middle.xy())];
        let Some(track) = Track::in_model(member) else {
            return Some(Self {
                frame: wall.placement,
                bounds: rough,
                volume: 0.0,
                direction: wall.usage.direction,
            });
        };

        let along = track.foot_of(middle.xy());
        let frame = Frame::new(
            track.point_at(along).push(0.0),
            track.heading_at(along).push(0.0),
            Vec3::z(),
        );

        // Only what lies between the wall's faces counts. Those of an arc curve away.
        let mut cut = solids(&frame);
        let faces = Layout::of_frame(member, tolerance)?.across();
        let [right, left] = member.with_sweeps_across(faces);
        if track.curvature == 0.0 && right < left {
            let between = Bounds::new([-ENDLESS, right, -ENDLESS], [ENDLESS, left, ENDLESS]);
            let slab = Cell::cuboid(&between, Label::default());
            for solid in &mut cut {
                solid.trim(slab.faces[2..4].iter().copied(), tolerance.length);
            }
        }
        let bounds = Some(around(&cut)).filter(|bounds| !bounds.is_empty())?;

        let foot = Vec3::new((bounds.min.x + bounds.max.x) / 2.0, 0.0, bounds.min.z);
        Some(Self {
            frame: frame.compose(&Frame::at(foot)),
            bounds: Bounds::new(bounds.min - foot, bounds.max - foot),
            volume: cut.iter().map(|it| it.volume()).sum(),
            direction: wall.usage.direction,
        })
    }

    /// A wall that was reversed runs the other way, and has moved nothing.
    pub fn motion_to(&self, other: &Self) -> Frame {
        let is_reversed =
            self.direction != other.direction && self.frame.axis(0).dot(&other.frame.axis(0)) < 0.0;
        let sense = if is_reversed { -1.0 } else { 1.0 };
        let turn = Frame::new([0.0; 3], [sense, 0.0, 0.0], Vec3::z());

        let to = other.frame.compose(&turn);
        match are_one(&to, &self.frame) {
            true => Frame::default(),
            false => to.compose(&self.frame.localise(&Frame::default())),
        }
    }

    pub fn cuts_as(&self, other: &Self, tolerance: &Tolerance) -> bool {
        let reach = tolerance.length / WELD_REACH;
        let size = self.bounds.max - self.bounds.min;
        let low_shift = (self.bounds.min - other.bounds.min).amax();
        let high_shift = (self.bounds.max - other.bounds.max).amax();

        (self.frame.origin - other.frame.origin).norm() <= reach
            && low_shift.max(high_shift) <= reach
            && (self.volume - other.volume).abs() <= reach * size.x * size.z
    }

    pub fn is_resized_to(&self, other: &Self) -> bool {
        (self.bounds.max - other.bounds.max).xz().amax() > AGREEMENT
    }
}

fn around(solids: &[Brep]) -> Bounds {
    Bounds::around(solids.iter().flat_map(|it| it.vertices()))
}
