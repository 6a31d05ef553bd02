//! A face on a curved surface, cut into triangles. Its boundary is laid flat on the surface's net and
//! triangulated there, so it keeps exactly the points that it shares with its neighbours.

use std::collections::HashSet;

use spade::handles::FixedVertexHandle;
use spade::{ConstrainedDelaunayTriangulation, HasPosition, Point2, Triangulation};

use super::net::{CELL_WORK, Net};
use super::{Lowering, POINT_WORK};
use crate::geometry::{Bounds, Vec2};
use crate::ifc::step::{Entity, Kind, Parsed};
use crate::solid::{FaceSet, Polygon};

/// The facets of an edge and those of its surface both sag. Together they stay within this many chord tolerances.
const EDGE_SAG: f64 = 4.0;

/// How far a boundary may lie from its surface, in metres, beside the chord tolerance.
const OFF_SURFACE: f64 = 0.01;

/// A point of the face set, and its position on the net.
#[derive(Clone, Copy)]
struct Vertex {
    at: Vec2,
    index: u32,
}

impl HasPosition for Vertex {
    type Scalar = f64;

    /// Rounded, so that points that differ only by noise lie exactly in line.
    fn position(&self) -> Point2<f64> {
        let [x, y] = self.at.map(|cells| (cells * 1e7).round() / 1e7).into();
        Point2::new(x, y)
    }
}

type Mesh = ConstrainedDelaunayTriangulation<Vertex>;

impl Lowering<'_> {
    pub(super) fn add_patch(
        &mut self,
        face: Entity,
        surface: Entity,
        rings: &[Vec<u32>],
        set: &mut FaceSet,
    ) -> Parsed<()> {
        let boundary: Vec<_> = rings
            .iter()
            .flatten()
            .map(|&index| set.points[index as usize])
            .collect();
        if boundary.is_empty() {
            return Err(face.flaw("is a closed surface without a boundary, which is not read"));
        }
        // Beside the boundary a triangle may span more than one cell of the net.
        let is_ruled = matches!(
            surface.kind,
            Kind::CylindricalSurface | Kind::SurfaceOfLinearExtrusion
        );
        let net = self.finer(if is_ruled { 1.0 } else { 4.0 }, |this| {
            this.net(surface, &boundary)
        })?;
        face.spend(
            (boundary.len() + 1)
                .saturating_mul(net.cells[0] * net.cells[1] * CELL_WORK + POINT_WORK),
        )?;
        let lay_flat = |ring: &Vec<u32>| {
            let located = ring
                .iter()
                .map(|&index| match net.locate(set.points[index as usize]) {
                    (at, distance) if distance <= OFF_SURFACE + EDGE_SAG * self.tolerance.chord => {
                        Ok(Vertex { at, index })
                    }
                    _ => Err(face.flaw(format_args!(
                        "has a boundary that does not lie on {surface}"
                    ))),
                });
            located.collect::<Parsed<Vec<_>>>()
        };
        let flat = rings.iter().map(lay_flat).collect::<Parsed<_>>()?;
        let triangles = unrolled(&net, flat, set).and_then(|flat| triangulate(&net, &flat, set));
        let triangles =
            triangles.ok_or_else(|| face.flaw(format_args!("cannot be laid flat on {surface}")))?;
        set.faces.extend(triangles.iter().map(|corners| Polygon {
            rings: vec![corners.to_vec()],
            curved: true,
        }));
        face.spend(triangles.len() * POINT_WORK)
    }
}

/// Shifts positions by whole turns of a closed surface, so that no ring jumps and all lie within the outermost.
/// Two rings that each go round the surface are joined along a seam.
fn unrolled(net: &Net, rings: Vec<Vec<Vertex>>, set: &mut FaceSet) -> Option<Vec<Vec<Vertex>>> {
    let turns = |apart: Vec2| {
        let period = |axis: usize| net.cells[axis] as f64;
        Vec2::from_fn(|axis, _| {
            if net.periodic[axis] {
                (apart[axis] / period(axis)).round() * period(axis)
            } else {
                0.0
            }
        })
    };
    // Also gives how far the ring's start has moved when it comes round again.
    let follow = |ring: &mut [Vertex], mut near: Vec2| {
        for vertex in &mut *ring {
            vertex.at -= turns(vertex.at - near);
            near = vertex.at;
        }
        turns(near - ring[0].at)
    };
    let (mut plain, mut round) = (Vec::new(), Vec::new());
    for mut ring in rings {
        let start = ring[0].at;
        match follow(&mut ring, start) {
            winding if winding == Vec2::zeros() => plain.push(ring),
            winding => round.push((ring, winding)),
        }
    }
    match &mut round[..] {
        [] => plain.sort_by(|a, b| area(b).abs().total_cmp(&area(a).abs())),
        [(first, winding), (second, other_winding)] => {
            // The seam goes where it is furthest from any hole.
            let along = |a: Vec2, b: Vec2| (a - b - turns(a - b)).dot(winding).abs();
            let clearance = |from: &Vertex| {
                plain
                    .iter()
                    .flatten()
                    .map(|to| along(from.at, to.at))
                    .fold(f64::MAX, f64::min)
            };
            let seam = (0..first.len())
                .max_by(|&a, &b| clearance(&first[a]).total_cmp(&clearance(&first[b])))?;
            first.rotate_left(seam);
            let start = first[0].at;
            first.push(first[0]);
            follow(first, start);
            if winding == other_winding {
                second.reverse();
            }
            let end = first.last()?.at;
            let seam = (0..second.len())
                .min_by(|&a, &b| along(second[a].at, end).total_cmp(&along(second[b].at, end)))?;
            second.rotate_left(seam);
            second.push(second[0]);
            follow(second, end);
            let there = seam_between(net, end, second[0].at, set);
            let back: Vec<_> = there
                .iter()
                .rev()
                .map(|&on| Vertex {
                    at: on.at - (end - start),
                    ..on
                })
                .collect();
            plain.insert(0, [&first[..], &there, second, &back].concat());
        }
        _ => return None,
    }
    let middle = |ring: &[Vertex]| {
        let bounds = bounds(ring);
        (bounds.min + bounds.max).xy() / 2.0
    };
    let (outline, holes) = plain.split_first_mut()?;
    let centre = middle(outline);
    for hole in holes {
        let shift = turns(middle(hole) - centre);
        hole.iter_mut().for_each(|vertex| vertex.at -= shift);
    }
    Some(plain)
}

/// New points on the surface, about a cell apart, strictly between two positions.
fn seam_between(net: &Net, from: Vec2, to: Vec2, set: &mut FaceSet) -> Vec<Vertex> {
    let steps = if net.is_ruled() {
        1.0
    } else {
        (to - from).amax().ceil()
    };
    (1..steps as usize)
        .map(|step| new_vertex(net, from.lerp(&to, step as f64 / steps), set))
        .collect()
}

fn new_vertex(net: &Net, at: Vec2, set: &mut FaceSet) -> Vertex {
    set.points.push(net.point(at));
    Vertex {
        at,
        index: set.points.len() as u32 - 1,
    }
}

/// The triangles within the rings, wound like the first. The net's own points inside are added to `set`.
fn triangulate(net: &Net, rings: &[Vec<Vertex>], set: &mut FaceSet) -> Option<Vec<[u32; 3]>> {
    let mut mesh = Mesh::new();
    for ring in rings {
        let handles: Vec<FixedVertexHandle> = ring
            .iter()
            .map(|&vertex| mesh.insert(vertex).ok())
            .collect::<Option<_>>()?;
        for (&from, &to) in handles
            .iter()
            .zip(handles.iter().cycle().skip(1))
            .filter(|(from, to)| from != to)
        {
            mesh.can_add_constraint(from, to)
                .then(|| mesh.add_constraint(from, to))?;
        }
    }
    for at in inner_nodes(net, rings) {
        mesh.insert(new_vertex(net, at, set)).ok()?;
    }

    // From the outside in: each constraint that is crossed leads into the face or out of it.
    let mut inside = vec![None; mesh.num_all_faces()];
    let mut pending: Vec<_> = mesh.convex_hull().map(|edge| (edge.rev(), false)).collect();
    let (mut triangles, clockwise) = (Vec::new(), area(&rings[0]) < 0.0);
    while let Some((edge, from_inside)) = pending.pop() {
        let Some(face) = edge
            .face()
            .as_inner()
            .filter(|face| inside[face.index()].is_none())
        else {
            continue;
        };
        let is_inside = from_inside != edge.is_constraint_edge();
        inside[face.index()] = Some(is_inside);
        pending.extend(face.adjacent_edges().map(|edge| (edge.rev(), is_inside)));
        if is_inside {
            let [a, b, c] = face.vertices().map(|vertex| vertex.data().index);
            triangles.push(if clockwise { [c, b, a] } else { [a, b, c] });
        }
    }
    Some(triangles)
}

/// The net's nodes within the bounds of the outline that are not close to any ring.
fn inner_nodes(net: &Net, rings: &[Vec<Vertex>]) -> Vec<Vec2> {
    if net.is_ruled() {
        return Vec::new();
    }
    let mut crowded = HashSet::new();
    for ring in rings {
        for (from, to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
            let steps = ((to.at - from.at).amax() * 4.0).ceil().max(1.0);
            let along = (0..steps as usize).map(|step| from.at.lerp(&to.at, step as f64 / steps));
            crowded.extend(along.map(|at| [at.x.round() as i64, at.y.round() as i64]));
        }
    }
    let bounds = bounds(&rings[0]);
    let range = |axis: usize| {
        let first = bounds.min[axis].ceil() as i64;
        first..(bounds.max[axis].ceil() as i64).min(first + net.cells[axis] as i64)
    };
    let nodes = range(0)
        .flat_map(|i| range(1).map(move |j| [i, j]))
        .filter(|node| !crowded.contains(node));
    nodes
        .map(|node| Vec2::new(node[0] as f64, node[1] as f64))
        .collect()
}

fn bounds(ring: &[Vertex]) -> Bounds {
    Bounds::around(ring.iter().map(|vertex| vertex.at.push(0.0)))
}

fn area(ring: &[Vertex]) -> f64 {
    ring.iter()
        .zip(ring.iter().cycle().skip(1))
        .map(|(from, to)| from.at.perp(&to.at))
        .sum::<f64>()
        / 2.0
}
