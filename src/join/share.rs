//! Turns the cells that a wall owns into its ends, its notches and its infills.
//!
//! Each band is extruded up to the farthest line that it reaches at any height. Cells within that which it does not
//! own become notches, and pockets that it owns outside that become infills.

use smallvec::SmallVec;

use super::ending::Touching;
use super::leaning;
use super::line::Line;
use super::owners::Scrutiny;
use super::partition::{CellChange, Partition};
use super::regions::regions;
use super::scene::Scene;
use super::thresholds::TooComplex;
use super::trim::{Infill, JoinedEnd, Notch, Taker};
use super::zones::{self, Tier, Zone};
use crate::geometry::interval::common;
use crate::geometry::{Bounds, Plane, Vec2};
use crate::layout::Outline;

/// What one junction does to one wall.
#[derive(Default)]
pub(super) struct Share {
    /// Of the ends that lie in the junction.
    pub ends: [Option<JoinedEnd>; 2],
    pub notches: Vec<Notch>,
    pub infills: Vec<Infill>,
    /// By end.
    pub touch: [Touching; 2],
}

/// Space in which a band changes: an upright prism, as far as it lies behind all its planes.
#[derive(Clone, Copy)]
pub(super) struct ChangedSpace<'a> {
    pub band: usize,
    pub change: CellChange,
    pub outline: &'a [Vec2],
    pub heights: [f64; 2],
    pub planes: &'a [Plane],
}

pub(super) fn share(scene: &Scene) -> Result<Share, TooComplex> {
    let tiers = zones::tiers(scene)?;
    if scene.walls.iter().any(|wall| wall.member.leans()) {
        return leaning::share(scene, &tiers);
    }

    let presences: Vec<_> = tiers.iter().map(|tier| &tier.presence).collect();
    let partition = Partition::new(scene, &presences, &[], Scrutiny::OwnWall)?;
    let mut share = Share::default();
    for claims in &partition.claims {
        share.add_touch(claims.touch);
    }

    let mut all_ends = Vec::with_capacity(scene.member(scene.own).bands.len());
    for band in 0..scene.member(scene.own).bands.len() {
        let ends = [0, 1].map(|end| partition.farthest(band, end));
        share.add_changes(scene, &partition, &tiers, band, &ends);
        all_ends.push(ends);
    }
    share.set_ends(scene, &all_ends);
    Ok(share)
}

impl Share {
    pub fn add_touch(&mut self, touch: [Touching; 2]) {
        self.touch = [0, 1].map(|end| self.touch[end].max(touch[end]));
    }

    /// `lines` are by band, and then by end.
    pub fn set_ends(&mut self, scene: &Scene, lines: &[[Line; 2]]) {
        let joined = |end: usize| {
            JoinedEnd::new(lines.len(), |band, out| {
                out.extend_from_slice(&lines[band][end])
            })
        };
        self.ends = [0, 1].map(|end| scene.has_end[end].then(|| joined(end)));
    }

    /// Adds the notches and the infills of a band that is extruded between `ends`.
    fn add_changes(
        &mut self,
        scene: &Scene,
        partition: &Partition,
        tiers: &[Tier],
        band: usize,
        ends: &[Line; 2],
    ) {
        let own = scene.member(scene.own);
        let outline =
            |[start, end]: &[Line; 2]| own.alignment.polygon([start, end], scene.tolerance());
        let change = |tier: usize, cell: usize| partition.change(tier, band, ends, cell);
        let standing: SmallVec<[usize; 8]> = partition.tiers_with(band).collect();
        let rows = partition.rows_of(band);

        // What is the same in all tiers needs no zone, and that is the usual case.
        let throughout = |cell: usize| {
            let (&first, rest) = standing.split_first()?;
            let found = change(first, cell)?;
            rest.iter()
                .all(|&tier| change(tier, cell) == Some(found))
                .then_some(found)
        };
        for region in regions(&partition.cells, rows, throughout) {
            self.add(ChangedSpace {
                band,
                change: region.key,
                outline: &outline(&region.ends),
                heights: own.band_heights(band),
                planes: &[],
            });
        }
        if standing.len() < 2 {
            return;
        }

        // The rest changes only in some tiers, whose zones give it its heights.
        for &tier in &standing {
            let in_this_tier =
                |cell: usize| change(tier, cell).filter(|_| throughout(cell).is_none());
            for region in regions(&partition.cells, rows, in_this_tier) {
                let space = ChangedSpace {
                    band,
                    change: region.key,
                    outline: &outline(&region.ends),
                    heights: [f64::MIN, f64::MAX],
                    planes: &[],
                };
                self.add_in_zones(space, &tiers[tier].zones, scene.tolerance());
            }
        }
    }

    /// Adds the part of a space that lies in each zone.
    pub fn add_in_zones(&mut self, space: ChangedSpace, zones: &[Zone], tolerance: f64) {
        let at_both_heights = |point: &Vec2| space.heights.map(|z| point.push(z));
        let bounds = Bounds::around(space.outline.iter().flat_map(at_both_heights));

        for zone in zones.iter().filter(|zone| zone.bounds.meets(&bounds)) {
            let heights = common(space.heights, zone.heights);
            let Some(cutting) = zone.planes_through(space.outline, heights, tolerance) else {
                continue;
            };
            self.add(ChangedSpace {
                heights,
                planes: &[space.planes, &cutting].concat(),
                ..space
            });
        }
    }

    fn add(
        &mut self,
        ChangedSpace {
            band,
            change,
            outline,
            heights,
            planes,
        }: ChangedSpace,
    ) {
        if outline.is_empty() || heights[0] >= heights[1] {
            return;
        }

        let space = |taker: Taker| Notch {
            outline: Outline::from_slice(outline),
            heights,
            planes: planes.to_vec(),
            taker,
        };
        match change {
            CellChange::Taken => self.notches.push(space(Taker::Layers)),
            CellChange::Unreached => self.notches.push(space(Taker::OwnEnd)),
            CellChange::Gained => self.infills.push(Infill {
                band,
                space: space(Taker::Layers),
            }),
        }
    }
}
