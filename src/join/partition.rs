//! The plan of a junction, cut into cells that each have one owner, and what that means for the wall that asks.

use std::collections::BTreeSet;

use smallvec::SmallVec;

use super::arrangement::{Arrangement, CellRow, Cells};
use super::claim::{self, Claim, Claims};
use super::front::{Front, Rays};
use super::line::{self, Line};
use super::member::outward;
use super::owners::{Arbiter, Owner, Scrutiny};
use super::pockets;
use super::regions::for_neighbours;
use super::scene::Scene;
use super::thresholds::TooComplex;
use crate::geometry::interval::meet;
use crate::layout::Station;

/// How a cell differs from the band that is extruded between its ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum CellChange {
    /// A neighbour has it.
    Taken,
    /// The band does not reach it in this tier.
    Unreached,
    /// The band fills it as part of a pocket.
    Gained,
}

/// The cells of a junction. All tiers have the same, so that they can be compared cell by cell.
pub(super) struct Partition<'a> {
    scene: &'a Scene<'a>,
    pub cells: Cells,
    /// By tier.
    pub claims: Vec<Claims<'a>>,
    /// By tier and by cell.
    owners: Vec<Vec<Option<Owner>>>,
    /// The own wall fills one in some tier.
    has_pockets: bool,
}

impl<'a> Partition<'a> {
    /// No cell runs across any of `dividers`, which are distances along the own wall.
    pub fn new(
        scene: &'a Scene<'a>,
        claims: Vec<Claims<'a>>,
        dividers: &[f64],
        scrutiny: Scrutiny,
    ) -> Result<Self, TooComplex> {
        let cells = cells(scene, &claims, dividers)?;

        let arbiter = Arbiter::new(scene);
        let mut owners = arbiter.owners(&cells, &claims, scrutiny);
        let mut has_pockets = false;
        for (owners, claims) in owners.iter_mut().zip(&claims) {
            let true_owner = |cell: usize| arbiter.owner_at(cells.all[cell].middle, claims);
            has_pockets |= pockets::fill(scene, &cells, owners, true_owner);
        }

        Ok(Self {
            scene,
            cells,
            claims,
            owners,
            has_pockets,
        })
    }

    /// The rows in which a band of the own wall may change.
    pub fn rows_of(&self, band: usize) -> &[CellRow] {
        let rows = &self.cells.rows[..];
        if self.has_pockets {
            return rows;
        }
        let band = &self.scene.member(self.scene.own).bands[band];
        let first = rows.partition_point(|row| row.across[1] <= band.low);
        let last = rows.partition_point(|row| row.across[0] < band.high);
        &rows[first..last]
    }

    /// What must be done to a cell in a tier, if a band of the own wall is extruded between `ends`.
    pub fn change(
        &self,
        tier: usize,
        band: usize,
        ends: &[Line; 2],
        cell: usize,
    ) -> Option<CellChange> {
        let middle = self.cells.all[cell].middle;
        let is_owned = self.is_owned(tier, band, cell);
        if is_owned && !self.has_pockets {
            return None;
        }

        // Outside the extrusion, what the band owns without a claim is a pocket.
        let is_extruded =
            self.is_in_band(band, middle) && self.is_between([&ends[0], &ends[1]], middle);
        if !is_extruded {
            let is_pocket = is_owned && !self.is_claimed(tier, band, middle);
            return is_pocket.then_some(CellChange::Gained);
        }

        // The window is wider than the part that is being shared out.
        if is_owned || !meet([middle.along; 2], self.scene.along) {
            return None;
        }

        let [start, end] = &self.own_claim(tier, band).ends;
        Some(match self.is_between([&start.line, &end.line], middle) {
            true => CellChange::Taken,
            false => CellChange::Unreached,
        })
    }

    /// The pairs of walls that share a border in a tier, if they may enclose a pocket. It takes [`Scrutiny::All`].
    pub fn touching(&self, tier: usize) -> BTreeSet<[usize; 2]> {
        let mut pairs = BTreeSet::new();
        if self.scene.may_have_pockets() {
            for_neighbours(&self.cells, |cells, _| {
                if let [Some(a), Some(b)] = cells.map(|cell| self.owners[tier][cell])
                    && a.wall != b.wall
                {
                    pairs.insert([a.wall.min(b.wall), a.wall.max(b.wall)]);
                }
            });
        }
        pairs
    }

    /// The line at which a band of the own wall ends: the farthest that it gets in any tier.
    pub fn farthest(&self, band: usize, end: usize) -> Line {
        let scene = self.scene;
        let mut lines = SmallVec::<[&Line; 8]>::new();
        for tier in self.tiers_with(band) {
            let ending = &self.own_claim(tier, band).ends[end];
            lines.push(&ending.line);
            lines.extend(
                ending
                    .drawn
                    .iter()
                    .filter(|_| self.keeps_drawn_part(tier, band, end)),
            );
        }
        lines.dedup();

        let own = scene.member(scene.own);
        match lines[..] {
            [] => line::square(&own.bands[band], own.free_end(band, end)),
            [only] => only.clone(),
            _ => self.outermost(&lines, band, end),
        }
    }

    /// The tiers in which a band of the own wall stands.
    pub fn tiers_with(&self, band: usize) -> impl Iterator<Item = usize> {
        (0..self.claims.len()).filter(move |&tier| self.claims[tier].presence[self.scene.own][band])
    }

    /// Whether a band owns a cell past its end by rule, because it was drawn there and nothing else fills it.
    fn keeps_drawn_part(&self, tier: usize, band: usize, end: usize) -> bool {
        let by_rule = &self.own_claim(tier, band).ends[end].line;
        let is_past_end = |at: Station| {
            let stop = line::along_at(&self.cells.alignment, by_rule, at.left);
            (at.along - stop) * outward(end) > 0.0
        };

        let mut cells = self.rows_of(band).iter().flat_map(|row| row.cells.clone());
        cells.any(|cell| {
            let middle = self.cells.all[cell].middle;
            self.is_owned(tier, band, cell)
                && is_past_end(middle)
                && self.is_claimed(tier, band, middle)
        })
    }

    /// The envelope of several lines across a band, on the side of one end.
    fn outermost(&self, lines: &[&Line], band: usize, end: usize) -> Line {
        let own = self.scene.member(self.scene.own);
        let from_outside = Rays {
            alignment: &own.alignment,
            way: -outward(end),
            tolerance: self.scene.tolerance(),
        };

        let mut front = Front::default();
        for line in lines {
            front.add_line(from_outside, line);
        }
        front.line(from_outside, [own.bands[band].low, own.bands[band].high])
    }

    fn own_claim(&self, tier: usize, band: usize) -> &Claim {
        &self.claims[tier].bands[self.scene.own][band]
    }

    fn is_owned(&self, tier: usize, band: usize, cell: usize) -> bool {
        let wall = self.scene.own;
        self.owners[tier][cell] == Some(Owner { wall, band })
    }

    fn is_in_band(&self, band: usize, at: Station) -> bool {
        let band = &self.scene.member(self.scene.own).bands[band];
        meet([at.left; 2], [band.low, band.high])
    }

    /// Whether a band of the own wall claims a place, by rule or as drawn.
    fn is_claimed(&self, tier: usize, band: usize, at: Station) -> bool {
        let claim = self.own_claim(tier, band);
        self.is_in_band(band, at) && claim.standing(&self.cells.alignment, at).is_some()
    }

    #[inline]
    fn is_between(&self, [start, end]: [&Line; 2], at: Station) -> bool {
        let along = |line: &Line| line::along_at(&self.cells.alignment, line, at.left);
        self.cells.alignment.is_closed() || (along(start) < at.along && at.along < along(end))
    }
}

/// Cuts the window along the outline of each claim, the own wall's faces, the ends of its part and the dividers.
fn cells(scene: &Scene, tiers: &[Claims], dividers: &[f64]) -> Result<Cells, TooComplex> {
    let own = scene.member(scene.own);
    let mut arrangement = Arrangement::new(own, scene.window, scene.tolerance());
    claim::add_outlines(scene, tiers, &mut arrangement);
    for &along in scene.along.iter().chain(dividers) {
        arrangement.add(scene.window.across.map(|left| own.point(along, left)));
    }

    let faces = own.bands.iter().flat_map(|band| [band.low, band.high]);
    let mut faces: SmallVec<[f64; 16]> = faces.collect();
    faces.dedup();
    arrangement.into_cells(&faces)
}
