//! The fast path for an arc under one plane: each layer is a strip of columns, and all strips share their triangles.

use smallvec::SmallVec;

use super::{Identity, Setout, Solids};
use crate::geometry::{ExtendExact, Plane, Vec2, Vec3};
use crate::layout::span;
use crate::layout::{Band, Station};
use crate::solid::{CommonFaces, Evaluator, FaceRole, FaceTag};

/// Declines unless the ends are free and one plane, or the wall's own top, is the lowest over the whole plan.
pub(super) fn build(setout: &Setout, evaluator: &Evaluator, solids: &mut Solids) -> Option<()> {
    let layout = setout.layout;
    let bend = setout.coarse_bend()?;
    let is_square = |band: &Band| setout.wall.usage.layers[band.layer].end_offsets == [0.0; 2];
    if setout.trim.ends.iter().any(Option::is_some) || !layout.bands.iter().all(is_square) {
        return None;
    }
    let (centre, across) = (bend.centre(), span(&layout.bands));
    let [inner, outer] = across.map(|left| bend.radius_at(left));
    let mut spokes = SmallVec::<[Vec2; 64]>::new();
    spokes.extend_exact(bend.spokes_from(0.0, bend.facets));
    spokes.push(bend.spoke(bend.sweep));
    let spokes = &spokes[..];
    let [bottom, top] = setout.heights(&layout.bands[0]);
    let rim = || {
        spokes
            .iter()
            .flat_map(|spoke| [centre + spoke * inner, centre + spoke * outer])
    };
    let (lid, role) = lowest_lid(setout, evaluator, rim, bottom, top)?;

    let (triangles, tags) = strip_triangles(bend.facets as u32, role);
    let (faces, frame) = (CommonFaces::new(&triangles, &tags), &layout.frame);
    let (up, slope) = (frame.axis(2), -lid.normal.xy() / lid.normal.z);
    let (floor, headroom) = (
        frame.point(centre.push(bottom)),
        lid.offset / lid.normal.z + slope.dot(&centre) - bottom,
    );
    let mut rays = SmallVec::<[(Vec3, f64); 64]>::new();
    rays.extend_exact(
        spokes
            .iter()
            .map(|spoke| (frame.vector(spoke.push(0.0)), slope.dot(spoke))),
    );
    let whole = [Band {
        layer: 0,
        low: across[0],
        high: across[1],
    }];
    for band in if setout.options.whole {
        &whole[..]
    } else {
        &layout.bands[..]
    } {
        let identity = if setout.options.whole {
            Identity::Whole
        } else {
            Identity::Layer(band.layer)
        };
        let mesh = &mut solids.next_solid(identity).mesh;
        let [right, left] = [band.low, band.high].map(|left| bend.radius_at(left));
        faces.give_to(mesh);
        mesh.set_vertex_groups(rays.iter().map(move |(ray, rise)| {
            let foot = |radius: f64| floor + ray * radius;
            let head = |radius: f64| foot(radius) + up * (headroom + rise * radius);
            [
                foot(right).into(),
                foot(left).into(),
                head(left).into(),
                head(right).into(),
            ]
        }));
    }
    Some(())
}

fn lowest_lid<I: Iterator<Item = Vec2>>(
    setout: &Setout,
    evaluator: &Evaluator,
    rim: impl Fn() -> I,
    bottom: f64,
    top: f64,
) -> Option<(Plane, FaceRole)> {
    let (mut lid, mut role) = (Plane::square_to(2, top), FaceRole::Top);
    for clip in &setout.wall.clips {
        let plane = evaluator.plane(clip);
        let under_lid =
            |point: Vec2| point.push((lid.offset - lid.normal.xy().dot(&point)) / lid.normal.z);
        let (mut cuts_none, mut cuts_all) = (true, plane.normal.z > 0.5);
        for point in rim() {
            let (head, foot) = (
                plane.distance(&under_lid(point)),
                plane.distance(&point.push(bottom)),
            );
            cuts_none &= head.max(foot) <= setout.tolerance;
            cuts_all &= head > setout.tolerance && foot < -setout.tolerance;
            (cuts_none || cuts_all).then_some(())?;
        }
        if cuts_all {
            let start = setout.layout.alignment.point(Station::default());
            (lid, role) = (plane, setout.role_of(&plane.normal, &start.push(0.0)));
        }
    }
    (top - bottom > setout.tolerance).then_some((lid, role))
}

/// Each spoke has four vertices: the right foot, the left foot, the left head and the right head.
fn strip_triangles(facets: u32, top: FaceRole) -> (Vec<[u32; 3]>, Vec<FaceTag>) {
    const COLUMN: [[u32; 3]; 8] = [
        [0, 1, 5],
        [0, 5, 4],
        [1, 2, 6],
        [1, 6, 5],
        [2, 3, 7],
        [2, 7, 6],
        [3, 0, 4],
        [3, 4, 7],
    ];
    let (side, bottom, top) = (
        FaceTag {
            role: FaceRole::Side,
            curved: true,
        },
        FaceTag::flat(FaceRole::Bottom),
        FaceTag::flat(top),
    );
    let count = 8 * facets as usize + 4;
    let (mut triangles, mut tags) = (Vec::with_capacity(count), Vec::with_capacity(count));
    for facet in 0..facets {
        triangles.extend_from_slice(
            &COLUMN.map(|[a, b, c]| [a + 4 * facet, b + 4 * facet, c + 4 * facet]),
        );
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
