//! Each kernel's way from a workload to four finished meshes.

use manifold_rust::linalg::{Vec2, Vec3};
use manifold_rust::manifold::Manifold;
use manifold_rust::types::{MeshGL64, OpType};
use parry3d_f64::math::Vector;
use parry3d_f64::query::SplitResult;
use parry3d_f64::shape::{TriMesh, TriMeshFlags};
use wythe::{Axis, Clip, Corner, Frame, Layer, Opening, Options, Profile, Shape, Tolerance, Wall};

use crate::workloads::{
    Cutter, HEIGHT, HalfSpace, LENGTH, Layers, PLINTH, RADIUS, THICKNESSES, Workload,
};

/// The parameters. Checking them and all geometry is left to the build.
pub fn wall(workload: &Workload) -> (Wall, Options) {
    let clip = |plane: &HalfSpace| Clip::plane(plane.point, plane.normal);
    let axis = match workload.is_arc {
        true => Axis::arc([0.0, 0.0], [0.6 * RADIUS, 0.2 * RADIUS], [RADIUS, RADIUS]),
        false => Axis::line([0.0, 0.0], [LENGTH, 0.0]),
    };
    let layers = [0, 1, 2, 3].map(|index| {
        match (workload.layers, Layer::new("material", THICKNESSES[index])) {
            (Layers::Wrapped, layer) if index % 3 == 0 => layer.wrapping(),
            (Layers::Plinth, layer) if index > 1 => {
                layer.with_vertical_offsets(PLINTH[0], PLINTH[1])
            }
            (_, layer) => layer,
        }
    });
    let wall =
        Wall::new(workload.name, axis, layers, HEIGHT).with_clips(workload.planes.iter().map(clip));
    let wall = workload
        .cutters
        .iter()
        .fold(wall, |wall, cutter| match *cutter {
            Cutter::Bounded { plane, min, max } => {
                wall.with_clip(clip(&plane).within(Profile::rectangle(min, max)))
            }
            Cutter::Window {
                center,
                width,
                sill,
                height,
                depth,
            } => wall.with_opening(match depth {
                Some(depth) => Opening::niche(center, width, sill, height, [0.0, depth]),
                None => Opening::rectangle(center, width, sill, height),
            }),
            Cutter::Duct {
                center,
                width,
                sill,
                height,
                degrees,
            } => {
                let (sin, cos) = degrees.to_radians().sin_cos();
                let frame = Frame::new([center, 0.0, sill], [cos, -sin, 0.0], [0.0, 0.0, 1.0]);
                let plan = Profile::rectangle([-width / 2.0, -2.0], [width / 2.0, 2.0]);
                wall.with_opening(Opening::shape(Shape::extrusion(plan, frame, height)))
            }
            Cutter::Arch { center, sill } => {
                let corners = [
                    ([-0.5, 0.0], 0.0),
                    ([0.5, 0.0], 0.0),
                    ([0.5, 1.0], 1.0),
                    ([-0.5, 1.0], 0.0),
                ];
                let profile = Profile::new(corners.map(|(point, bulge)| Corner::arc(point, bulge)));
                let frame = Frame::new([center, 1.0, sill], [1.0, 0.0, 0.0], [0.0, -1.0, 0.0]);
                wall.with_opening(Opening::shape(Shape::extrusion(profile, frame, 2.0)))
            }
        });
    // This chord gives the arc as many facets as the peers' has.
    (
        wall,
        Options::default().with_tolerance(Tolerance::default().with_chord(0.00151)),
    )
}

/// It does not wrap finishes, which spares it work.
pub fn manifold(workload: &Workload) -> Vec<MeshGL64> {
    let vector = |[x, y, z]: [f64; 3]| Vec3::new(x, y, z);
    let block = |min: [f64; 3], max: [f64; 3]| {
        Manifold::cube(vector(max) - vector(min), false).translate(vector(min))
    };
    let tool = |cutter: &Cutter| match *cutter {
        Cutter::Bounded { plane, min, max } => {
            let (normal, offset) = plane.unit();
            block([min[0], min[1], -1.0], [max[0], max[1], HEIGHT + 1.0])
                .trim_by_plane(vector(normal), offset)
        }
        Cutter::Window {
            center,
            width,
            sill,
            height,
            ..
        } if workload.is_arc => {
            let (window, angle) = (
                block(
                    [-width / 2.0, -1.0, sill],
                    [width / 2.0, 1.0, sill + height],
                ),
                center / RADIUS,
            );
            window
                .rotate(0.0, 0.0, angle.to_degrees())
                .translate(vector([
                    RADIUS * angle.sin(),
                    RADIUS * (1.0 - angle.cos()),
                    0.0,
                ]))
        }
        Cutter::Arch { center, sill } => {
            const FACETS: u8 = 21;
            let head = (0..=FACETS).map(|facet| {
                (std::f64::consts::PI * f64::from(facet) / f64::from(FACETS)).sin_cos()
            });
            let outline = [Vec2::new(-0.5, 0.0), Vec2::new(0.5, 0.0)]
                .into_iter()
                .chain(head.map(|(sin, cos)| Vec2::new(cos / 2.0, 1.0 + sin / 2.0)));
            let arch =
                Manifold::extrude(&vec![outline.collect()], 2.0, 0, 0.0, Vec2::new(1.0, 1.0));
            arch.rotate(90.0, 0.0, 0.0)
                .translate(vector([center, 1.0, sill]))
        }
        Cutter::Window {
            center,
            width,
            sill,
            height,
            depth,
        } => block(
            [center - width / 2.0, -1.0, sill],
            [center + width / 2.0, depth.unwrap_or(1.0), sill + height],
        ),
        Cutter::Duct {
            center,
            width,
            sill,
            height,
            degrees,
        } => {
            let duct = block(
                [-width / 2.0, -2.0, sill],
                [width / 2.0, 2.0, sill + height],
            );
            duct.rotate(0.0, 0.0, -degrees)
                .translate(vector([center, 0.0, 0.0]))
        }
    };
    let tools: Vec<Manifold> = workload.cutters.iter().map(tool).collect();
    let void = (!tools.is_empty()).then(|| Manifold::batch_boolean(&tools, OpType::Add));
    let layer = |(index, plan): (usize, Vec<[f64; 2]>)| {
        let outline = vec![plan.into_iter().map(|[x, y]| Vec2::new(x, y)).collect()];
        let prism = |height: f64| Manifold::extrude(&outline, height, 0, 0.0, Vec2::new(1.0, 1.0));
        let prism = match workload.layers {
            Layers::Plinth if index > 1 => {
                prism(HEIGHT + PLINTH[1] - PLINTH[0]).translate(vector([0.0, 0.0, PLINTH[0]]))
            }
            _ => prism(HEIGHT),
        };
        let planes = workload.planes.iter().map(HalfSpace::unit);
        let clipped = planes.fold(prism, |solid, (normal, offset)| {
            solid.trim_by_plane(-vector(normal), -offset)
        });
        void.iter()
            .fold(clipped, |solid, void| solid.difference(void))
            .get_mesh_gl64(-1)
    };
    workload.plans().enumerate().map(layer).collect()
}

/// Parry can only split by planes.
pub fn parry(workload: &Workload) -> Vec<TriMesh> {
    let layer = |plan: Vec<[f64; 2]>| {
        let count = plan.len() as u32;
        let vertices = [0.0, HEIGHT]
            .iter()
            .flat_map(|&z| plan.iter().map(move |&[x, y]| Vector::new(x, y, z)))
            .collect();
        let sides = (0..count)
            .map(|a| (a, (a + 1) % count))
            .flat_map(|(a, b)| [[a, b, b + count], [a, b + count, a + count]]);
        let top = (0..count / 2 - 1)
            .flat_map(|a| [[a, a + 1, count - 2 - a], [a, count - 2 - a, count - 1 - a]]);
        let caps = top.flat_map(|[a, b, c]| [[a + count, b + count, c + count], [a, c, b]]);
        let prism =
            TriMesh::new(vertices, sides.chain(caps).collect()).expect("the prism has triangles");
        workload
            .planes
            .iter()
            .map(HalfSpace::unit)
            .fold(prism, |mut mesh, (normal, offset)| {
                // Only an oriented mesh gets its cut closed.
                mesh.set_flags(TriMeshFlags::ORIENTED)
                    .expect("the mesh is closed");
                match mesh.local_split(Vector::from(normal), offset, 1e-9) {
                    SplitResult::Pair(behind, _) => behind,
                    _ => mesh,
                }
            })
    };
    workload.plans().map(layer).collect()
}
