//! Checks a wall's parameters, each by itself.

use super::{Layer, Opening, Wall};
use crate::geometry::{Fault, Problem};
use crate::solid::{Clip, Shape, check_slant};

impl Wall {
    /// Whether the wall is built by extruding its layers.
    #[inline]
    pub(crate) fn is_layered(&self) -> bool {
        self.body.is_empty()
            && self.parts.is_empty()
            && self.axis.is_some()
            && self.height.is_some()
    }

    #[inline]
    pub(crate) fn check(&self) -> Result<(), Fault> {
        self.placement
            .check_rigid()
            .map_err(|fault| fault.within("placement"))?;
        Fault::bounded("base", &[self.base])?;
        self.height
            .map_or(Ok(()), |height| Fault::positive("height", height))?;
        self.slant
            .map_or(Ok(()), |slant| check_slant("slant", slant))?;
        Fault::bounded("offset", &[self.usage.offset])?;
        each("layers", &self.usage.layers, Layer::check)?;
        each("clips", &self.clips, Clip::check)?;
        each("openings", &self.openings, Opening::check)?;
        each("body", &self.body, Shape::check)?;
        each("projections", &self.projections, Shape::check)?;
        each("parts", &self.parts, |part| {
            each("body", &part.body, Shape::check).and(each(
                "openings",
                &part.openings,
                Opening::check,
            ))
        })?;
        // A model takes the names away as it fits the wall to their surfaces.
        match &self.follows {
            [None, None] => Ok(()),
            [Some(name), _] => Err(Fault::new("bottom", name, Problem::NoSurface)),
            [_, Some(name)] => Err(Fault::new("top", name, Problem::NoSurface)),
        }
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
