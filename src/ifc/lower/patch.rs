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

/// How many times finer the net of a surface that bends both ways is cut. Beside the boundary a
/// triangle may span more than one of its cells.
const FINER_NET: f64 = 4.0;

/// Positions are rounded to so many steps in a cell.
const STEPS_PER_CELL: f64 = 1e7;

/// At how many points in each cell a side is sampled, to find the nodes that it passes.
const SAMPLES_PER_CELL: f64 = 4.0;

/// A point of the face set, and its position on the net.
#[derive(Clone, Copy)]
struct NetVertex {
    at: Vec2,
    index: u32,
}

impl HasPosition for NetVertex {
    type Scalar = f64;

    /// Rounded, so that points that differ only by noise lie exactly in line.
    fn position(&self) -> Point2<f64> {
        let round = |cells: f64| (cells * STEPS_PER_CELL).round() / STEPS_PER_CELL;
        let [x, y] = self.at.map(round).into();
        Point2::new(x, y)
    }
}

type FlatTriangulation = ConstrainedDelaunayTriangulation<NetVertex>;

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

        let is_ruled = matches!(
            surface.kind,
            Kind::CylindricalSurface | Kind::SurfaceOfLinearExtrusion
        );
        let times = if is_ruled { 1.0 } else { FINER_NET };
        let net = self.finer(times, |this| this.net(surface, &boundary))?;
        let work_per_point = net.cells[0] * net.cells[1] * CELL_WORK + POINT_WORK;
        face.spend((boundary.len() + 1).saturating_mul(work_per_point))?;

        let reach = OFF_SURFACE + EDGE_SAG * self.tolerance.chord;
        let locate = |&index: &u32| match net.locate(set.points[index as usize]) {
            (at, distance) if distance <= reach => Ok(NetVertex { at, index }),
            _ => Err(face.flaw(format_args!(
                "has a boundary that does not lie on {surface}"
            ))),
        };
        let lay_flat = |ring: &Vec<u32>| ring.iter().map(locate).collect::<Parsed<Vec<_>>>();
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

/// A ring that goes round a closed surface, as the rim of a cylinder does.
struct Rim {
    ring: Vec<NetVertex>,
    /// How far its start has moved on the net when it comes round again.
    winding: Vec2,
}

/// Shifts positions by whole turns of a closed surface, so that no ring jumps and all lie within the outermost.
/// Two rings that each go round the surface are joined along a seam.
fn unrolled(
    net: &Net,
    rings: Vec<Vec<NetVertex>>,
    set: &mut FaceSet,
) -> Option<Vec<Vec<NetVertex>>> {
    let mut plain = Vec::new();
    let mut rims = Vec::new();
    for mut ring in rings {
        let start = ring[0].at;
        match follow(net, &mut ring, start) {
            winding if winding == Vec2::zeros() => plain.push(ring),
            winding => rims.push(Rim { ring, winding }),
        }
    }

    // The outline comes first.
    match &mut rims[..] {
        [] => plain.sort_by(|a, b| area(b).abs().total_cmp(&area(a).abs())),
        [first, second] => plain.insert(0, joined_rims(net, first, second, &plain, set)?),
        _ => return None,
    }

    let middle = |ring: &[NetVertex]| {
        let bounds = bounds(ring);
        (bounds.min + bounds.max).xy() / 2.0
    };
    let (outline, holes) = plain.split_first_mut()?;
    let centre = middle(outline);
    for hole in holes {
        let shift = whole_turns(net, middle(hole) - centre);
        hole.iter_mut().for_each(|vertex| vertex.at -= shift);
    }
    Some(plain)
}

/// The whole turns of a closed surface that come nearest to a difference of positions.
fn whole_turns(net: &Net, apart: Vec2) -> Vec2 {
    let period = |axis: usize| net.cells[axis] as f64;
    Vec2::from_fn(|axis, _| {
        if net.periodic[axis] {
            (apart[axis] / period(axis)).round() * period(axis)
        } else {
            0.0
        }
    })
}

/// Shifts each position by whole turns to lie near the one before, and the first to lie `near`.
/// Gives how far the ring's start has moved when it comes round again.
fn follow(net: &Net, ring: &mut [NetVertex], mut near: Vec2) -> Vec2 {
    for vertex in &mut *ring {
        vertex.at -= whole_turns(net, vertex.at - near);
        near = vertex.at;
    }
    whole_turns(net, near - ring[0].at)
}

/// One outline from two rims, by cutting the surface open between them. Both sides of the seam
/// are the same points in space, a whole turn apart on the net.
///
/// ```text
///         ┌───── ← second ──────┐
///    back ↓       ○ hole        ↑ there
///         └────── first → ──────┘
///       start                  end
/// ```
fn joined_rims(
    net: &Net,
    first: &mut Rim,
    second: &mut Rim,
    holes: &[Vec<NetVertex>],
    set: &mut FaceSet,
) -> Option<Vec<NetVertex>> {
    let winding = first.winding;
    if second.winding == winding {
        second.ring.reverse();
    }
    let first = &mut first.ring;
    let second = &mut second.ring;
    let apart = |a: Vec2, b: Vec2| (a - b - whole_turns(net, a - b)).dot(&winding).abs();

    // The seam goes where it is furthest from any hole.
    let clearance = |from: &NetVertex| {
        let distances = holes.iter().flatten().map(|to| apart(from.at, to.at));
        distances.fold(f64::MAX, f64::min)
    };
    let seam =
        (0..first.len()).max_by(|&a, &b| clearance(&first[a]).total_cmp(&clearance(&first[b])))?;
    let start = first[seam].at;
    cut_open(net, first, seam, start);

    // It meets the second rim as nearly opposite as it can.
    let end = first.last()?.at;
    let seam = (0..second.len())
        .min_by(|&a, &b| apart(second[a].at, end).total_cmp(&apart(second[b].at, end)))?;
    cut_open(net, second, seam, end);

    let there = seam_between(net, end, second[0].at, set);
    let turned_back = |&on: &NetVertex| NetVertex {
        at: on.at - (end - start),
        ..on
    };
    let back: Vec<_> = there.iter().rev().map(turned_back).collect();
    Some([&first[..], &there, second, &back].concat())
}

/// Makes a rim start and end at its vertex `seam`, with the start `near` a position.
fn cut_open(net: &Net, rim: &mut Vec<NetVertex>, seam: usize, near: Vec2) {
    rim.rotate_left(seam);
    rim.push(rim[0]);
    follow(net, rim, near);
}

/// New points on the surface, about a cell apart, strictly between two positions.
fn seam_between(net: &Net, from: Vec2, to: Vec2, set: &mut FaceSet) -> Vec<NetVertex> {
    let steps = if net.is_ruled() {
        1.0
    } else {
        (to - from).amax().ceil()
    };
    (1..steps as usize)
        .map(|step| new_vertex(net, from.lerp(&to, step as f64 / steps), set))
        .collect()
}

fn new_vertex(net: &Net, at: Vec2, set: &mut FaceSet) -> NetVertex {
    set.points.push(net.point(at));
    NetVertex {
        at,
        index: set.points.len() as u32 - 1,
    }
}

/// The triangles within the rings, wound like the first. The net's own points inside are added to `set`.
fn triangulate(net: &Net, rings: &[Vec<NetVertex>], set: &mut FaceSet) -> Option<Vec<[u32; 3]>> {
    let mut mesh = FlatTriangulation::new();
    for ring in rings {
        let handles: Vec<FixedVertexHandle> = ring
            .iter()
            .map(|&vertex| mesh.insert(vertex).ok())
            .collect::<Option<_>>()?;
        let sides = handles.iter().zip(handles.iter().cycle().skip(1));
        for (&from, &to) in sides.filter(|(from, to)| from != to) {
            // Sides that cross bound no face.
            if !mesh.can_add_constraint(from, to) {
                return None;
            }
            mesh.add_constraint(from, to);
        }
    }

    for at in inner_nodes(net, rings) {
        mesh.insert(new_vertex(net, at, set)).ok()?;
    }
    Some(triangles_within(&mesh, &rings[0]))
}

/// A flood fill from the outside in: each constraint that is crossed leads into the face or out of it.
fn triangles_within(mesh: &FlatTriangulation, outline: &[NetVertex]) -> Vec<[u32; 3]> {
    let clockwise = area(outline) < 0.0;
    let mut inside = vec![None; mesh.num_all_faces()];
    let mut pending: Vec<_> = mesh.convex_hull().map(|edge| (edge.rev(), false)).collect();

    let mut triangles = Vec::new();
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
    triangles
}

/// The net's nodes within the bounds of the outline that are not close to any ring.
fn inner_nodes(net: &Net, rings: &[Vec<NetVertex>]) -> Vec<Vec2> {
    if net.is_ruled() {
        return Vec::new();
    }

    let mut crowded = HashSet::new();
    for ring in rings {
        for (from, to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
            let steps = ((to.at - from.at).amax() * SAMPLES_PER_CELL)
                .ceil()
                .max(1.0);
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

fn bounds(ring: &[NetVertex]) -> Bounds {
    Bounds::around(ring.iter().map(|vertex| vertex.at.push(0.0)))
}

fn area(ring: &[NetVertex]) -> f64 {
    ring.iter()
        .zip(ring.iter().cycle().skip(1))
        .map(|(from, to)| from.at.perp(&to.at))
        .sum::<f64>()
        / 2.0
}
