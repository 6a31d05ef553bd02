//! Warns of openings that cut nothing, as one may after its wall is made shorter or lower, and of niches that break
//! through.

use smallvec::SmallVec;

use super::cuts::add_openings;
use super::{BuiltWall, Options, Setout};
use crate::footprint::LayerPlan;
use crate::geometry::interval::{ordered, widened};
use crate::geometry::{Bounds, Vec2, Vec3, left_of, ring};
use crate::join::Trim;
use crate::solid::{Brep, Clip};
use crate::wall::{Opening, OpeningBox, Void, Wall};

/// A probe at the corner of an opening is this share of its width and of its height within it.
const CORNER_INSET: f64 = 1.0 / 16.0;

#[inline]
pub(super) fn warn(setout: &Setout, trim: &Trim, has_solids: bool, warnings: &mut Vec<String>) {
    let wall = setout.wall;
    if !wall.is_parametric() {
        return;
    }
    let uncut = std::cell::LazyCell::new(|| uncut_solids(setout, trim));

    for (index, opening) in wall.openings.iter().enumerate() {
        let is_plainly_within =
            probes(setout, opening).any(|it| holds(setout, it)) || opening.joint().is_some();
        if !is_plainly_within
            && (has_solids && is_plainly_beside(setout, index) || misses(setout, &uncut, index))
        {
            let name = opening.name(index);
            warnings.push(format!("{name} lies beside the wall, and cuts nothing"));
        } else if opening
            .extent()
            .is_some_and(|it| breaks_through(setout, opening, &it))
        {
            let name = opening.name(index);
            warnings.push(format!("{name} is a niche, but breaks through the wall"));
        }
    }
}

/// Points of an opening, as [`probe`] gives them. Where its middle is beside the wall, a corner may still be in it.
#[inline]
fn probes<'a>(setout: &'a Setout, opening: &'a Opening) -> impl Iterator<Item = Vec3> + 'a {
    let near_corners = move |middle: Vec3| {
        let is_box = matches!(opening.void, Void::Positioned { .. });
        let extent = opening.extent().filter(|_| is_box);
        let inset = |[from, to]: [f64; 2]| widened([from, to], -CORNER_INSET * (to - from));
        extent.into_iter().flat_map(move |extent| {
            let [along, heights] = [extent.range(), extent.heights].map(inset);
            along
                .into_iter()
                .flat_map(move |x| heights.map(|z| Vec3::new(x, middle.y, z)))
        })
    };

    let middle = probe(setout, opening);
    let is_straight = setout.layout.alignment.bend.is_none();
    let others = middle
        .filter(|_| is_straight)
        .into_iter()
        .flat_map(near_corners);
    middle
        .into_iter()
        .chain(others.filter(|it| is_left_by_joins(setout, it)))
}

/// Whether a point of a straight wall is in its layer as offsets and joins leave that. It errs towards no.
fn is_left_by_joins(setout: &Setout, point: &Vec3) -> bool {
    let footprint = setout.footprint;
    let is_in = |layer: LayerPlan| {
        let [start, end] = [0, 1].map(|end| layer.extent_of(end));
        (layer.band.low..layer.band.high).contains(&point.y)
            && (layer.heights[0]..layer.heights[1]).contains(&point.z)
            && (start[1]..end[0]).contains(&point.x)
    };
    let mut notches = footprint.notches.iter();
    footprint.layers().any(is_in) && !notches.any(|it| ring::encloses(&it.outline, point.xy()))
}

/// A point of an opening that is between the wall's faces, as a distance along the axis, to its left, and up.
#[inline]
fn probe(setout: &Setout, opening: &Opening) -> Option<Vec3> {
    let [right, left] = setout.layout.across();
    let middle = |[from, to]: [f64; 2]| (from + to) / 2.0;
    let Void::Shaped(shape) = &opening.void else {
        let extent = opening.extent()?;
        let [from, to] = extent.across.map_or([right, left], |[a, b]| ordered(a, b));
        let across = middle([from.max(right), to.min(left)]);
        return Some(Vec3::new(
            middle(extent.range()),
            across,
            middle(extent.heights),
        ));
    };

    let (profile, frame, run) = shape.extrusion_in(&setout.layout.own)?;
    let corners = profile.outline();
    let centre = corners.iter().map(|it| it.point).sum::<Vec2>() / corners.len() as f64;
    let start = frame.point(centre.push(0.0));

    // Where the extrusion passes the middle of the wall, or else half way along it.
    let share = (middle([right, left]) - start.y) / run.y;
    let share = if (0.0..=1.0).contains(&share) {
        share
    } else {
        0.5
    };
    let point = start + run * share;
    let station = setout.layout.alignment.station(point.xy());
    Some(Vec3::new(station.along, station.left, point.z))
}

/// Whether a probe is in the wall as it is drawn and clipped.
#[inline]
fn holds(setout: &Setout, probe: Vec3) -> bool {
    let layout = setout.layout;
    let [right, left] = layout.across();
    let is_in_box = (0.0..layout.alignment.length).contains(&probe.x)
        && (right..left).contains(&probe.y)
        && (0.0..layout.rise.z).contains(&probe.z);
    if !is_in_box || setout.wall.clips.is_empty() {
        return is_in_box;
    }

    let (foot, heading) = layout.alignment.at(probe.x);
    let point = layout
        .own
        .point((foot + left_of(heading) * probe.y).push(probe.z));
    let is_within_boundary = |clip: &Clip| {
        let Some((boundary, frame)) = clip.boundary() else {
            return true;
        };
        let point = frame.local_point(point).xy();
        let corners: SmallVec<[Vec2; 8]> = boundary.outline().iter().map(|it| it.point).collect();
        ring::encloses(&corners, point)
    };

    let mut clips = setout.wall.clips.iter();
    !clips.any(|clip| clip.normal.dot(&(point - clip.point)) > 0.0 && is_within_boundary(clip))
}

/// Whether the opening with this index is one item, and lies over or under all the layers of a plain wall.
fn is_plainly_beside(setout: &Setout, index: usize) -> bool {
    let wall = setout.wall;
    let opening = &wall.openings[index];
    let Some([sill, head]) = opening.extent().map(|it| it.heights) else {
        return false;
    };

    let [before, after] = [index.wrapping_sub(1), index + 1].map(|it| wall.openings.get(it));
    let is_alone = [before, after]
        .into_iter()
        .flatten()
        .all(|it| !it.is_one_with(opening));
    let is_plain = wall.is_layered() && wall.sweeps.is_empty() && setout.keeps_between_its_faces();
    let is_clear = |layer: LayerPlan| sill >= layer.heights[1] || head <= layer.heights[0];
    is_alone && is_plain && !wall.has_legs() && setout.footprint.layers().all(is_clear)
}

/// The solids that the wall would have without its openings, in its own frame.
#[cold]
fn uncut_solids(setout: &Setout, trim: &Trim) -> Vec<Brep> {
    let mut built = BuiltWall::default();
    let options = Options::default().with_tolerance(setout.options.tolerance);
    if !setout.wall.has_legs() {
        let uncut = Wall {
            openings: Vec::new(),
            ..setout.wall.clone()
        };
        uncut.build_trimmed(&options, trim, &mut built);
    }
    built.breps(&setout.layout.frame, setout.tolerance)
}

/// Whether the opening with this index takes nothing from the `uncut` solids.
#[cold]
fn misses(setout: &Setout, uncut: &[Brep], index: usize) -> bool {
    let opening = &setout.wall.openings[index];
    if setout.wall.has_legs() {
        return opening.extent().is_some_and(|it| misses_path(setout, &it));
    }

    // The items of one opening count together.
    let (before, rest) = setout.wall.openings.split_at(index);
    let is_first_item = !before.last().is_some_and(|it| it.is_one_with(opening));
    let items = rest.chunk_by(Opening::is_one_with).next().unwrap_or(rest);
    let bounds = Bounds::around_all(uncut.iter().map(Brep::bounds));
    if bounds.is_empty() || !is_first_item {
        return false;
    }

    let mut evaluator = setout.evaluator();
    let mut cells = Vec::new();
    add_openings(setout, &mut evaluator, items, &bounds, &mut cells);
    let cuts = |brep: &Brep| {
        cells
            .iter()
            .any(|cell| brep.is_cut_by(cell, setout.tolerance))
    };
    !evaluator.is_partial && !uncut.iter().any(cuts)
}

/// Whether an opening lies beyond the ends of a path, or over or under all its legs.
fn misses_path(setout: &Setout, extent: &OpeningBox) -> bool {
    let Ok((segments, is_closed)) = setout.wall.segments(&setout.options.tolerance) else {
        return false;
    };
    let length = segments[segments.len() - 1].range()[1];
    let laps = if is_closed { length } else { 0.0 };
    let [from, to] = extent.range();

    let legs = setout.wall.legs.iter();
    let heights = legs.flat_map(|leg| [leg.base, leg.base + leg.height.unwrap_or(0.0)]);
    let [bottom, top] = crate::geometry::range_of(heights.map(|z| z - setout.wall.base));
    to <= -laps || from >= length + laps || extent.heights[1] <= bottom || extent.heights[0] >= top
}

/// Whether a niche is open to both faces.
///
/// ```text
///        _.--------._
///     .-'------------'-.      In an arc its back is flat, and the outer face comes round to that at the jambs.
///    /   |          |   \
/// ```
#[inline]
fn breaks_through(setout: &Setout, opening: &Opening, extent: &OpeningBox) -> bool {
    let Some([from, to]) = extent.across.map(|[a, b]| ordered(a, b)) else {
        return false;
    };
    let mut faces = setout.layout.across();

    if let Some(bend) = setout.layout.alignment.bend.filter(|_| !opening.is_radial) {
        let outer = &mut faces[usize::from(bend.turn < 0.0)];
        let half = extent.along[0].abs().max(extent.along[1].abs());
        let at_jamb = (bend.radius_at(*outer).powi(2) - half * half)
            .max(0.0)
            .sqrt();
        *outer = bend.turn * (bend.radius - at_jamb);
    }

    let [right, left] = setout.layout.across();
    let cuts = from < left && to > right;
    cuts && from <= faces[0] + setout.tolerance && to >= faces[1] - setout.tolerance
}
