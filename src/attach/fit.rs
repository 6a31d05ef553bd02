//! A wall that follows surfaces, as a plain wall with a base, a height and clips.
//!
//! Joins need that wall, and they in turn move its ends. So it is fitted twice: for the joins with its ends
//! extended, and then for the build to the plan that the joins have given it.

use super::clipping::{Ceiling, Cut};
use super::envelope;
use super::region::Region;
use crate::geometry::tolerance::WELD_REACH;
use crate::geometry::{Profile, Tolerance, Vec3};
use crate::join::Trim;
use crate::layout::Layout;
use crate::solid::Clip;
use crate::wall::{Note, Surface, Surfaces, Void, Wall};

/// How far joins are expected to extend an end: this many times the distance from the axis to the farther face,
/// and at least this many metres. That is the mitre of walls which meet at about 10°.
const EXTENSION: (f64, f64) = (12.0, 1.0);

const SIDES: [&str; 2] = ["bottom", "top"];

/// A wall whose top or bottom follows a surface.
#[derive(Clone, Debug)]
pub(crate) struct Follower {
    /// As it was given.
    pub described: Wall,
    /// As it is built and measured. [`fit`](Self::fit) makes it.
    pub fitted: Wall,
    /// The bottom and the top that the joins see, up from the described base.
    joined_heights: [f64; 2],
}

impl Follower {
    /// Also gives the wall as the joins are to see it.
    pub fn new(described: Wall, surfaces: &Surfaces, tolerance: &Tolerance) -> (Self, Wall) {
        let reach = described.usage.offset.abs() + described.usage.thickness();
        let plan = Plan {
            trim: Trim::NONE,
            extension: (EXTENSION.0 * reach).max(EXTENSION.1),
            heights: None,
        };
        let (joined, joined_heights) = fit(&described, surfaces, &plan, tolerance);
        (
            Self {
                described,
                fitted: Wall::empty(""),
                joined_heights,
            },
            joined,
        )
    }

    /// The wall as it is to be built with this trim.
    pub fn fit(&self, surfaces: &Surfaces, trim: &Trim, tolerance: &Tolerance) -> Wall {
        // Notches and infills are measured on the wall that the joins saw.
        let is_prism = trim.notches.is_empty() && trim.infills.is_empty();
        let plan = Plan {
            trim,
            extension: 0.0,
            heights: (!is_prism).then_some(self.joined_heights),
        };
        fit(&self.described, surfaces, &plan, tolerance).0
    }
}

/// What a wall is fitted over.
struct Plan<'a> {
    trim: &'a Trim,
    extension: f64,
    /// The heights to extrude between, if they are not free.
    heights: Option<[f64; 2]>,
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
            tolerance,
        };
        let ceiling = fitting.ceiling(surface, plan);
        heights[side] = fitting.cut_back(&ceiling, plan.heights.map(|heights| heights[side]));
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
    tolerance: &'a Tolerance,
}

impl Fitting<'_> {
    fn up(&self) -> f64 {
        [-1.0, 1.0][self.side]
    }

    fn ceiling(&mut self, surface: &Surface, plan: &Plan) -> Ceiling {
        let (layout, tolerance, name) = (self.layout, self.tolerance.length, self.name);
        let mut region = Region::new(self.wall, layout, plan.trim, plan.extension, self.tolerance);
        if self.wall.slant.is_some() {
            let (bounds, base) = (surface.bounds(), layout.frame.origin.z);
            region.lean_through([
                (bounds.min.z - base).min(0.0),
                (bounds.max.z - base).max(layout.rise.z),
            ]);
        }
        let [floor, nominal] = if self.side == 0 {
            [-layout.rise.z, 0.0]
        } else {
            [0.0, layout.rise.z]
        };
        let (faces, warped) = region.faces(surface, self.up(), floor, tolerance);
        let ceiling = Ceiling::new(
            envelope::lowest(region.parts, &faces, tolerance),
            nominal,
            tolerance,
        );
        if ceiling.covers_nothing() {
            let (side, place) = (
                SIDES[self.side],
                ["below its top", "above its base"][self.side],
            );
            let text = format!(
                "the surface {name:?} covers none of the wall {place}, so its {side} stays as given"
            );
            self.wall.notes.push(Note::Warning(text));
        } else if let Some((face, warp)) = warped {
            let text = format!(
                "face {face} of the surface {name:?} is {warp:.3} m off flat, and was split into triangles"
            );
            self.wall.notes.push(Note::Warning(text));
        }
        ceiling
    }

    /// Adds the clips, and gives the height to extrude to.
    fn cut_back(&mut self, ceiling: &Ceiling, fixed: Option<f64>) -> f64 {
        let (side, up, name) = (self.side, self.up(), self.name);
        let top = fixed.map_or_else(|| ceiling.top(), |height| height * up);
        if ceiling.peak() > top + self.tolerance.length {
            let text = format!(
                "a join extends the wall so far that its end does not reach the surface {name:?}"
            );
            self.wall.notes.push(Note::Unapplied(text));
        }
        if self
            .wall
            .usage
            .layers
            .iter()
            .any(|layer| layer.vertical_offsets[side] != 0.0)
        {
            if ceiling.is_level() {
                let shift = (ceiling.peak() - top) * up;
                self.wall.usage = self
                    .wall
                    .usage
                    .changed(|_, layer| layer.vertical_offsets[side] += shift);
                return top * up;
            }
            self.wall.usage = self
                .wall
                .usage
                .changed(|_, layer| layer.vertical_offsets[side] = 0.0);
            let text = format!(
                "its layers' {} offsets were not applied: {name:?} is not level over it",
                SIDES[side]
            );
            self.wall.notes.push(Note::Unapplied(text));
        }
        let clips: Vec<Clip> = ceiling
            .cuts(top)
            .into_iter()
            .map(|cut| self.clip(cut))
            .collect();
        self.wall.clips.extend(clips);
        top * up
    }

    fn clip(
        &self,
        Cut {
            plane,
            boundary,
            anchor,
        }: Cut,
    ) -> Clip {
        let own = &self.layout.own;
        let point = anchor.push(plane.at(&anchor) * self.up());
        let clip = Clip::plane(
            own.point(point),
            own.vector((-plane.gradient).push(self.up())),
        );
        boundary.into_iter().fold(clip, |clip, corners| {
            clip.within_frame(Profile::polygon(corners), *own)
        })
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
        if let Void::Positioned { sill, .. } = &mut opening.void {
            *sill -= bottom;
        }
    }
}
