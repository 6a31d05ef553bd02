//! Tells the position and the outline of a stored opening from its shapes.
//!
//! A file gives an opening a depth. By position it goes through any thickness, and moves with its wall.

use crate::geometry::tolerance::AGREEMENT;
use crate::geometry::{Bounds, Corner, Frame, Profile, Tolerance, Vec2, Vec3};
use crate::layout::Layout;
use crate::layout::stored_plan::station;
use crate::solid::Shape;
use crate::wall::{Opening, Void};

/// A solid fills its box if their volumes differ by less than this share.
const SAME_VOLUME: f64 = 1e-7;
/// A frame keeps circles round if its x and y are square to each other and of one length, to within this.
const LEAST_SKEW: f64 = 1e-9;

/// An item that runs square through the wall.
struct Bore {
    /// From the axis at the opening's middle, and up from the base.
    outline: Profile,
    /// From where to where it lies to the left of the axis.
    across: [f64; 2],
}

/// Those that go right through the wall, in one item or in several, each as one opening by position.
pub(super) fn by_position(
    openings: &[Opening],
    layout: &Layout,
    tolerance: &Tolerance,
) -> Vec<Opening> {
    let restate = |items: &[Opening]| match through(items, layout, tolerance.length) {
        Some(opening) => vec![opening],
        None => items.to_vec(),
    };
    openings
        .chunk_by(Opening::is_one_with)
        .flat_map(restate)
        .collect()
}

/// The items of one opening as an opening by position, if they make one hole right through the wall.
fn through(items: &[Opening], layout: &Layout, tolerance: f64) -> Option<Opening> {
    let shapes: Vec<&Shape> = items.iter().map(shape_of).collect::<Option<_>>()?;
    let center = center_of(shapes[0], layout)?;
    let seat = seat_at(layout, center);

    let bores = shapes.iter().map(|it| Bore::of(it, &seat, tolerance));
    let mut bores: Vec<Bore> = bores.collect::<Option<_>>()?;
    bores.sort_by(|a, b| a.across[0].total_cmp(&b.across[0]));
    go_right_through(&bores, layout.across(), tolerance).then_some(())?;

    Some(Opening {
        id: items[0].id.clone(),
        ..positioned(&bores[0].outline, center, tolerance)
    })
}

fn shape_of(item: &Opening) -> Option<&Shape> {
    match &item.void {
        Void::Shaped(shape) => Some(shape),
        _ => None,
    }
}

/// The frame on the axis at a distance along it: x runs along the wall, y to its left and z up.
pub(super) fn seat_at(layout: &Layout, along: f64) -> Frame {
    let (origin, heading) = layout.alignment.at(along);
    layout
        .own
        .compose(&Frame::new(origin.push(0.0), heading.push(0.0), Vec3::z()))
}

/// How far along the axis the middle of a shape is.
fn center_of(shape: &Shape, layout: &Layout) -> Option<f64> {
    let middle_in = |frame: &Frame| {
        let bounds = Bounds::around(corners(shape, frame)?);
        Some((bounds.min + bounds.max) / 2.0)
    };
    let center = station(&layout.alignment, middle_in(&layout.own)?.xy()).along;
    if layout.alignment.bend.is_none() {
        return Some(center);
    }

    // On an arc it is square to the axis at its own middle, so a box that is turned that way fits it better.
    let seat = seat_at(layout, center);
    let middle = layout.own.local_point(seat.point(middle_in(&seat)?));
    Some(station(&layout.alignment, middle.xy()).along)
}

/// Whether bores of one outline, in order from the right, leave no gap from face to face.
fn go_right_through(bores: &[Bore], [right, left]: [f64; 2], tolerance: f64) -> bool {
    let mut reached = right;
    for bore in bores {
        // Files round a depth and a thickness apart.
        let goes_on = bore.across[0] <= reached + tolerance;
        if !goes_on || !has_outline(bore, &bores[0].outline, tolerance) {
            return false;
        }
        reached = reached.max(bore.across[1]);
    }
    reached >= left - tolerance
}

/// The opening with an outline that is measured from `center` along the axis. One that fills its box is a rectangle.
fn positioned(outline: &Profile, center: f64, tolerance: f64) -> Opening {
    let [[from, to], [sill, head]] = outline.ranges();
    let width = to - from;
    let height = head - sill;

    if (outline.area() - width * height).abs() <= AGREEMENT * tolerance {
        Opening::rectangle(center + (from + to) / 2.0, width, sill, height)
    } else {
        Opening::outline(center, sill, outline.moved(Vec2::y() * -sill))
    }
}

/// Those of both ends of a plain extrusion, in a frame.
fn corners(shape: &Shape, frame: &Frame) -> Option<Vec<Vec3>> {
    shape.steps.is_empty().then_some(())?;
    let (profile, local, run) = shape.extrusion_in(frame)?;
    let start = profile
        .outline()
        .iter()
        .map(|corner| local.point(corner.point.push(0.0)));
    Some(start.flat_map(|corner| [corner, corner + run]).collect())
}

fn has_outline(bore: &Bore, outline: &Profile, tolerance: f64) -> bool {
    let [own, theirs] = [&bore.outline, outline].map(Profile::ranges);
    let mut pairs = own.as_flattened().iter().zip(theirs.as_flattened());
    pairs.all(|(a, b)| (a - b).abs() <= tolerance)
        && (bore.outline.area() - outline.area()).abs() <= tolerance
}

impl Bore {
    /// `seat` has x along the wall, and y to its left.
    fn of(shape: &Shape, seat: &Frame, tolerance: f64) -> Option<Self> {
        let Bounds { min, max } = Bounds::around(corners(shape, seat)?);
        let (profile, local, run) = shape.extrusion_in(seat)?;
        let across = [min.y, max.y];

        // A box may be extruded along any of its edges.
        let size = max - min;
        let normal = local.axis(0).cross(&local.axis(1));
        let volume = profile.area() * normal.dot(&run).abs();
        let is_straight =
            profile.holes.is_empty() && profile.outline().iter().all(|it| it.bulge == 0.0);
        if is_straight && (size.product() - volume).abs() <= SAME_VOLUME * volume {
            let outline = Profile::rectangle(min.xz(), max.xz());
            return Some(Self { outline, across });
        }

        // Any other outline must be extruded square through the wall, and its arcs must stay arcs.
        let is_square = (run.y.abs() - size.y).abs() <= tolerance && run.xz().amax() <= tolerance;
        let [x, y] = [local.axis(0), local.axis(1)];
        let keeps_circles = x.dot(&y).abs() + (x.norm() - y.norm()).abs() < LEAST_SKEW;

        // An outline that is seen from behind bulges the other way.
        let handedness = x.xz().perp(&y.xz()).signum();
        let place =
            |it: &Corner| Corner::arc(local.point(it.point.push(0.0)).xz(), it.bulge * handedness);
        (is_square && (is_straight || keeps_circles)).then(|| Self {
            outline: profile.mapped(place),
            across,
        })
    }
}
