//! The run of a body that is not straight, from its plan alone.
//!
//! Two sides of the plan that face away from each other have a [leg](legs) half way between them. Legs are then joined
//! end to end, in [`chains`]. This follows corners, facets and branches. It is weak where a wall is as thick as it is long.
//!
//! ```text
//!  ┌──────────────┬───┐
//!  │ ─ ─ leg ─ ─ ─│─ ┐│    Each leg reaches as far as both its sides do,
//!  └──────────────┼───┤    and is then drawn on to the corner.
//!                 │  ¦│
//! ```

mod chains;
mod legs;

use chains::LegChain;
use legs::CentreLeg;
use nalgebra::Rotation2;

use crate::geometry::{Bounds, Vec2};
use crate::measure::body::{UprightBody, area_vector};
use crate::measure::limits::AGREEMENT;
use crate::measure::region::StripRegion;
use crate::measure::run::{RunLeg, WallRun};

/// The plan is turned by this odd angle, so that no side is upright in the sweep, which would lose it.
const ODD_ANGLE: f64 = 0.618;

/// A leg is at most this many times as thick as the wall's mean, and a gap between two legs at most as long.
const WIDEST: f64 = 4.0;

/// Legs whose directions have a lesser sine between them are in line.
const LEAST_BEND: f64 = 0.01;

/// `None` if the body is straight. Where it `has_line_axis`, branches and short returns do not count as bends.
pub(super) fn find(body: &UprightBody, has_line_axis: bool, tolerance: f64) -> Option<WallRun> {
    let turn = Rotation2::new(ODD_ANGLE);
    let plan = plan_of(body, &turn, tolerance);
    let outline = legs::outline(&plan, tolerance);

    // A long strip has twice its length of outline.
    let perimeter: f64 = outline.iter().map(|[from, to]| (to - from).norm()).sum();
    let thickness = 2.0 * plan.area() / perimeter;
    (thickness > 0.0).then_some(())?;

    let widest = WIDEST * thickness;
    let mut chains = chains::find(&legs::find(&plan, &outline, widest), widest);
    chains.retain(|chain| chain.length() > chain.legs[0].thickness);
    chains.sort_by(|a, b| b.length().total_cmp(&a.length()));

    let is_bent = match has_line_axis {
        true => length_out_of_line(chains.get(..1)?) > widest,
        false => length_out_of_line(&chains) > thickness / 2.0,
    };
    is_bent.then(|| run_along(chains, &turn.inverse()))
}

/// The shadow of the body from above, turned.
fn plan_of(body: &UprightBody, turn: &Rotation2<f64>, tolerance: f64) -> StripRegion {
    let tops = body.triangles().filter(|it| area_vector(it).z > 0.0);
    let sides = tops.flat_map(|[a, b, c]| [[a, b], [b, c], [c, a]]);
    let turned = sides.map(|side| side.map(|point| turn * point.xy()));
    StripRegion::new(turned, tolerance)
}

/// The length of the legs that do not run the way of the longest.
fn length_out_of_line(chains: &[LegChain]) -> f64 {
    let legs = chains.iter().flat_map(|it| &it.legs).map(|it| it.line);
    let Some(longest) = legs.clone().max_by(|a, b| a.length.total_cmp(&b.length)) else {
        return 0.0;
    };
    let turned = legs.filter(|leg| leg.along.perp(&longest.along).abs() > LEAST_BEND);
    turned.map(|leg| leg.length).sum()
}

fn run_along(mut chains: Vec<LegChain>, turn_back: &Rotation2<f64>) -> WallRun {
    let strays = chains.iter_mut().map(LegChain::draw_corners);
    let slack = strays.fold(0.0, f64::max) + AGREEMENT;
    chains::overrun_free_ends(&mut chains);

    let legs = chains.iter().flat_map(|chain| &chain.legs);
    let reach = legs.clone().map(|leg| leg.thickness).fold(0.0, f64::max);
    let turned_back = |leg: &CentreLeg| RunLeg {
        from: turn_back * leg.line.from,
        along: turn_back * leg.line.along,
        ..leg.line
    };

    let is_closed = matches!(&chains[..], [only] if only.is_closed);
    WallRun::bent(legs.map(turned_back).collect(), reach, is_closed, slack)
}

/// The box in plan around two points.
fn around(points: [Vec2; 2], margin: f64) -> Bounds {
    Bounds::around(points.map(|point| point.push(0.0))).grown(margin)
}
