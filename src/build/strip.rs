//! The fast path for an arc under one plane: each layer is a strip of segments, and all strips share their triangles.
//!
//! ```text
//!   3 ●───● 2     A layer has four vertices on each spoke: the right foot (0), the left foot (1),
//!     │   │       the left head (2) and the right head (3). Between two spokes lies a segment
//!   0 ●───● 1     of eight triangles, and two more close each end.
//! ```

use smallvec::SmallVec;

use super::{Identity, Setout, Solids};
use crate::geometry::{ExtendExact, Plane, Vec2, Vec3};
use crate::layout::{Band, Station};
use crate::solid::{CommonFaces, Evaluator, FaceRole, FaceTag};

/// The least z of a roof's unit normal: it slopes by no more than 60°.
pub(super) const LEAST_ROOF: f64 = 0.5;

/// The one plane that the wall ends under.
struct Top {
    plane: Plane,
    role: FaceRole,
}

/// A spoke in the model.
#[derive(Clone, Copy)]
struct Ray {
    direction: Vec3,
    /// By how much the top rises for each unit along it.
    rise: f64,
}

/// The caller has seen to it that the wall is upright, and has no opening, lining, infill or bounded clip.
///
/// It declines a ring, facets that are too fine, notches, layers that differ in their heights, and ends that are not as
/// drawn. And one plane, or the wall's own top, must be the lowest over the whole plan.
pub(super) fn build(setout: &Setout, evaluator: &Evaluator, solids: &mut Solids) -> Option<()> {
    let footprint = setout.footprint;
    let bend = setout.coarse_bend()?;
    if !footprint.notches.is_empty() || !footprint.is_level() || !footprint.is_as_drawn() {
        return None;
    }

    let mut spokes = SmallVec::<[Vec2; 64]>::new();
    spokes.extend_exact(bend.spokes_from(0.0, bend.facets));
    spokes.push(bend.spoke(bend.sweep));
    let spokes = &spokes[..];

    let centre = bend.centre();
    let across = setout.layout.across();
    let [right, left] = across.map(|left| bend.radius_at(left));
    let rim = || {
        spokes
            .iter()
            .flat_map(|spoke| [centre + spoke * right, centre + spoke * left])
    };
    let top = lowest_top(setout, evaluator, rim)?;

    // Each vertex is so far out from the centre, on the floor or under the top.
    let frame = &setout.layout.frame;
    let [bottom, _] = setout.heights(0);
    let up = frame.axis(2);
    let slope = -top.plane.normal.xy() / top.plane.normal.z;
    let floor = frame.point(centre.push(bottom));
    let headroom = top.plane.offset / top.plane.normal.z + slope.dot(&centre) - bottom;
    let mut rays = SmallVec::<[Ray; 64]>::new();
    rays.extend_exact(spokes.iter().map(|spoke| Ray {
        direction: frame.vector(spoke.push(0.0)),
        rise: slope.dot(spoke),
    }));

    let (triangles, tags) = strip_triangles(bend.facets as u32, top.role);
    let faces = CommonFaces::new(&triangles, &tags);
    let mut add = |identity: Identity, across: [f64; 2]| {
        let mesh = &mut solids.next_solid(identity).mesh;
        let [right, left] = across.map(|left| bend.radius_at(left));
        faces.give_to(mesh);
        mesh.set_vertex_groups(rays.iter().map(move |ray| {
            let foot = |radius: f64| floor + ray.direction * radius;
            let head = |radius: f64| foot(radius) + up * (headroom + ray.rise * radius);
            [
                foot(right).into(),
                foot(left).into(),
                head(left).into(),
                head(right).into(),
            ]
        }));
    };

    if setout.options.whole {
        add(Identity::Whole, across);
    } else {
        for &Band { layer, low, high } in &setout.layout.bands {
            add(Identity::Layer(layer), [low, high]);
        }
    }
    Some(())
}

/// `rim` gives the corners of the plan. `None` if a clip cuts some of them and not others, or reaches the floor.
fn lowest_top<I: Iterator<Item = Vec2>>(
    setout: &Setout,
    evaluator: &Evaluator,
    rim: impl Fn() -> I,
) -> Option<Top> {
    let tolerance = setout.tolerance;
    let [bottom, height] = setout.heights(0);
    let mut top = Top {
        plane: Plane::square_to(2, height),
        role: FaceRole::Top,
    };

    for clip in setout.clips {
        let plane = evaluator.plane(clip);
        let Plane { normal, offset } = top.plane;
        let under_top = |point: Vec2| point.push((offset - normal.xy().dot(&point)) / normal.z);

        let mut cuts_none = true;
        let mut cuts_all = plane.normal.z > LEAST_ROOF;
        for point in rim() {
            let head = plane.distance(&under_top(point));
            let foot = plane.distance(&point.push(bottom));
            cuts_none &= head.max(foot) <= tolerance;
            cuts_all &= head > tolerance && foot < -tolerance;
            (cuts_none || cuts_all).then_some(())?;
        }

        if cuts_all {
            let start = setout.layout.alignment.point(Station::default());
            let role = setout.role_of(&plane.normal, &start.push(0.0));
            top = Top { plane, role };
        }
    }
    (height - bottom > tolerance).then_some(top)
}

/// The triangles of a strip, and their tags.
fn strip_triangles(facets: u32, top: FaceRole) -> (Vec<[u32; 3]>, Vec<FaceTag>) {
    /// Two each for the bottom, the left face, the top and the right face.
    const SEGMENT: [[u32; 3]; 8] = [
        [0, 1, 5],
        [0, 5, 4],
        [1, 2, 6],
        [1, 6, 5],
        [2, 3, 7],
        [2, 7, 6],
        [3, 0, 4],
        [3, 4, 7],
    ];
    let side = FaceTag {
        role: FaceRole::Side,
        curved: true,
    };
    let bottom = FaceTag::flat(FaceRole::Bottom);
    let top = FaceTag::flat(top);

    let count = 8 * facets as usize + 4;
    let mut triangles = Vec::with_capacity(count);
    let mut tags = Vec::with_capacity(count);
    for facet in 0..facets {
        let first = 4 * facet;
        triangles.extend_from_slice(&SEGMENT.map(|[a, b, c]| [a + first, b + first, c + first]));
        tags.extend_from_slice(&[bottom, bottom, side, side, top, top, side, side]);
    }

    let last = 4 * facets;
    triangles.extend([
        [0, 3, 2],
        [0, 2, 1],
        [last, last + 1, last + 2],
        [last, last + 2, last + 3],
    ]);
    tags.resize(count, FaceTag::flat(FaceRole::End));
    (triangles, tags)
}
