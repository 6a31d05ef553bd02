//! The uncut solid of some bands, in a form that may be cut as a relief or in three dimensions.

use std::ops::Range;

use smallvec::SmallVec;

use super::extrusion::{self, ends_cross, extrude};
use super::{Identity, Setout, Solids};
use crate::geometry::ring::Ring;
use crate::geometry::tolerance::{NOISE, WELD_REACH};
use crate::geometry::{Bounds, Fault, Vec2};
use crate::layout::EndLine;
use crate::solid::{Brep, FaceRole, Label, Relief};

const CAPS: [Label; 2] = [Label::flat(FaceRole::Bottom), Label::flat(FaceRole::Top)];

#[expect(
    clippy::large_enum_variant,
    reason = "the large one is the usual, and a box would cost an allocation"
)]
pub(super) enum Blank {
    Upright(UprightBlank),
    Other(Brep),
}

/// A simple polygon in plan, or a whole ring, between two heights.
pub(super) struct UprightBlank {
    /// The outline, and the hole of a ring.
    pub rings: SmallVec<[Ring<Label>; 1]>,
    pub heights: [f64; 2],
    /// A step of an end may lie in one plane with the next face, which only mending sorts out.
    pub has_steps: bool,
}

impl Blank {
    /// Of bands that share their heights.
    pub fn new(setout: &Setout, bands: Range<usize>) -> Result<Self, Fault> {
        match UprightBlank::new(setout, bands.clone()) {
            Some(upright) => Ok(Self::Upright(upright)),
            None => extrude(setout, bands).map(Self::Other),
        }
    }

    /// Of all bands as one.
    pub fn whole(setout: &Setout) -> Result<Self, Fault> {
        let footprint = setout.footprint;
        if footprint.is_level()
            && let Some(upright) = UprightBlank::new(setout, footprint.all())
        {
            return Ok(Self::Upright(upright));
        }
        extrusion::whole(setout).map(Self::Other)
    }

    pub fn bounds(&self) -> Bounds {
        match self {
            Self::Upright(upright) => upright.bounds(),
            Self::Other(brep) => brep.bounds(),
        }
    }

    pub fn to_brep(&self) -> Brep {
        match self {
            Self::Upright(upright) => upright.to_brep(),
            Self::Other(brep) => brep.clone(),
        }
    }

    /// What `cut` leaves of it as a relief, if that serves.
    pub fn cut_relief(&self, setout: &Setout, cut: impl FnOnce(&mut Relief)) -> Option<Brep> {
        let Self::Upright(UprightBlank { rings, heights, .. }) = self else {
            return None;
        };
        let mut relief = Relief::prism(rings, *heights, CAPS, setout.tolerance);
        cut(&mut relief);
        relief.into_brep()
    }

    /// Adds that as a solid, and tells whether it has.
    pub fn add_relief(
        &self,
        setout: &Setout,
        identity: Identity,
        solids: &mut Solids,
        cut: impl FnOnce(&mut Relief),
    ) -> bool {
        let brep = self.cut_relief(setout, cut);
        brep.is_some_and(|brep| solids.emit_if_sound(identity, brep))
    }

    pub fn into_brep(self) -> Brep {
        match self {
            Self::Upright(upright) => upright.to_brep(),
            Self::Other(brep) => brep,
        }
    }
}

impl UprightBlank {
    /// `None` if the wall leans, or if the plan of the bands may touch itself.
    fn new(setout: &Setout, bands: Range<usize>) -> Option<Self> {
        let layout = setout.layout;
        let tolerance = setout.tolerance;
        (!layout.leans() && !setout.options.general_only).then_some(())?;

        let heights = setout.heights(bands.start);
        let ends = setout.footprint.end_lines(bands);
        let is_sound = heights[1] - heights[0] > WELD_REACH * tolerance
            && ends.iter().all(|line| has_no_thin_step(line, tolerance))
            && !ends_cross(&ends, tolerance);
        is_sound.then_some(())?;

        let rings = layout.alignment.rings(&ends, tolerance);
        let (outline, holes) = rings.split_first()?;
        holes
            .iter()
            .all(|hole| hole.len() == outline.len())
            .then_some(())?;

        let has_steps = ends.iter().any(|line| line.len() > 2);
        Some(Self {
            rings,
            heights,
            has_steps,
        })
    }

    fn bounds(&self) -> Bounds {
        let mut bounds = Bounds::around(self.rings[0].iter().map(|corner| corner.point));
        [bounds.min.z, bounds.max.z] = self.heights;
        bounds
    }

    fn to_brep(&self) -> Brep {
        let [bottom, top] = self.heights;
        let mut rings = self.rings.clone();
        rings
            .iter_mut()
            .flatten()
            .for_each(|corner| corner.point.z = bottom);

        let mut brep = Brep::prism(&rings, Vec2::zeros().push(top - bottom), CAPS);
        if self.has_steps {
            brep.expect_grazes();
        }
        brep
    }
}

/// Whether an end keeps clear of itself. It runs from right to left, so only a narrow step could bring it near.
fn has_no_thin_step(line: &EndLine, tolerance: f64) -> bool {
    line.windows(2).all(|pair| {
        let step = pair[1].left - pair[0].left;
        step.abs() <= NOISE * tolerance || step >= WELD_REACH * tolerance
    })
}
