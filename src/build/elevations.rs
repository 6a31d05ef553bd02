//! The fast path for a straight, upright wall: its layers are a few elevations, each over a range of depths.
//!
//! Neighbouring bands that have the same ends, heights and voids are slices of one elevation. A band in which a niche
//! or a lining stops, and a finish with its linings, is a step between two.

use std::ops::Range;

use smallvec::SmallVec;

use super::cutouts::{Cutout, Cutouts, THROUGH};
use super::cuts::add_notch;
use super::drawings::{Drawings, Places};
use super::linings::{Lining, Linings};
use super::openings::Cutter;
use super::{Identity, Setout, Solids};
use crate::elevation::{Corner, Elevation, Pair, Placement, Side, Step, slices, stepped};
use crate::footprint::{LayerPlan, Trapezoid};
use crate::geometry::interval::{range_of, widened};
use crate::geometry::tolerance::{NOISE, WELD_REACH};
use crate::geometry::{Bounds, ExtendExact};
use crate::join::Notch;
use crate::layout::{Band, span};
use crate::solid::{FaceRole, FaceTag, Label, Ruling};
use crate::wall;

/// More planes than this are applied in the order of their angles, so that each is found beside the last.
const FEW_PLANES: usize = 8;

/// How far, in metres, the room of a lining stands out into the air around a free end.
const OVERSHOOT: f64 = 1.0;

/// Where the pieces of a band start and end, as if it were as thick as the wall.
type Pieces = SmallVec<[[Pair; 2]; 2]>;

/// How a void meets a band.
#[derive(Clone, Copy, PartialEq)]
enum Reach {
    Misses,
    Through,
    /// From the right face (0) or the left (1), to this depth.
    Partly(usize, f64),
    /// It is enclosed.
    Within,
}

/// A wall as this path sees it.
struct Sheet<'a> {
    setout: &'a Setout<'a>,
    placement: Placement<'a>,
    /// Those that are being built. The placement's depths are their outer faces.
    bands: Range<usize>,
    /// By band of the wall.
    pieces: SmallVec<[Pieces; 6]>,
    planes: SmallVec<[Side; 4]>,
    voids: Cutouts<'a>,
    /// By side: the band that wraps, and the depth that its linings run to.
    finishes: [Option<(usize, f64)>; 2],
    /// By side: how thick its linings are.
    lining_depths: [f64; 2],
}

/// Builds some of the bands. Finishes can wrap only if that is all of them.
pub(super) fn build(setout: &Setout, bands: Range<usize>, solids: &mut Solids) -> Option<()> {
    let [right, left] = span(&setout.layout.bands[bands.clone()]);
    let placement = Placement {
        frame: &setout.layout.frame,
        depths: Pair(right, left),
    };
    let mut sheet = Sheet {
        setout,
        placement,
        bands: bands.clone(),
        pieces: SmallVec::new(),
        planes: SmallVec::new(),
        voids: Cutouts::new(setout, placement.depths),
        finishes: [None; 2],
        lining_depths: [0.0; 2],
    };
    let mut drawings = Drawings::new();
    let has_notches_left = sheet.find_pieces()?;
    sheet.add_cuts(has_notches_left, drawings.get(0))?;
    if setout.wraps() {
        sheet.add_linings()?;
    }
    sheet.voids.sort();

    let count = bands.end;
    let mut first = bands.start;
    while first < count {
        let is_stepped = sheet.is_stepped(first);
        let end = (first + 1..count)
            .find(|&band| is_stepped || !sheet.are_alike(first, band))
            .unwrap_or(count);
        (!setout.options.whole || end - first == count && !is_stepped).then_some(())?;
        let outer = sheet.drawing(
            first,
            |void| sheet.reach(void, first) == Reach::Through,
            &mut drawings,
        )?;
        let is_done = drawings.get(outer).is_empty()
            || is_stepped && sheet.add_step(first, outer, &mut drawings, solids)?;
        if !is_done {
            sheet.add_slices(
                &setout.layout.bands[first..end],
                drawings.get(outer),
                solids,
            )?;
        }
        first = end;
    }
    Some(())
}

impl Sheet<'_> {
    /// Tells whether the notches are still to be cut. Those that run right across bands only part them.
    #[inline]
    fn find_pieces(&mut self) -> Option<bool> {
        let (setout, depths) = (self.setout, self.placement.depths);
        let widened = |trapezoid: Trapezoid| {
            let across = |[a, b]: Ruling| match a.x == b.x {
                true => Pair::both(a.x),
                false => {
                    Pair::both(a.x)
                        + (depths - Pair::both(a.y)) * Pair::both((b.x - a.x) / (b.y - a.y))
                }
            };
            [across(trapezoid[0]), across(trapezoid[1])]
        };
        let bands = self.bands.clone();
        self.pieces.resize(bands.start, Pieces::new());
        let parted = |band: usize| {
            Some(
                setout
                    .footprint
                    .pieces(band, setout.tolerance)?
                    .into_iter()
                    .map(widened)
                    .collect(),
            )
        };
        if !setout.footprint.notches.is_empty() {
            self.pieces.extend(bands.clone().map_while(parted));
        }
        let is_parted = self.pieces.len() == bands.end;
        if !is_parted {
            self.pieces.truncate(bands.start);
            let common = setout
                .footprint
                .trapezoid(bands.clone(), setout.tolerance)
                .map(widened);
            for band in bands {
                let piece = common.or_else(|| {
                    setout
                        .footprint
                        .trapezoid(band..band + 1, setout.tolerance)
                        .map(widened)
                })?;
                self.pieces.push(Pieces::from_buf_and_len([piece; 2], 1));
            }
        }
        let is_after =
            |first: Pair, second: Pair| (second - first).min() > WELD_REACH * setout.tolerance;
        let is_in_order = |pieces: &Pieces| {
            pieces
                .as_flattened()
                .windows(2)
                .all(|pair| is_after(pair[0], pair[1]))
        };
        self.pieces.iter().all(is_in_order).then_some(!is_parted)
    }

    #[inline]
    fn add_cuts(&mut self, with_notches: bool, scratch: &mut Elevation) -> Option<()> {
        let (setout, mut evaluator, mut cells) = (self.setout, self.setout.evaluator(), Vec::new());
        let bounds = std::cell::LazyCell::new(|| bounds_of(setout, &self.pieces));
        for clip in &setout.wall.clips {
            match clip.boundary {
                None => self.planes.push(self.voids.side(
                    &evaluator.plane(clip),
                    Label::default(),
                    false,
                )),
                Some(_) => evaluator
                    .clip(clip, &bounds, &mut Vec::new(), &mut cells)
                    .ok()?,
            }
        }
        if self.planes.len() > FEW_PLANES {
            // It rises with the angle, from straight down.
            let angle = |side: &Side| {
                (1.0 + side.line.z / (side.line.x.abs() + side.line.z.abs())).copysign(-side.line.x)
            };
            self.planes.sort_by(|a, b| angle(a).total_cmp(&angle(b)));
        }
        let Pair(right, left) = self.placement.depths;
        let is_in_bands = |notch: &&Notch| {
            let [low, high] = range_of(notch.outline.iter().map(|corner| corner.y));
            with_notches && low < left - setout.tolerance && high > right + setout.tolerance
        };
        for notch in setout.footprint.notches.iter().filter(is_in_bands) {
            add_notch(&mut evaluator, notch, &mut cells).ok()?;
        }
        for opening in &setout.wall.openings {
            match Cutter::of(setout, opening, || *bounds) {
                Cutter::Block(block) => {
                    let across = block.across.map_or(THROUGH, |[a, b]| [a.min(b), a.max(b)]);
                    let role = FaceRole::Reveal;
                    self.voids
                        .add_block(block.range(), block.heights, across, role, None)?;
                }
                Cutter::Shapes(shapes) => {
                    for shape in shapes.iter() {
                        self.voids.add_shape(shape, &mut evaluator, &mut cells)?;
                    }
                }
            }
        }
        // What there is to say is said by the general path.
        (evaluator.warnings.is_empty() && !evaluator.is_partial).then_some(())?;
        cells
            .iter()
            .try_for_each(|cell| self.voids.add_cell(cell, scratch))
    }

    /// Adds the rooms that linings take. Each side may have one, and all bands must be there where it turns.
    fn add_linings(&mut self) -> Option<()> {
        let footprint = self.setout.footprint;
        let linings = Linings::of(self.setout);

        let is_one_a_side = linings
            .all
            .windows(2)
            .all(|pair| pair[0].side != pair[1].side);
        let free_ends = |layer: LayerPlan| layer.ends.map(|end| end.free());
        let ends = free_ends(footprint.layer(0));
        let is_flush =
            footprint.is_level() && footprint.layers().all(|layer| free_ends(layer) == ends);
        (is_one_a_side && is_flush).then_some(())?;

        for lining in &linings.all {
            self.lining_depths[lining.side] = lining.depth;
        }
        for lining in &linings.all {
            let far_face = self.setout.layout.across()[1 - lining.side];
            let tip = linings.stop(lining, None).unwrap_or(far_face);
            self.finishes[lining.side] = Some((lining.finish, tip));
            self.add_rooms(lining, self.lining_range(lining, tip), ends)?;
        }
        self.are_linings_clear().then_some(())
    }

    /// The depths over which the room of a lining is cut: from the back of its finish to its `tip`.
    fn lining_range(&self, lining: &Lining, tip: f64) -> [f64; 2] {
        let bands = &self.setout.layout.bands;
        let side = lining.side;
        let far_side = |band: &Band| [band.high, band.low][side];

        let mut across = [tip; 2];
        across[side] = far_side(&bands[lining.finish]);

        // Where the linings meet within a band, the thinner is within the thicker one's room.
        let is_thinner =
            lining.depth <= self.lining_depths[1 - side] + NOISE * self.setout.tolerance;
        if is_thinner
            && let Some(shared) = bands.iter().find(|band| band.low < tip && tip < band.high)
        {
            across[1 - side] = far_side(shared);
        }
        across
    }

    /// Adds the room of a lining around each opening, and at each of the `ends` that is free.
    fn add_rooms(
        &mut self,
        lining: &Lining,
        across: [f64; 2],
        ends: [Option<f64>; 2],
    ) -> Option<()> {
        let setout = self.setout;
        let side = Some(lining.side);
        let have_one_plan = (1..self.pieces.len()).all(|band| self.have_one_plan(0, band));

        for opening in &setout.wall.openings {
            let is_plain = matches!(opening.void, wall::Void::Positioned { across: None, .. })
                && opening.wrap_to.is_none();
            let room = lining.around(&opening.extent().filter(|_| is_plain)?);
            (have_one_plan || self.is_in_every_band(room.range())).then_some(())?;
            self.voids
                .add_block(room.range(), room.heights, across, FaceRole::Reveal, side)?;
        }

        for (end, stop) in ends.into_iter().enumerate() {
            let Some(stop) = stop else { continue };
            let mut along = lining.inside_end(end, stop);
            (have_one_plan || self.is_in_every_band(along)).then_some(())?;

            along[end] += [-OVERSHOOT, OVERSHOOT][end];
            let heights = widened(setout.heights(0), OVERSHOOT);
            self.voids
                .add_block(along, heights, across, FaceRole::End, side)?;
        }
        Some(())
    }

    /// A lining would run on across a void that is not in every band, such as the notch of a low partition.
    fn are_linings_clear(&self) -> bool {
        let [right, left] = self.setout.layout.across();
        let all = &self.voids.all;
        let is_partial = |void: &&Cutout| {
            void.lining.is_none() && (void.across[0] > right || void.across[1] < left)
        };
        all.iter().filter(is_partial).all(|partial| {
            let mut linings = all.iter().filter(|void| void.lining.is_some());
            linings.all(|lining| lining.is_clear_of(partial, WELD_REACH * self.setout.tolerance))
        })
    }

    fn is_in_every_band(&self, [from, to]: [f64; 2]) -> bool {
        self.pieces.iter().all(|pieces| {
            pieces
                .iter()
                .any(|[start, end]| start.max() <= from && to <= end.min())
        })
    }

    #[inline]
    fn reach(&self, void: &Cutout, band: usize) -> Reach {
        let (Band { low, high, .. }, [from, to], tolerance) = (
            self.setout.layout.bands[band],
            void.across,
            self.setout.tolerance,
        );
        match (from <= low + tolerance, to >= high - tolerance) {
            _ if to <= low + tolerance || from >= high - tolerance => Reach::Misses,
            (true, true) => Reach::Through,
            (true, false) => Reach::Partly(0, to),
            (false, true) => Reach::Partly(1, from),
            (false, false) => Reach::Within,
        }
    }

    #[inline]
    fn stops_in(&self, void: &Cutout, band: usize) -> bool {
        !matches!(self.reach(void, band), Reach::Misses | Reach::Through)
    }

    #[inline]
    fn is_stepped(&self, band: usize) -> bool {
        self.finishes
            .iter()
            .flatten()
            .any(|(finish, _)| *finish == band)
            || self.voids.all.iter().any(|void| self.stops_in(void, band))
    }

    #[inline]
    fn have_one_plan(&self, first: usize, second: usize) -> bool {
        let [first, second] = [first, second].map(|band| self.pieces[band].as_flattened());
        first.len() == second.len()
            && first
                .iter()
                .zip(second)
                .all(|(&a, &b)| (a - b).is_within(NOISE * self.setout.tolerance))
    }

    /// Whether the second band is another slice of the first one's elevation.
    #[inline]
    fn are_alike(&self, first: usize, second: usize) -> bool {
        let heights = |band: usize| self.setout.heights(band);
        heights(first) == heights(second)
            && self.have_one_plan(first, second)
            && self
                .voids
                .all
                .iter()
                .all(|void| self.reach(void, first) == self.reach(void, second))
            && self
                .finishes
                .iter()
                .flatten()
                .all(|(finish, _)| *finish != second)
    }

    /// The number of the drawing of a band less some voids.
    #[inline]
    fn drawing(
        &self,
        band: usize,
        is_cut: impl Fn(&Cutout) -> bool,
        drawings: &mut Drawings,
    ) -> Option<usize> {
        let (all, mut voids) = (&self.voids.all[..], Places::new());
        all.iter()
            .zip(0..)
            .filter(|(void, _)| is_cut(void))
            .for_each(|(_, place)| voids.push(place));
        // The room of the thicker lining holds the openings and the room of the thinner.
        let linings = voids.iter().filter_map(|&place| all[place as usize].lining);
        if let Some(side) =
            linings.max_by(|&a, &b| self.lining_depths[a].total_cmp(&self.lining_depths[b]))
        {
            voids.retain(|&mut place| {
                let void = &all[place as usize];
                void.lining.map_or(!void.is_lined, |own| own == side)
            });
        }
        let heights = |band: usize| self.setout.heights(band);
        let is_alike = |known: usize| {
            heights(known) == heights(band) && self.pieces[known] == self.pieces[band]
        };
        drawings.find((band, &voids), is_alike, |elevation| {
            self.draw(band, &voids, elevation)
        })
    }

    /// Overwrites `elevation` with a band under its planes, less some voids.
    #[inline]
    fn draw(&self, band: usize, voids: &[u32], elevation: &mut Elevation) -> Option<()> {
        let (setout, depths) = (self.setout, self.placement.depths);
        let heights = setout.heights(band);
        (heights[1] - heights[0] > WELD_REACH * setout.tolerance).then_some(())?;
        elevation.clear();
        for &along in &self.pieces[band] {
            let roles = [FaceRole::Bottom, FaceRole::End, FaceRole::Top];
            let mut cursor =
                elevation.add(Corner::block(along, heights, depths.1 - depths.0, roles));
            self.planes
                .iter()
                .try_for_each(|plane| elevation.trim(&mut cursor, plane, setout.tolerance))?;
        }
        elevation.compact();
        self.voids.take(elevation, voids)
    }

    #[inline]
    fn add_slices(
        &self,
        bands: &[Band],
        elevation: &mut Elevation,
        solids: &mut Solids,
    ) -> Option<()> {
        let (is_whole, mut fractions) = (self.setout.options.whole, SmallVec::<[f64; 8]>::new());
        let (depths, bundles) = (
            self.placement.depths,
            if is_whole { &bands[..1] } else { bands },
        );
        fractions.extend_exact(bundles.iter().map(|band| depths.fraction_of(band.low)));
        fractions.push(depths.fraction_of(bands[bands.len() - 1].high));
        slices(
            elevation,
            self.placement,
            &fractions,
            self.setout.tolerance,
            |index, write| {
                write(
                    &mut solids
                        .next_solid(if is_whole {
                            Identity::Whole
                        } else {
                            Identity::Layer(bands[index].layer)
                        })
                        .mesh,
                );
            },
        )
    }

    /// Adds a band that has a step in its depth. Gives false if the voids that would make one all miss it.
    fn add_step(
        &self,
        index: usize,
        outer: usize,
        drawings: &mut Drawings,
        solids: &mut Solids,
    ) -> Option<bool> {
        let band = &self.setout.layout.bands[index];
        let (faces, side) = (
            [band.low, band.high],
            (0..2).find(|&side| self.finishes[side].is_some_and(|it| it.0 == index)),
        );
        let mut stopping = self
            .voids
            .all
            .iter()
            .filter(|void| self.stops_in(void, index));
        let (depths, ledge) = match (
            side.zip(side.and_then(|side| self.finishes[side])),
            stopping.next(),
        ) {
            (Some((side, (_, tip))), None) => (
                [faces[side], faces[1 - side], tip],
                FaceTag::flat(FaceRole::Side),
            ),
            (None, Some(first)) => {
                let reach @ Reach::Partly(side, back) = self.reach(first, index) else {
                    return None;
                };
                stopping
                    .all(|void| {
                        self.reach(void, index) == reach
                            && (void.lining.is_some() || void.back == first.back)
                    })
                    .then_some(())?;
                let ledge = if first.lining.is_some() {
                    FaceTag::flat(FaceRole::Side)
                } else {
                    first.back
                };
                ([faces[1 - side], back, faces[side]], ledge)
            }
            _ => return None,
        };
        let is_cut = |void: &Cutout| {
            side.is_some() && void.lining == side || self.reach(void, index) != Reach::Misses
        };
        let inner = self.drawing(index, is_cut, drawings)?;
        let Some([outer, inner]) = drawings.get_pair([outer, inner]) else {
            return Some(false);
        };
        (!inner.is_empty()).then_some(())?;
        let fractions = depths.map(|left| self.placement.depths.fraction_of(left));
        let step = Step {
            outer,
            inner,
            is_inner_deep: side.is_none(),
            fractions,
            ledge,
        };
        let mesh = &mut solids.next_solid(Identity::Layer(band.layer)).mesh;
        stepped(step, self.placement, self.setout.tolerance, mesh).map(|()| true)
    }
}

fn bounds_of(setout: &Setout, pieces: &[Pieces]) -> Bounds {
    let corners = setout
        .footprint
        .layers()
        .zip(pieces)
        .flat_map(|(layer, pieces)| {
            let [bottom, top] = layer.heights;
            let band = layer.band;
            pieces.iter().flat_map(move |[start, end]| {
                [[start.min(), band.low, bottom], [end.max(), band.high, top]]
            })
        });
    Bounds::around(corners.map(Into::into))
}
