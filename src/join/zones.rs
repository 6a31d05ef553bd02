//! Splits the space of a junction into convex zones, in each of which the same layers stand.
//!
//! ```text
//!   ┌───────────┐
//!   │ high wall │             only the high wall stands
//!   │ - - - - - ├──────────┐
//!   │           │ low wall │  both stand
//!   └───────────┴──────────┘
//! ```
//!
//! Within a zone the junction is a problem in plan alone. Zones part at the bottom and the top of each layer, and at
//! the planes of clips and of the pieces of bodies.

use std::ops::Range;

use smallvec::SmallVec;

use super::body::Piece;
use super::clips::{ALL_BANDS, ClipCell, IgnoredSides};
use super::member::Member;
use super::scene::{Neighbour, Scene};
use super::thresholds::{MOST_PIECES_IN_ZONES, MOST_ZONES, TooComplex};
use crate::geometry::interval::{common, range_of};
use crate::geometry::tolerance::NOISE;
use crate::geometry::{Bounds, Plane, Vec2, Vec3};
use crate::solid::{Brep, Label};

/// A plane is level if its normal is this near to upright.
pub(super) const MOST_TILT: f64 = 1e-12;

/// By wall of the scene, and by band or piece: whether it stands there, after its clips.
pub(super) type Presence = Vec<Stands>;
pub(super) type Stands = SmallVec<[bool; 16]>;

/// The space between two heights, as far as it lies behind all the planes.
#[derive(Clone)]
pub(super) struct Zone {
    pub heights: [f64; 2],
    pub planes: Vec<Plane>,
    pub bounds: Bounds,
    /// A zone without planes is its box, and has none.
    solid: Option<Brep>,
}

/// Zones that have one problem in plan.
pub(super) struct Tier {
    pub presence: Presence,
    pub zones: Vec<Zone>,
}

/// The tiers in which some layer of the scene's own wall stands.
pub(super) fn tiers(scene: &Scene) -> Result<Vec<Tier>, TooComplex> {
    let clips_of = |wall: &Neighbour| clips(&wall.member, &scene.bounds, scene.is_shared);
    let clips: Vec<Vec<PlacedClip>> = scene.walls.iter().map(clips_of).collect();

    let mut zones = zones_of_own_wall(scene, &clips[scene.own])?;
    for other in (0..scene.walls.len()).filter(|&wall| wall != scene.own) {
        for clip in &clips[other] {
            split(&mut zones, clip, scene.tolerance())?;
        }
        split_by_pieces(&mut zones, scene, &scene.walls[other].pieces)?;
    }

    // No layer begins or ends within a zone, so any one point tells which stand there.
    let mut tiers = Vec::<Tier>::new();
    for zone in zones {
        let middle = zone.middle();
        let walls = scene.walls.iter().zip(&clips);
        let presence: Presence = walls
            .map(|(wall, clips)| presence(wall, clips, &middle))
            .collect();
        match tiers.iter_mut().find(|tier| tier.presence == presence) {
            Some(tier) => tier.zones.push(zone),
            None => tiers.push(Tier {
                presence,
                zones: vec![zone],
            }),
        }
    }
    // Walls that lean are solved over all the heights of a tier's zones, so those stay as small as they are.
    if !scene.leans() {
        unite_slabs(scene, &mut tiers);
    }
    Ok(tiers)
}

/// Gives a tier each slab whole in which no other has a zone. The own wall's clips take the rest of it anyway.
fn unite_slabs(scene: &Scene, tiers: &mut [Tier]) {
    for index in 0..tiers.len() {
        let mut zones = std::mem::take(&mut tiers[index].zones);
        let has_others = |heights: [f64; 2]| {
            let mut others = tiers.iter().flat_map(|tier| &tier.zones);
            others.any(|zone| zone.heights == heights)
        };

        let mut united = Vec::new();
        zones.retain_mut(|zone| {
            if zone.planes.is_empty() || has_others(zone.heights) {
                return true;
            }
            let is_first = !united.contains(&zone.heights);
            if is_first {
                united.push(zone.heights);
                *zone = Zone::level(&scene.bounds, zone.heights);
            }
            is_first
        });
        tiers[index].zones = zones;
    }
}

/// The slabs between the scene's levels, as far as the own wall's clips leave any of its layers there.
fn zones_of_own_wall(scene: &Scene, clips: &[PlacedClip]) -> Result<Vec<Zone>, TooComplex> {
    let slab = |pair: &[f64]| Zone::level(&scene.bounds, [pair[0], pair[1]]);
    let mut zones = levels(scene).windows(2).map(slab).collect();

    for clip in clips {
        split(&mut zones, clip, scene.tolerance())?;
        // What is dropped at once need not be split by the next clip.
        if clip.bands == ALL_BANDS {
            zones.retain(|zone| !zone.bounds.meets(&clip.bounds) || !clip.holds(&zone.middle()));
        }
    }

    let own = &scene.walls[scene.own];
    zones.retain(|zone| presence(own, clips, &zone.middle()).contains(&true));
    Ok(zones)
}

/// Splits zones at the lids of a body's pieces. Their upright sides are left to the plan.
fn split_by_pieces(
    zones: &mut Vec<Zone>,
    scene: &Scene,
    pieces: &[Piece],
) -> Result<(), TooComplex> {
    for piece in pieces {
        let between_lids = PlacedClip {
            bands: ALL_BANDS,
            planes: piece.lids.clone(),
            bounds: scene.bounds,
        };
        split(zones, &between_lids, scene.tolerance())?;
        TooComplex::check(zones.len() * pieces.len(), MOST_PIECES_IN_ZONES)?;
    }
    Ok(())
}

/// The heights, in order, at which some layer begins or ends.
fn levels(scene: &Scene) -> Vec<f64> {
    fn heights(wall: &Member) -> impl Iterator<Item = f64> {
        (0..wall.bands.len()).flat_map(|band| wall.band_heights(band))
    }
    let own = scene.member(scene.own);
    let [bottom, top] = own.heights;
    let tolerance = scene.tolerance();

    // The wall's own come first, so that they are the ones kept of two that are as good as equal.
    let mut levels: Vec<f64> = heights(own).collect();
    for level in scene.walls.iter().flat_map(|wall| heights(&wall.member)) {
        let is_new = |known: &f64| (known - level).abs() > tolerance;
        if bottom < level && level < top && levels.iter().all(is_new) {
            levels.push(level);
        }
    }

    levels.sort_by(f64::total_cmp);
    levels.dedup_by(|later, earlier| *later - *earlier <= tolerance);
    levels
}

/// By band or piece of a wall: whether it stands in the zone that holds a point.
fn presence(wall: &Neighbour, clips: &[PlacedClip], point: &Vec3) -> Stands {
    if wall.member.body().is_some() {
        return wall
            .pieces
            .iter()
            .map(|piece| piece.lids.iter().all(|lid| lid.distance(point) < 0.0))
            .collect();
    }

    let is_within = |[bottom, top]: [f64; 2]| bottom < point.z && point.z < top;
    let mut stands: Stands = (0..wall.count())
        .map(|band| is_within(wall.member.band_heights(band)))
        .collect();
    for clip in clips.iter().filter(|clip| clip.holds(point)) {
        let end = clip.bands.end.min(stands.len());
        stands[clip.bands.start..end].fill(false);
    }
    stands
}

/// Convex space that some bands of a wall lack, placed as the wall is.
pub(super) struct PlacedClip {
    bands: Range<usize>,
    pub planes: Vec<Plane>,
    pub bounds: Bounds,
}

impl PlacedClip {
    fn holds(&self, point: &Vec3) -> bool {
        self.planes.iter().all(|plane| plane.distance(point) < 0.0)
    }
}

/// Those of a wall's clips that are not ignored and may reach into a box.
pub(super) fn clips(wall: &Member, bounds: &Bounds, ignored: IgnoredSides) -> Vec<PlacedClip> {
    if !wall.has_clips(ignored) {
        return Vec::new();
    }

    let frame = wall.frame();
    let local = Bounds::around(bounds.corners().map(|corner| frame.local_point(corner)));
    let place = |ClipCell { bands, cell }: &ClipCell| PlacedClip {
        bands: bands.clone(),
        planes: cell
            .faces
            .iter()
            .map(|face| wall.place(&face.plane))
            .collect(),
        bounds: Bounds::around(cell.bounds.corners().map(|corner| frame.point(corner))),
    };

    wall.clips(ignored)
        .filter(|clip| clip.cell.bounds.meets(&local))
        .map(place)
        .collect()
}

/// Splits each zone that is partly in `clip` into the part inside, and convex parts outside.
fn split(zones: &mut Vec<Zone>, clip: &PlacedClip, tolerance: f64) -> Result<(), TooComplex> {
    for index in 0..zones.len() {
        let zone = &zones[index];
        let misses = |plane: &Plane| zone.depths(plane)[0] >= -tolerance;
        if !zone.bounds.meets(&clip.bounds) || clip.planes.iter().any(misses) {
            continue;
        }

        // Each plane peels one part off what may still be inside.
        let mut inside = Some(zone.clone());
        let mut outside = Vec::new();
        for plane in &clip.planes {
            if let Some(part) = inside.take_if(|part| part.depths(plane)[1] > tolerance) {
                outside.extend(part.behind(plane.flipped(), tolerance));
                inside = part.behind(*plane, tolerance);
            }
        }

        // If nothing is left, the clip misses the zone, which stays whole.
        if let Some(inside) = inside {
            zones[index] = inside;
            zones.append(&mut outside);
        }
    }
    TooComplex::check(zones.len(), MOST_ZONES)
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
            solid: None,
        }
    }

    fn behind(&self, plane: Plane, tolerance: f64) -> Option<Self> {
        if self.solid.is_none() && plane.normal.xy().amax() <= MOST_TILT {
            return self.behind_level(plane, tolerance);
        }

        let cut = |solid: &Brep| solid.behind(plane, Label::default(), tolerance);
        let solid = self
            .solid
            .as_ref()
            .map_or_else(|| cut(&Brep::cuboid(&self.bounds)), cut);
        let planes = self.planes.iter().copied().chain([plane]).collect();
        (!solid.is_empty()).then(|| Self {
            heights: self.heights,
            planes,
            bounds: solid.bounds(),
            solid: Some(solid),
        })
    }

    /// A level plane leaves a box a box, and the build takes heights quicker than planes.
    fn behind_level(&self, plane: Plane, tolerance: f64) -> Option<Self> {
        let middle = self.middle();
        let level = middle.z - plane.distance(&middle) / plane.normal.z;
        let kept = match plane.normal.z > 0.0 {
            true => common(self.heights, [f64::MIN, level]),
            false => common(self.heights, [level, f64::MAX]),
        };
        (kept[1] - kept[0] > tolerance).then(|| Self::level(&self.bounds, kept))
    }

    /// Those of its planes that cut an upright prism. `None` if one of them leaves nothing of it.
    pub fn planes_through(
        &self,
        outline: &[Vec2],
        heights: [f64; 2],
        tolerance: f64,
    ) -> Option<Vec<Plane>> {
        let noise = NOISE * tolerance;
        let mut cutting = Vec::new();
        for plane in &self.planes {
            let corners = outline.iter().flat_map(|it| heights.map(|z| it.push(z)));
            let [least, most] = range_of(corners.map(|corner| plane.distance(&corner)));
            (least < -noise).then_some(())?;
            cutting.extend((most > noise).then_some(plane));
        }
        Some(cutting)
    }

    /// The least and the greatest distance from a plane.
    fn depths(&self, plane: &Plane) -> [f64; 2] {
        match &self.solid {
            Some(solid) => range_of(solid.vertices().map(|vertex| plane.distance(&vertex))),
            None => range_of(self.bounds.corners().map(|corner| plane.distance(&corner))),
        }
    }

    fn middle(&self) -> Vec3 {
        match &self.solid {
            Some(solid) => solid.vertices().sum::<Vec3>() / solid.vertices().count() as f64,
            None => (self.bounds.min + self.bounds.max) / 2.0,
        }
    }
}
