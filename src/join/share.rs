//! Turns the cells that a wall owns into its ends, its notches and its infills.
//!
//! Each band is extruded up to the farthest line that it reaches at any height. Cells within that which it does not
//! own become notches, and pockets that it owns outside that become infills.

use smallvec::SmallVec;

use super::claim::{self, Claims};
use super::ending::Touching;
use super::graph::JoinGraph;
use super::line::Line;
use super::owners::Scrutiny;
use super::partition::{CellChange, Partition};
use super::regions::regions;
use super::scene::{Scene, may_enclose};
use super::stage::{LocalJunction, Touch};
use super::thresholds::{POCKET_RANGE, TooComplex};
use super::trim::{Infill, JoinedEnd, Notch, Taker};
use super::zones::{self, Tier, Zone};
use super::{leaning, outlook};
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

/// The share from the walls that touch, with only the plan between the wall's own faces cut into cells.
/// `None` where there may be a pocket beside them, which takes [`share`].
pub(super) fn share_closely(
    graph: &JoinGraph,
    junction: &LocalJunction,
) -> Result<Option<Share>, TooComplex> {
    // A large body would be divided for this scene, and most often once more for the wide one.
    let is_unfit = |touch: &Touch| {
        let wall = graph.member(touch.slot);
        wall.leans() || wall.body().is_some_and(|body| !body.is_small())
    };
    if !may_enclose(graph, junction) || junction.touches.iter().any(is_unfit) {
        return Ok(None);
    }
    let scene = Scene::gather(graph, junction, 0.0)?;
    if scene.leans() {
        return Ok(None);
    }

    let tiers = zones::tiers(&scene)?;
    let claims = claims_by_tier(&scene, &tiers)?;
    outlook::is_open(&scene, &claims)
        .then(|| share_upright(&scene, &tiers, claims))
        .transpose()
}

pub(super) fn share(graph: &JoinGraph, junction: &LocalJunction) -> Result<Share, TooComplex> {
    let margin = match may_enclose(graph, junction) {
        true => POCKET_RANGE,
        false => 0.0,
    };
    let scene = Scene::gather(graph, junction, margin)?;
    let tiers = zones::tiers(&scene)?;
    match scene.leans() {
        true => leaning::share(&scene, &tiers),
        false => share_upright(&scene, &tiers, claims_by_tier(&scene, &tiers)?),
    }
}

fn claims_by_tier<'a>(scene: &Scene, tiers: &'a [Tier]) -> Result<Vec<Claims<'a>>, TooComplex> {
    let of_tier = |tier: &'a Tier| claim::claims(scene, &tier.presence);
    tiers.iter().map(of_tier).collect()
}

fn share_upright(scene: &Scene, tiers: &[Tier], claims: Vec<Claims>) -> Result<Share, TooComplex> {
    let partition = Partition::new(scene, claims, &[], Scrutiny::OwnWall)?;
    let mut share = Share::default();
    for claims in &partition.claims {
        share.add_touch(claims.touch);
    }

    let mut all_ends = Vec::with_capacity(scene.member(scene.own).bands.len());
    for band in 0..scene.member(scene.own).bands.len() {
        let ends = [0, 1].map(|end| partition.farthest(band, end));
        share.add_changes(scene, &partition, tiers, band, &ends);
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
        let standing: SmallVec<[usize; 8]> = partition.tiers_with(band).collect();
        let rows = partition.rows_of(band);
        let Some((first, last)) = rows.first().zip(rows.last()) else {
            return;
        };

        // By cell of those rows, and then by tier in which the band stands.
        let cells = first.cells.start..last.cells.end;
        let mut changes = SmallVec::<[Option<CellChange>; 256]>::new();
        for cell in cells.clone() {
            for &tier in &standing {
                changes.push(partition.change(tier, band, ends, cell));
            }
        }
        if changes.iter().all(Option::is_none) {
            return;
        }
        let changes = &changes[..];
        let by_tier =
            |cell: usize| &changes[(cell - cells.start) * standing.len()..][..standing.len()];

        // What is the same in all tiers needs no zone, and that is the usual case.
        let throughout = |cell: usize| {
            let (&first, rest) = by_tier(cell).split_first()?;
            first.filter(|_| rest.iter().all(|&change| change == first))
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
        for (place, &tier) in standing.iter().enumerate() {
            let in_this_tier =
                |cell: usize| by_tier(cell)[place].filter(|_| throughout(cell).is_none());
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
