//! The footprint of a wall once it is joined.

use std::ops::Range;

use smallvec::SmallVec;

use crate::geometry::ExtendExact;
use crate::geometry::ring::Ring;
use crate::join::{Infill, JoinedEnd, Notch, Taker, Trim};
use crate::layout::{Alignment, Band, EndLine, Layout, Station};
use crate::solid::Label;
use crate::wall::Wall;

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
    pub alignment: Alignment,
    boxes: SmallVec<[LayerBox; 6]>,
    /// The start and the end, where a junction takes the place of those of the boxes.
    joined: [Option<&'a JoinedEnd>; 2],
    pub notches: &'a [Notch],
    pub infills: &'a [Infill],
}

/// A layer as it is drawn, with its offsets.
#[derive(Clone, Copy)]
struct LayerBox {
    band: Band,
    along: [f64; 2],
    heights: [f64; 2],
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
    pub fn new(wall: &Wall, layout: &Layout, trim: &'a Trim) -> Self {
        let alignment = layout.alignment;
        let mut footprint = Self {
            alignment,
            boxes: SmallVec::new(),
            joined: [trim.ends[0].as_ref(), trim.ends[1].as_ref()],
            notches: &trim.notches,
            infills: &trim.infills,
        };

        let layers = &wall.usage.layers[..];
        let is_ring = alignment.is_closed();
        footprint
            .boxes
            .extend_exact(layout.bands.iter().map(|band| {
                // A ring has no ends to move.
                let [start, end] = if is_ring {
                    [0.0; 2]
                } else {
                    layers[band.layer].end_offsets
                };
                LayerBox {
                    band: *band,
                    along: [0.0 + start, alignment.length + end],
                    heights: layout.heights(wall, band),
                }
            }));

        debug_assert_eq!(
            footprint.point_with_two_owners(),
            None,
            "in wall {:?}",
            wall.id
        );
        footprint
    }

    /// That of a stored plan: bands of one height between two ends, which say nothing of the axis's length.
    pub fn between(layout: &Layout, [start, end]: &'a [JoinedEnd; 2], heights: [f64; 2]) -> Self {
        let along = [0.0, layout.alignment.length];
        let of_band = |&band: &Band| LayerBox {
            band,
            along,
            heights,
        };
        Self {
            alignment: layout.alignment,
            boxes: layout.bands.iter().map(of_band).collect(),
            joined: [Some(start), Some(end)],
            notches: &[],
            infills: &[],
        }
    }

    /// The numbers of the bands, from right to left. A layer's own number in its set is its band's `layer`.
    #[inline]
    pub fn all(&self) -> Range<usize> {
        0..self.boxes.len()
    }

    /// That of the band with this number.
    #[inline]
    pub fn layer(&self, number: usize) -> LayerPlan<'a> {
        let LayerBox {
            band,
            along,
            heights,
        } = self.boxes[number];
        let end = |end: usize| match self.joined[end] {
            Some(joined) => LayerEnd::Joined(joined.line(number..number + 1)),
            None => LayerEnd::Free { along: along[end] },
        };
        LayerPlan {
            band,
            heights,
            ends: [end(0), end(1)],
        }
    }

    #[inline]
    pub fn layers(&self) -> impl Iterator<Item = LayerPlan<'a>> + Clone {
        self.all().map(|index| self.layer(index))
    }

    /// The bottom and the top of a band.
    #[inline]
    pub fn heights(&self, band: usize) -> [f64; 2] {
        self.boxes[band].heights
    }

    /// Gives a layer another bottom and top.
    pub fn set_heights(&mut self, index: usize, heights: [f64; 2]) {
        self.boxes[index].heights = heights;
    }

    /// Whether all layers have one bottom and one top.
    #[inline]
    pub fn is_level(&self) -> bool {
        self.boxes
            .windows(2)
            .all(|pair| pair[0].heights == pair[1].heights)
    }

    /// Whether the start (0) or the end (1) is free. It is so in all layers or in none.
    #[inline]
    pub fn is_free(&self, end: usize) -> bool {
        self.joined[end].is_none()
    }

    /// Whether every layer starts and ends where the axis does.
    #[inline]
    pub fn is_as_drawn(&self) -> bool {
        let drawn = [0.0, self.alignment.length];
        self.is_free(0) && self.is_free(1) && self.boxes.iter().all(|it| it.along == drawn)
    }

    /// Whether its junctions only take prisms out of its layers, and add nothing.
    #[inline]
    pub fn is_simple(&self) -> bool {
        self.infills.is_empty() && self.notches.iter().all(|it| it.taker != Taker::Solid)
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

    /// The polygon between two end lines, with each edge labelled as a side or an end, and its hole if it is a ring.
    #[inline]
    pub fn rings(&self, ends: &[EndLine; 2], tolerance: f64) -> SmallVec<[Ring<Label>; 1]> {
        self.alignment.rings(ends, tolerance)
    }
}
