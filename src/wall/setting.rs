//! Checks a wall's parameters, and sets it up in its own frame.

use smallvec::SmallVec;

use super::{Direction, Layer, LayerSetUsage, Opening, Track, Wall};
use crate::geometry::{Fault, Frame, Problem, Tolerance, Vec2, Vec3, left_of, unit};
use crate::solid::{Clip, Shape, check_slant};

/// Where a layer that has a thickness lies: between two distances to the left of the axis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Band {
    pub layer: usize,
    pub low: f64,
    pub high: f64,
}

/// From right to left.
pub(crate) type Bands = SmallVec<[Band; 6]>;

#[derive(Clone, Debug)]
pub(crate) struct Setting {
    /// The wall's own frame, in the coordinates that the wall is given in.
    pub own: Frame,
    /// The same frame in the model.
    pub frame: Frame,
    pub track: Track,
    pub bands: Bands,
    /// From the base to the top, in the own frame.
    pub rise: Vec3,
}

impl Setting {
    #[inline]
    pub fn new(wall: &Wall, tolerance: &Tolerance) -> Result<Self, Fault> {
        tolerance.check()?;
        wall.check()?;
        let bands = wall.usage.bands(wall.usage.offset, tolerance.length);
        let across = span(&bands);
        let (track, start, heading) = match &wall.axis {
            Some(axis) => Track::new(axis, across, tolerance).map(|(track, heading)| (track, axis.start, heading))?,
            None => (Track { length: 0.0, bend: None }, Vec2::zeros(), Vec2::x()),
        };
        let own = Frame::from_axes(start.push(wall.base), [heading.push(0.0), left_of(heading).push(0.0), Vec3::z()]);
        let direction = wall.slant.and_then(unit).map_or(Vec3::z(), |slant| own.local_vector(slant));
        let rise = direction * wall.height.unwrap_or(0.0);
        if wall.is_layered() {
            let thickness = across[1] - across[0];
            Fault::unless(!wall.usage.layers.is_empty(), "layers", [0; 0], Problem::Missing)?;
            Fault::unless(!bands.is_empty(), "layers.thickness", thickness, Problem::NotPositive)?;
            Fault::unless(rise.z.abs() > tolerance.length, "height", wall.height.unwrap_or(0.0), Problem::NotPositive)?;
            let past_centre = |left: &f64| track.bend.is_some_and(|bend| bend.radius_at(*left) <= tolerance.length);
            if let Some(left) = across.into_iter().find(past_centre) {
                return Err(Fault::new("offset + thickness", left, Problem::PastCentre));
            }
        }
        Ok(Self { frame: wall.placement.compose(&own), own, track, bands, rise })
    }

    /// Where a band's bottom and top are, up from the base.
    #[inline]
    pub fn heights(&self, wall: &Wall, band: &Band) -> [f64; 2] {
        let [bottom, top] = wall.usage.layers[band.layer].vertical_offsets;
        [self.rise.z.min(0.0) + bottom, self.rise.z.max(0.0) + top]
    }

    /// The distances of the right and the left face from the axis.
    pub fn across(&self) -> [f64; 2] {
        span(&self.bands)
    }
}

pub(crate) fn span(bands: &[Band]) -> [f64; 2] {
    bands.first().zip(bands.last()).map_or([0.0; 2], |(first, last)| [first.low, last.high])
}

impl LayerSetUsage {
    /// The bands if the first layer starts at `offset`. A layer thinner than the tolerance goes to the next.
    #[inline]
    pub(super) fn bands(&self, offset: f64, tolerance: f64) -> Bands {
        let (mut bands, mut start, mut end) = (Bands::new(), offset, offset);
        for (index, layer) in self.layers.iter().enumerate() {
            end += self.sign() * layer.thickness;
            if layer.thickness > tolerance {
                let (low, high) = if start < end { (start, end) } else { (end, start) };
                bands.push(Band { layer: index, low, high });
                start = end;
            }
        }
        if self.direction == Direction::Negative {
            bands.reverse();
        }
        bands
    }
}

impl Wall {
    /// Whether the wall is built by extruding its layers.
    #[inline]
    pub(crate) fn is_layered(&self) -> bool {
        self.body.is_empty() && self.parts.is_empty() && self.axis.is_some() && self.height.is_some()
    }

    #[inline]
    fn check(&self) -> Result<(), Fault> {
        self.placement.check().map_err(|fault| fault.within("placement"))?;
        Fault::bounded("base", &[self.base])?;
        self.height.map_or(Ok(()), |height| Fault::positive("height", height))?;
        self.slant.map_or(Ok(()), |slant| check_slant("slant", slant))?;
        Fault::bounded("offset", &[self.usage.offset])?;
        each("layers", &self.usage.layers, Layer::check)?;
        each("clips", &self.clips, Clip::check)?;
        each("openings", &self.openings, Opening::check)?;
        each("body", &self.body, Shape::check)?;
        each("projections", &self.projections, Shape::check)?;
        each("parts", &self.parts, |part| {
            each("body", &part.body, Shape::check).and(each("openings", &part.openings, Opening::check))
        })
    }
}

impl Layer {
    #[inline]
    fn check(&self) -> Result<(), Fault> {
        Fault::bounded("thickness", &[self.thickness])?;
        Fault::unless(self.thickness >= 0.0, "thickness", self.thickness, Problem::Negative)?;
        Fault::unless(self.priority <= 100, "priority", self.priority, Problem::OutOfRange)?;
        Fault::bounded("vertical_offsets", &self.vertical_offsets)?;
        Fault::bounded("end_offsets", &self.end_offsets)?;
        let density = self.material.density().unwrap_or(0.0);
        Fault::bounded("density", &[density])?;
        Fault::unless(density >= 0.0, "density", density, Problem::Negative)
    }
}

#[inline]
fn each<T>(field: &str, items: &[T], check: impl Fn(&T) -> Result<(), Fault>) -> Result<(), Fault> {
    let indexed = |(index, item)| check(item).map_err(|fault: Fault| fault.within(format_args!("{field}[{index}]")));
    items.iter().enumerate().try_for_each(indexed)
}
