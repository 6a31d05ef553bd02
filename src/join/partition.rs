//! The plan of a junction, cut into cells that each have one owner, and what that means for the wall that asks.

use std::collections::BTreeSet;

use super::arrangement::{Arrangement, Cells, Window};
use super::claim::{self, Claim, Claims};
use super::line::{self, Line};
use super::member::outward;
use super::owners::{Candidates, Owner};
use super::pockets;
use super::regions::for_neighbours;
use super::scene::Scene;
use super::thresholds::{SNAP, TooComplex};
use super::zones::Presence;
use crate::geometry::interval::{meet, range_of, widened};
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
}

impl<'a> Partition<'a> {
    /// No cell runs across any of `dividers`, which are distances along the own wall.
    pub fn new(
        scene: &'a Scene<'a>,
        tiers: &[&'a Presence],
        dividers: &[f64],
    ) -> Result<Self, TooComplex> {
        let claims = tiers.iter().map(|presence| claim::claims(scene, presence));
        let claims = claims.collect::<Result<Vec<_>, _>>()?;
        let cells = cells(scene, &claims, dividers)?;

        let candidates = Candidates::new(scene, &cells);
        let owners_in = |claims: &Claims| {
            let mut owners = candidates.owners(scene, claims);
            pockets::fill(scene, &cells, &mut owners);
            owners
        };
        let owners = claims.iter().map(owners_in).collect();
        Ok(Self {
            scene,
            cells,
            claims,
            owners,
        })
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

        // Outside the extrusion, what the band owns without a claim is a pocket.
        let is_extruded = self.is_in_band(band, middle) && self.is_between(ends.each_ref(), middle);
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

    /// The pairs of walls that share a border in a tier, if they may enclose a pocket.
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
    pub fn farthest(&self, band: usize, end: usize) -> Result<Line, TooComplex> {
        let scene = self.scene;
        let mut lines = Vec::<&Line>::new();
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
            [] => Ok(line::square(&own.bands[band], own.free_end(band, end))),
            [only] => Ok(only.clone()),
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

        self.cells.all.iter().enumerate().any(|(index, cell)| {
            self.is_owned(tier, band, index)
                && is_past_end(cell.middle)
                && self.is_claimed(tier, band, cell.middle)
        })
    }

    /// The envelope of several lines across a band, on the side of one end.
    fn outermost(&self, lines: &[&Line], band: usize, end: usize) -> Result<Line, TooComplex> {
        let own = self.scene.member(self.scene.own);
        let along = range_of(lines.iter().flat_map(|line| line::range(line)));
        let window = Window {
            along: widened(along, SNAP),
            across: [own.bands[band].low, own.bands[band].high],
        };

        let segments = lines.iter().flat_map(|line| line::segments(own, line));
        let untagged = segments.map(|segment| (segment, ()));
        let arrangement = Arrangement::new(own, window, &[], untagged, self.scene.tolerance())?;

        // The last thing that a ray meets is the window's edge, and the outermost line comes before it.
        Ok(arrangement.trace(outward(end), |met| met.len() - 2))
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

    fn is_between(&self, ends: [&Line; 2], at: Station) -> bool {
        let [start, end] = ends.map(|line| line::along_at(&self.cells.alignment, line, at.left));
        self.cells.alignment.is_closed() || (start < at.along && at.along < end)
    }
}

/// Cuts the window along the outline of each claim, the own wall's faces, the ends of its part and the dividers.
fn cells(scene: &Scene, tiers: &[Claims], dividers: &[f64]) -> Result<Cells, TooComplex> {
    let own = scene.member(scene.own);
    let faces: Vec<f64> = own
        .bands
        .iter()
        .flat_map(|band| [band.low, band.high])
        .collect();

    let across_window = |&along: &f64| scene.window.across.map(|left| own.point(along, left));
    let dividers = scene.along.iter().chain(dividers).map(across_window);
    let segments = claim::outlines(scene, tiers).into_iter().chain(dividers);
    let untagged = segments.map(|segment| (segment, ()));

    let arrangement = Arrangement::new(own, scene.window, &faces, untagged, scene.tolerance())?;
    Ok(arrangement.cells())
}
