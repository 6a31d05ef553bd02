//! A wall that follows surfaces, as a plain wall with a base, a height and clips.
//!
//! Joins need that wall, and they in turn move its ends. So it is fitted twice: for the joins with its ends
//! extended, and then for the build to the plan that the joins have given it.

use std::ops::Range;

use super::clipping::{Ceiling, Cut};
use super::convex::{self, Convex, Linear, behind_all, sides};
use super::cover::{Cover, Warp};
use super::envelope;
use super::region::Region;
use crate::geometry::tolerance::WELD_REACH;
use crate::geometry::{Bounds, Profile, Tolerance, Vec2, Vec3};
use crate::join::Trim;
use crate::layout::Layout;
use crate::solid::Clip;
use crate::wall::{BandClip, FittedSide, Layer, LayerSetUsage, Note, Surface, Surfaces, Wall};

/// How far joins are expected to extend an end: this many times the distance from the axis to the farther face,
/// and at least this many metres. That is the mitre of walls which meet at about 10°.
const EXTENSION: (f64, f64) = (12.0, 1.0);

const SIDES: [&str; 2] = ["bottom", "top"];

/// What a warning says of a surface that is nowhere over a wall.
const COVERS_NONE: &str = "covers none of the wall";

/// A wall that is built otherwise than it is described: it follows a surface, or runs along a path.
#[derive(Clone, Debug)]
pub(crate) struct Follower {
    /// As it was given.
    pub described: Wall,
    /// As it is built and measured. [`fit`](Self::fit) makes it.
    pub fitted: Wall,
    /// The bottom and the top that the joins see, up from the described base.
    joined_heights: [f64; 2],
    /// Those of a wall along a path. Each is fitted by itself.
    pub legs: Vec<Self>,
}

impl Follower {
    /// Also gives the wall as the joins are to see it.
    pub fn new(described: Wall, surfaces: &Surfaces, tolerance: &Tolerance) -> (Self, Wall) {
        if described.has_legs() {
            return Self::of_path(described, surfaces, tolerance);
        }
        let reach = described.usage.offset.abs() + described.usage.thickness();
        let plan = Plan {
            trim: Trim::NONE,
            extension: (EXTENSION.0 * reach).max(EXTENSION.1),
            heights: None,
            is_for_joins: true,
        };
        let (joined, joined_heights) = fit(&described, surfaces, &plan, tolerance);
        (
            Self {
                described,
                fitted: Wall::empty(""),
                joined_heights,
                legs: Vec::new(),
            },
            joined,
        )
    }

    /// A bad path gets no legs, and the build says why.
    fn of_path(described: Wall, surfaces: &Surfaces, tolerance: &Tolerance) -> (Self, Wall) {
        let legs = described.plain_legs(tolerance).unwrap_or_default();
        let follow = |leg: Wall| Self::new(leg, surfaces, tolerance);
        let (legs, joined) = legs.into_iter().map(follow).unzip();

        let joined = with_legs(&described, joined);
        let follower = Self {
            described,
            fitted: Wall::empty(""),
            joined_heights: [0.0; 2],
            legs,
        };
        (follower, joined)
    }

    /// The wall as it is to be built with this trim.
    pub fn fit(&self, surfaces: &Surfaces, trim: &Trim, tolerance: &Tolerance) -> Wall {
        if self.described.has_legs() {
            let fit = |(index, leg): (usize, &Self)| {
                leg.fit(
                    surfaces,
                    trim.legs.get(index).unwrap_or(Trim::NONE),
                    tolerance,
                )
            };
            return with_legs(
                &self.described,
                self.legs.iter().enumerate().map(fit).collect(),
            );
        }

        // Notches and infills are measured on the wall that the joins saw.
        let is_prism = trim.notches.is_empty() && trim.infills.is_empty();
        let plan = Plan {
            trim,
            extension: 0.0,
            heights: (!is_prism).then_some(self.joined_heights),
            is_for_joins: false,
        };
        fit(&self.described, surfaces, &plan, tolerance).0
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
    let lean = (layout.rise.xy() / layout.rise.z).norm() * room.min.z.abs().max(room.max.z.abs());
    let layer = Layer::new("", room.max.y - room.min.y + 2.0 * lean);
    let layer = layer.with_end_offsets(
        room.min.x - lean,
        room.max.x + lean - layout.alignment.length,
    );
    let plan = Plan {
        trim: Trim::NONE,
        extension: 0.0,
        heights: None,
        is_for_joins: false,
    };

    // For each side, a wall that fills the room and passes it there, and has the described wall's other end.
    let nominal = [
        [room.min.z.min(0.0) - 1.0, layout.rise.z],
        [0.0, room.max.z.max(0.0) + 1.0],
    ];
    let mut clips = Vec::new();
    for side in (0..2).filter(|&side| described.follows[side].is_some()) {
        let [bottom, top] = nominal[side];
        let mut stand_in = Wall {
            placement: described.placement,
            axis: described.axis,
            usage: LayerSetUsage::new([layer.clone()]).with_offset(room.min.y - lean),
            base: described.base + bottom,
            height: Some(top - bottom),
            ..Wall::empty("")
        };
        stand_in.follows[side].clone_from(&described.follows[side]);

        let (mut fitted, heights) = fit(&stand_in, surfaces, &plan, tolerance);
        let up = Vec3::z() * [-1.0, 1.0][side];
        clips.append(&mut fitted.clips);
        clips.push(Clip::plane(Vec3::z() * (stand_in.base + heights[side]), up));
    }
    clips
}

/// What a wall is fitted over.
struct Plan<'a> {
    trim: &'a Trim,
    extension: f64,
    /// The heights to extrude between, if they are not free.
    heights: Option<[f64; 2]>,
    is_for_joins: bool,
}

/// Also gives the heights that the wall is extruded between.
fn fit(
    described: &Wall,
    surfaces: &Surfaces,
    plan: &Plan,
    tolerance: &Tolerance,
) -> (Wall, [f64; 2]) {
    let mut wall = described.clone();
    // A name that is left fails the wall.
    let followed = wall.follows.each_mut().map(|name| {
        let found = surfaces.get_key_value(name.as_deref()?)?;
        *name = None;
        Some(found)
    });
    // Surfaces only cut sweeps, and that is done as those are made.
    if described.follows == [None, None] || wall.is_swept_alone() {
        return (wall, [0.0; 2]);
    }
    let Ok(layout) = Layout::new(&wall, tolerance) else {
        return (wall, [0.0; 2]);
    };
    let nominal = [0.0, layout.rise.z];
    let is_upright =
        layout.frame.axis(2).xy().amax() < 1e-9 && layout.frame.axis(2).z > 0.0 && nominal[1] > 0.0;
    if !wall.is_layered() || !is_upright {
        let reason = "only layers that are extruded upward from a level axis can follow a surface";
        wall.notes.push(Note::Unapplied(format!(
            "its `top` or `bottom` was not applied: {reason}"
        )));
        return (wall, nominal);
    }
    let mut heights = nominal;
    for (side, (name, surface)) in followed
        .into_iter()
        .enumerate()
        .filter_map(|(side, it)| Some((side, it?)))
    {
        let mut fitting = Fitting {
            wall: &mut wall,
            layout: &layout,
            side,
            name,
            plan,
            tolerance,
        };
        heights[side] = fitting.follow(surface);
    }
    // A bottom above the top leaves nothing, and the clips see to that.
    if heights[1] - heights[0] <= WELD_REACH * tolerance.length {
        wall.clips.push(Clip::plane(
            layout.own.point(Vec3::z() * heights[1]),
            Vec3::z(),
        ));
        heights[1] = heights[0] + nominal[1];
    }
    stretch(&mut wall, &layout, heights);
    (wall, heights)
}

/// The fitting of one side. A bottom is a top upside down: its heights are negated on the way in and out.
struct Fitting<'a> {
    wall: &'a mut Wall,
    layout: &'a Layout,
    side: usize,
    name: &'a str,
    plan: &'a Plan<'a>,
    tolerance: &'a Tolerance,
}

/// Neighbouring bands that keep one distance from the surface.
struct Step {
    bands: Range<usize>,
    /// How far past the surface they reach.
    rise: f64,
}

impl<'a> Fitting<'a> {
    fn up(&self) -> f64 {
        [-1.0, 1.0][self.side]
    }

    /// Adds the clips, and gives the height to extrude to.
    fn follow(&mut self, surface: &Surface) -> f64 {
        let region = self.region(surface, self.plan.trim, self.plan.extension);
        let cover = self.cover(surface, &region);
        let ceiling = self.ceiling(surface, &region, &cover);

        let fixed = self.plan.heights.map(|it| it[self.side] * self.up());
        let top = fixed.unwrap_or_else(|| ceiling.top());
        if ceiling.peak() > top + self.tolerance.length {
            let name = self.name;
            let text = format!(
                "a join extends the wall so far that its end does not reach the surface {name:?}"
            );
            self.wall.notes.push(Note::Unapplied(text));
        }

        let first_clip = self.wall.clips.len();
        self.cut_back(&ceiling, top, &region);
        if self.plan.is_for_joins {
            self.record(&cover, &ceiling, first_clip..self.wall.clips.len());
        }
        top * self.up()
    }

    /// The wall's other end, and its own as given.
    fn floor_and_nominal(&self) -> [f64; 2] {
        let height = self.layout.rise.z;
        [[-height, 0.0], [0.0, height]][self.side]
    }

    fn cover(&self, surface: &Surface, region: &Region) -> Cover {
        let [floor, _] = self.floor_and_nominal();
        Cover::new(region, surface, self.up(), floor, self.tolerance.length)
    }

    /// Lets the joins see which walls follow the same faces, so that they need not compare their clips.
    fn record(&mut self, cover: &Cover, ceiling: &Ceiling, clips: Range<usize>) {
        let Some(free_floors) = cover.free_floors() else {
            return;
        };
        let base = self.layout.frame.origin.z * self.up();
        let [floor, nominal] = self.floor_and_nominal().map(|z| base + z);

        let is_straight = self.layout.alignment.bend.is_none();
        let along = |range| {
            if is_straight {
                range
            } else {
                [f64::MIN, f64::MAX]
            }
        };
        let side = FittedSide {
            surface: self.name.into(),
            clips,
            floor,
            free_floors: free_floors.map(|z| base + z),
            nominal,
            uncovered: ceiling.uncovered().map(along).collect(),
        };
        self.wall.fit.get_or_insert_default().sides[self.side] = Some(side);
    }

    fn region(&self, surface: &Surface, trim: &Trim, extension: f64) -> Region<'a> {
        let layout = self.layout;
        let mut region = Region::new(self.wall, layout, trim, extension, self.tolerance);
        if self.wall.slant.is_some() {
            let bounds = surface.bounds();
            let base = layout.frame.origin.z;
            region.lean_through([
                (bounds.min.z - base).min(0.0),
                (bounds.max.z - base).max(layout.rise.z),
            ]);
        }
        region
    }

    fn ceiling(&mut self, surface: &Surface, region: &Region, cover: &Cover) -> Ceiling {
        let tolerance = self.tolerance.length;
        let [_, nominal] = self.floor_and_nominal();

        let (faces, warp) = cover.faces(|| self.region(surface, Trim::NONE, 0.0).parts);
        let pieces = envelope::lowest(region.parts.clone(), &faces, tolerance);
        let ceiling = Ceiling::new(pieces, nominal, tolerance);

        let name = self.name;
        if ceiling.covers_nothing() {
            let side = SIDES[self.side];
            let place = ["below its top", "above its base"][self.side];
            let text =
                format!("the surface {name:?} {COVERS_NONE} {place}, so its {side} stays as given");
            self.wall.notes.push(Note::Warning(text));
        } else if let Some(Warp { face, distance }) = warp {
            let text = format!(
                "face {face} of the surface {name:?} is {distance:.3} m off flat, and was split into triangles"
            );
            self.wall.notes.push(Note::Warning(text));
        }
        ceiling
    }

    /// Cuts a wall that is extruded to `top` back to the ceiling. Each layer keeps its own offset from both.
    fn cut_back(&mut self, ceiling: &Ceiling, top: f64, region: &Region) {
        let side = self.side;
        let mut steps = self.steps();
        let has_offsets = steps.iter().any(|step| step.rise != 0.0);

        // A level ceiling needs no clip for the layers, which are extruded to it. But a projection may stand higher.
        if !self.wall.projections.is_empty() && !ceiling.covers_nothing() {
            let highest = steps.iter().map(|it| it.rise).fold(0.0, f64::max);
            let lid = Cut {
                plane: Linear::level(top.min(ceiling.peak())),
                boundary: None,
                anchor: Vec2::zeros(),
            };
            let clip = self.clip(&lid, highest, None);
            self.wall.clips.push(clip);
        }

        // Under a level ceiling the offsets themselves can do it.
        if has_offsets && ceiling.is_level() {
            let shift = (ceiling.peak() - top) * self.up();
            let usage = &self.wall.usage;
            self.wall.usage = usage.changed(|_, layer| layer.vertical_offsets[side] += shift);
            return;
        }
        // A step's plan would move with the height.
        if steps.len() > 1 && self.wall.slant.is_some() {
            self.drop_offsets();
            steps = self.steps();
        }

        // The highest step's clips harm no other, and so need not keep to its plan.
        let highest = steps.iter().map(|it| it.rise).reduce(f64::max);
        let highest = highest.unwrap_or(0.0);
        for cut in ceiling.cuts(top) {
            for step in steps.iter().filter(|step| step.rise < highest) {
                self.cut_step(&cut, step, region);
            }
            let clip = self.clip(&cut, highest, cut.boundary.clone());
            self.wall.clips.push(clip);
        }
    }

    fn steps(&self) -> Vec<Step> {
        let mut steps = Vec::<Step>::new();
        for (index, band) in self.layout.bands.iter().enumerate() {
            let layer = &self.wall.usage.layers[band.layer];
            let rise = layer.vertical_offsets[self.side] * self.up();
            match steps.last_mut().filter(|last| last.rise == rise) {
                Some(last) => last.bands.end = index + 1,
                None => steps.push(Step {
                    bands: index..index + 1,
                    rise,
                }),
            }
        }
        steps
    }

    fn drop_offsets(&mut self) {
        let side = self.side;
        let usage = &self.wall.usage;
        self.wall.usage = usage.changed(|_, layer| layer.vertical_offsets[side] = 0.0);

        let text = format!(
            "its layers' {} offsets were not applied: it leans, and {:?} is not level over it",
            SIDES[side], self.name
        );
        self.wall.notes.push(Note::Unapplied(text));
    }

    /// Joins are told which bands a clip is for. For the build it is bounded by their plan.
    fn cut_step(&mut self, cut: &Cut, step: &Step, region: &Region) {
        if self.plan.is_for_joins {
            let clip = self.clip(cut, step.rise, cut.boundary.clone());
            let bands = step.bands.clone();
            let fit = self.wall.fit.get_or_insert_default();
            fit.band_clips.push(BandClip { bands, clip });
            return;
        }

        // The outermost bands may have filled pockets beyond their faces.
        let bands = &self.layout.bands;
        let before = step.bands.start.checked_sub(1).map(|it| bands[it].high);
        let after = bands.get(step.bands.end).map(|band| band.low);
        let across = [
            before.unwrap_or(region.across[0]),
            after.unwrap_or(region.across[1]),
        ];

        for facet in region.strip(across) {
            let limits = cut.boundary.iter().flat_map(|boundary| sides(boundary));
            let boundary = behind_all(facet, limits);
            if boundary.len() >= 3 && convex::width(&boundary) > self.tolerance.length {
                let clip = self.clip(cut, step.rise, Some(convex::straightened(boundary)));
                self.wall.clips.push(clip);
            }
        }
    }

    /// The plane of `cut`, moved on by `rise`.
    fn clip(&self, cut: &Cut, rise: f64, boundary: Option<Convex>) -> Clip {
        let own = &self.layout.own;
        let Cut { plane, anchor, .. } = cut;
        let point = anchor.push((plane.at(anchor) + rise) * self.up());
        let normal = (-plane.gradient).push(self.up());

        let clip = Clip::plane(own.point(point), own.vector(normal));
        match boundary {
            Some(corners) => clip.within_frame(Profile::polygon(corners), *own),
            None => clip,
        }
    }
}

/// Extrudes the wall between two heights above its base, and leaves its openings where they are.
fn stretch(wall: &mut Wall, layout: &Layout, [mut bottom, top]: [f64; 2]) {
    // A slanted wall's base says where its axis is, so only its layers can reach down.
    if wall.slant.is_some() && bottom != 0.0 {
        wall.usage = wall
            .usage
            .changed(|_, layer| layer.vertical_offsets[0] += bottom);
        bottom = 0.0;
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
