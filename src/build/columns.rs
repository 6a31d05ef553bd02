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

use super::arc::{Arc, Hole, Lid};
use super::arc_face::{Face, Point, Side};
use super::facets::Facets;
use super::{Identity, Setout, Solids};
use crate::elevation::is_higher;
use crate::geometry::ExtendExact;
use crate::geometry::tolerance::{IN_LINE, LEAST_HEIGHT};
use crate::layout::{Band, Station};
use crate::solid::{FaceRole, FaceTag, Mesh};
use crate::wall::Void;

/// A plane that is steeper than this cosine, 60°, is no roof.
const LEAST_ROOF: f64 = 0.5;

pub(super) fn build(setout: &Setout, solids: &mut Solids) -> Option<()> {
    let (layout, bands) = (setout.layout, &setout.layout.bands[..]);
    setout.trim.notches.is_empty().then_some(())?;
    let mut ends = SmallVec::<[[[Station; 2]; 2]; 6]>::new();
    for band in 0..bands.len() {
        ends.push([
            straight_end(setout, band, 0)?,
            straight_end(setout, band, 1)?,
        ]);
    }
    let is_as_before = |band: usize| {
        setout.heights(&bands[band]) == setout.heights(&bands[band - 1])
            && (0..2).all(|end| ends[band][end][0] == ends[band - 1][end][1])
    };
    let arc = Arc::new(
        setout,
        ends.as_flattened().as_flattened(),
        lids(setout)?,
        holes(setout)?,
    )?;
    let (mut first, mut second, mut facets) = (Face::new(&arc), Face::new(&arc), Facets::default());
    let mut faces = [&mut first, &mut second];
    let mut add = |identity: Identity, band: &Band, ends: [[Station; 2]; 2], is_shared: bool| {
        faces.swap(0, 1);
        for side in usize::from(is_shared)..2 {
            faces[side].draw(&arc, ends.map(|line| line[side]), setout.heights(band))?;
            facets.cover(faces[side], setout.tolerance)?;
            faces[side].place(&layout.frame);
        }
        write(
            &faces,
            setout.tolerance,
            &mut solids.next_solid(identity).mesh,
        )
    };
    if setout.options.whole {
        let is_square =
            setout.trim.ends.iter().all(Option::is_none) && (1..bands.len()).all(is_as_before);
        return is_square.then(|| {
            add(
                Identity::Whole,
                &bands[0],
                [0, 1].map(|end| [ends[0][end][0], ends[bands.len() - 1][end][1]]),
                false,
            )
        })?;
    }
    (0..bands.len()).try_for_each(|index| {
        add(
            Identity::Layer(bands[index].layer),
            &bands[index],
            ends[index],
            index > 0 && is_as_before(index),
        )
    })
}

/// The right and the left end of the line on which a band ends, if that is straight in plan.
fn straight_end(setout: &Setout, band: usize, end: usize) -> Option<[Station; 2]> {
    let Some(line) = setout.trim.ends[end]
        .as_ref()
        .map(|joined| joined.line(band..band + 1))
    else {
        let Band { layer, low, high } = setout.layout.bands[band];
        let along = setout.layout.alignment.length * end as f64
            + setout.wall.usage.layers[layer].end_offsets[end];
        return Some([Station { along, left: low }, Station { along, left: high }]);
    };
    let (ends, point) = ([line[0], line[line.len() - 1]], |station: &Station| {
        setout.layout.alignment.point(*station)
    });
    let is_on = |station: &Station| {
        let [from, to] = ends.each_ref().map(point);
        (to - from).perp(&(point(station) - from)).abs()
            <= IN_LINE * setout.tolerance * (to - from).norm()
    };
    line[1..line.len() - 1].iter().all(is_on).then_some(ends)
}

fn lids(setout: &Setout) -> Option<SmallVec<[Lid; 4]>> {
    let evaluator = setout.evaluator();
    let lid = |clip: &crate::solid::Clip| {
        let plane = evaluator.plane(clip);
        let is_roof = clip.boundary.is_none() && plane.normal.z > LEAST_ROOF;
        is_roof.then(|| Lid {
            height: plane.offset / plane.normal.z,
            slope: -plane.normal.xy() / plane.normal.z,
        })
    };
    setout.wall.clips.iter().map(lid).collect()
}

/// In order along the axis.
fn holes(setout: &Setout) -> Option<SmallVec<[Hole; 4]>> {
    let hole = |opening: &crate::wall::Opening| match opening.void {
        Void::Positioned {
            center,
            width,
            sill,
            height,
            across: None,
        } if !opening.is_radial => {
            let (origin, heading) = setout.layout.alignment.at(center);
            Some(Hole {
                center,
                origin,
                heading,
                half_width: width / 2.0,
                heights: [sill, sill + height],
            })
        }
        _ => None,
    };
    let mut holes: SmallVec<[Hole; 4]> = setout
        .wall
        .openings
        .iter()
        .map(hole)
        .collect::<Option<_>>()?;
    holes.sort_by(|a, b| a.center.total_cmp(&b.center));
    Some(holes)
}

/// Overwrites `mesh` with the layer between two faces. It declines if they have different outlines.
fn write([right, left]: &[&mut Face; 2], tolerance: f64, mesh: &mut Mesh) -> Option<()> {
    right
        .sides
        .iter()
        .map(|side| side.kind)
        .eq(left.sides.iter().map(|side| side.kind))
        .then_some(())?;
    let (shift, points) = (
        right.points.len() as u32,
        right.points.len() + left.points.len(),
    );
    let count = right.triangles.len() + left.triangles.len() + points;
    mesh.clear();
    mesh.vertices.reserve(points);
    mesh.vertices.extend_from_slice(&right.vertices);
    mesh.vertices.extend_from_slice(&left.vertices);
    let (triangles, tags) = (mesh.triangles.to_mut(), mesh.tags.to_mut());
    triangles.reserve(count);
    triangles.extend_from_slice(&right.triangles);
    triangles.extend_exact(
        left.triangles
            .iter()
            .map(move |&[a, b, c]| [a + shift, c + shift, b + shift]),
    );
    let caps = triangles.len();
    triangles.resize(count, [0; 3]);
    tags.resize(
        count,
        FaceTag {
            role: FaceRole::Side,
            curved: true,
        },
    );
    let (mut triangles, mut tags) = (&mut triangles[caps..], &mut tags[caps..]);
    let faces = [&right.points[..], &left.points[..]];
    for (near, far) in right.sides.iter().zip(&left.sides) {
        let count = (near.steps + far.steps) as usize;
        ribbon(
            faces,
            [near, far],
            tolerance,
            triangles.split_off_mut(..count)?,
        )?;
        tags.split_off_mut(..count)?
            .fill(FaceTag::flat(near.kind.role()));
    }
    Some(())
}

/// Fills `triangles` with those between one side of the right face and the same side of the left.
#[inline]
fn ribbon(
    [right, left]: [&[Point]; 2],
    [near, far]: [&Side; 2],
    tolerance: f64,
    triangles: &mut [[u32; 3]],
) -> Option<()> {
    let (mut a, mut c, sense, shift) =
        (near.first, far.first, near.kind.sense(), right.len() as u32);
    let (mut here, mut there) = (&right[a as usize], &left[c as usize]);
    if sense == 0.0 {
        triangles.copy_from_slice(&[
            [here.next, a, c + shift],
            [here.next, c + shift, there.next + shift],
        ]);
        return Some(());
    }
    let (mut near_steps, mut far_steps, mut rest) = (near.steps, far.steps, triangles);
    while near_steps + far_steps > 0 {
        // From a spoke that both faces cross, they cross the same ones, and each facet is a quadrilateral.
        if here.position == there.position
            && near_steps.min(far_steps) > 1
            && a != near.first
            && c != far.first
        {
            let facets = near_steps.min(far_steps) - 1;
            for pair in rest.split_off_mut(..2 * facets as usize)?.as_chunks_mut().0 {
                *pair = [[a + 1, a, c + shift], [a + 1, c + shift, c + shift + 1]];
                (a, c) = (a + 1, c + 1);
            }
            (near_steps, far_steps) = (near_steps - facets, far_steps - facets);
            (here, there) = (&right[a as usize], &left[c as usize]);
        }
        let (ahead, beyond) = (&right[here.next as usize], &left[there.next as usize]);
        let takes_near =
            far_steps == 0 || near_steps > 0 && (ahead.position - beyond.position) * sense <= 0.0;
        let [first, second, third] = [here, there, if takes_near { ahead } else { beyond }];
        let flat = |point: &Point| [point.plan.x, point.plan.y];
        let (second, third) = if sense > 0.0 {
            (third, second)
        } else {
            (second, third)
        };
        is_higher(
            [flat(first), flat(second), flat(third)],
            LEAST_HEIGHT * tolerance,
        )
        .then_some(())?;
        let triangle = rest.split_off_first_mut()?;
        if takes_near {
            *triangle = [here.next, a, c + shift];
            (a, here, near_steps) = (here.next, ahead, near_steps - 1);
        } else {
            *triangle = [a, c + shift, there.next + shift];
            (c, there, far_steps) = (there.next, beyond, far_steps - 1);
        }
    }
    Some(())
}
