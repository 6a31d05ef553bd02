//! Checks a wall's parameters, each by itself.

use super::{Layer, Opening, Part, Sweep, Wall};
use crate::geometry::{Fault, Problem};
use crate::solid::{Clip, Shape, check_slant};

/// The most sweeps that one wall may have.
const MOST_SWEEPS: usize = 1_000;

impl Wall {
    /// Whether the wall is built by extruding its layers.
    #[inline]
    pub(crate) fn is_layered(&self) -> bool {
        self.is_parametric() && self.axis.is_some() && !self.is_swept_alone()
    }

    /// Whether it has a height and something to run along, and no shape of its own.
    #[inline]
    pub(crate) fn is_parametric(&self) -> bool {
        self.body.is_empty()
            && self.parts.is_empty()
            && self.height.is_some()
            && (self.axis.is_some() || self.path.is_some())
    }

    /// Whether it is built as the legs of its path.
    #[inline]
    pub(crate) fn has_legs(&self) -> bool {
        self.path.is_some() && self.is_parametric()
    }

    /// Whether its sweeps are all that it is.
    #[inline]
    pub(crate) fn is_swept_alone(&self) -> bool {
        !self.sweeps.is_empty() && self.usage.layers.is_empty() && self.is_parametric()
    }

    fn check_path_and_sweeps(&self) -> Result<(), Fault> {
        if let Some(path) = &self.path {
            path.check().map_err(|fault| fault.within("axis"))?;
        }

        let count = self.sweeps.len();
        Fault::unless(count <= MOST_SWEEPS, "sweeps", count, Problem::TooComplex)?;
        each("sweeps", &self.sweeps, Sweep::check)?;

        let has_run = count == 0 || self.axis.is_some() || self.has_legs();
        Fault::unless(has_run, "axis", self.axis, Problem::Missing)?;
        let has_top = self.height.is_some() || self.sweeps.iter().all(|it| !it.is_from_top);
        Fault::unless(has_top, "height", self.height, Problem::Missing)
    }

    #[inline]
    pub(crate) fn check(&self) -> Result<(), Fault> {
        self.placement
            .check_rigid()
            .map_err(|fault| fault.within("placement"))?;
        Fault::bounded("base", &[self.base])?;
        if let Some(height) = self.height {
            Fault::positive("height", height)?;
        }
        if let Some(slant) = self.slant {
            check_slant("slant", slant)?;
        }

        Fault::bounded("offset", &[self.usage.offset])?;
        each("layers", &self.usage.layers, Layer::check)?;

        each("clips", &self.clips, Clip::check)?;
        each("openings", &self.openings, Opening::check)?;
        each("body", &self.body, Shape::check)?;
        each("projections", &self.projections, Shape::check)?;
        each("parts", &self.parts, Part::check)?;
        if self.path.is_some() || !self.sweeps.is_empty() {
            self.check_path_and_sweeps()?;
        }

        // A model takes the names away as it fits the wall to their surfaces.
        match &self.follows {
            [None, None] => Ok(()),
            [Some(name), _] => Err(Fault::new("bottom", name, Problem::NoSurface)),
            [_, Some(name)] => Err(Fault::new("top", name, Problem::NoSurface)),
        }
    }
}

impl Part {
    fn check(&self) -> Result<(), Fault> {
        each("body", &self.body, Shape::check)?;
        each("openings", &self.openings, Opening::check)
    }
}

impl Layer {
    #[inline]
    fn check(&self) -> Result<(), Fault> {
        Fault::bounded("thickness", &[self.thickness])?;
        Fault::unless(
            self.thickness >= 0.0,
            "thickness",
            self.thickness,
            Problem::Negative,
        )?;
        Fault::unless(
            self.priority <= 100,
            "priority",
            self.priority,
            Problem::OutOfRange,
        )?;

        Fault::bounded("vertical_offsets", &self.vertical_offsets)?;
        Fault::bounded("end_offsets", &self.end_offsets)?;

        let density = self.material.density().unwrap_or(0.0);
        Fault::bounded("density", &[density])?;
        Fault::unless(density >= 0.0, "density", density, Problem::Negative)
    }
}

#[inline]
fn each<T>(field: &str, items: &[T], check: impl Fn(&T) -> Result<(), Fault>) -> Result<(), Fault> {
    let indexed = |(index, item)| {
        check(item).map_err(|fault: Fault| fault.within(format_args!("{field}[{index}]")))
    };
    items.iter().enumerate().try_for_each(indexed)
}
