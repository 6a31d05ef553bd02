//! Sets a wall out in its own frame.

use smallvec::SmallVec;

use super::Alignment;
use crate::geometry::interval::union;
use crate::geometry::{Fault, Frame, Problem, Tolerance, Vec2, Vec3, left_of, unit};
use crate::wall::{Direction, LayerSetUsage, Wall};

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
pub(crate) struct Layout {
    /// The wall's own frame, in the coordinates that the wall is given in.
    pub own: Frame,
    /// The same frame in the model.
    pub frame: Frame,
    pub alignment: Alignment,
    pub bands: Bands,
    /// From the base to the top, in the own frame.
    pub rise: Vec3,
}

impl Layout {
    #[inline]
    pub fn new(wall: &Wall, tolerance: &Tolerance) -> Result<Self, Fault> {
        tolerance.check()?;
        wall.check()?;
        let bands = wall.usage.bands(wall.usage.offset, tolerance.length);
        let across = span(&bands);
        let (alignment, own) = set_out_axis(wall, across, tolerance)?;

        let slant = wall.slant.and_then(unit);
        let direction = slant.map_or(Vec3::z(), |slant| own.local_vector(slant));
        let rise = direction * wall.height.unwrap_or(0.0);
        if wall.is_layered() {
            check_size(wall, &bands, rise, tolerance.length)?;
            check_bend(&alignment, across, tolerance.length)?;
        }

        Ok(Self {
            frame: wall.placement.compose(&own),
            own,
            alignment,
            bands,
            rise,
        })
    }

    /// That of a wall as it is described, whatever it follows or has beside its layers.
    pub fn of_frame(wall: &Wall, tolerance: &Tolerance) -> Option<Self> {
        let bare = Wall {
            placement: wall.placement,
            axis: wall.axis,
            base: wall.base,
            height: wall.height,
            slant: wall.slant,
            usage: wall.usage.clone(),
            sweeps: wall.sweeps.clone(),
            ..Wall::empty("")
        };
        Self::new(&bare, tolerance).ok()
    }

    /// Where a band's bottom and top are, up from the base.
    #[inline]
    pub fn heights(&self, wall: &Wall, band: &Band) -> [f64; 2] {
        let [bottom, top] = wall.usage.layers[band.layer].vertical_offsets;
        [self.rise.z.min(0.0) + bottom, self.rise.z.max(0.0) + top]
    }

    /// Whether the wall moves in plan as it rises. A slant that points straight up does not make it.
    #[inline]
    pub fn leans(&self) -> bool {
        self.rise.x != 0.0 || self.rise.y != 0.0
    }

    /// The distances of the right and the left face from the axis.
    pub fn across(&self) -> [f64; 2] {
        span(&self.bands)
    }
}

/// The alignment and the own frame of a wall whose faces are `across`. A wall with no axis gets one of no length.
#[inline]
fn set_out_axis(
    wall: &Wall,
    across: [f64; 2],
    tolerance: &Tolerance,
) -> Result<(Alignment, Frame), Fault> {
    let frame = |start: Vec2, heading: Vec2| {
        let axes = [heading.push(0.0), left_of(heading).push(0.0), Vec3::z()];
        Frame::from_axes(start.push(wall.base), axes)
    };

    let Some(axis) = &wall.axis else {
        let start = wall.path().map_or(Vec2::zeros(), |it| it.points[0].point);
        let alignment = Alignment {
            length: 0.0,
            bend: None,
        };
        return Ok((alignment, frame(start, Vec2::x())));
    };
    let (alignment, heading) = Alignment::new(axis, wall.with_sweeps_across(across), tolerance)?;
    Ok((alignment, frame(axis.start, heading)))
}

/// A wall that is built from its layers needs some, and a thickness and a height.
#[inline]
fn check_size(wall: &Wall, bands: &[Band], rise: Vec3, tolerance: f64) -> Result<(), Fault> {
    let has_layers = !wall.usage.layers.is_empty();
    Fault::unless(has_layers, "layers", [0; 0], Problem::Missing)?;

    let [right, left] = span(bands);
    let is_thick = !bands.is_empty();
    Fault::unless(
        is_thick,
        "layers.thickness",
        left - right,
        Problem::NotPositive,
    )?;

    let height = wall.height.unwrap_or(0.0);
    let is_high = rise.z.abs() > tolerance;
    Fault::unless(is_high, "height", height, Problem::NotPositive)
}

/// A face may reach the centre of an arc, but not pass it.
#[inline]
fn check_bend(alignment: &Alignment, faces: [f64; 2], tolerance: f64) -> Result<(), Fault> {
    let is_past_centre = |&left: &f64| {
        alignment
            .bend
            .is_some_and(|it| it.radius_at(left) < -tolerance)
    };
    match faces.into_iter().find(is_past_centre) {
        Some(left) => Err(Fault::new("offset + thickness", left, Problem::PastCentre)),
        None => Ok(()),
    }
}

impl Wall {
    /// A range of distances to the left of the axis, widened to hold the sweeps.
    #[inline]
    pub(crate) fn with_sweeps_across(&self, across: [f64; 2]) -> [f64; 2] {
        let ranges = self.sweeps.iter().map(|sweep| sweep.profile.ranges()[0]);
        ranges.fold(across, union)
    }
}

pub(crate) fn span(bands: &[Band]) -> [f64; 2] {
    bands
        .first()
        .zip(bands.last())
        .map_or([0.0; 2], |(first, last)| [first.low, last.high])
}

impl LayerSetUsage {
    /// The bands if the first layer starts at `offset`. A layer thinner than the tolerance goes to the next.
    #[inline(always)]
    pub(crate) fn bands(&self, offset: f64, tolerance: f64) -> Bands {
        let mut bands = Bands::new();
        let mut start = offset;
        let mut end = offset;
        for (index, layer) in self.layers.iter().enumerate() {
            end += self.sign() * layer.thickness;
            if layer.thickness > tolerance {
                let [low, high] = if start < end {
                    [start, end]
                } else {
                    [end, start]
                };
                bands.push(Band {
                    layer: index,
                    low,
                    high,
                });
                start = end;
            }
        }

        if self.direction == Direction::Negative {
            bands.reverse();
        }
        bands
    }
}
