//! What junctions take from a wall, written so that a reader can tell it from the wall's own shape.
//!
//! Gross figures ignore what a tee takes, and a height ignores the steps of an end. So neither may be left in the body:
//!
//! | Notch | Is written as |
//! |---|---|
//! | A neighbour's, over the whole height | A bounded clip from under the wall, if the body is extruded |
//! | Any other of a neighbour's | An opening named as [`Joint::Notch`] |
//! | One that shapes the wall's own end | An opening named as [`Joint::End`] |

use super::Search;
use crate::geometry::interval::{common, range_of};
use crate::geometry::tolerance::EXACT;
use crate::geometry::{Bounds, Frame, Plane, Profile, Vec3};
use crate::join::{Notch, Taker};
use crate::solid::{Clip, Shape};
use crate::wall::{Joint, Opening};

/// How far, in metres, the plane of a clip that takes the whole height lies clear of the wall.
const CLEAR_OF_WALL: f64 = 1.0;

impl Search<'_> {
    /// The notches that no clip of an extruded body cuts.
    pub fn recesses(&self) -> Vec<Opening> {
        self.joints(&|notch| self.tee_clip(notch).is_none())
    }

    /// An opening for each of the wanted notches that cuts the wall.
    pub fn joints(&self, is_wanted: &dyn Fn(&Notch) -> bool) -> Vec<Opening> {
        let layers = std::cell::LazyCell::new(|| self.clipped_layers());
        let cuts = |recess: &Shape| {
            let within = |layer: &Shape| layer.clone().intersect(recess.clone());
            let shares = layers.iter().map(within).collect();
            !self.restater.items(shares).is_empty()
        };

        let mut openings = Vec::new();
        for joint in [Joint::End, Joint::Notch] {
            let notches = self.footprint.notches.iter();
            let notches = notches.filter(|notch| joint_of(notch) == joint && is_wanted(notch));
            let recesses = notches.map(|notch| self.recess(notch)).filter(cuts);

            let shapes = recesses.flat_map(|recess| self.restater.cutter(recess));
            let named = |(index, shape): (usize, Shape)| {
                Opening::shape(shape).with_id(format!("{} {index}", joint.name()))
            };
            openings.extend(shapes.enumerate().map(named));
        }
        openings
    }

    /// The clip for a notch that a neighbour takes from the whole height of the wall.
    pub fn tee_clip(&self, notch: &Notch) -> Option<Clip> {
        let is_clip = joint_of(notch) == Joint::Notch && self.takes_whole_height(notch);
        is_clip.then(|| {
            let [bottom, _] = self.heights();
            let outline = Profile::polygon(notch.outline.iter().copied());
            Clip::plane(Vec3::z() * (bottom - CLEAR_OF_WALL), Vec3::z()).within(outline)
        })
    }

    /// A clip of the wall itself, in its own frame. One that would pass for a tee's cuts from above instead.
    pub fn own_clip(&self, clip: &Clip) -> Clip {
        let mut clip = clip.clone().placed(&self.restater.to_own);
        let [bottom, top] = self.heights();
        if clip.is_notch_under(bottom) {
            clip.point.z = top + CLEAR_OF_WALL;
            clip.normal = -Vec3::z();
        }
        clip
    }

    /// A notch, less the pockets within it that the wall fills.
    fn recess(&self, notch: &Notch) -> Shape {
        let inside = bounds_of(notch).grown(-self.options.tolerance.length);
        let pockets = self.footprint.infills.iter().map(|infill| &infill.space);
        let within = pockets
            .filter(|pocket| notch.taker != Taker::Solid && bounds_of(pocket).meets(&inside));
        let prism = |notch| self.prism_of(notch);
        within.map(prism).fold(prism(notch), Shape::subtract)
    }

    /// Under every plane that so much as grazes it, since even that may move a corner of the wall.
    fn prism_of(&self, notch: &Notch) -> Shape {
        let [bottom, top] = notch.heights;
        let plan = Profile::polygon(notch.outline.iter().copied());
        let prism = Shape::extrusion(plan, Frame::at([0.0, 0.0, bottom]), top - bottom);

        let noise = EXACT * self.options.tolerance.length;
        let cuts = |plane: &&Plane| corners_of(notch).any(|it| plane.distance(&it) > noise);
        let lid = |plane: &Plane| Clip::plane(plane.normal * plane.offset, plane.normal);
        let lids = notch.planes.iter().filter(cuts).map(lid);
        lids.fold(prism, Shape::clip)
    }

    /// Whether neither the ends of a notch nor its planes limit it within the wall's heights.
    fn takes_whole_height(&self, notch: &Notch) -> bool {
        let tolerance = self.options.tolerance.length;
        let [bottom, top] = self.heights();
        let [from, to] = notch.heights;
        let corners = |z: f64| notch.outline.iter().map(move |corner| corner.push(z));

        let cuts = |plane: &Plane| {
            let shared = common([bottom, top], notch.heights);
            let mut corners = shared.into_iter().flat_map(corners);
            corners.any(|corner| plane.distance(&corner) > tolerance)
        };
        from - bottom <= tolerance && top - to <= tolerance && !notch.planes.iter().any(cuts)
    }

    /// The bottom of the lowest layer and the top of the highest.
    fn heights(&self) -> [f64; 2] {
        range_of(self.footprint.layers().flat_map(|layer| layer.heights))
    }
}

fn joint_of(notch: &Notch) -> Joint {
    match notch.taker {
        Taker::OwnEnd => Joint::End,
        Taker::Layers | Taker::Solid => Joint::Notch,
    }
}

fn corners_of(notch: &Notch) -> impl Iterator<Item = Vec3> {
    let plan = notch.outline.iter();
    plan.flat_map(|corner| notch.heights.map(|z| corner.push(z)))
}

fn bounds_of(notch: &Notch) -> Bounds {
    Bounds::around(corners_of(notch))
}
