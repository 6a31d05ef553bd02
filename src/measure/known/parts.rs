//! A wall that is stored as a part for each layer. No usage says where those lie, so unless the file has them
//! as they were drawn, they are fitted to the axis.

use super::shape::{KnownShape, layers_have_one_height};
use crate::geometry::range_of;
use crate::layout::Alignment;
use crate::measure::body::UprightBody;
use crate::measure::faces::SideFaces;
use crate::measure::inferred;
use crate::measure::measures::MeasuredWall;
use crate::measure::run::WallRun;
use crate::measure::unrolled::UnrolledSurface;
use crate::wall::{Material, Part, Wall};

/// Whether the wall has an axis, and its parts are made of its layers' materials, in their order.
pub(super) fn are_layers(wall: &Wall) -> bool {
    if wall.axis.is_none() || !wall.body.is_empty() {
        return false;
    }

    // Membranes, and layers of which joins leave nothing, have no part.
    let mut layers = wall.usage.layers.iter();
    let is_next_layer = |part: &Part| {
        let material = part.material().map_or("", Material::name);
        layers.any(|layer| layer.material.name() == material)
    };
    let mut parts = wall.parts.iter().filter(|it| !it.is_sweep()).peekable();
    parts.peek().is_some() && parts.all(is_next_layer)
}

/// `None` unless the parts have two faces along the axis that are as far apart as the layers are thick, and have no
/// openings cut in them already.
pub(super) fn fitted_shape(subject: &MeasuredWall, unjoined: &UprightBody) -> Option<KnownShape> {
    let alignment = faceted_axis(subject, unjoined)?;
    let run = WallRun::of_axis(&alignment, &unjoined.points);
    let found = SideFaces::of(unjoined, &run);

    // A pocket that the wall fills may lie beyond its faces, so they need not be the outermost.
    let thickness = subject.wall.usage.thickness();
    let with_left_face = |&right: &f64| {
        let is_opposite = |left: &&f64| (*left - right - thickness).abs() <= run.slack;
        Some([right, *found.depths.iter().find(is_opposite)?])
    };
    let faces = found.depths.iter().find_map(with_left_face)?;

    let depth = (faces[0] + faces[1]) / 2.0;
    let middle = UnrolledSurface::new(&run, depth, unjoined.lean, subject.tolerance.length);
    if !found.are_parallel || inferred::has_gaps(subject, unjoined, middle) {
        return None;
    }

    Some(KnownShape {
        alignment,
        lean: unjoined.lean,
        faces,
        has_one_height: layers_have_one_height(subject.wall),
        may_be_clipped: true,
    })
}

/// A stated shape, with the facets that the parts of an arc were built with.
pub(super) fn with_their_facets(
    shape: KnownShape,
    subject: &MeasuredWall,
    unjoined: &UprightBody,
) -> Option<KnownShape> {
    let wall = subject.wall;
    if wall.parts.is_empty() || shape.alignment.bend.is_none() {
        return Some(shape);
    }

    let alignment = match wall.parts.iter().any(Part::is_sweep) {
        true => faceted_axis(subject, unjoined)?,
        false => with_facets_for(subject, shape.faces)?,
    };
    Some(KnownShape { alignment, ..shape })
}

/// An arc has as many facets as its outermost face needs, and only the parts show where that is.
fn faceted_axis(subject: &MeasuredWall, unjoined: &UprightBody) -> Option<Alignment> {
    let drawn = subject.layout.alignment;
    if drawn.bend.is_none() {
        return Some(drawn);
    }

    let own_net = unjoined.alike(subject.net.solids());
    let points = &own_net.as_ref().unwrap_or(unjoined).points;
    let across = range_of(points.iter().map(|point| drawn.left_of(point.xy())));
    with_facets_for(subject, across)
}

fn with_facets_for(subject: &MeasuredWall, across: [f64; 2]) -> Option<Alignment> {
    let axis = subject.wall.axis.as_ref()?;
    let (alignment, _) = Alignment::new(axis, across, subject.tolerance).ok()?;
    Some(alignment)
}
