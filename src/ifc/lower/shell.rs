//! Decides which shells bound one solid together. Exporters split a surface by colour or by face,
//! and list solids that touch, or a solid and its void, side by side.

use std::sync::Arc;

use crate::geometry::{Bounds, Vec3};
use crate::solid::{Base, FaceSet, Polygon, Shape};

/// An item that comes nearer than this many metres to the outside of another is no void in it.
const CLEARANCE: f64 = 1e-4;

/// A shell is open if its faces' areas, as vectors, fail to cancel by more than this share.
const LEAK: f64 = 1e-6;

/// Which way the faces of a shell look.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Winding {
    /// As those of a solid do.
    Outward,
    /// As those of a void do.
    Inward,
}

/// What can be told of a shell in one pass over its edges.
#[derive(Clone, Copy, Default)]
struct ShellSurvey {
    /// A checksum of the edges, which is zero if each has a twin.
    unpaired: u64,
    /// The faces' areas as vectors, summed. It is zero for a closed shell, even one with T-junctions.
    leak: Vec3,
    area: f64,
    volume: f64,
}

impl ShellSurvey {
    fn of(set: &FaceSet) -> Self {
        let mut survey = Self::default();
        let origin = set.points.first().copied().unwrap_or_default();
        for face in &set.faces {
            survey.add_face(&set.points, face, origin);
        }
        survey
    }

    fn add_face(&mut self, points: &[Vec3], face: &Polygon, origin: Vec3) {
        // The outline is the ring with the greatest area.
        let mut outline = Vec3::zeros();
        let mut ring_areas = 0.0;
        for ring in &face.rings {
            let area = self.add_ring(points, ring, origin);
            ring_areas += area.norm();
            if area.norm() > outline.norm() {
                outline = area;
            }
        }

        // The holes may be wound either way.
        let size = 2.0 * outline.norm() - ring_areas;
        let area = outline.try_normalize(0.0).unwrap_or_default() * size;
        self.leak += area;
        self.area += size;

        // The divergence theorem: each face adds the cone that it spans with the origin.
        let corner = face.rings.iter().flatten().next();
        let point = corner.map_or(origin, |&index| points[index as usize]);
        self.volume += area.dot(&(point - origin)) / 3.0;
    }

    /// Counts the edges of a ring, and gives its area as a vector.
    fn add_ring(&mut self, points: &[Vec3], ring: &[u32], origin: Vec3) -> Vec3 {
        let mut area = Vec3::zeros();
        for (&from, &to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
            let from = points[from as usize];
            let to = points[to as usize];
            area += (from - origin).cross(&(to - origin)) / 2.0;

            // The product is the same both ways along an edge, so twins cancel.
            if from != to {
                self.unpaired ^= checksum(from).wrapping_mul(checksum(to));
            }
        }
        area
    }

    fn plus(self, other: Self) -> Self {
        Self {
            unpaired: self.unpaired ^ other.unpaired,
            leak: self.leak + other.leak,
            area: self.area + other.area,
            volume: self.volume + other.volume,
        }
    }

    fn leaks(&self) -> bool {
        self.leak.norm() > LEAK * self.area
    }
}

fn checksum(point: Vec3) -> u64 {
    // Adding zero makes the two zeros one.
    let mix = |sum: u64, c: &f64| {
        (sum ^ (c + 0.0).to_bits())
            .wrapping_mul(0x9E37_79B9_7F4A_7C15)
            .rotate_left(29)
    };
    point.iter().fold(0x5851_F42D_4C95_7F2D, mix) | 1
}

/// Turns a shell's faces so that it encloses a solid, or else a void.
pub(super) fn wind(set: &mut FaceSet, winding: Winding) {
    let is_outward = ShellSurvey::of(set).volume > 0.0;
    if is_outward != (winding == Winding::Outward) {
        for ring in set.faces.iter_mut().flat_map(|face| &mut face.rings) {
            ring.reverse();
        }
    }
}

pub(super) fn append(set: &mut FaceSet, mut other: FaceSet) {
    let shift = set.points.len() as u32;
    let rings = other.faces.iter_mut().flat_map(|face| &mut face.rings);
    for index in rings.flatten() {
        *index += shift;
    }

    set.points.append(&mut other.points);
    set.faces.append(&mut other.faces);
}

/// Groups the shells of one surface model: the open ones are one surface, and a void goes with the solid around it.
pub(super) fn into_solids(shells: Vec<FaceSet>) -> Vec<FaceSet> {
    if shells.len() < 2 {
        return shells;
    }

    let surveys: Vec<_> = shells.iter().map(ShellSurvey::of).collect();
    let any_leaks = surveys
        .iter()
        .any(|survey| survey.unpaired != 0 && survey.leaks());

    let mut open = FaceSet::default();
    let mut solids = Vec::new();
    let mut voids = Vec::new();
    for (shell, survey) in shells.into_iter().zip(surveys) {
        match survey {
            ShellSurvey { unpaired: 1.., .. } if any_leaks => append(&mut open, shell),
            ShellSurvey { volume: ..0.0, .. } => voids.push(shell),
            _ => solids.push(shell),
        }
    }
    solids.extend(any_leaks.then_some(open));

    let bounds = |set: &FaceSet| Bounds::around(set.points.iter().copied());
    let extents: Vec<_> = solids.iter().map(bounds).collect();
    for void in voids {
        let inner = bounds(&void);
        let holds = |outer: &Bounds| outer.union(&inner) == *outer;
        match extents.iter().position(holds) {
            Some(around) => append(&mut solids[around], void),
            None => solids.push(void),
        }
    }
    solids
}

/// Makes one shape of the items that bound one solid together.
pub(super) fn join_items(shapes: &mut Vec<Shape>) {
    if shapes.iter().filter_map(plain_faces).count() < 2 {
        return;
    }

    let mut surveys: Vec<_> = shapes
        .iter()
        .map(|shape| plain_faces(shape).map(ShellSurvey::of))
        .collect();
    join_voids(shapes, &mut surveys);

    let if_open = |survey: Option<ShellSurvey>| survey.filter(|it| it.unpaired != 0);
    join_open_items(shapes, surveys.into_iter().map(if_open).collect());
}

/// The faces of a shape that is neither moved nor cut.
fn plain_faces(shape: &Shape) -> Option<&FaceSet> {
    match &shape.base {
        Base::Faces(set) if shape.steps.is_empty() && shape.frame == Default::default() => {
            Some(set)
        }
        _ => None,
    }
}

/// Moves each closed item that is wound inward into an outward one that lies well around it.
fn join_voids(shapes: &mut Vec<Shape>, surveys: &mut Vec<Option<ShellSurvey>>) {
    let volume = |survey: &Option<ShellSurvey>| {
        survey
            .filter(|it| it.unpaired == 0)
            .map_or(0.0, |it| it.volume)
    };
    let (voids, mut solids): (Vec<_>, Vec<_>) =
        (0..shapes.len()).partition(|&index| volume(&surveys[index]) < 0.0);
    solids.retain(|&index| volume(&surveys[index]) > 0.0);
    if voids.is_empty() {
        return;
    }

    let extents: Vec<_> = shapes.chunks(1).map(super::bounds).collect();
    let mut is_moved = vec![false; shapes.len()];
    for void in voids {
        let inner = extents[void].grown(CLEARANCE);
        let holds = |&&outer: &&usize| extents[outer].union(&inner) == extents[outer];
        let Some(&around) = solids.iter().find(holds) else {
            continue;
        };

        if let Some(inner) = plain_faces(&shapes[void]).cloned()
            && let Base::Faces(outer) = &mut shapes[around].base
        {
            append(Arc::make_mut(outer), inner);
            is_moved[void] = true;
        }
    }

    let items = std::mem::take(shapes)
        .into_iter()
        .zip(std::mem::take(surveys))
        .zip(is_moved);
    (*shapes, *surveys) = items
        .filter_map(|(item, is_moved)| (!is_moved).then_some(item))
        .unzip();
}

/// Joins the items that are open on their own and closed together. Only those have a survey.
fn join_open_items(shapes: &mut Vec<Shape>, surveys: Vec<Option<ShellSurvey>>) {
    let Some(together) = surveys.iter().flatten().copied().reduce(ShellSurvey::plus) else {
        return;
    };

    // With T-junctions the edges do not pair up, and only the leaks can tell.
    let seals_leaks = !together.leaks() && surveys.iter().flatten().any(ShellSurvey::leaks);
    if together.unpaired != 0 && !seals_leaks {
        return;
    }

    let mut joined = FaceSet::default();
    for (shape, survey) in std::mem::take(shapes).into_iter().zip(surveys) {
        match shape {
            Shape {
                base: Base::Faces(set),
                ..
            } if survey.is_some() => append(&mut joined, Arc::unwrap_or_clone(set)),
            closed => shapes.push(closed),
        }
    }
    shapes.push(Shape::from_faces(Arc::new(joined)));
}
