//! What every step of a build reads, and none changes.

use super::Options;
use super::slicing::Parallels;
use crate::footprint::Footprint;
use crate::geometry::Vec3;
use crate::geometry::tolerance::WELD_REACH;
use crate::layout::{Band, Bend, Layout};
use crate::solid::{Cell, Clip, Evaluator, FaceRole};
use crate::wall::{Carving, Wall};

/// A face is a side if its normal is within this cosine, about 25°, of square to the wall.
pub(crate) const SIDE_COSINE: f64 = 0.9;

/// Any other is a top or a bottom if it leans by more than this sine, about 3°, and else an end.
const UPRIGHT_SINE: f64 = 0.05;

/// A wall as it is set out for building: its description, its place and its finished footprint.
#[derive(Clone, Copy)]
pub(crate) struct Setout<'a> {
    pub wall: &'a Wall,
    pub layout: &'a Layout,
    pub footprint: &'a Footprint<'a>,
    /// The wall's own, and those of a stored body that is built from its footprint.
    pub clips: &'a [Clip],
    pub options: &'a Options,
    /// What the layers give up to sweeps as they are cut. Without it, that is taken from their meshes.
    pub carving: Option<&'a Carving>,
    /// The length of the options' tolerance, unless the wall is being built again with another.
    pub tolerance: f64,
}

impl<'a> Setout<'a> {
    #[inline]
    pub fn new(
        wall: &'a Wall,
        layout: &'a Layout,
        footprint: &'a Footprint<'a>,
        options: &'a Options,
    ) -> Self {
        Self {
            wall,
            layout,
            footprint,
            clips: &wall.clips,
            options,
            carving: None,
            tolerance: options.tolerance.length,
        }
    }

    /// Evaluates shapes in the wall's own frame, and gathers the warnings.
    #[inline]
    pub fn evaluator(&self) -> Evaluator {
        let tolerance = self.options.tolerance.with_length(self.tolerance);
        let mut evaluator = Evaluator::new(self.layout.own, tolerance);
        evaluator.spokes = self.layout.alignment.bend.map(|bend| bend.spokes());
        evaluator
    }

    /// Where the bottom and the top of the band with this number are, up from the base.
    #[inline]
    pub fn heights(&self, band: usize) -> [f64; 2] {
        self.footprint.heights(band)
    }

    /// The cells that sweeps take from the band with this number.
    #[inline]
    pub fn carvings(&self, band: usize) -> &'a [Cell] {
        let layer = self.layout.bands[band].layer;
        let carving = self.carving.filter(|it| !it.spared.contains(&layer));
        carving.map_or(&[], |it| &it.cells)
    }

    /// Whether any finish is to turn into reveals and around ends.
    #[inline]
    pub fn wraps(&self) -> bool {
        let wraps = |band: &Band| self.wall.usage.layers[band.layer].wraps;
        !self.options.whole && self.layout.bands.iter().any(wraps)
    }

    /// Whether nothing of the wall but its sweeps lies beyond the faces of its layers.
    #[inline]
    pub fn keeps_between_its_faces(&self) -> bool {
        let wall = self.wall;
        wall.is_parametric()
            && wall.slant.is_none()
            && wall.projections.is_empty()
            && self.footprint.infills.is_empty()
    }

    /// The bend of an open arc, unless its facets are so fine that the general path would merge them.
    #[inline]
    pub fn coarse_bend(&self) -> Option<Bend> {
        let alignment = &self.layout.alignment;
        let bend = alignment.bend.filter(|_| !alignment.is_closed())?;

        // How far the end of a facet of the inner face lies from the line of the one before.
        let [right, left] = self.layout.across().map(|left| bend.radius_at(left));
        let kink = right.min(left) * bend.step().powi(2);
        (kink > WELD_REACH * self.tolerance).then_some(bend)
    }

    /// The surfaces beside the axis, as if the wall stood upright.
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
        let across = self.layout.alignment.across_at(point.xy());
        if normal.xy().dot(&across).abs() > SIDE_COSINE {
            FaceRole::Side
        } else if normal.z > UPRIGHT_SINE {
            FaceRole::Top
        } else if normal.z < -UPRIGHT_SINE {
            FaceRole::Bottom
        } else {
            FaceRole::End
        }
    }
}
