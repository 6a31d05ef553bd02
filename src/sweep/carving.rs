//! What the layers of a wall give up to its sweeps.
//!
//! Cutting a finished layer is slow, so two usual cases are told apart first.
//!
//! ```text
//!      │  │    │
//!     ┌┴──┤    │      A plinth takes the foot of the first layer, from face to face: that layer starts higher.
//!     │▒▒▒│    │      It misses the second, which is left alone.
//!     └───┴────┘
//! ```

use smallvec::{SmallVec, smallvec};

use super::ends::{Profiled, SweepStop};
use super::length::{self, Length};
use crate::build::{Options, Setout, extrusion};
use crate::footprint::Footprint;
use crate::geometry::interval::{common, ordered, widened};
use crate::geometry::tolerance::NECK;
use crate::geometry::{Fault, Plane, Profile, Vec2, ring};
use crate::layout::Station;
use crate::solid::{Brep, Cell};
use crate::wall::Carving;

/// Works out the carving of one wall, sweep by sweep.
pub(super) struct Carver<'a> {
    section: &'a Profiled<'a>,
    options: &'a Options,
    /// As the sweeps so far leave it. Only a [plain](Profiled::is_plain) wall has one.
    footprint: Option<Footprint<'a>>,
    /// By band: a cell may cut it.
    is_reached: SmallVec<[bool; 6]>,
    carving: Carving,
}

/// How a profile lies in the section of a band.
enum Overlap {
    Misses,
    /// It takes the bottom or the top from face to face: these heights, and leaves those.
    Across {
        taken: [f64; 2],
        left: [f64; 2],
    },
    Partly,
}

impl<'a> Carver<'a> {
    pub fn new(section: &'a Profiled<'a>, options: &'a Options) -> Self {
        let is_plain = section.is_plain() && !options.general_only;
        Self {
            section,
            options,
            footprint: is_plain.then(|| section.footprint()),
            is_reached: smallvec![!is_plain; section.layout.bands.len()],
            carving: Carving::default(),
        }
    }

    pub fn finish(mut self) -> Carving {
        let bands = self.section.layout.bands.iter().zip(self.is_reached);
        let spared = bands.filter(|(_, is_reached)| !is_reached);
        self.carving.spared = spared.map(|(band, _)| band.layer).collect();
        self.carving
    }

    fn tolerance(&self) -> f64 {
        self.options.tolerance.length
    }

    /// Takes the room of one of the wall's own lengths, and that of the cells of its `twins`.
    pub fn take(
        &mut self,
        length: &Length,
        is_embedded: bool,
        mut twins: Vec<Cell>,
    ) -> Result<(), Fault> {
        if is_embedded && !self.shorten_bands(length, &twins) {
            let mut cells = length.brep.clone().cells(self.tolerance())?;
            self.carving.cells.append(&mut cells);
        }

        for band in (0..self.is_reached.len()).filter(|_| !twins.is_empty()) {
            self.is_reached[band] = self.is_reached[band] || self.is_cut_by(band, &twins);
        }
        self.carving.cells.append(&mut twins);
        Ok(())
    }

    /// Whether all the layers of a straight wall lie behind a plane.
    pub fn is_behind(&self, plane: &Plane) -> bool {
        self.footprint.as_ref().is_some_and(|footprint| {
            let mut bands = footprint.all();
            bands.all(|band| self.is_band_behind(footprint, band, footprint.heights(band), plane))
        })
    }

    /// Shortens the bands whose bottom or top a length takes, and tells whether it then cuts no band.
    fn shorten_bands(&mut self, length: &Length, twins: &[Cell]) -> bool {
        let Some(mut footprint) = self.footprint.take() else {
            return false;
        };

        let profile = &self.section.profiles[length.sweep];
        let mut is_done = true;
        for band in footprint.all() {
            let layer = footprint.layer(band);
            let across = [layer.band.low, layer.band.high];
            match overlap(profile, [across, layer.heights], self.tolerance()) {
                Overlap::Misses => {}
                Overlap::Across { taken, left }
                    if self.runs_through(&footprint, band, taken, length, twins) =>
                {
                    footprint.set_heights(band, left);
                    self.carving.heights.push((band, left));
                }
                _ => {
                    self.is_reached[band] = true;
                    is_done = false;
                }
            }
        }
        self.footprint = Some(footprint);
        is_done
    }

    /// Whether a length and its twins take some heights of a band from its very start to its very end.
    fn runs_through(
        &self,
        footprint: &Footprint,
        band: usize,
        heights: [f64; 2],
        length: &Length,
        twins: &[Cell],
    ) -> bool {
        let tolerance = self.tolerance();
        let [start, end] = &length.stops;
        let [from, to] = widened([start.along, end.along], tolerance);
        let is_long_enough = footprint
            .layer(band)
            .corners()
            .all(|it| from <= it.along && it.along <= to);
        if length.is_cut_by_surface || !is_long_enough {
            return false;
        }

        // What lies past a mitre may be the twin's.
        let is_taken = |end: usize, stop: &SweepStop, plane: &Plane| {
            let Some(mut rest) = self.uncut(footprint, band) else {
                return false;
            };
            let slab = [
                Plane::square_to(2, heights[0]).flipped(),
                Plane::square_to(2, heights[1]),
            ];
            let beyond = length::beyond(footprint.alignment.bend.as_ref(), stop, end, plane);
            rest.trim(beyond.chain(slab.map(length::end_face)), tolerance);
            rest.subtract(twins, tolerance);
            rest.mend(tolerance);
            rest.is_empty()
        };
        length.stops.iter().enumerate().all(|(end, stop)| {
            let mut planes = stop.planes.iter();
            planes.all(|it| {
                self.is_band_behind(footprint, band, heights, it) || is_taken(end, stop, it)
            })
        })
    }

    /// Gives false for an arc, which bulges between its corners.
    fn is_band_behind(
        &self,
        footprint: &Footprint,
        band: usize,
        heights: [f64; 2],
        plane: &Plane,
    ) -> bool {
        let is_behind = |corner: Station| {
            let point = Vec2::new(corner.along, corner.left);
            heights
                .iter()
                .all(|&z| plane.distance(&point.push(z)) <= self.tolerance())
        };
        footprint.alignment.bend.is_none() && footprint.layer(band).corners().all(is_behind)
    }

    /// It errs towards yes.
    fn is_cut_by(&self, band: usize, cells: &[Cell]) -> bool {
        let Some(solid) = self.footprint.as_ref().and_then(|it| self.uncut(it, band)) else {
            return true;
        };

        let bounds = solid.bounds();
        let mut near = cells.iter().filter(|cell| cell.bounds.meets(&bounds));
        near.any(|cell| {
            let mut shared = solid.clone();
            shared.trim(cell.faces.iter().copied(), self.tolerance());
            !shared.is_empty()
        })
    }

    /// A band without its clips, notches and openings.
    fn uncut(&self, footprint: &Footprint, band: usize) -> Option<Brep> {
        let section = self.section;
        let setout = Setout::new(
            section.carrier.fitted,
            &section.layout,
            footprint,
            self.options,
        );
        extrusion::extrude(&setout, band..band + 1).ok()
    }
}

/// `section` is the ranges of a band to the left of the axis, and in height.
fn overlap(profile: &Profile, section: [[f64; 2]; 2], tolerance: f64) -> Overlap {
    let inside = section.map(|range| widened(range, -tolerance));
    let is_apart = |(own, theirs): ([f64; 2], [f64; 2])| own[1] <= theirs[0] || theirs[1] <= own[0];
    if profile.ranges().into_iter().zip(inside).any(is_apart) {
        return Overlap::Misses;
    }

    let is_thick = section
        .iter()
        .all(|[low, high]| high - low > NECK * tolerance);
    let is_polygon = profile.holes.is_empty() && profile.outline.iter().all(|it| it.bulge == 0.0);
    if !is_thick || !is_polygon {
        return Overlap::Partly;
    }

    let outline: SmallVec<[Vec2; 8]> = profile.outline.iter().map(|it| it.point).collect();
    let [[right, left], [bottom, top]] = section;
    let holds =
        |[low, high]: [f64; 2]| ring::encloses(&outline, Vec2::new(right + left, low + high) / 2.0);

    // Just one side may pass through the section, and it must be level and run from face to face.
    let mut passing = ring::edges(&outline).filter(|side| passes_through(side, inside));
    let [from, to] = match [passing.next(), passing.next()] {
        [None, _] if !holds([bottom, top]) => return Overlap::Misses,
        [Some(only), None] => only,
        _ => return Overlap::Partly,
    };
    let level = from.y;
    let is_across = to.y == level && common(ordered(from.x, to.x), inside[0]) == inside[0];
    let is_clear = (level - bottom).min(top - level) > NECK * tolerance;

    let [lower, upper] = [[bottom, level], [level, top]];
    match is_across && is_clear {
        true if holds(lower) => Overlap::Across {
            taken: lower,
            left: upper,
        },
        true => Overlap::Across {
            taken: upper,
            left: lower,
        },
        false => Overlap::Partly,
    }
}

/// Whether a segment meets a rectangle: the clipping of Liang and Barsky.
fn passes_through([from, to]: &[Vec2; 2], rectangle: [[f64; 2]; 2]) -> bool {
    let mut within = [0.0, 1.0];
    for (axis, [low, high]) in rectangle.into_iter().enumerate() {
        let run = to[axis] - from[axis];
        if run != 0.0 {
            within = common(
                within,
                ordered((low - from[axis]) / run, (high - from[axis]) / run),
            );
        } else if from[axis] < low || from[axis] > high {
            return false;
        }
    }
    within[0] <= within[1]
}
