//! Whether a wall's clips leave its two faces as its layers have them.

use crate::geometry::interval::widened;
use crate::geometry::{Vec2, Vec3};
use crate::layout::Layout;
use crate::layout::stored_plan::MISFIT;
use crate::measure::body::UprightBody;
use crate::measure::limits::{AGREEMENT, SIDE_COSINE};
use crate::measure::stripped::is_tee;
use crate::solid::{Clip, Step};
use crate::wall::Wall;

/// The wall's own clips, and those in its body or its drawn layers that are no tees.
pub(super) fn own(wall: &Wall) -> impl Iterator<Item = &Clip> {
    let drawn = wall.uncut().map_or(&[][..], |uncut| &uncut.drawn);
    let stored = wall.body.iter().chain(drawn).flat_map(|item| {
        let steps = item.steps.iter().filter(|step| !is_tee(item, step));
        steps.filter_map(|step| match step {
            Step::Clip(clip) => Some(clip),
            _ => None,
        })
    });
    wall.clips.iter().chain(stored)
}

/// Those that would batter, taper or rebate a wall that is built from its layers, if they met it.
#[cfg(feature = "export")]
pub(crate) fn narrowing<'a>(wall: &'a Wall, layout: &'a Layout) -> impl Iterator<Item = &'a Clip> {
    let lean = layout.rise.xy() / layout.rise.z;
    own(wall).filter(move |clip| narrows(clip, layout, lean))
}

/// Whether a clip may have battered, tapered or rebated the wall.
pub(super) fn may_narrow(wall: &Wall, layout: &Layout, unjoined: &UprightBody) -> bool {
    // A clip that misses the wall leaves no corner in its plane.
    let cuts = |clip: &Clip| {
        let origin = layout.own.local_point(clip.point);
        let normal = layout.own.local_vector(clip.normal).normalize();
        let distance = |corner: &Vec3| normal.dot(&(unjoined.leaning(*corner) - origin));
        unjoined
            .points
            .iter()
            .any(|it| distance(it).abs() <= AGREEMENT)
    };
    own(wall).any(|clip| narrows(clip, layout, unjoined.lean) && cuts(clip))
}

fn narrows(clip: &Clip, layout: &Layout, lean: Vec2) -> bool {
    is_a_side(clip, layout, lean) || is_a_rebate(clip, layout)
}

/// Whether a clip's plane faces across the upright wall. Along an arc any steep plane may.
fn is_a_side(clip: &Clip, layout: &Layout, lean: Vec2) -> bool {
    let mut normal = layout.own.local_vector(clip.normal);
    normal.z += normal.xy().dot(&lean);

    let across = match layout.alignment.bend {
        Some(_) => normal.xy().norm(),
        None => normal.y.abs(),
    };
    across > SIDE_COSINE * normal.norm()
}

/// Whether a level clip stops between the faces. The sloping ones of a roof or the ground go on in their neighbours.
///
/// ```text
///     ┌──┐ ← removed
///     │  └──┐
///     │     │
/// ```
fn is_a_rebate(clip: &Clip, layout: &Layout) -> bool {
    let is_level = clip.normal.xy().norm() <= AGREEMENT * clip.normal.z.abs();
    let Some((boundary, frame)) = clip.boundary().filter(|_| is_level) else {
        return false;
    };

    let [right, left] = widened(layout.across(), -MISFIT);
    boundary.outline().iter().any(|corner| {
        let point = layout.own.local_point(frame.point(corner.point.push(0.0)));
        (right..left).contains(&layout.alignment.left_of(point.xy()))
    })
}
