//! Finds where a wall that was joined again is worse than it was stored, by cutting both forms level.

use std::cell::LazyCell;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Mutex, PoisonError};

use super::END_RANGE;
use super::plans::{Area, AreaPiece, LevelCut, SLACK};
use super::slabs::{CutWall, add_height};
use crate::build::{BuiltWall, Status};
use crate::geometry::interval::{meet, widened};
use crate::geometry::ring::signed_area;
use crate::geometry::{Bounds, BoxIndex, Vec2, range_of};
use crate::solid::FaceRole;

/// A wall is cut at no more heights than this along its length, and as many again at its junctions. An arch has one for
/// each facet.
const MOST_LEVELS: usize = 48;

/// A lip that is lower than this, in metres, comes of rounding.
const LEAST_LIP: f64 = 1e-5;

const PAST_ITS_CUTS: &str = "would take it past its cuts";

pub(super) struct Harm {
    /// In the model's plan. Harm to the wall as a whole has none.
    pub place: Option<Vec2>,
    /// What joining again would do.
    pub effect: &'static str,
}

/// Harm in one level cut.
struct Symptom {
    /// From the origin of the cut.
    place: Vec2,
    z: f64,
    effect: &'static str,
}

/// What a wall has lost and gained in one level cut.
struct LevelChange {
    lost: Vec<AreaPiece>,
    /// The pieces that touch what it had, and the others.
    attached: Vec<AreaPiece>,
    detached: Vec<AreaPiece>,
}

impl LevelChange {
    fn gained(&self) -> impl Iterator<Item = &AreaPiece> {
        self.attached.iter().chain(&self.detached)
    }
}

/// The change in a wall at one height.
struct ChangedLevel {
    z: f64,
    change: Arc<LevelChange>,
}

/// The changes in a wall so far, by the slabs of its two forms. They hold for as long as it keeps its form.
#[derive(Default)]
struct KnownChanges(Mutex<BTreeMap<(usize, usize), Arc<LevelChange>>>);

/// All walls as they were stored, and as they are now.
pub(super) struct Comparison {
    stored: Vec<CutWall>,
    /// `None` is as stored.
    rebuilt: Vec<Option<CutWall>>,
    changes: Vec<KnownChanges>,
    /// Around both forms of each wall.
    bounds: Vec<Bounds>,
    index: BoxIndex,
}

impl Comparison {
    pub fn new(stored: Vec<BuiltWall>) -> Self {
        let stored: Vec<CutWall> = stored.into_iter().map(CutWall::new).collect();
        let bounds: Vec<Bounds> = stored.iter().map(|wall| wall.bounds).collect();
        let index = BoxIndex::new(
            bounds
                .iter()
                .copied()
                .enumerate()
                .filter(|(_, bounds)| !bounds.is_empty()),
        );
        Self {
            rebuilt: stored.iter().map(|_| None).collect(),
            changes: stored.iter().map(|_| KnownChanges::default()).collect(),
            stored,
            bounds,
            index,
        }
    }

    pub fn set(&mut self, slot: usize, built: Option<BuiltWall>) {
        let wall = built.map(CutWall::new);
        if let Some(wall) = wall.as_ref().filter(|wall| !wall.bounds.is_empty()) {
            let bounds = self.bounds[slot].union(&wall.bounds);
            if bounds != std::mem::replace(&mut self.bounds[slot], bounds) {
                self.index.set(slot, Some(bounds));
            }
        }
        self.rebuilt[slot] = wall;
        self.changes[slot] = KnownChanges::default();
    }

    fn present(&self, slot: usize) -> &CutWall {
        self.rebuilt[slot].as_ref().unwrap_or(&self.stored[slot])
    }

    /// In order.
    pub fn neighbours(&self, slot: usize) -> Vec<usize> {
        let mut around = self.bounds[slot].grown(SLACK);
        // The storeys above and below only touch it.
        around.min.z += 2.0 * SLACK;
        around.max.z -= 2.0 * SLACK;

        let mut found = Vec::new();
        if !around.is_empty() {
            self.index
                .for_each_meeting(&around, |other| found.push(other));
        }
        found.retain(|&other| other != slot);
        found.sort_unstable();
        found
    }

    /// These walls and their neighbours, in order.
    pub fn around(&self, slots: &[usize]) -> Vec<usize> {
        let all = slots
            .iter()
            .flat_map(|&slot| self.neighbours(slot).into_iter().chain([slot]));
        BTreeSet::from_iter(all).into_iter().collect()
    }

    /// The harms to a wall, each at a place of its own.
    pub fn harms(&self, slot: usize) -> Vec<Harm> {
        let stored = &self.stored[slot].built;
        if stored.status() == Status::Ok && self.present(slot).built.status() != Status::Ok {
            return vec![Harm {
                place: None,
                effect: "would leave it incomplete",
            }];
        }

        let origin = self.bounds[slot].min.xy();
        let mut harms = Vec::<Harm>::new();
        for Symptom { place, effect, .. } in self.symptoms(slot, origin) {
            let place = origin + place;
            let mut known = harms.iter().flat_map(|harm| harm.place);
            if !known.any(|known| is_near(known, place)) {
                let place = Some(place);
                harms.push(Harm { place, effect });
            }
        }
        harms
    }

    fn symptoms(&self, slot: usize, origin: Vec2) -> Vec<Symptom> {
        if self.rebuilt[slot].is_none() {
            return Vec::new();
        }
        let neighbours = self.neighbours(slot);
        let stored_neighbours = || neighbours.iter().map(|&other| &self.stored[other]);

        let is_sloped = LazyCell::new(|| is_sloped(&self.stored[slot].built));

        let heights = self.levels(slot, &neighbours).into_iter();
        let mut levels: Vec<ChangedLevel> = heights.map(|z| self.level(slot, z, origin)).collect();
        levels.retain(|it| !it.change.lost.is_empty() || it.change.gained().next().is_some());

        let mut symptoms = Vec::new();
        for &ChangedLevel { z, ref change } in &levels {
            let mut note = |area: &Area, effect| {
                let places = area.cores().into_iter();
                symptoms.extend(places.map(|place| Symptom { place, z, effect }));
            };
            let others = LevelCut::new(neighbours.iter().map(|&it| self.present(it)), z, origin);

            for piece in &change.lost {
                note(&piece.outside(&others), "would leave a gap");
            }
            for piece in change.gained() {
                note(&piece.inside(&others), "would overlap another wall");
            }

            // A loose piece is harm however thin it is.
            for piece in &change.detached {
                let place = piece.middle();
                let effect = PAST_ITS_CUTS;
                symptoms.push(Symptom { place, z, effect });
            }

            // A file has only those planes of a roof or the ground that cut the stored body. So nothing would stop
            // the wall from growing over or under a neighbour, into space that was open.
            let as_stored = LazyCell::new(|| LevelCut::new(stored_neighbours(), z, origin));
            for piece in change.gained().filter(|_| *is_sloped) {
                let open = piece.outside(&as_stored);
                let is_shaded = |probe: &Vec2| {
                    stored_neighbours().any(|it| covers_in_plan(&it.built, origin + probe))
                };
                let effect = "would take it through its roof or the ground";
                let place = open.probes().into_iter().find(is_shaded);
                symptoms.extend(place.map(|place| Symptom { place, z, effect }));
            }
        }

        // The jamb beside a door at an end is detached in plan, but hangs from the lintel.
        let hangs = |symptom: &Symptom| {
            let above = levels.iter().filter(|level| level.z > symptom.z);
            let growth = above.flat_map(|level| &level.change.attached);
            let mut places = growth.flat_map(|piece| piece.area.cores());
            places.any(|place| is_near(place, symptom.place))
        };
        symptoms.retain(|symptom| symptom.effect != PAST_ITS_CUTS || !hangs(symptom));
        symptoms
    }

    /// Most levels differ only in the neighbours, and those share one change.
    fn level(&self, slot: usize, z: f64, origin: Vec2) -> ChangedLevel {
        let find = || Arc::new(self.change_at(slot, z, origin));
        let slabs = self.stored[slot]
            .slab_at(z)
            .zip(self.present(slot).slab_at(z));
        let change = slabs.map_or_else(find, |slabs| {
            let mut known = self.changes[slot]
                .0
                .lock()
                .unwrap_or_else(PoisonError::into_inner);
            known.entry(slabs).or_insert_with(find).clone()
        });
        ChangedLevel { z, change }
    }

    fn change_at(&self, slot: usize, z: f64, origin: Vec2) -> LevelChange {
        let stored = self.stored[slot].cut(z);
        let present = self.present(slot).cut(z);

        // What both forms have is neither lost nor gained. But a hole means nothing without its outline.
        let has_holes = stored
            .iter()
            .chain(&*present)
            .any(|it| signed_area(&it.corners) < 0.0);
        let changed =
            |rings, others| Area::of_changed(rings, if has_holes { &[] } else { others }, origin);
        let before = changed(&stored, &present);
        let now = changed(&present, &stored);

        let whole = LazyCell::new(|| Area::of(&*stored, origin));
        let [lost, gained] = before.differences(&now);
        let (attached, detached) = gained.into_iter().partition(|it| it.area.touches(&whole));
        LevelChange {
            lost,
            attached,
            detached,
        }
    }

    /// A height in each range over which the wall and what touches it have no corner. The longest ranges come first.
    fn levels(&self, slot: usize, neighbours: &[usize]) -> Vec<f64> {
        let heights = self.heights_near(slot, neighbours);
        let mut ranges: Vec<&[f64]> = heights
            .windows(2)
            .filter(|pair| pair[1] - pair[0] > SLACK)
            .collect();
        ranges.sort_by(|a, b| (b[1] - b[0]).total_cmp(&(a[1] - a[0])));
        let middle = |pair: &[f64]| (pair[0] + pair[1]) / 2.0;

        // Beside a face that slopes, a change is a wedge: it is widest at one end of its range.
        let slopes = |pair: &&&[f64]| self.stored[slot].slab_at(middle(pair)).is_none();
        let ends = ranges
            .iter()
            .filter(slopes)
            .flat_map(|pair| widened([pair[0], pair[1]], -SLACK / 2.0));
        let middles = ranges.iter().map(|pair| middle(pair));
        let mut levels: Vec<f64> = middles.chain(ends).take(MOST_LEVELS).collect();
        levels.extend(self.levels_of_lips(slot));
        self.add_levels_at_junctions(slot, neighbours, &mut levels);
        levels
    }

    /// On rough ground, corners crowd so that no range between them is long, and a change can span many ranges.
    /// So a wall that slopes is also cut at each corner that it has in a neighbour's box, unless a cut is near that.
    fn add_levels_at_junctions(&self, slot: usize, neighbours: &[usize], levels: &mut Vec<f64>) {
        let present = self.present(slot);
        if present.slab_at(0.0).is_some() {
            return;
        }

        let boxes: Vec<Bounds> = neighbours
            .iter()
            .map(|&it| self.bounds[it].grown(SLACK))
            .collect();
        let inner = widened([present.bounds.min.z, present.bounds.max.z], -SLACK);
        let most = levels.len() + MOST_LEVELS;
        for &corner in present.vertices() {
            // Just off the corner, since a level face there would be cut on one side only.
            let z = (corner[2] + SLACK / 8.0).max(inner[0]).min(inner[1]);
            let is_at_junction = boxes
                .iter()
                .any(|it| it.meets(&Bounds::new(corner, corner)));
            let is_cut = || levels.iter().any(|level| (level - z).abs() <= SLACK);
            if is_at_junction && levels.len() < most && !is_cut() {
                levels.push(z);
            }
        }
    }

    /// The heights, in order and within its own, of the corners of a wall and of those near it.
    fn heights_near(&self, slot: usize, neighbours: &[usize]) -> Vec<f64> {
        let bounds = self.bounds[slot];
        let clamped = |z: f64| z.max(bounds.min.z).min(bounds.max.z);
        let near = bounds.grown(END_RANGE);
        let is_near = |at: &&[f64; 3]| {
            (0..3).all(|axis| meet([at[axis]; 2], [near.min[axis], near.max[axis]]))
        };

        let mut heights = self.stored[slot].heights().to_vec();
        for wall in [&slot]
            .into_iter()
            .chain(neighbours)
            .map(|&it| self.present(it))
        {
            // Most walls have no other heights, so there is no need to ask where their corners are.
            let is_known = |&z: &f64| {
                heights
                    .binary_search_by(|it| it.total_cmp(&clamped(z)))
                    .is_ok()
            };
            if !wall.heights().iter().all(is_known) {
                for at in wall.vertices().filter(is_near) {
                    add_height(&mut heights, clamped(at[2]));
                }
            }
        }
        heights
    }

    /// A height in each thin range at the foot and at the head of a wall as it was stored. Between two walls so
    /// little is only a misfit, but within one it is meant: it runs on there, over a neighbour that leans.
    fn levels_of_lips(&self, slot: usize) -> impl Iterator<Item = f64> {
        let heights = self.stored[slot].heights();
        let mut ranges = heights.windows(2).filter(|it| it[1] - it[0] > LEAST_LIP);
        let outermost = [ranges.next(), ranges.next_back()];
        let middle_if_thin = |it: &[f64]| (it[1] - it[0] <= SLACK).then(|| it[0].midpoint(it[1]));
        outermost
            .map(|it| middle_if_thin(it?))
            .into_iter()
            .flatten()
    }
}

fn is_near(a: Vec2, b: Vec2) -> bool {
    (a - b).norm() <= END_RANGE
}

/// Whether a wall has anything over or under a point, as it has in a door too.
fn covers_in_plan(built: &BuiltWall, point: Vec2) -> bool {
    let mut triangles = built
        .solids()
        .iter()
        .flat_map(|solid| solid.mesh().corners());
    triangles.any(|corners| {
        let [a, b, c] = corners.map(|corner| corner.xy() - point);
        a.perp(&b) > 0.0 && b.perp(&c) > 0.0 && c.perp(&a) > 0.0
    })
}

/// Whether any of its top or its bottom is not level.
fn is_sloped(built: &BuiltWall) -> bool {
    built.solids().iter().any(|solid| {
        let mesh = solid.mesh();
        let faces = mesh.triangles().iter().zip(mesh.roles());
        let mut lids = faces.filter(|(_, role)| matches!(role, FaceRole::Top | FaceRole::Bottom));
        lids.any(|(corners, _)| {
            let [low, high] = range_of(corners.map(|it| mesh.vertices()[it as usize][2]));
            high - low > SLACK
        })
    })
}
