//! Tells the position and the outline of a stored opening from its shapes.
//!
//! A file gives an opening a depth. By position it goes through any thickness, and moves with its wall.

use crate::geometry::tolerance::AGREEMENT;
use crate::geometry::{Bounds, Corner, Frame, Profile, Tolerance, Vec2, Vec3};
use crate::layout::Layout;
use crate::layout::stored_plan::station;
use crate::solid::Shape;
use crate::wall::{Opening, Void};

/// An item that runs square through the wall.
struct Bore {
    /// From the axis at the opening's middle, and up from the base.
    outline: Profile,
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

fn through(items: &[Opening], layout: &Layout, tolerance: f64) -> Option<Opening> {
    let shape = |item| match item {
        &Opening {
            void: Void::Shaped(ref shape),
            ..
        } => Some(&**shape),
        _ => None,
    };
    let shapes: Vec<&Shape> = items.iter().map(shape).collect::<Option<_>>()?;

    // On an arc it is square to the axis at its own middle.
    let first = Bounds::around(corners(shapes[0], &layout.own)?);
    let mut center = station(&layout.alignment, ((first.min + first.max) / 2.0).xy()).along;
    let seat = |center: f64| {
        let (origin, heading) = layout.alignment.at(center);
        layout
            .own
            .compose(&Frame::new(origin.push(0.0), heading.push(0.0), Vec3::z()))
    };
    if layout.alignment.bend.is_some() {
        let local = Bounds::around(corners(shapes[0], &seat(center))?);
        let middle = layout
            .own
            .local_point(seat(center).point((local.min + local.max) / 2.0));
        center = station(&layout.alignment, middle.xy()).along;
    }
    let seat = seat(center);

    let mut bores: Vec<Bore> = shapes
        .iter()
        .map(|it| Bore::of(it, &seat, tolerance))
        .collect::<Option<_>>()?;
    bores.sort_by(|a, b| a.across[0].total_cmp(&b.across[0]));
    let outline = &bores[0].outline;
    let [along, heights] = outline.ranges();

    // Files round a depth and a thickness apart.
    let [mut reached, last] = layout.across();
    for bore in &bores {
        (bore.across[0] <= reached + tolerance && has_outline(bore, outline, tolerance))
            .then_some(())?;
        reached = reached.max(bore.across[1]);
    }
    (reached >= last - tolerance).then_some(())?;

    let size = [along, heights].map(|[from, to]| to - from);
    let is_rectangle = (outline.area() - size[0] * size[1]).abs() <= AGREEMENT * tolerance;
    let opening = match is_rectangle {
        true => Opening::rectangle(
            center + (along[0] + along[1]) / 2.0,
            size[0],
            heights[0],
            size[1],
        ),
        false => Opening::outline(center, heights[0], outline.moved(Vec2::y() * -heights[0])),
    };
    Some(Opening {
        id: items[0].id.clone(),
        ..opening
    })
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
        if is_straight && (size.product() - volume).abs() <= 1e-7 * volume {
            let outline = Profile::rectangle(min.xz(), max.xz());
            return Some(Self { outline, across });
        }

        let is_square = (run.y.abs() - size.y).abs() <= tolerance && run.xz().amax() <= tolerance;
        let keeps_circles = local.axis(0).dot(&local.axis(1)).abs()
            + (local.axis(0).norm() - local.axis(1).norm()).abs()
            < 1e-9;
        let handedness = local.axis(0).xz().perp(&local.axis(1).xz()).signum();
        let place =
            |it: &Corner| Corner::arc(local.point(it.point.push(0.0)).xz(), it.bulge * handedness);
        (is_square && (is_straight || keeps_circles)).then(|| Self {
            outline: profile.mapped(place),
            across,
        })
    }
}
