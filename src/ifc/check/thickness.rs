//! Tells a plan of one thickness from one that tapers or steps.

use crate::geometry::{Tolerance, Vec2, ring};
use crate::ifc::lower::extremes;
use crate::layout::Layout;
use crate::solid::Base;
use crate::wall::Wall;

/// Thicknesses within this many metres are one.
const SAME: f64 = 2e-3;

/// How many places along the wall are measured.
const SAMPLES: usize = 16;

/// How many times its thickness a join may reach into a wall: that of a mitre at about 20°.
const JOIN_REACH: f64 = 3.0;

/// Joins with thicker walls reach further, so at least this many metres are left out at each end.
const LEAST_JOIN_REACH: f64 = 0.6;

/// The least and the greatest thickness of a body that is one extruded plan, if they differ between its ends.
pub(super) fn varying_thickness(wall: &Wall, tolerance: &Tolerance) -> Option<[f64; 2]> {
    let [shape] = &wall.body[..] else {
        return None;
    };
    let layout = Layout::new(wall, tolerance).ok()?;
    let Base::Extrusion { profile, .. } = &shape.base else {
        return None;
    };

    let alignment = &layout.alignment;
    let frame = layout.own.localise(&shape.frame);
    if alignment.is_closed() {
        return None;
    }
    let outline = ring::flatten(profile.outline(), &frame, tolerance, None, |_| ()).ok()?;
    let plan: Vec<Vec2> = outline.iter().map(|corner| corner.point.xy()).collect();
    let thickness_at = |along: f64| thickness_across(&plan, &layout, along);

    // The body may end well short of its axis, or beyond it.
    let [start, end] = match alignment.bend {
        Some(_) => [0.0, alignment.length],
        None => extremes(plan.iter().map(|point| point.x)),
    };
    let reach = (JOIN_REACH * thickness_at((start + end) / 2.0)?).max(LEAST_JOIN_REACH);
    let free = Some(end - start - 2.0 * reach).filter(|&length| length > 0.0)?;

    let samples = (0..=SAMPLES)
        .filter_map(|step| thickness_at(start + reach + free * step as f64 / SAMPLES as f64));
    let [least, most] = extremes(samples);

    // On an arc the facets of each face sag by the chord tolerance.
    let sag = tolerance.chord;
    let facets = alignment.bend.map_or(0.0, |_| sag + sag);
    (most - least > SAME + facets).then_some([least, most])
}

/// How thick a plan is on the line that crosses the axis at a distance along it.
fn thickness_across(plan: &[Vec2], layout: &Layout, along: f64) -> Option<f64> {
    let alignment = &layout.alignment;
    let (origin, heading) = alignment.at(along);
    let crossing = |(from, to): (&Vec2, &Vec2)| {
        let [a, b] = [from, to].map(|point| heading.dot(&(point - origin)));
        if (a > 0.0) == (b > 0.0) {
            return None;
        }
        let left = heading.perp(&(from.lerp(to, a / (a - b)) - origin));

        // The line across an arc meets the wall again beyond the centre.
        let is_near = alignment.bend.is_none_or(|bend| bend.radius_at(left) > 0.0);
        is_near.then_some(left)
    };

    let sides = plan.iter().zip(plan.iter().cycle().skip(1));
    let [right, left] = extremes(sides.filter_map(crossing));
    (right < left).then_some(left - right)
}
