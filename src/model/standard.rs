//! Trades a standard wall's stored body for the parameters that it was made from.

use super::positioned::by_position;
use crate::build::Options;
use crate::geometry::{Bounds, Frame, Profile, Tolerance, Vec2, Vec3, left_of, ring};
use crate::layout::stored_plan::{MISFIT, is_regular, station};
use crate::layout::{Alignment, Layout, Station};
use crate::solid::{Base, Clip, Shape, Step, sweep};
use crate::wall::{Opening, Wall};

/// How far, in metres, a cut reaches past the wall, so that it still goes through when the layers get thicker.
const OVERSHOOT: f64 = 1.0;

/// A volume that differs by a smaller share differs by rounding.
const EXACT: f64 = 1e-6;

/// One that differs by a larger share is that of another shape. The facets of an arc fall elsewhere, so it may be off
/// by more.
const ROUGHLY: f64 = 0.002;
const ROUGHLY_ON_AN_ARC: f64 = 0.01;

/// How far, in metres, the clip of an end reaches past an arc. With more it might meet another stretch of the wall.
const OVERSHOOT_ON_AN_ARC: f64 = 0.05;

/// A direction that is off by a smaller sine than this is off by rounding.
const ROUNDING: f64 = 1e-9;

/// The clips that keep an end are upright to within this sine, and face out by more than this cosine.
const UPRIGHT: f64 = 1e-6;
const OUTWARD: f64 = 0.01;

/// A corner that is ahead of a side by fewer metres than this is on it.
const BEHIND: f64 = 1e-6;

const UNBUILDABLE: &str = "it cannot be built from its parameters";
const IRREGULAR: &str = "its plan is stepped, notched or tapered";

/// A standard wall: its parameters, and the ends of its stored plan.
pub(super) struct Standard {
    bare: Wall,
    ends: [StoredEnd; 2],
    /// With both ends as stored it has the stored volume. The clips of a stepped end on an arc only come near that.
    #[cfg_attr(not(feature = "ifc"), expect(dead_code))]
    pub is_exact: bool,
}

/// The layers reach the end's farthest corner, and each side across the wall that stops short of that is a clip.
#[derive(Default)]
struct StoredEnd {
    offset: f64,
    clips: Vec<Clip>,
}

impl Standard {
    /// Gives the reason if the wall is not standard.
    pub fn of(stored: &Wall, tolerance: &Tolerance) -> Result<Self, &'static str> {
        let standard = Self::read(stored, tolerance)?;

        // The proof is that both forms have one volume.
        let options = Options::default().with_tolerance(*tolerance).whole();
        let volume_of = |mut wall: Wall| {
            // Both have the same openings, which may take long to cut. Any others are steps of the stored body.
            wall.openings.drain(..stored.openings.len());
            wall.build_with(&options)
                .map(|it| it.volume())
                .map_err(|_| UNBUILDABLE)
        };
        let volume = volume_of(stored.clone())?;
        let difference = (volume - volume_of(standard.with_ends([true; 2]))?).abs();

        let is_curved = stored.axis.is_some_and(|axis| axis.through.is_some());
        let share = if is_curved {
            ROUGHLY_ON_AN_ARC
        } else {
            ROUGHLY
        };
        if difference > share * volume {
            return Err(IRREGULAR);
        }
        let is_exact = difference <= EXACT * volume;
        Ok(Self {
            is_exact,
            ..standard
        })
    }

    /// Whether it is the same wall with its ends free.
    #[cfg(feature = "ifc")]
    pub fn has_square_ends(&self) -> bool {
        let is_square = |end: &StoredEnd| end.offset == 0.0 && end.clips.is_empty();
        let mut layers = self.bare.usage.layers().iter();
        self.ends.iter().all(is_square) && layers.all(|layer| layer.end_offsets == [0.0; 2])
    }

    /// The wall by its parameters, with those ends as stored that are `kept`. Its layers all have one height.
    pub fn with_ends(&self, kept: [bool; 2]) -> Wall {
        let mut wall = self.bare.clone();
        wall.usage = wall
            .usage
            .changed(|_, layer| layer.vertical_offsets = [0.0; 2]);
        for (end, stored) in self.ends.iter().enumerate().filter(|(end, _)| kept[*end]) {
            wall.usage = wall
                .usage
                .changed(|_, layer| layer.end_offsets[end] = stored.offset);
            wall.clips.extend_from_slice(&stored.clips);
        }
        wall
    }

    fn read(stored: &Wall, tolerance: &Tolerance) -> Result<Self, &'static str> {
        let shape = only_item(stored)?;
        let is_level = (0..2).all(|index| shape.frame.axis(index).z.abs() <= ROUNDING);
        let (profile, rise) = match &shape.base {
            Base::Extrusion {
                profile,
                direction,
                depth,
            } if is_level => (profile, sweep(&shape.frame, direction, *depth)),
            _ => return Err("its body is not a plan that is extruded upward"),
        };

        // A plan that is extruded downward is its top.
        let up = rise * rise.z.signum();
        let drop = if rise.z < 0.0 { rise } else { Vec3::zeros() };
        let underside = Frame::at(drop).compose(&shape.frame);
        let mut bare = Wall {
            body: Vec::new(),
            parts: Vec::new(),
            base: underside.origin.z,
            height: Some(up.norm()),
            slant: (up.xy().norm() > ROUNDING * up.z).then_some(up),
            ..stored.clone()
        };

        for step in &shape.steps {
            match step {
                Step::Clip(clip) => bare.clips.push(clip.clone()),
                Step::Subtract(cutter) => bare.openings.push(Opening::shape(cutter.clone())),
                Step::Intersect(_) | Step::Unite(_) => {
                    return Err("its body is united or intersected with another");
                }
            }
        }

        let layout = Layout::new(&bare, tolerance).map_err(|_| UNBUILDABLE)?;
        let ends = match layout.alignment.is_closed() {
            true => Default::default(),
            false => stored_ends(
                &layout,
                profile,
                &layout.own.localise(&underside),
                tolerance.length,
            )?,
        };
        Ok(Self {
            bare,
            ends,
            is_exact: true,
        })
    }
}

/// The body of a wall that has one item, an axis, and layers that are placed on that.
fn only_item(stored: &Wall) -> Result<&Shape, &'static str> {
    let shape = match &stored.body[..] {
        [shape] => shape,
        [] => return Err("it is made of parts"),
        _ => return Err("its body has several items"),
    };

    match (stored.axis, &stored.path) {
        (None, Some(_)) => Err("its axis is neither a line nor an arc"),
        (None, None) => Err("it has no axis"),
        _ if stored.usage.unplaced || stored.usage.thickness() <= 0.0 => {
            Err("nothing says where its layers lie")
        }
        _ => Ok(shape),
    }
}

impl Wall {
    /// The same solids from the axis, the layers and a height. The stored ends stay, as end offsets and upright
    /// clips. Gives the reason if the wall is not standard.
    pub(super) fn parametric(&self, tolerance: &Tolerance) -> Result<Self, &'static str> {
        let mut wall = if self.is_layered() {
            self.clone()
        } else {
            Standard::of(self, tolerance)?.with_ends([true; 2])
        };
        if let Some(layout) = Layout::of_frame(&wall, tolerance).filter(|_| wall.slant.is_none()) {
            wall.openings = by_position(&wall.openings, &layout, tolerance);
        }
        Ok(wall)
    }

    /// Whether a clip shapes this end of the wall: it is upright, and faces out there.
    pub(super) fn is_end_clip(layout: &Layout, clip: &Clip, end: usize) -> bool {
        let alignment = &layout.alignment;
        let normal = layout.own.local_vector(clip.normal).normalize();
        let is_upright = normal.dot(&layout.rise).abs() <= UPRIGHT * layout.rise.norm();
        let faces_out = normal.xy().dot(&outward(alignment, end)) > OUTWARD;

        // The two ends of an arc may face the same way.
        let along = station(alignment, layout.own.local_point(clip.point).xy()).along;
        let is_near = alignment.bend.is_none() || (along > alignment.length / 2.0) == (end == 1);

        let runs_upward = clip
            .boundary()
            .is_none_or(|(_, frame)| frame.axis(2).z.abs() > 0.5);
        is_near && runs_upward && is_upright && faces_out
    }
}

/// A side of a stored plan that runs across the wall, and stops short of where the layers reach.
struct ShortSide {
    /// In the plan's order, which is anticlockwise.
    tips: [Vec2; 2],
    /// By tip: it lies on a face of the wall.
    is_on_face: [bool; 2],
    /// The start (0) or the end (1).
    end: usize,
    /// By how much it stops short at the most.
    depth: f64,
}

/// The ends of a stored plan, which lies in `frame` within the wall's own.
///
/// ```text
///   ──────────────┬ ─ ─ ┐
///                 │ clip       The layers are made as long as the farthest corner,
///                 └─────┐      and a clip takes back what lies beyond each other side.
///   ────────────────────┘
/// ```
fn stored_ends(
    layout: &Layout,
    plan: &Profile,
    frame: &Frame,
    tolerance: f64,
) -> Result<[StoredEnd; 2], &'static str> {
    let alignment = &layout.alignment;
    let faces = layout.across();
    let placed = plan
        .outline()
        .iter()
        .map(|corner| frame.point(corner.point.push(0.0)).xy());
    let mut corners: Vec<Vec2> = placed.collect();
    if ring::signed_area(&corners) < 0.0 {
        corners.reverse();
    }

    let stations: Vec<Station> = corners
        .iter()
        .map(|&corner| station(alignment, corner))
        .collect();
    let Bounds { min, max } =
        Bounds::around(stations.iter().map(|at| Vec3::new(at.along, at.left, 0.0)));
    if (min.y - faces[0]).abs() > MISFIT || (max.y - faces[1]).abs() > MISFIT {
        return Err("its sides are not those of its layers");
    }
    if !plan.holes.is_empty() || !is_regular(&stations, faces) {
        return Err(IRREGULAR);
    }

    let beyond = |offset: f64| if offset > tolerance { offset } else { 0.0 };
    let offsets = [0.0 - beyond(-min.x), beyond(max.x - alignment.length)];
    let mut ends = offsets.map(|offset| StoredEnd {
        offset,
        clips: Vec::new(),
    });

    for from in 0..corners.len() {
        let numbers = [from, (from + 1) % corners.len()];
        let [a, b] = numbers.map(|index| stations[index]);

        // Anticlockwise, the end runs to the left and the start to the right.
        let end = usize::from(b.left > a.left);
        let limit = alignment.length * end as f64 + offsets[end];
        let depth = (a.along - limit).abs().max((b.along - limit).abs());
        if (a.left - b.left).abs() > MISFIT && depth > tolerance {
            let side = ShortSide {
                tips: numbers.map(|index| corners[index]),
                is_on_face: [a, b]
                    .map(|at| faces.iter().any(|face| (at.left - face).abs() <= MISFIT)),
                end,
                depth,
            };
            ends[end].clips.push(end_clip(layout, &corners, &side));
        }
    }
    Ok(ends)
}

/// Removes what lies beyond one side of a plan.
fn end_clip(layout: &Layout, plan: &[Vec2], side: &ShortSide) -> Clip {
    let own = &layout.own;
    let [from, to] = side.tips;
    let along = (to - from).normalize();
    let normal = along.push(0.0).cross(&layout.rise).normalize();
    let clip = Clip::plane(own.point(from.push(0.0)), own.vector(normal));

    // It needs no boundary if the whole plan is behind it.
    let is_straight = layout.alignment.bend.is_none();
    if is_straight
        && plan
            .iter()
            .all(|corner| left_of(along).dot(&(corner - from)) > -BEHIND)
    {
        return clip;
    }

    // The boundary reaches past the faces, but not into a neighbouring step.
    let margin = if is_straight {
        OVERSHOOT
    } else {
        OVERSHOOT_ON_AN_ARC
    };
    let from = from - along * margin * f64::from(side.is_on_face[0]);
    let to = to + along * margin * f64::from(side.is_on_face[1]);
    let out = outward(&layout.alignment, side.end) * (2.0 * side.depth + margin);

    let lift = own.vector(layout.rise / layout.rise.z);
    let upward = Frame::from_axes(own.origin, [own.axis(0), own.axis(1), lift]);
    clip.within_frame(Profile::polygon([from, from + out, to + out, to]), upward)
}

/// The direction out of the wall at its start (0) or its end (1).
fn outward(alignment: &Alignment, end: usize) -> Vec2 {
    alignment.at(alignment.length * end as f64).1 * [-1.0, 1.0][end]
}
