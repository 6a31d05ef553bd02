//! The footprint of a wall once it is joined.

use std::ops::Range;

use crate::geometry::interval::{ordered, range_of, widened};
use crate::join::{Infill, JoinedEnd, Notch, Taker, Trim};
use crate::layout::{Alignment, Band, EndLine, Layout, Station};
use crate::wall::{Layer, Wall};

/// A wall's layers in plan, in its own frame, as its offsets and its junctions leave them.
///
/// ```text
///                     left face
///            ┌───────────┬───┬──────────────╱
///   free end │ layer 1   │   │ notch       ╱   joined end
///            └──┬────────┴───┴────────────╱─┐
///               │ layer 0                 │ │  infill
///               └─────────────────────────┴─┘
///                     right face
/// ```
///
/// A layer is the polygon between its two faces and its two ends, over its own heights. The notches are taken from
/// that, and the infills are added, each a polygon over heights of its own.
pub(crate) struct Footprint<'a> {
    pub alignment: &'a Alignment,
    bands: &'a [Band],
    /// By a band's `layer`, for their offsets. A stored plan has none.
    layers: &'a [Layer],
    /// The bottom and the top of a layer that has no offsets.
    heights: [f64; 2],
    /// By band: the heights that sweeps leave it, if they take from face to face.
    shortened: Vec<Option<[f64; 2]>>,
    /// The start and the end, each if it is not as drawn.
    joined: [Option<&'a JoinedEnd>; 2],
    pub notches: &'a [Notch],
    pub infills: &'a [Infill],
}

/// One layer, before the notches and the infills.
#[derive(Clone, Copy)]
pub(crate) struct LayerPlan<'a> {
    /// Its right and its left face.
    pub band: Band,
    /// Its bottom and its top, up from the base.
    pub heights: [f64; 2],
    /// Its start and its end.
    pub ends: [LayerEnd<'a>; 2],
}

/// How a layer ends.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum LayerEnd<'a> {
    /// In the air, square to the axis.
    Free { along: f64 },
    /// Against other walls, on a line from its right face to its left.
    Joined(&'a [Station]),
}

impl LayerEnd<'_> {
    /// How far along the axis it is, if it is free.
    #[inline]
    pub fn free(&self) -> Option<f64> {
        match *self {
            Self::Free { along } => Some(along),
            Self::Joined(_) => None,
        }
    }
}

impl<'a> LayerPlan<'a> {
    /// Where the start (0) or the end (1) meets the right and the left face.
    #[inline]
    pub fn tips(&self, end: usize) -> [Station; 2] {
        match self.ends[end] {
            LayerEnd::Free { along } => {
                [self.band.low, self.band.high].map(|left| Station { along, left })
            }
            LayerEnd::Joined(line) => [line[0], line[line.len() - 1]],
        }
    }

    /// All corners of its start and its end.
    #[inline]
    pub fn corners(self) -> impl Iterator<Item = Station> {
        let of_end = move |end| {
            self.tips(end)
                .into_iter()
                .chain(self.kinks(end).iter().copied())
        };
        (0..2).flat_map(of_end)
    }

    /// From where to where along the axis the start (0) or the end (1) runs.
    #[inline]
    pub fn extent_of(&self, end: usize) -> [f64; 2] {
        match self.ends[end] {
            LayerEnd::Free { along } => [along; 2],
            LayerEnd::Joined(line) => range_of(line.iter().map(|station| station.along)),
        }
    }

    /// The corners of the start (0) or the end (1) between its [`tips`](Self::tips).
    #[inline]
    pub fn kinks(&self, end: usize) -> &'a [Station] {
        match self.ends[end] {
            LayerEnd::Free { .. } => &[],
            LayerEnd::Joined(line) => &line[1..line.len() - 1],
        }
    }
}

impl<'a> Footprint<'a> {
    #[inline]
    pub fn new(wall: &'a Wall, layout: &'a Layout, trim: &'a Trim) -> Self {
        let footprint = Self {
            alignment: &layout.alignment,
            bands: &layout.bands,
            layers: &wall.usage.layers,
            heights: ordered(0.0, layout.rise.z),
            shortened: Vec::new(),
            joined: [trim.ends[0].as_ref(), trim.ends[1].as_ref()],
            notches: &trim.notches,
            infills: &trim.infills,
        };
        debug_assert_eq!(
            footprint.point_with_two_owners(),
            None,
            "in wall {:?}",
            wall.id
        );
        footprint
    }

    /// That of a stored plan: bands of one height between two ends, which say nothing of the axis's length.
    pub fn between(
        layout: &'a Layout,
        [start, end]: &'a [JoinedEnd; 2],
        heights: [f64; 2],
    ) -> Self {
        Self {
            alignment: &layout.alignment,
            bands: &layout.bands,
            layers: &[],
            heights,
            shortened: Vec::new(),
            joined: [Some(start), Some(end)],
            notches: &[],
            infills: &[],
        }
    }

    /// The numbers of the bands, from right to left. A layer's own number in its set is its band's `layer`.
    #[inline]
    pub fn all(&self) -> Range<usize> {
        0..self.bands.len()
    }

    /// That of the band with this number.
    #[inline]
    pub fn layer(&self, band: usize) -> LayerPlan<'a> {
        LayerPlan {
            band: self.bands[band],
            heights: self.heights(band),
            ends: [self.end(band, 0), self.end(band, 1)],
        }
    }

    #[inline]
    pub fn layers(&self) -> impl Iterator<Item = LayerPlan<'a>> + Clone {
        self.all().map(|band| self.layer(band))
    }

    /// The right face of the first of some bands, and the left face of the last.
    #[inline]
    pub fn across(&self, bands: &Range<usize>) -> [f64; 2] {
        [self.bands[bands.start].low, self.bands[bands.end - 1].high]
    }

    /// The bottom and the top of a band.
    #[inline]
    pub fn heights(&self, band: usize) -> [f64; 2] {
        if let Some(&Some(heights)) = self.shortened.get(band) {
            return heights;
        }
        let layer = self.layers.get(self.bands[band].layer);
        let [bottom, top] = layer.map_or([0.0; 2], |layer| layer.vertical_offsets);
        [self.heights[0] + bottom, self.heights[1] + top]
    }

    /// Gives a band another bottom and top.
    pub fn set_heights(&mut self, band: usize, heights: [f64; 2]) {
        self.shortened.resize(self.bands.len(), None);
        self.shortened[band] = Some(heights);
    }

    /// How a band starts (0) or ends (1).
    #[inline]
    fn end(&self, band: usize, end: usize) -> LayerEnd<'a> {
        match self.joined[end] {
            Some(joined) => LayerEnd::Joined(joined.line(band..band + 1)),
            None => LayerEnd::Free {
                along: self.drawn_end(band, end),
            },
        }
    }

    /// How far along the axis a band starts (0) or ends (1) if it is free there.
    #[inline]
    pub(super) fn drawn_end(&self, band: usize, end: usize) -> f64 {
        // A ring has no ends to move.
        let layer = self
            .layers
            .get(self.bands[band].layer)
            .filter(|_| !self.alignment.is_closed());
        [0.0, self.alignment.length][end] + layer.map_or(0.0, |layer| layer.end_offsets[end])
    }

    /// The line of some neighbouring bands at their start (0) or their end (1), if that is joined.
    #[inline]
    pub(super) fn joined_line(&self, bands: Range<usize>, end: usize) -> Option<&'a [Station]> {
        self.joined[end].map(|joined| joined.line(bands))
    }

    /// Whether all layers have one bottom and one top.
    #[inline]
    pub fn is_level(&self) -> bool {
        self.all()
            .skip(1)
            .all(|band| self.heights(band) == self.heights(0))
    }

    /// Whether the start (0) or the end (1) is free. It is so in all layers or in none.
    #[inline]
    pub fn is_free(&self, end: usize) -> bool {
        self.joined[end].is_none()
    }

    /// Whether every layer starts and ends where the axis does.
    #[inline]
    pub fn is_as_drawn(&self) -> bool {
        let is_as_axis = |band| {
            self.drawn_end(band, 0) == 0.0 && self.drawn_end(band, 1) == self.alignment.length
        };
        self.is_free(0) && self.is_free(1) && self.all().all(is_as_axis)
    }

    /// Whether its junctions only take prisms out of its layers, and add nothing.
    #[inline]
    pub fn is_simple(&self) -> bool {
        self.infills.is_empty() && self.notches.iter().all(|it| it.taker != Taker::Solid)
    }

    /// Whether any notch reaches between the faces of some neighbouring bands, or may.
    pub fn may_have_notches(&self, bands: Range<usize>, tolerance: f64) -> bool {
        let [right, left] = widened(self.across(&bands), -tolerance);
        self.notches.iter().any(|notch| {
            let [least, greatest] = self.alignment.depths_of(&notch.outline);
            greatest > right && least < left
        })
    }

    /// The lines on which some neighbouring layers start and end, as if they were one.
    #[inline]
    pub fn end_lines(&self, layers: Range<usize>) -> [EndLine; 2] {
        [0, 1].map(|end| {
            let mut line = EndLine::new();
            for layer in layers.clone().map(|index| self.layer(index)) {
                let [right, left] = layer.tips(end);
                match layer.ends[end] {
                    LayerEnd::Joined(stations) => line.extend_from_slice(stations),
                    LayerEnd::Free { along } => match line.last_mut() {
                        // Flush with the layer before, it only makes that one's end longer.
                        Some(last) if last.along == along => *last = left,
                        _ => line.extend([right, left]),
                    },
                }
            }
            line
        })
    }
}
