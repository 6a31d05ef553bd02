//! Trades a standard wall's stored body for the parameters that it was made from.

use super::positioned::by_position;
use crate::build::Options;
use crate::geometry::{Bounds, Frame, Profile, Tolerance, Vec2, Vec3, left_of};
use crate::layout::stored_plan::{MISFIT, is_regular, station};
use crate::layout::{Alignment, Layout, Station};
use crate::solid::{Base, Clip, Step, sweep};
use crate::wall::{Opening, Wall};

/// How far, in metres, a cut reaches past the wall, so that it still goes through when the layers get thicker.
const OVERSHOOT: f64 = 1.0;

/// A volume that differs by a smaller share differs by rounding.
const EXACT: f64 = 1e-6;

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
        let options = Options::default().with_tolerance(*tolerance).whole();
        let (Ok(built), Ok(made)) = (
            stored.build_with(&options),
            standard.with_ends([true; 2]).build_with(&options),
        ) else {
            return Err("it cannot be built from its parameters");
        };
        // The facets of an arc fall elsewhere.
        let share = if stored.axis.is_some_and(|axis| axis.through.is_some()) {
            0.01
        } else {
            0.002
        };
        let difference = (built.volume() - made.volume()).abs();
        let is_exact = difference <= EXACT * built.volume();
        (difference <= share * built.volume())
            .then_some(Self {
                is_exact,
                ..standard
            })
            .ok_or(IRREGULAR)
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
        let shape = match &stored.body[..] {
            [shape] => shape,
            [] => return Err("it is made of parts"),
            _ => return Err("its body has several items"),
        };
        stored.axis.ok_or(match stored.path {
            Some(_) => "its axis is neither a line nor an arc",
            None => "it has no axis",
        })?;
        if stored.usage.unplaced || stored.usage.thickness() <= 0.0 {
            return Err("nothing says where its layers lie");
        }
        let is_level = (0..2).all(|index| shape.frame.axis(index).z.abs() <= 1e-9);
        let (
            Base::Extrusion {
                profile,
                direction,
                depth,
            },
            true,
        ) = (&shape.base, is_level)
        else {
            return Err("its body is not a plan that is extruded upward");
        };
        let rise = sweep(&shape.frame, direction, *depth);
        let up = rise * rise.z.signum();
        let underside =
            Frame::at(if rise.z < 0.0 { rise } else { Vec3::zeros() }).compose(&shape.frame);
        let mut bare = Wall {
            body: Vec::new(),
            parts: Vec::new(),
            base: underside.origin.z,
            ..stored.clone()
        };
        (bare.height, bare.slant) = (
            Some(up.norm()),
            (up.xy().norm() > 1e-9 * up.z).then_some(up),
        );
        for step in &shape.steps {
            match step {
                Step::Clip(clip) => bare.clips.push(clip.clone()),
                Step::Subtract(cutter) => bare.openings.push(Opening::shape(cutter.clone())),
                Step::Intersect(_) | Step::Unite(_) => {
                    return Err("its body is united or intersected with another");
                }
            }
        }
        let layout =
            Layout::new(&bare, tolerance).map_err(|_| "it cannot be built from its parameters")?;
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
        let (alignment, normal) = (
            &layout.alignment,
            layout.own.local_vector(clip.normal).normalize(),
        );
        let along = station(alignment, layout.own.local_point(clip.point).xy()).along;
        let is_near = alignment.bend.is_none() || (along > alignment.length / 2.0) == (end == 1);
        let runs_upward = clip
            .boundary
            .as_ref()
            .is_none_or(|boundary| boundary.1.axis(2).z.abs() > 0.5);
        let is_upright = normal.dot(&layout.rise).abs() <= 1e-6 * layout.rise.norm();
        is_near && runs_upward && is_upright && normal.xy().dot(&outward(alignment, end)) > 0.01
    }
}

/// The ends of a stored plan, which lies in `frame` within the wall's own.
fn stored_ends(
    layout: &Layout,
    plan: &Profile,
    frame: &Frame,
    tolerance: f64,
) -> Result<[StoredEnd; 2], &'static str> {
    let (alignment, faces) = (&layout.alignment, layout.across());
    let mut corners: Vec<Vec2> = plan
        .outline()
        .iter()
        .map(|corner| frame.point(corner.point.push(0.0)).xy())
        .collect();
    if corners
        .iter()
        .zip(corners.iter().cycle().skip(1))
        .map(|(from, to)| from.perp(to))
        .sum::<f64>()
        < 0.0
    {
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
    (plan.holes.is_empty() && is_regular(&stations, faces))
        .then_some(())
        .ok_or(IRREGULAR)?;
    let beyond = |offset: f64| if offset > tolerance { offset } else { 0.0 };
    let offsets = [0.0 - beyond(-min.x), beyond(max.x - alignment.length)];
    let mut ends = offsets.map(|offset| StoredEnd {
        offset,
        clips: Vec::new(),
    });
    for from in 0..corners.len() {
        let side = [from, (from + 1) % corners.len()];
        let [a, b] = side.map(|index| stations[index]);
        let end = usize::from(b.left > a.left);
        let limit = alignment.length * end as f64 + offsets[end];
        let depth = (a.along - limit).abs().max((b.along - limit).abs());
        if (a.left - b.left).abs() > MISFIT && depth > tolerance {
            let is_on_face =
                [a, b].map(|at| faces.iter().any(|face| (at.left - face).abs() <= MISFIT));
            let side = side.map(|index| corners[index]);
            ends[end]
                .clips
                .push(end_clip(layout, &corners, side, is_on_face, (end, depth)));
        }
    }
    Ok(ends)
}

/// Removes what lies beyond one side of a plan, up to `depth` towards an end.
fn end_clip(
    layout: &Layout,
    plan: &[Vec2],
    [a, b]: [Vec2; 2],
    is_on_face: [bool; 2],
    (end, depth): (usize, f64),
) -> Clip {
    let (own, along) = (&layout.own, (b - a).normalize());
    let clip = Clip::plane(
        own.point(a.push(0.0)),
        own.vector(along.push(0.0).cross(&layout.rise).normalize()),
    );
    if layout.alignment.bend.is_none()
        && plan
            .iter()
            .all(|corner| left_of(along).dot(&(corner - a)) > -1e-6)
    {
        return clip;
    }
    let margin = if layout.alignment.bend.is_none() {
        OVERSHOOT
    } else {
        0.05
    };
    let [a, b] = [
        a - along * margin * f64::from(is_on_face[0]),
        b + along * margin * f64::from(is_on_face[1]),
    ];
    let out = outward(&layout.alignment, end) * (2.0 * depth + margin);
    let upward = Frame::from_axes(
        own.origin,
        [
            own.axis(0),
            own.axis(1),
            own.vector(layout.rise / layout.rise.z),
        ],
    );
    clip.within_frame(Profile::polygon([a, a + out, b + out, b]), upward)
}

/// The direction out of the wall at its start (0) or its end (1).
fn outward(alignment: &Alignment, end: usize) -> Vec2 {
    alignment.at(alignment.length * end as f64).1 * [-1.0, 1.0][end]
}
