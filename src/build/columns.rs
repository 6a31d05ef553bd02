//! The fast path for an upright arc under roof planes, with doors and windows.
//!
//! Both faces of a layer have the same outline: the same corners, joined by the same sides. Each face is covered
//! facet by facet, and each side by a ribbon between its two polylines.
//!
//! ```text
//!      ridge
//!   ┌──┬─^┬──┬──┐     Only a spoke has a vertex on every side that crosses it.
//!   │ ┌┼┐ │ ┌┼┐ │     A facet with no corner in it is one or two quadrilaterals.
//!   │ └┼┘ │ │││ │
//!   └──┴──┴─┘ └─┘
//! ```

use smallvec::SmallVec;

use super::arc_face::{Arc, Face, Hole, Lid, NONE};
use super::{Identity, Setout, Solids};
use crate::elevation::{Triangles, Vertex, Vertices, is_higher, triangulate};
use crate::footprint::{Band, Station};
use crate::geometry::tolerance::{IN_LINE, LEAST_HEIGHT};
use crate::geometry::{Frame, Vec2};
use crate::solid::{FaceRole, FaceTag, Mesh};
use crate::wall::Void;

/// A plane that is steeper than this cosine, 60°, is no roof.
const LEAST_ROOF: f64 = 0.5;

pub(super) fn build(setout: &Setout, solids: &mut Solids) -> Option<()> {
    let (layout, bands) = (setout.layout, &setout.layout.bands[..]);
    setout.trim.notches.is_empty().then_some(())?;
    let mut ends = SmallVec::<[[[Station; 2]; 2]; 6]>::new();
    for band in 0..bands.len() {
        let [start, end] = layout.end_lines(setout.wall, setout.trim, band..band + 1);
        ends.push([straight(setout, &start)?, straight(setout, &end)?]);
    }
    let is_as_before = |band: usize| {
        setout.heights(&bands[band]) == setout.heights(&bands[band - 1])
            && (0..2).all(|end| ends[band][end][0] == ends[band - 1][end][1])
    };
    let arc = Arc::new(setout, ends.as_flattened().as_flattened(), lids(setout)?, holes(setout)?)?;
    let mut faces = [Face::new(&arc), Face::new(&arc)];
    let mut add = |identity: Identity, band: &Band, ends: [[Station; 2]; 2], is_shared: bool| {
        faces.swap(0, 1);
        for side in usize::from(is_shared)..2 {
            faces[side].draw(&arc, ends.map(|line| line[side]), setout.heights(band))?;
            cover(&mut faces[side], setout.tolerance)?;
        }
        write(&faces, &layout.frame, setout.tolerance, &mut solids.next_solid(identity).mesh)
    };
    if setout.options.whole {
        let is_square = setout.trim.ends.iter().all(Option::is_none) && (1..bands.len()).all(is_as_before);
        return is_square.then(|| {
            add(Identity::Whole, &bands[0], [0, 1].map(|end| [ends[0][end][0], ends[bands.len() - 1][end][1]]), false)
        })?;
    }
    (0..bands.len()).try_for_each(|index| {
        add(Identity::Layer(bands[index].layer), &bands[index], ends[index], index > 0 && is_as_before(index))
    })
}

/// The two ends of a line across a band, if it is straight in plan.
fn straight(setout: &Setout, line: &[Station]) -> Option<[Station; 2]> {
    let (ends, point) = ([line[0], line[line.len() - 1]], |station: &Station| setout.layout.alignment.point(*station));
    let is_on = |station: &Station| {
        let [from, to] = ends.each_ref().map(point);
        (to - from).perp(&(point(station) - from)).abs() <= IN_LINE * setout.tolerance * (to - from).norm()
    };
    line[1..line.len() - 1].iter().all(is_on).then_some(ends)
}

fn lids(setout: &Setout) -> Option<SmallVec<[Lid; 4]>> {
    let evaluator = setout.evaluator();
    let lid = |clip: &crate::solid::Clip| {
        let plane = evaluator.plane(clip);
        let is_roof = clip.boundary.is_none() && plane.normal.z > LEAST_ROOF;
        is_roof.then(|| Lid { height: plane.offset / plane.normal.z, slope: -plane.normal.xy() / plane.normal.z })
    };
    setout.wall.clips.iter().map(lid).collect()
}

/// In order along the axis.
fn holes(setout: &Setout) -> Option<SmallVec<[Hole; 4]>> {
    let hole = |opening: &crate::wall::Opening| match opening.void {
        Void::Positioned { center, width, sill, height, across: None } => {
            let (origin, heading) = setout.layout.alignment.at(center);
            Some(Hole { center, origin, heading, half_width: width / 2.0, heights: [sill, sill + height] })
        }
        _ => None,
    };
    let mut holes: SmallVec<[Hole; 4]> = setout.wall.openings.iter().map(hole).collect::<Option<_>>()?;
    holes.sort_by(|a, b| a.center.total_cmp(&b.center));
    Some(holes)
}

/// Gives a face its triangles, anticlockwise seen from the right.
fn cover(face: &mut Face, tolerance: f64) -> Option<()> {
    let Face { points, spokes, corners, triangles, facet_length, .. } = face;
    let (mut vertices, mut numbers, mut found) = (Vertices::new(), SmallVec::<[u32; 24]>::new(), Triangles::new());
    let mut corners = &corners[..];
    for (facet, pair) in spokes.windows(2).enumerate() {
        let own;
        (own, corners) = corners.split_at(corners.iter().take_while(|(place, _)| *place == facet).count());
        if own.is_empty() {
            let ([a, a_sill, a_head, d], [b, b_sill, b_head, c]) = (pair[0], pair[1]);
            match a_sill {
                NONE => triangles.extend([[a, b, c], [a, c, d]]),
                _ => triangles.extend([[a, b, b_sill], [a, b_sill, a_sill], [a_head, b_head, c], [a_head, c, d]]),
            }
            continue;
        }
        numbers.clear();
        numbers.extend(pair.as_flattened().iter().copied().filter(|&it| it != NONE).chain(own.iter().map(|it| it.1)));
        // The outline is followed as far as the spokes, and then runs down the first and up the second.
        let along_spoke = |number: u32| {
            let ([a, a_sill, a_head, d], [b, b_sill, b_head, c]) = (pair[0], pair[1]);
            let first = if a_sill == NONE { [(d, a); 2] } else { [(d, a_head), (a_sill, a)] };
            let second = if b_sill == NONE { [(b, c); 2] } else { [(b, b_sill), (b_head, c)] };
            first.into_iter().chain(second).find(|link| link.0 == number).map(|link| link.1)
        };
        vertices.clear();
        for &number in &numbers {
            let point = &points[number as usize];
            let next = along_spoke(number).unwrap_or(point.next);
            let next = numbers.iter().position(|&other| other == next)? as u32;
            vertices.push(Vertex { at: [point.position * *facet_length, point.z], next, previous: NONE });
        }
        for index in 0..vertices.len() {
            let next = vertices[index].next as usize;
            (vertices[next].previous == NONE).then_some(())?;
            vertices[next].previous = index as u32;
        }
        triangulate(&vertices, tolerance, LEAST_HEIGHT * tolerance, &mut found)?;
        triangles.extend(found.iter().map(|triangle| triangle.map(|index| numbers[index as usize])));
    }
    Some(())
}

/// Overwrites `mesh` with the layer between two faces. It declines if they have different outlines.
fn write([right, left]: &[Face; 2], frame: &Frame, tolerance: f64, mesh: &mut Mesh) -> Option<()> {
    right.sides.iter().map(|side| side.kind).eq(left.sides.iter().map(|side| side.kind)).then_some(())?;
    let (shift, points) = (right.points.len() as u32, right.points.len() + left.points.len());
    let count = right.triangles.len() + left.triangles.len() + points;
    mesh.clear();
    mesh.vertices.reserve(points);
    for face in [right, left] {
        mesh.vertices.extend(face.points.iter().map(|point| <[f64; 3]>::from(frame.point(point.plan.push(point.z)))));
    }
    let (triangles, tags) = (mesh.triangles.to_mut(), mesh.tags.to_mut());
    triangles.reserve(count);
    tags.reserve(count);
    triangles.extend_from_slice(&right.triangles);
    triangles.extend(left.triangles.iter().map(|&[a, b, c]| [a + shift, c + shift, b + shift]));
    tags.resize(triangles.len(), FaceTag { role: FaceRole::Side, curved: true });
    for (near, far) in right.sides.iter().zip(&left.sides) {
        let (mut a, mut c, sense) = (near.first, far.first, near.kind.sense());
        let (mut near_steps, mut far_steps) = (near.steps, far.steps);
        while near_steps + far_steps > 0 {
            let (here, there) = (&right.points[a as usize], &left.points[c as usize]);
            let (ahead, beyond) = (&right.points[here.next as usize], &left.points[there.next as usize]);
            // From a spoke that both faces cross, they cross the same ones, and each facet is a quadrilateral.
            let is_abreast = here.position == there.position && near_steps < near.steps && far_steps < far.steps;
            let facets = if is_abreast { near_steps.min(far_steps).saturating_sub(1) } else { 0 };
            if facets > 0 {
                let quadrilateral = |step| {
                    [[a + step + 1, a + step, c + shift + step], [a + step + 1, c + shift + step, c + shift + step + 1]]
                };
                (0..facets).for_each(|step| triangles.extend(quadrilateral(step)));
                (a, c, near_steps, far_steps) = (a + facets, c + facets, near_steps - facets, far_steps - facets);
                continue;
            }
            let takes_near = far_steps == 0 || near_steps > 0 && (ahead.position - beyond.position) * sense <= 0.0;
            let third: Vec2 = if takes_near { ahead.plan } else { beyond.plan };
            let in_plan = if sense > 0.0 { [here.plan, third, there.plan] } else { [here.plan, there.plan, third] };
            (sense == 0.0 || is_higher(in_plan.map(Into::into), LEAST_HEIGHT * tolerance)).then_some(())?;
            if takes_near {
                triangles.push([here.next, a, c + shift]);
                (a, near_steps) = (here.next, near_steps - 1);
            } else {
                triangles.push([a, c + shift, there.next + shift]);
                (c, far_steps) = (there.next, far_steps - 1);
            }
        }
        tags.resize(triangles.len(), FaceTag::flat(near.kind.role()));
    }
    Some(())
}
