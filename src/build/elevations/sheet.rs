//! All that shapes the bands of a straight wall, and the drawing of a band from that.

use std::cell::LazyCell;
use std::ops::Range;

use smallvec::SmallVec;

use super::cutouts::{Cutout, CutoutKind, Cutouts, Penetration, Selection};
use super::drawings::Drawings;
use super::finishes::Finishes;
use super::pieces::{Notches, Pieces};
use super::shared_cells::{self, SharedCells};
use crate::build::Setout;
use crate::build::cuts::add_notch;
use crate::build::openings::Cutter;
use crate::elevation::{Elevation, OutlineCorner, OutlineSide, Pair, Placement};
use crate::geometry::interval::range_of;
use crate::geometry::tolerance::WELD_REACH;
use crate::join::Notch;
use crate::layout::span;
use crate::solid::FaceRole;

/// More planes than this are applied in the order of their angles, so that each is found beside the last.
const FEW_PLANES: usize = 8;

/// A wall as this path sees it.
pub(super) struct Sheet<'a> {
    pub setout: &'a Setout<'a>,
    /// Its depths are the outer faces of the bands that are being built.
    pub placement: Placement<'a>,
    pieces: Pieces,
    /// The clips that have no boundary.
    planes: SmallVec<[OutlineSide; 4]>,
    pub cutouts: Cutouts<'a>,
    pub finishes: Finishes,
}

impl<'a> Sheet<'a> {
    /// An empty one. It is large, so it is filled where it stands.
    #[inline]
    pub fn new(setout: &'a Setout<'a>, bands: Range<usize>) -> Self {
        let [right, left] = span(&setout.layout.bands[bands]);
        let depths = Pair(right, left);
        Self {
            setout,
            placement: Placement {
                frame: &setout.layout.frame,
                depths,
            },
            pieces: Pieces::new(),
            planes: SmallVec::new(),
            cutouts: Cutouts::new(setout, depths),
            finishes: Finishes::default(),
        }
    }

    /// Finds the pieces of the bands, and all that cuts them.
    #[inline]
    pub fn fill(
        &mut self,
        bands: Range<usize>,
        shared_cells: &SharedCells,
        scratch: &mut Elevation,
    ) -> Option<()> {
        let setout = self.setout;
        let notches = self
            .pieces
            .find(setout, bands.clone(), self.placement.depths)?;
        if setout.wraps() {
            self.finishes = Finishes::find(setout, bands.clone())?;
        }

        self.add_clips(shared_cells, scratch)?;
        self.add_cuts(notches, shared_cells, scratch)?;
        if setout.wraps() {
            // Only a finish needs the bands behind it.
            let pieces = (bands == setout.footprint.all()).then_some(&self.pieces);
            self.finishes.add_rooms(setout, pieces, &mut self.cutouts)?;
        }
        self.cutouts.sort();
        Some(())
    }

    /// A clip with no boundary is a plane over the wall, and any other goes by way of convex cells.
    #[inline]
    fn add_clips(&mut self, shared_cells: &SharedCells, scratch: &mut Elevation) -> Option<()> {
        let setout = self.setout;
        let evaluator = setout.evaluator();
        for clip in setout.clips.iter().filter(|clip| clip.boundary.is_none()) {
            let side = self.cutouts.side_behind(&evaluator.plane(clip));
            self.planes.push(side);
        }
        if self.planes.len() > FEW_PLANES {
            self.planes
                .sort_by(|a, b| pseudo_angle(a).total_cmp(&pseudo_angle(b)));
        }

        if self.planes.len() < setout.clips.len() {
            for cell in shared_cells.of_clips(setout)? {
                if self.is_reached_between([cell.bounds.min.y, cell.bounds.max.y]) {
                    self.cutouts.add_cell(cell, scratch)?;
                }
            }
        }
        Some(())
    }

    /// Adds the notches and the openings. What is no box or prism goes by way of convex cells.
    #[inline]
    fn add_cuts(
        &mut self,
        notches: Notches,
        shared: &SharedCells,
        scratch: &mut Elevation,
    ) -> Option<()> {
        let setout = self.setout;
        let mut evaluator = setout.evaluator();
        let mut cells = Vec::new();
        let bounds = LazyCell::new(|| shared_cells::bounds(setout));

        for notch in setout.footprint.notches.iter() {
            if notches == Notches::StillToCut && self.is_reached_by(notch) {
                add_notch(&mut evaluator, notch, &mut cells).ok()?;
            }
        }

        let mut of_meshes = &[][..];
        for opening in &setout.wall.openings {
            match Cutter::of(setout, opening, || *bounds) {
                Cutter::Shapes(_) if shared_cells::mesh_of(opening).is_some() => {
                    of_meshes = shared.of_meshes(setout)?;
                }
                Cutter::Block(block) => self.cutouts.add_opening(&block)?,
                Cutter::Shapes(shapes) => {
                    for shape in shapes.iter() {
                        self.cutouts.add_shape(shape, &mut evaluator, &mut cells)?;
                    }
                }
            }
        }

        // What there is to say is said by the general path.
        if !evaluator.has_nothing_to_say() {
            return None;
        }
        let add_cell = |cell| self.cutouts.add_cell(cell, scratch);
        cells.iter().chain(of_meshes).try_for_each(add_cell)
    }

    /// Whether a notch reaches between the faces of the bands that are being built.
    #[inline]
    fn is_reached_by(&self, notch: &Notch) -> bool {
        self.is_reached_between(range_of(notch.outline.iter().map(|corner| corner.y)))
    }

    #[inline]
    fn is_reached_between(&self, [low, high]: [f64; 2]) -> bool {
        let Pair(right, left) = self.placement.depths;
        low < left - self.setout.tolerance && high > right + self.setout.tolerance
    }

    #[inline]
    pub fn penetration(&self, cutout: &Cutout, band: usize) -> Penetration {
        cutout.penetration(&self.setout.layout.bands[band], self.setout.tolerance)
    }

    /// The cutouts that have a back within a band.
    #[inline]
    pub fn stopping_in(&self, band: usize) -> impl Iterator<Item = &Cutout> {
        self.cutouts.all.iter().filter(move |cutout| {
            let penetration = self.penetration(cutout, band);
            !matches!(penetration, Penetration::Misses | Penetration::Through)
        })
    }

    /// Whether the elevation of a band's solid may change on the way through.
    #[inline]
    pub fn is_stepped(&self, band: usize) -> bool {
        self.finishes.at(band).is_some() || self.stopping_in(band).next().is_some()
    }

    /// Whether the second band is another slice of the first one's elevation.
    #[inline]
    pub fn are_alike(&self, first: usize, second: usize) -> bool {
        let setout = self.setout;
        let cuts_alike = |it: &Cutout| self.penetration(it, first) == self.penetration(it, second);

        setout.heights(first) == setout.heights(second)
            && self.pieces.agree([first, second], setout.tolerance)
            && self.cutouts.all.iter().all(cuts_alike)
            && self.finishes.at(second).is_none()
    }

    /// The number of the drawing of a band, less the cutouts for which `is_cut` holds.
    #[inline]
    pub fn drawing(
        &self,
        band: usize,
        is_cut: impl Fn(&Cutout) -> bool,
        drawings: &mut Drawings,
    ) -> Option<usize> {
        let mut selection = Selection::new();
        let numbered = self.cutouts.all.iter().zip(0..);
        numbered
            .filter(|(cutout, _)| is_cut(cutout))
            .for_each(|(_, number)| selection.push(number));
        self.drop_nested(&mut selection);

        let is_alike = |known: usize| {
            self.setout.heights(known) == self.setout.heights(band)
                && self.pieces.of(known) == self.pieces.of(band)
        };
        let draw = |elevation: &mut Elevation| self.draw(band, &selection, elevation);
        drawings.find_or_draw(band, &selection, is_alike, draw)
    }

    /// The room of the thicker lining holds the opening and the room of the thinner, so those two need no cut.
    ///
    /// ```text
    ///   ┌─────────────┐ thicker
    ///   │ ┌─────────┐ │ thinner
    ///   │ │ opening │ │
    /// ```
    #[inline]
    fn drop_nested(&self, selection: &mut Selection) {
        let all = &self.cutouts.all[..];
        let sides = selection.iter().filter_map(|&it| all[it as usize].lining());
        let thickness = |side: &usize| self.finishes.thickness(*side);
        let Some(thicker) = sides.max_by(|a, b| thickness(a).total_cmp(&thickness(b))) else {
            return;
        };

        selection.retain(|&mut number| match all[number as usize].kind {
            CutoutKind::LiningRoom(side) => side == thicker,
            CutoutKind::Positioned => false,
            CutoutKind::Shaped => true,
        });
    }

    /// Overwrites `elevation` with a band under its planes, less some cutouts.
    #[inline]
    fn draw(&self, band: usize, selection: &[u32], elevation: &mut Elevation) -> Option<()> {
        let tolerance = self.setout.tolerance;
        let heights = self.setout.heights(band);
        (heights[1] - heights[0] > WELD_REACH * tolerance).then_some(())?;

        let Pair(right, left) = self.placement.depths;
        let roles = [FaceRole::Bottom, FaceRole::End, FaceRole::Top];
        elevation.clear();
        for &along in self.pieces.of(band) {
            let mut cursor =
                elevation.add(OutlineCorner::block(along, heights, left - right, roles));
            for plane in &self.planes {
                elevation.trim(&mut cursor, plane, tolerance)?;
            }
        }

        elevation.compact();
        self.cutouts.take(elevation, selection)
    }
}

/// A number that rises with the angle of a side's normal, and needs no arctangent. It is zero straight down.
#[inline]
fn pseudo_angle(side: &OutlineSide) -> f64 {
    let line = &side.line;
    (1.0 + line.z / (line.x.abs() + line.z.abs())).copysign(-line.x)
}
