//! Makes a layer of an arc from its two faces, with a ribbon of triangles along each side of their outline.
//!
//! ```text
//!   left face      ●──●─────●─────●───●      Both polylines are walked at once, as in a merge:
//!                 ╱ ╲ │   ╱ │   ╱ │ ╱ │      each triangle takes the next vertex of the one that is behind.
//!   right face   ●────●─────●─────●───●
//! ```

use super::arc_face::{ArcFace, FacePoint, FaceSide};
use crate::geometry::ExtendExact;
use crate::geometry::tolerance::LEAST_HEIGHT;
use crate::solid::loops::is_higher;
use crate::solid::{FaceRole, FaceTag, Mesh};

const CURVED_SIDE: FaceTag = FaceTag {
    role: FaceRole::Side,
    curved: true,
};

/// Overwrites `mesh` with the layer between two faces. It declines if they have different outlines.
pub(super) fn join(right: &ArcFace, left: &ArcFace, tolerance: f64, mesh: &mut Mesh) -> Option<()> {
    let kind = |side: &FaceSide| side.kind;
    if !right.sides.iter().map(kind).eq(left.sides.iter().map(kind)) {
        return None;
    }

    // The vertices of the left face are numbered after those of the right.
    let shift = right.points.len() as u32;
    let points = right.points.len() + left.points.len();
    mesh.clear();
    mesh.vertices.reserve(points);
    mesh.vertices.extend_from_slice(&right.vertices);
    mesh.vertices.extend_from_slice(&left.vertices);

    // Each point starts one edge, and each edge has one triangle of a ribbon.
    let on_faces = right.triangles.len() + left.triangles.len();
    let count = on_faces + points;
    let triangles = mesh.triangles.to_mut();
    let tags = mesh.tags.to_mut();
    let turned = move |&[a, b, c]: &[u32; 3]| [a + shift, c + shift, b + shift];
    triangles.reserve(count);
    triangles.extend_from_slice(&right.triangles);
    triangles.extend_exact(left.triangles.iter().map(turned));
    triangles.resize(count, [0; 3]);
    tags.resize(count, CURVED_SIDE);

    let mut triangles = &mut triangles[on_faces..];
    let mut tags = &mut tags[on_faces..];
    let faces = [&right.points[..], &left.points[..]];
    for (near, far) in right.sides.iter().zip(&left.sides) {
        let count = (near.steps + far.steps) as usize;
        let room = triangles.split_off_mut(..count)?;
        ribbon(faces, [near, far], tolerance, room)?;

        let tag = FaceTag::flat(near.kind.role());
        tags.split_off_mut(..count)?.fill(tag);
    }
    Some(())
}

/// A walk along one side of one face.
struct SideWalk<'a> {
    points: &'a [FacePoint],
    /// Where it has come to, and the point of that vertex.
    vertex: u32,
    point: &'a FacePoint,
    steps_left: u32,
}

impl<'a> SideWalk<'a> {
    #[inline]
    fn new(points: &'a [FacePoint], side: &FaceSide) -> Self {
        Self {
            points,
            vertex: side.first,
            point: &points[side.first as usize],
            steps_left: side.steps,
        }
    }

    #[inline]
    fn ahead(&self) -> &'a FacePoint {
        &self.points[self.point.next as usize]
    }

    #[inline]
    fn step(&mut self) {
        self.vertex = self.point.next;
        self.point = self.ahead();
        self.steps_left -= 1;
    }

    /// Passes so many vertices on spokes, which are numbered in a row.
    #[inline]
    fn leap(&mut self, steps: u32) {
        self.vertex += steps;
        self.point = &self.points[self.vertex as usize];
        self.steps_left -= steps;
    }
}

/// Fills `room` with the triangles between one side of the right face and the same side of the left.
#[inline]
fn ribbon(
    faces: [&[FacePoint]; 2],
    sides: [&FaceSide; 2],
    tolerance: f64,
    mut room: &mut [[u32; 3]],
) -> Option<()> {
    let shift = faces[0].len() as u32;
    let mut right = SideWalk::new(faces[0], sides[0]);
    let mut left = SideWalk::new(faces[1], sides[1]);
    let on_right =
        |right: &SideWalk, left: &SideWalk| [right.point.next, right.vertex, left.vertex + shift];

    // An upright side is one quadrilateral.
    let sense = sides[0].kind.sense();
    if sense == 0.0 {
        let on_left = [
            right.point.next,
            left.vertex + shift,
            left.point.next + shift,
        ];
        room.copy_from_slice(&[on_right(&right, &left), on_left]);
        return Some(());
    }

    while right.steps_left + left.steps_left > 0 {
        // From a spoke that both faces cross, they cross the same ones, and each facet is a quadrilateral.
        let shared_steps = right.steps_left.min(left.steps_left);
        if right.point.position == left.point.position
            && shared_steps > 1
            && right.vertex != sides[0].first
            && left.vertex != sides[1].first
        {
            let facets = shared_steps - 1;
            let quadrilaterals = room.split_off_mut(..2 * facets as usize)?;
            fill_facets(quadrilaterals, right.vertex, left.vertex + shift);
            right.leap(facets);
            left.leap(facets);
        }

        let [on, across] = [right.ahead(), left.ahead()];
        let takes_right = left.steps_left == 0
            || right.steps_left > 0 && (on.position - across.position) * sense <= 0.0;
        let apex = if takes_right { on } else { across };
        is_sound([right.point, left.point, apex], sense, tolerance).then_some(())?;

        let triangle = room.split_off_first_mut()?;
        if takes_right {
            *triangle = on_right(&right, &left);
            right.step();
        } else {
            *triangle = [right.vertex, left.vertex + shift, left.point.next + shift];
            left.step();
        }
    }
    Some(())
}

/// Fills `room` with two triangles for each facet, from these vertices of the mesh on.
#[inline]
fn fill_facets(room: &mut [[u32; 3]], mut right: u32, mut left: u32) {
    for pair in room.as_chunks_mut().0 {
        *pair = [[right + 1, right, left], [right + 1, left, left + 1]];
        right += 1;
        left += 1;
    }
}

/// Whether a ribbon's triangle is neither flat nor folded over in plan, as it may be at a slanted end.
#[inline]
fn is_sound([right, left, apex]: [&FacePoint; 3], sense: f64, tolerance: f64) -> bool {
    let [second, third] = if sense > 0.0 {
        [apex, left]
    } else {
        [left, apex]
    };
    let flat = |point: &FacePoint| [point.plan.x, point.plan.y];
    is_higher(
        [flat(right), flat(second), flat(third)],
        LEAST_HEIGHT * tolerance,
    )
}
