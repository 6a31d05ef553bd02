//! The areas that walls leave free.
//!
//! This is morphological closing: the walls grow by half of the gap that is to be shut, and the free areas that are
//! then left grow back by as much.

use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::float::simplify::SimplifyShape;
use i_overlay::float::single::SingleFloatOverlay;
use i_overlay::mesh::float::outline::offset::OutlineOffset;
use i_overlay::mesh::float::style::{LineJoin, OutlineStyle};

use super::Outline;
use crate::geometry::ring::{self, Ring, RingPoint};
use crate::geometry::{Bounds, Vec2};

/// A narrower gap, in metres, does not open a room.
pub(super) const GAP: f64 = 1e-3;

/// Corners that are this near, in metres, to the line between their neighbours are left over from the overlay.
const IN_LINE: f64 = 2e-5;

/// In radians. A sharper corner is cut off as it grows.
const SHARPEST: f64 = 0.05;

/// The frame that the walls are taken from clears them by this many metres. Only the outside comes near it.
const SITE_MARGIN: f64 = 1.0;

type OverlayPath = Vec<[f64; 2]>;

#[derive(Default)]
pub(super) struct Spaces {
    /// Each is its outline and then its holes, with the space to their left. They are in order of x, and then of y.
    pub enclosed: Vec<Vec<Vec<Vec2>>>,
    /// The rings along which the outside meets the walls, with the outside to their left.
    pub outside: Vec<Vec<Vec2>>,
}

pub(super) fn between(outlines: &[Outline]) -> Spaces {
    let rings = outlines.iter().flat_map(|outline| &outline.rings);
    let bounds = Bounds::around(rings.clone().flatten().map(|point| point.push(0.0)));
    if bounds.is_empty() {
        return Spaces::default();
    }

    let contours: Vec<OverlayPath> = rings
        .map(|ring| ring.iter().map(|&it| it.into()).collect())
        .collect();
    let growth = OutlineStyle::new(GAP / 2.0).line_join(LineJoin::Miter(SHARPEST));
    let walls = contours.simplify_shape(FillRule::NonZero).outline(&growth);

    let site = bounds.grown(SITE_MARGIN);
    let frame: OverlayPath = [0, 1, 3, 2]
        .map(|corner| site.corners()[corner].xy().into())
        .into();
    let free = frame.overlay(&walls, OverlayRule::Difference, FillRule::NonZero);

    let mut spaces = Spaces::default();
    for shape in free {
        let is_outside = shape[0]
            .iter()
            .any(|[x, _]| *x < bounds.min.x - SITE_MARGIN / 2.0);
        for grown in shape.outline(&growth) {
            let rings = grown.iter().map(tidied).filter(|ring| !ring.is_empty());
            match is_outside {
                // The first ring of the outside is the frame.
                true => spaces.outside.extend(rings.skip(1)),
                false => spaces.enclosed.push(rings.collect()),
            }
        }
    }

    spaces.enclosed.retain(|rings| !rings.is_empty());
    spaces.enclosed.sort_by_key(|rings| place(&rings[0][0]));
    spaces
}

/// To the millimetre, so that rounding decides no order.
fn place(point: &Vec2) -> [i64; 2] {
    [point.x, point.y].map(|it| (it / GAP).round() as i64)
}

/// Without needless corners, and from its least corner on.
fn tidied(contour: &OverlayPath) -> Vec<Vec2> {
    let corner = |&[x, y]: &[f64; 2]| RingPoint {
        point: [x, y, 0.0].into(),
        side: (),
    };
    let mut corners: Ring<()> = contour.iter().map(corner).collect();
    ring::tidy(&mut corners, IN_LINE);

    let mut points: Vec<Vec2> = corners.iter().map(|corner| corner.point.xy()).collect();
    let least = (0..points.len()).min_by_key(|&index| place(&points[index]));
    points.rotate_left(least.unwrap_or(0));
    points
}
