//! Openings as shapes in the wall's own frame.

use super::Search;
use crate::build::cuts::opened;
use crate::geometry::{Frame, Profile, Vec3};
use crate::solid::Shape;
use crate::wall::{Opening, Void};

/// How far an opening by position stands out of the wall on each side, in metres.
const CLEARANCE: f64 = 0.05;

impl Search<'_> {
    /// An opening that the build could not cut is left out here too.
    pub fn openings(&self, openings: &[Opening]) -> Vec<Opening> {
        let mut restated = Vec::new();
        for items in openings.chunk_by(Opening::is_one_with) {
            let shapes = items
                .iter()
                .filter_map(|item| self.void(item))
                .filter(|shape| self.restater.can_cut(shape));
            let named = |shape| Opening {
                id: items[0].id.clone(),
                ..Opening::shape(shape)
            };
            restated.extend(self.restater.items(shapes.collect()).into_iter().map(named));
        }
        restated
    }

    fn void(&self, opening: &Opening) -> Option<Shape> {
        let (center, width, sill, height, across) = match opening.void {
            Void::Shaped(ref shape) => return Some(shape.clone().placed(&self.restater.to_own)),
            Void::Positioned {
                center,
                width,
                sill,
                height,
                across,
            } => (center, width, sill, height, across),
        };
        let alignment = &self.layout.alignment;
        let [mut right, mut left] =
            across.map_or_else(|| self.through(width), |[a, b]| [a.min(b), a.max(b)]);
        if across.is_some() && alignment.bend.is_some() {
            [right, left] = opened(
                [right, left],
                self.layout.across(),
                self.options.tolerance.length,
                || self.through(width),
            );
        }
        match alignment.bend {
            Some(bend) if bend.turn > 0.0 => left = left.min(bend.radius),
            Some(bend) => right = right.max(-bend.radius),
            None => {}
        }
        // The outline stands upright and is extruded through the wall, as a window's is.
        let (origin, heading) = alignment.at(center);
        let rightward = Vec3::new(heading.y, -heading.x, 0.0);
        let frame = Frame::new(
            origin.push(sill) - rightward * left,
            heading.push(0.0),
            rightward,
        );
        let outline = Profile::rectangle([-width / 2.0, 0.0], [width / 2.0, height]);
        (left > right).then(|| Shape::extrusion(outline, frame, left - right))
    }

    /// The distances from the axis between which an opening of this width clears the wall.
    fn through(&self, width: f64) -> [f64; 2] {
        let (alignment, frame) = (&self.layout.alignment, &self.layout.frame);
        let vertices = self
            .built
            .solids()
            .iter()
            .flat_map(|solid| solid.mesh().vertices());
        let lefts =
            vertices.map(|&vertex| alignment.left_of(frame.local_point(vertex.into()).xy()));
        let layers = self
            .layout
            .bands
            .iter()
            .flat_map(|band| [band.low, band.high]);
        let mut span = lefts
            .chain(layers)
            .fold([f64::MAX, f64::MIN], |[low, high], at| {
                [low.min(at), high.max(at)]
            });
        if let Some(bend) = alignment.bend {
            // The inner face curves away from the opening's middle to its jambs.
            let inner = &mut span[usize::from(bend.turn > 0.0)];
            let radius = bend.radius_at(*inner) - self.options.tolerance.chord;
            *inner =
                bend.turn * (bend.radius - (radius * radius - width * width / 4.0).max(0.0).sqrt());
        }
        [span[0] - CLEARANCE, span[1] + CLEARANCE]
    }
}
