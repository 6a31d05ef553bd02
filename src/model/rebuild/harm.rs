//! Finds where a wall that was joined again is worse than it was stored, by cutting both forms level.

use std::cell::LazyCell;
use std::collections::BTreeSet;

use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::float::single::SingleFloatOverlay;
use i_overlay::mesh::float::outline::offset::OutlineOffset;
use i_overlay::mesh::float::style::OutlineStyle;

use crate::build::{BuiltWall, Status};
use crate::geometry::{Bounds, BoxIndex, Vec2, range_of};
use crate::measure::Section;
use crate::model::query::extent;
use crate::solid::FaceRole;

/// Files are no more exact than this, in metres, and nor are the facets of arcs. Anything thinner is no harm.
const SLACK: f64 = 4e-3;
/// A wall is cut at no more heights than this. An arch has one for each facet.
const MOST_LEVELS: usize = 48;

const PAST_ITS_CUTS: &str = "would take it past its cuts";

type Contour = Vec<[f64; 2]>;

pub(super) struct Harm {
    /// In the model's plan. Harm to the wall as a whole has none.
    pub place: Option<Vec2>,
    /// What joining again would do.
    pub effect: &'static str,
}

/// All walls as they were stored, and as they are now.
pub(super) struct Site {
    stored: Vec<BuiltWall>,
    /// `None` is as stored.
    rebuilt: Vec<Option<BuiltWall>>,
    /// Around both forms of each wall.
    bounds: Vec<Bounds>,
    index: BoxIndex,
}

impl Site {
    pub fn new(stored: Vec<BuiltWall>) -> Self {
        let bounds: Vec<Bounds> = stored
            .iter()
            .map(|built| extent(built).unwrap_or(Bounds::EMPTY))
            .collect();
        let index = BoxIndex::new(
            bounds
                .iter()
                .copied()
                .enumerate()
                .filter(|(_, bounds)| !bounds.is_empty()),
        );
        Self {
            rebuilt: vec![None; stored.len()],
            stored,
            bounds,
            index,
        }
    }

    pub fn set(&mut self, slot: usize, built: Option<BuiltWall>) {
        if let Some(bounds) = built.as_ref().and_then(extent) {
            self.bounds[slot] = self.bounds[slot].union(&bounds);
            self.index.set(slot, Some(self.bounds[slot]));
        }
        self.rebuilt[slot] = built;
    }

    fn present(&self, slot: usize) -> &BuiltWall {
        self.rebuilt[slot].as_ref().unwrap_or(&self.stored[slot])
    }

    /// In order.
    pub fn neighbours(&self, slot: usize) -> Vec<usize> {
        let mut around = self.bounds[slot].grown(SLACK);
        (around.min.z, around.max.z) = (around.min.z + 2.0 * SLACK, around.max.z - 2.0 * SLACK);
        let found = (!around.is_empty())
            .then(|| self.index.meeting(&around))
            .into_iter()
            .flatten();
        BTreeSet::from_iter(found.filter(|&other| other != slot))
            .into_iter()
            .collect()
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
        let (stored, present, neighbours) = (
            &self.stored[slot],
            self.present(slot),
            self.neighbours(slot),
        );
        if present.status() != stored.status() && stored.status() == Status::Ok {
            return vec![Harm {
                place: None,
                effect: "would leave it incomplete",
            }];
        }
        let (origin, mut found, mut grown) = (self.bounds[slot].min.xy(), Vec::new(), Vec::new());

        // A file has only those planes of a roof or the ground that cut the stored body. So nothing would stop the
        // wall from growing over or under a neighbour. This is where those stand in plan.
        let stored_neighbours = || neighbours.iter().map(|&other| &self.stored[other]);
        let shadow = LazyCell::new(|| {
            let [bottom, top] = [self.bounds[slot].min.z, self.bounds[slot].max.z];
            let heights = [bottom + SLACK, (bottom + top) / 2.0].into_iter();
            let heights = heights.filter(|_| is_sloped(stored));
            Vec::from_iter(heights.flat_map(|z| cut(stored_neighbours(), z, origin)))
        });

        for z in self.levels(slot, &neighbours) {
            let (before, now) = (cut([stored], z, origin), cut([present], z, origin));
            let (lost, gained) = (less(&before, &now), less(&now, &before));
            if cores(&lost).is_empty() && cores(&gained).is_empty() {
                continue;
            }
            let others = cut(
                neighbours.iter().map(|&other| self.present(other)),
                z,
                origin,
            );
            let shared = gained
                .overlay(&others, OverlayRule::Intersect, FillRule::NonZero)
                .concat();
            let is_detached = |piece: &Vec<Contour>| {
                let grown = piece.outline(&OutlineStyle::new(SLACK));
                grown
                    .overlay(&before, OverlayRule::Intersect, FillRule::NonZero)
                    .is_empty()
            };
            let pieces = now.overlay(&before, OverlayRule::Difference, FillRule::NonZero);
            let (detached, attached): (Vec<_>, Vec<_>) = pieces.into_iter().partition(is_detached);

            let mut unheld = Vec::new();
            if !shadow.is_empty() {
                let open = less(&gained, &cut(stored_neighbours(), z, origin));
                let shadowed = open.overlay(&*shadow, OverlayRule::Intersect, FillRule::NonZero);
                unheld = shadowed.concat();
            }

            grown.extend(cores(&attached.concat()).into_iter().map(|core| (core, z)));
            let kinds = [
                (less(&lost, &others), "would leave a gap"),
                (shared, "would overlap another wall"),
                (detached.concat(), PAST_ITS_CUTS),
                (unheld, "would take it through its roof or the ground"),
            ];
            for (area, effect) in kinds {
                found.extend(cores(&area).into_iter().map(|core| (core, z, effect)));
            }
        }
        let (mut harms, is_near) = (Vec::<Harm>::new(), |a: Vec2, b: Vec2| {
            (a - b).norm() <= super::END_RANGE
        });
        for (core, z, effect) in found {
            // The jamb beside a door at an end is detached in plan, but hangs from the lintel.
            let hangs = effect == PAST_ITS_CUTS
                && grown
                    .iter()
                    .any(|&(at, above)| above > z && is_near(at, core));
            if !hangs
                && !harms
                    .iter()
                    .flat_map(|harm| harm.place)
                    .any(|known| is_near(known, origin + core))
            {
                harms.push(Harm {
                    place: Some(origin + core),
                    effect,
                });
            }
        }
        harms
    }

    /// A height in each range over which the wall and what touches it have no corner. The longest ranges come first.
    fn levels(&self, slot: usize, neighbours: &[usize]) -> Vec<f64> {
        let near = self.bounds[slot].grown(super::END_RANGE);
        let walls = neighbours
            .iter()
            .chain([&slot])
            .map(|&other| self.present(other))
            .chain([&self.stored[slot]]);
        let vertices = walls
            .flat_map(BuiltWall::solids)
            .flat_map(|solid| solid.mesh().vertices());
        let [bottom, top] = [self.bounds[slot].min.z, self.bounds[slot].max.z];
        let mut heights: Vec<f64> = vertices
            .filter(|&&at| near.meets(&Bounds::new(at, at)))
            .map(|at| at[2].max(bottom).min(top))
            .collect();
        heights.sort_unstable_by(f64::total_cmp);
        let mut ranges: Vec<&[f64]> = heights
            .windows(2)
            .filter(|pair| pair[1] - pair[0] > SLACK)
            .collect();
        ranges.sort_by(|a, b| (b[1] - b[0]).total_cmp(&(a[1] - a[0])));
        ranges
            .into_iter()
            .take(MOST_LEVELS)
            .map(|pair| (pair[0] + pair[1]) / 2.0)
            .collect()
    }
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

fn cut<'a>(walls: impl IntoIterator<Item = &'a BuiltWall>, z: f64, origin: Vec2) -> Vec<Contour> {
    let solids = walls.into_iter().flat_map(BuiltWall::solids);
    let rings = solids.flat_map(|solid| Section::plan(z).trace(solid.mesh()).rings);
    rings
        .map(|ring| {
            ring.into_iter()
                .map(|point| (point - origin).into())
                .collect()
        })
        .collect()
}

fn less(area: &[Contour], other: &[Contour]) -> Vec<Contour> {
    area.overlay(&other, OverlayRule::Difference, FillRule::NonZero)
        .concat()
}

/// A point in each part of an area that is thicker than the slack.
fn cores(area: &[Contour]) -> Vec<Vec2> {
    let shrunk = area.outline(&OutlineStyle::new(-SLACK / 2.0));
    let middle = |outline: &Contour| {
        outline.iter().map(|&point| Vec2::from(point)).sum::<Vec2>() / outline.len() as f64
    };
    shrunk
        .iter()
        .filter_map(|shape| shape.first().map(middle))
        .collect()
}
