use std::ops::Range;
use std::sync::Arc;

use smallvec::SmallVec;

use crate::geometry::Plane;
use crate::layout::{EndLine, Outline, Station};

/// What its junctions do to a wall, in the wall's own frame.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Trim {
    /// The start and the end. A free end has none.
    pub ends: [Option<JoinedEnd>; 2],
    /// What is taken out between those ends.
    pub notches: Vec<Notch>,
    /// Pockets of a junction that the wall fills. They are clear of what the notches leave.
    pub infills: Vec<Infill>,
    /// Joins that were asked for and not made.
    pub omissions: Vec<String>,
    /// It depends on the walls around a junction, and not only on those that touch this one.
    pub is_far_sighted: bool,
    /// A wall along a path has one for each leg, and nothing else.
    pub legs: Vec<Self>,
}

impl Trim {
    pub const NONE: &Self = &Self {
        ends: [None, None],
        notches: Vec::new(),
        infills: Vec::new(),
        omissions: Vec::new(),
        is_far_sighted: false,
        legs: Vec::new(),
    };

    pub fn of_legs(legs: Vec<Self>) -> Self {
        Self {
            legs,
            ..Self::default()
        }
    }
}

/// The line on which each band ends, from its right face to its left. Clones share their stations.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct JoinedEnd {
    stations: Arc<[Station]>,
    stops: Stops,
}

/// Where each band's stations stop.
type Stops = SmallVec<[u32; 4]>;

impl JoinedEnd {
    /// `draw` adds the stations of each band's line in turn.
    #[inline]
    pub fn new(bands: usize, mut draw: impl FnMut(usize, &mut EndLine)) -> Self {
        let (mut stations, mut stops) = (EndLine::new(), Stops::new());
        for band in 0..bands {
            draw(band, &mut stations);
            stops.push(stations.len() as u32);
        }
        Self {
            stations: stations[..].into(),
            stops,
        }
    }

    /// Of all bands.
    pub fn stations(&self) -> &[Station] {
        &self.stations
    }

    /// The lines of these bands, one after another.
    #[inline]
    pub fn line(&self, bands: Range<usize>) -> &[Station] {
        let start = |band: usize| {
            band.checked_sub(1)
                .map_or(0, |before| self.stops[before] as usize)
        };
        &self.stations[start(bands.start)..start(bands.end)]
    }
}

/// An upright prism, as far as it lies behind all its planes.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Notch {
    pub outline: Outline,
    /// From where to where, up from the base.
    pub heights: [f64; 2],
    /// There are some only where a neighbour slopes or leans.
    pub planes: Vec<Plane>,
    pub taker: Taker,
}

/// Why a notch is there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Taker {
    /// The wall's own end stops short of it at these heights, as an arm does beside a lower one. A neighbour may
    /// stand there all the same. Gross figures ignore all other notches.
    OwnEnd,
    /// A neighbour that takes from the wall's layers, and leaves its projections whole.
    Layers,
    /// A projection or a body, of any shape, which takes from all of the wall.
    Solid,
}

impl Notch {
    /// A whole prism that a neighbour takes.
    pub fn taken(outline: Outline, heights: [f64; 2]) -> Self {
        Self {
            outline,
            heights,
            planes: Vec::new(),
            taker: Taker::Layers,
        }
    }
}

/// Space that is added to a band, within its sides or beyond them.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Infill {
    pub band: usize,
    /// It has the shape of a notch, whose `taker` means nothing here.
    pub space: Notch,
}
