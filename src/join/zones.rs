//! Splits the space of a junction into convex zones, in each of which the same layers stand.

use std::ops::Range;

use super::member::{ALL_BANDS, ClipCell, Member};
use super::scene::{Neighbour, Scene};
use super::thresholds::{MOST_PIECES_IN_ZONES, MOST_ZONES, TooComplex};
use crate::geometry::interval::range_of;
use crate::geometry::{Bounds, Plane, Vec3};
use crate::solid::{Brep, Label};

/// By wall of the scene, and by band or piece: whether it stands there, after its clips.
pub(super) type Presence = Vec<Vec<bool>>;

/// The space between two heights, as far as it lies behind all the planes.
#[derive(Clone)]
pub(super) struct Zone {
    pub heights: [f64; 2],
    pub planes: Vec<Plane>,
    pub bounds: Bounds,
    solid: Brep,
}

/// Zones that have one problem in plan.
pub(super) struct Tier {
    pub presence: Presence,
    pub zones: Vec<Zone>,
}

/// The tiers in which some layer of the scene's own wall stands.
pub(super) fn tiers(scene: &Scene) -> Result<Vec<Tier>, TooComplex> {
    let (tolerance, own) = (scene.tolerance(), &scene.walls[scene.own]);
    let mut zones = levels(scene)
        .windows(2)
        .map(|pair| Zone::level(&scene.bounds, [pair[0], pair[1]]))
        .collect();
    let clips: Vec<Vec<Clip>> = scene
        .walls
        .iter()
        .map(|wall| clips(&wall.member, &scene.bounds, |_| true))
        .collect();
    for clip in &clips[scene.own] {
        split(&mut zones, clip, tolerance)?;
        if clip.bands == ALL_BANDS {
            zones.retain(|zone| !zone.bounds.meets(&clip.bounds) || !clip.holds(&zone.middle()));
        }
    }
    zones.retain(|zone| presence(own, &clips[scene.own], &zone.middle()).contains(&true));
    for (index, wall) in scene
        .walls
        .iter()
        .enumerate()
        .filter(|(index, _)| *index != scene.own)
    {
        clips[index]
            .iter()
            .try_for_each(|clip| split(&mut zones, clip, tolerance))?;
        for piece in &wall.pieces {
            split(
                &mut zones,
                &Clip {
                    bands: ALL_BANDS,
                    planes: piece.lids.clone(),
                    bounds: scene.bounds,
                },
                tolerance,
            )?;
            if zones.len() * wall.pieces.len() > MOST_PIECES_IN_ZONES {
                return Err(TooComplex);
            }
        }
    }
    let mut tiers = Vec::<Tier>::new();
    for zone in zones {
        let middle = zone.middle();
        let found: Presence = scene
            .walls
            .iter()
            .zip(&clips)
            .map(|(wall, clips)| presence(wall, clips, &middle))
            .collect();
        match tiers.iter_mut().find(|tier| tier.presence == found) {
            Some(tier) => tier.zones.push(zone),
            None => tiers.push(Tier {
                presence: found,
                zones: vec![zone],
            }),
        }
    }
    Ok(tiers)
}

/// The heights, in order, at which some layer begins or ends.
fn levels(scene: &Scene) -> Vec<f64> {
    let heights = |wall: &Member| {
        (0..wall.bands.len())
            .flat_map(|band| wall.band_heights(band))
            .collect::<Vec<_>>()
    };
    let ([bottom, top], mut levels) = (
        scene.member(scene.own).heights,
        heights(scene.member(scene.own)),
    );
    // The wall's own come first, so that they are the ones kept of two that are as good as equal.
    for level in scene.walls.iter().flat_map(|wall| heights(&wall.member)) {
        if bottom < level
            && level < top
            && levels
                .iter()
                .all(|known| (known - level).abs() > scene.tolerance())
        {
            levels.push(level);
        }
    }
    levels.sort_by(f64::total_cmp);
    levels.dedup_by(|later, earlier| *later - *earlier <= scene.tolerance());
    levels
}

fn presence(wall: &Neighbour, clips: &[Clip], point: &Vec3) -> Vec<bool> {
    if wall.member.body().is_some() {
        return wall
            .pieces
            .iter()
            .map(|piece| piece.lids.iter().all(|lid| lid.distance(point) < 0.0))
            .collect();
    }

    let is_within = |[bottom, top]: [f64; 2]| bottom < point.z && point.z < top;
    let mut stands: Vec<bool> = (0..wall.count())
        .map(|band| is_within(wall.member.band_heights(band)))
        .collect();
    for clip in clips.iter().filter(|clip| clip.holds(point)) {
        let end = clip.bands.end.min(stands.len());
        stands[clip.bands.start..end].fill(false);
    }
    stands
}

/// Convex space that a wall lacks.
pub(super) struct Clip {
    bands: Range<usize>,
    pub planes: Vec<Plane>,
    pub bounds: Bounds,
}

impl Clip {
    fn holds(&self, point: &Vec3) -> bool {
        self.planes.iter().all(|plane| plane.distance(point) < 0.0)
    }
}

/// Those of a wall's clips that count and may reach into a box.
pub(super) fn clips(
    wall: &Member,
    bounds: &Bounds,
    counts: impl Fn(&ClipCell) -> bool,
) -> Vec<Clip> {
    let frame = wall.frame();
    let local = Bounds::around(bounds.corners().map(|corner| frame.local_point(corner)));
    let place = |ClipCell { bands, cell, .. }: &ClipCell| Clip {
        bands: bands.clone(),
        planes: cell
            .faces
            .iter()
            .map(|face| wall.place(&face.plane))
            .collect(),
        bounds: Bounds::around(cell.bounds.corners().map(|corner| frame.point(corner))),
    };
    wall.clips()
        .iter()
        .filter(|clip| counts(clip) && clip.cell.bounds.meets(&local))
        .map(place)
        .collect()
}

/// Splits each zone that is partly in `clip` into the part inside, and convex parts outside.
fn split(zones: &mut Vec<Zone>, clip: &Clip, tolerance: f64) -> Result<(), TooComplex> {
    for index in 0..zones.len() {
        let zone = &zones[index];
        let misses = |plane: &Plane| zone.depths(plane)[0] >= -tolerance;
        if !zone.bounds.meets(&clip.bounds) || clip.planes.iter().any(misses) {
            continue;
        }
        let (mut inside, mut outside) = (Some(zone.clone()), Vec::new());
        for plane in &clip.planes {
            if let Some(part) = inside.take_if(|part| part.depths(plane)[1] > tolerance) {
                outside.extend(part.behind(plane.flipped(), tolerance));
                inside = part.behind(*plane, tolerance);
            }
        }
        if let Some(inside) = inside {
            zones[index] = inside;
            zones.append(&mut outside);
        }
    }
    (zones.len() <= MOST_ZONES).then_some(()).ok_or(TooComplex)
}

impl Zone {
    fn level(around: &Bounds, heights: [f64; 2]) -> Self {
        let bounds = Bounds {
            min: around.min.xy().push(heights[0]),
            max: around.max.xy().push(heights[1]),
        };
        Self {
            heights,
            planes: Vec::new(),
            bounds,
            solid: Brep::cuboid(&bounds),
        }
    }

    fn behind(&self, plane: Plane, tolerance: f64) -> Option<Self> {
        let solid = self.solid.behind(plane, Label::default(), tolerance);
        let planes = self.planes.iter().copied().chain([plane]).collect();
        (!solid.is_empty()).then(|| Self {
            heights: self.heights,
            planes,
            bounds: solid.bounds(),
            solid,
        })
    }

    /// The least and the greatest distance from a plane.
    fn depths(&self, plane: &Plane) -> [f64; 2] {
        range_of(self.solid.vertices().map(|vertex| plane.distance(&vertex)))
    }

    fn middle(&self) -> Vec3 {
        self.solid.vertices().sum::<Vec3>() / self.solid.vertices().count() as f64
    }
}
