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
use super::strip::LEAST_ROOF;
use super::{Identity, Setout, Solids};
use crate::elevation::is_higher;
use crate::footprint::LayerPlan;
use crate::geometry::ExtendExact;
use crate::geometry::tolerance::{IN_LINE, LEAST_HEIGHT};
use crate::layout::Station;
use crate::solid::{FaceRole, FaceTag, Mesh};
use crate::wall::Void;

/// A layer that starts and ends on straight lines: for the start and the end, the right and the left tip.
type Tips = [[Station; 2]; 2];

pub(super) fn build(setout: &Setout, solids: &mut Solids) -> Option<()> {
    let footprint = setout.footprint;
    if !footprint.notches.is_empty() {
        return None;
    }

    let mut tips = SmallVec::<[Tips; 6]>::new();
    for layer in footprint.layers() {
        tips.push([
            straight_end(setout, &layer, 0)?,
            straight_end(setout, &layer, 1)?,
        ]);
    }
    let arc = Arc::new(
        setout,
        tips.as_flattened().as_flattened(),
        lids(setout)?,
        holes(setout)?,
    )?;

    // The left face of one layer is most often the right face of the next, and is then drawn only once.
    let shares_its_right_face = |band: usize| {
        band > 0
            && setout.heights(band) == setout.heights(band - 1)
            && (0..2).all(|end| tips[band][end][0] == tips[band - 1][end][1])
    };
    let mut facets = Facets::default();
    let mut faces = [&mut Face::new(&arc), &mut Face::new(&arc)];
    let mut add = |identity: Identity, band: usize, tips: Tips| {
        faces.swap(0, 1);
        for side in usize::from(shares_its_right_face(band))..2 {
            faces[side].draw(&arc, tips.map(|end| end[side]), setout.heights(band))?;
            facets.cover(faces[side], setout.tolerance)?;
            faces[side].place(&setout.layout.frame);
        }
        write(
            &faces,
            setout.tolerance,
            &mut solids.next_solid(identity).mesh,
        )
    };

    if setout.options.whole {
        let count = tips.len();
        let is_one_block =
            footprint.is_free(0) && footprint.is_free(1) && (1..count).all(shares_its_right_face);
        let outermost = [0, 1].map(|end| [tips[0][end][0], tips[count - 1][end][1]]);
        return is_one_block.then(|| add(Identity::Whole, 0, outermost))?;
    }
    footprint.all().try_for_each(|band| {
        let identity = Identity::Layer(footprint.layer(band).band.layer);
        add(identity, band, tips[band])
    })
}

/// The tips of a layer's start (0) or end (1), if that is straight in plan.
fn straight_end(setout: &Setout, layer: &LayerPlan, end: usize) -> Option<[Station; 2]> {
    let alignment = &setout.layout.alignment;
    let tips = layer.tips(end);
    let is_in_line = |kink: &Station| {
        let [from, to] = tips.map(|tip| alignment.point(tip));
        let aside = (to - from).perp(&(alignment.point(*kink) - from)).abs();
        aside <= IN_LINE * setout.tolerance * (to - from).norm()
    };
    layer.kinks(end).iter().all(is_in_line).then_some(tips)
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
