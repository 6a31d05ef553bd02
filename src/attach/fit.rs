//! A wall that follows surfaces, as a plain wall with a base, a height and clips.
//!
//! Joins need that wall, and they in turn move its ends. So it is fitted twice: for the joins with its ends
//! extended, and then for the build to the plan that the joins have given it. The second fit takes its faces
//! from the first.

use super::fitting::{COVERS_NONE, FitBasis, Fitting, Survey};
use super::limit::WallLimit;
use crate::footprint::PlanExtent;
use crate::geometry::tolerance::{NECK, WELD_REACH};
use crate::geometry::{Bounds, Tolerance, Vec3};
use crate::join::Trim;
use crate::layout::Layout;
use crate::solid::Clip;
use crate::wall::{Layer, LayerSetUsage, Note, Surface, Surfaces, Wall};

/// How far joins are expected to extend an end: this many times the distance from the axis to the farther face.
/// That is the mitre of walls which meet at about 10°.
const MITRE_REACH: f64 = 12.0;
/// But at least this many metres.
const LEAST_EXTENSION: f64 = 1.0;

/// A stand-in passes the room that it fills by this many metres, on the side that follows a surface.
const OVERSHOOT: f64 = 1.0;

/// A wall that is built otherwise than it is described: it follows a surface, or runs along a path.
#[derive(Clone, Debug)]
pub(crate) struct Follower {
    /// As it was given.
    pub described: Wall,
    /// As it is built and measured. [`fit`](Self::fit) makes it.
    pub fitted: Wall,
    pub attachment: Attachment,
}

/// What the fit for the joins leaves to that for the build.
#[derive(Clone, Debug, Default)]
pub(crate) struct Attachment {
    /// The bottom and the top that the joins see, up from the described base.
    joined_heights: [f64; 2],
    surveys: [Option<Survey>; 2],
    /// Those of a wall along a path. Each is fitted by itself.
    pub legs: Vec<Follower>,
}

impl Attachment {
    /// Also gives the wall as the joins are to see it.
    pub fn new(described: &Wall, surfaces: &Surfaces, tolerance: &Tolerance) -> (Self, Wall) {
        if described.has_legs() {
            return Self::of_path(described, surfaces, tolerance);
        }

        let reach = described.usage.offset.abs() + described.usage.thickness();
        let basis = FitBasis {
            extension: (MITRE_REACH * reach).max(LEAST_EXTENSION),
            is_for_joins: true,
            ..FitBasis::DRAWN
        };
        let mut joined = described.clone();
        let Outcome { heights, surveys } = fit(&mut joined, surfaces, &basis, tolerance);

        let attachment = Self {
            joined_heights: heights,
            surveys,
            legs: Vec::new(),
        };
        (attachment, joined)
    }

    /// A bad path gets no legs, and the build says why.
    fn of_path(described: &Wall, surfaces: &Surfaces, tolerance: &Tolerance) -> (Self, Wall) {
        let legs = described.plain_legs(tolerance).unwrap_or_default();
        let follow = |leg: Wall| {
            let (attachment, joined) = Self::new(&leg, surfaces, tolerance);
            (Follower::new(leg, attachment), joined)
        };
        let (legs, joined) = legs.into_iter().map(follow).unzip();

        let attachment = Self {
            legs,
            ..Self::default()
        };
        (attachment, with_legs(described, joined))
    }
}

impl Follower {
    pub fn new(described: Wall, attachment: Attachment) -> Self {
        Self {
            described,
            fitted: Wall::empty(""),
            attachment,
        }
    }

    /// The wall as it is to be built, once the joins have given it a trim.
    pub fn fit(&self, surfaces: &Surfaces, trim: &Trim, tolerance: &Tolerance) -> Wall {
        let attachment = &self.attachment;
        if self.described.has_legs() {
            let fit = |(index, leg): (usize, &Self)| {
                leg.fit(surfaces, trim.legs.get(index).unwrap_or(trim), tolerance)
            };
            let legs = attachment.legs.iter().enumerate().map(fit).collect();
            return with_legs(&self.described, legs);
        }

        let basis = FitBasis {
            trim,
            joined_heights: Some(attachment.joined_heights),
            surveys: &attachment.surveys,
            ..FitBasis::DRAWN
        };
        let mut fitted = self.described.clone();
        fit(&mut fitted, surfaces, &basis, tolerance);
        fitted
    }
}

/// A surface that covers any leg covers the wall.
fn with_legs(described: &Wall, mut legs: Vec<Wall>) -> Wall {
    let is_about_cover =
        |note: &Note| matches!(note, Note::Warning(text) if text.contains(COVERS_NONE));
    let mut shared = legs.first().map_or(Vec::new(), |leg| leg.notes.clone());
    shared.retain(|note| legs.iter().all(|leg| leg.notes.contains(note)));

    for leg in &mut legs {
        leg.notes
            .retain(|note| !is_about_cover(note) || shared.contains(note));
    }
    Wall {
        legs,
        follows: [None, None],
        ..described.clone()
    }
}

/// The clips with which the surfaces of a wall cut whatever lies in `room`, which is a box of distances along its
/// axis, to the left of that, and up from its base. They cut nothing where no face covers it.
pub(crate) fn surface_clips(
    described: &Wall,
    room: &Bounds,
    surfaces: &Surfaces,
    tolerance: &Tolerance,
) -> Vec<Clip> {
    let Some(layout) = Layout::of_frame(described, tolerance) else {
        return Vec::new();
    };

    // One layer fills the room, with as much to spare as the wall leans over its height.
    let lean = (layout.rise.xy() / layout.rise.z).norm() * room.min.z.abs().max(room.max.z.abs());
    let layer = Layer::new("", room.max.y - room.min.y + 2.0 * lean);
    let layer = layer.with_end_offsets(
        room.min.x - lean,
        room.max.x + lean - layout.alignment.length,
    );

    // For each side, a wall that fills the room and passes it there, and has the described wall's other end.
    let mut clips = Vec::new();
    for limit in WallLimit::BOTH {
        let side = limit.index();
        let surface = described.follows[side]
            .as_deref()
            .and_then(|name| surfaces.get(name));
        let Some(reach) = surface.map(Surface::bounds) else {
            continue;
        };
        let base = layout.frame.origin.z;
        let is_clear = match limit {
            WallLimit::Bottom => reach.max.z < base + room.min.z,
            WallLimit::Top => reach.min.z > base + room.max.z,
        };
        if is_clear && layout.frame.is_level() {
            continue;
        }

        let [bottom, top] = match limit {
            WallLimit::Bottom => [room.min.z.min(0.0) - OVERSHOOT, layout.rise.z],
            WallLimit::Top => [0.0, room.max.z.max(0.0) + OVERSHOOT],
        };
        let mut stand_in = Wall {
            placement: described.placement,
            axis: described.axis,
            usage: LayerSetUsage::new([layer.clone()]).with_offset(room.min.y - lean),
            base: described.base + bottom,
            height: Some(top - bottom),
            ..Wall::empty("")
        };
        stand_in.follows[side].clone_from(&described.follows[side]);

        let base = stand_in.base;
        let heights = fit(&mut stand_in, surfaces, &FitBasis::DRAWN, tolerance).heights;
        let up = Vec3::z() * limit.up();
        clips.append(&mut stand_in.clips);
        clips.push(Clip::plane(Vec3::z() * (base + heights[side]), up));
    }
    clips
}

/// What a fit has found out.
#[derive(Default)]
struct Outcome {
    /// Those that the wall is extruded between.
    heights: [f64; 2],
    surveys: [Option<Survey>; 2],
}

/// Turns a wall as it is described into a plain one.
fn fit(wall: &mut Wall, surfaces: &Surfaces, basis: &FitBasis, tolerance: &Tolerance) -> Outcome {
    let mut outcome = Outcome::default();
    if wall.follows == [None, None] {
        return outcome;
    }

    // A name that is left fails the wall.
    let followed = wall.follows.each_mut().map(|name| {
        let surface = surfaces.get(name.as_deref()?)?;
        Some((name.take()?, surface))
    });

    // Surfaces only cut sweeps, and that is done as those are made.
    if wall.is_swept_alone() {
        return outcome;
    }
    let Ok(layout) = Layout::new(wall, tolerance) else {
        return outcome;
    };

    let nominal = [0.0, layout.rise.z];
    outcome.heights = nominal;
    let is_upright = layout.frame.is_level() && nominal[1] > 0.0;
    if !wall.is_layered() || !is_upright {
        let reason = "only layers that are extruded upward from a level axis can follow a surface";
        wall.notes.push(Note::Unapplied(format!(
            "its `top` or `bottom` was not applied: {reason}"
        )));
        return outcome;
    }

    let extent = PlanExtent::new(wall, &layout, basis.trim);
    let Outcome { heights, surveys } = &mut outcome;
    for (limit, followed) in WallLimit::BOTH.into_iter().zip(followed) {
        let Some((name, surface)) = followed else {
            continue;
        };
        let mut fitting = Fitting {
            wall,
            layout: &layout,
            limit,
            name: &name,
            basis,
            extent: &extent,
            tolerance,
        };
        let (height, survey) = fitting.follow(surface);
        heights[limit.index()] = height;
        surveys[limit.index()] = survey;
    }

    // A bottom above the top leaves nothing, and the clips see to that.
    if heights[1] - heights[0] <= WELD_REACH * tolerance.length {
        wall.clips.push(Clip::plane(
            layout.own.point(Vec3::z() * heights[1]),
            Vec3::z(),
        ));
        heights[1] = heights[0] + nominal[1];
    }
    stretch(wall, &layout, *heights, tolerance.length);
    outcome
}

/// Extrudes the wall between two heights above its base, and leaves its openings where they are.
fn stretch(wall: &mut Wall, layout: &Layout, [mut bottom, mut top]: [f64; 2], tolerance: f64) {
    // A leaning wall's base says where its axis is, so only its layers can start elsewhere, or end under that.
    if layout.leans() {
        let height = if top > NECK * tolerance {
            top
        } else {
            layout.rise.z
        };
        let shifts = [bottom, top - height];
        if shifts != [0.0; 2] {
            wall.usage = wall.usage.changed(|_, layer| {
                layer.vertical_offsets[0] += shifts[0];
                layer.vertical_offsets[1] += shifts[1];
            });
        }
        bottom = 0.0;
        top = height;
    }

    wall.base += bottom;
    wall.height = wall
        .height
        .map(|height| (top - bottom) * (height / layout.rise.z));
    for opening in &mut wall.openings {
        if let Some(place) = opening.place_mut() {
            *place.sill -= bottom;
        }
    }
}
