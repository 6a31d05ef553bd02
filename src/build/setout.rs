//! What every step of a build reads, and none changes.

use super::Options;
use super::slicing::Parallels;
use crate::geometry::Vec3;
use crate::geometry::tolerance::WELD_REACH;
use crate::join::Trim;
use crate::layout::{Band, Bend, Layout};
use crate::solid::{Evaluator, FaceRole};
use crate::wall::Wall;

/// A wall as it is set out for building: its description, its place and what its junctions do to it.
#[derive(Clone, Copy)]
pub(crate) struct Setout<'a> {
    pub wall: &'a Wall,
    pub layout: &'a Layout,
    pub trim: &'a Trim,
    pub options: &'a Options,
    /// The length of the options' tolerance, unless the wall is being built again with another.
    pub tolerance: f64,
}

impl<'a> Setout<'a> {
    #[inline]
    pub fn new(wall: &'a Wall, layout: &'a Layout, trim: &'a Trim, options: &'a Options) -> Self {
        Self {
            wall,
            layout,
            trim,
            options,
            tolerance: options.tolerance.length,
        }
    }

    /// Evaluates shapes in the wall's own frame, and gathers the warnings.
    #[inline]
    pub fn evaluator(&self) -> Evaluator {
        let mut evaluator = Evaluator::new(
            self.layout.own,
            self.options.tolerance.with_length(self.tolerance),
        );
        evaluator.spokes = self.layout.alignment.bend.map(|bend| bend.spokes());
        evaluator
    }

    /// Where a band's bottom and top are, up from the base.
    #[inline]
    pub fn heights(&self, band: &Band) -> [f64; 2] {
        self.layout.heights(self.wall, band)
    }

    /// Whether all bands have one bottom and one top.
    #[inline]
    pub fn is_level(&self) -> bool {
        let offsets = |band: &Band| self.wall.usage.layers[band.layer].vertical_offsets;
        self.layout
            .bands
            .iter()
            .all(|band| offsets(band) == offsets(&self.layout.bands[0]))
    }

    /// Whether any finish is to turn into reveals and around ends.
    #[inline]
    pub fn wraps(&self) -> bool {
        !self.options.whole
            && self
                .layout
                .bands
                .iter()
                .any(|band| self.wall.usage.layers[band.layer].wraps)
    }

    /// The bend of an open arc, unless its facets are so fine that the general path would merge them.
    #[inline]
    pub fn coarse_bend(&self) -> Option<Bend> {
        let bend = self
            .layout
            .alignment
            .bend
            .filter(|_| !self.layout.alignment.is_closed())?;
        let [right, left] = self.layout.across().map(|left| bend.radius_at(left));
        (right.min(left) * bend.step().powi(2) > WELD_REACH * self.tolerance).then_some(bend)
    }

    pub fn upright(&self) -> Parallels {
        Parallels {
            alignment: self.layout.alignment,
            lean: Default::default(),
            spokes: Vec::new(),
        }
    }

    /// The parallels that lean with the extrusion.
    pub fn leaning(&self) -> Parallels {
        Parallels {
            lean: self.layout.rise.xy() / self.layout.rise.z,
            ..self.upright()
        }
    }

    /// The role of a face that was not made with one.
    #[inline]
    pub fn role_of(&self, normal: &Vec3, point: &Vec3) -> FaceRole {
        // Within about 25° of square to the wall, and more than about 3° from upright.
        if normal
            .xy()
            .dot(&self.layout.alignment.across_at(point.xy()))
            .abs()
            > 0.9
        {
            FaceRole::Side
        } else if normal.z > 0.05 {
            FaceRole::Top
        } else if normal.z < -0.05 {
            FaceRole::Bottom
        } else {
            FaceRole::End
        }
    }
}
