//! What an editor draws: meshes with normals, textures and creases, and plans.

use nalgebra::Vector3;
use wythe::{Axis, Building, Layer, Opening, Options, RenderMesh, Section, Wall};

fn drawn(axis: Axis, openings: impl IntoIterator<Item = Opening>) -> RenderMesh {
    let built = Wall::new("w", axis, [Layer::new("Block", 0.2)], 3.0)
        .with_openings(openings)
        .build()
        .unwrap();
    built.render_mesh(&built.solids()[0])
}

fn point(mesh: &RenderMesh, vertex: u32) -> Vector3<f64> {
    Vector3::from(mesh.positions[vertex as usize]).cast() + Vector3::from(mesh.origin)
}

/// Every side of a triangle is as long in the texture as in space, and no triangle is mirrored.
#[track_caller]
fn assert_in_metres(mesh: &RenderMesh, slack: f64) {
    for triangle in &mesh.triangles {
        let uvs =
            triangle.map(|vertex| nalgebra::Vector2::from(mesh.uvs[vertex as usize]).cast::<f64>());
        for (from, to) in [(0, 1), (1, 2), (2, 0)] {
            let length = (point(mesh, triangle[to]) - point(mesh, triangle[from])).norm();
            assert!(
                ((uvs[to] - uvs[from]).norm() - length).abs() < slack,
                "{uvs:?} for {length}"
            );
        }
        assert!((uvs[1] - uvs[0]).perp(&(uvs[2] - uvs[0])) > 0.0);
    }
}

#[test]
fn a_far_wall_is_drawn_exactly_and_without_diagonals() {
    let mesh = drawn(
        Axis::line([5e6, 9e6], [5e6 + 3.0, 9e6 + 4.0]),
        [Opening::rectangle(2.0, 1.0, 1.0, 1.0)],
    );
    assert_eq!(
        [mesh.edges.len(), mesh.positions.len(), mesh.triangles.len()],
        [24, 48, 32]
    );
    assert!((0..48).any(|vertex| {
        (point(&mesh, vertex) - Vector3::new(5e6 + 3.0, 9e6 + 4.0, 3.0)).norm() < 1e-6
    }));
    assert_in_metres(&mesh, 1e-5);
}

#[test]
fn a_ring_is_smooth_and_its_texture_runs_all_the_way_round() {
    let mesh = drawn(Axis::arc([2.0, 0.0], [-2.0, 0.0], [2.0, 0.0]), []);
    assert_in_metres(&mesh, 2e-4);
    assert!(
        mesh.edges
            .iter()
            .all(|&[from, to]| point(&mesh, from).z == point(&mesh, to).z)
    );
    let mut most = 0.0_f32;
    for (vertex, normal) in mesh
        .normals
        .iter()
        .enumerate()
        .filter(|(_, normal)| normal[2].abs() < 0.5)
    {
        let spoke = point(&mesh, vertex as u32).xy().normalize();
        assert!(spoke.perp(&Vector3::from(*normal).cast().xy()).abs() < 1e-5);
        most = most.max(mesh.uvs[vertex][0]);
    }
    assert!((most - 4.0 * std::f32::consts::PI).abs() < 1e-4, "{most}");
}

#[test]
fn a_plan_has_the_polygons_of_each_layer() {
    let layers = [Layer::new("Brick", 0.1), Layer::new("Block", 0.2)];
    let wall = Wall::new("w", Axis::line([0.0, 0.0], [4.0, 0.0]), layers, 3.0);
    let model = Building::new([wall.with_opening(Opening::rectangle(2.0, 1.0, 1.0, 1.0))])
        .build(&Options::default());
    let cuts = model.section(&Section::plan(1.5));
    let found: Vec<_> = cuts
        .iter()
        .map(|cut| (cut.wall.id(), cut.solid.layer(), cut.polygons.len()))
        .collect();
    assert_eq!(found, [("w", Some(0), 2), ("w", Some(1), 2)]);
    assert!(
        (cuts[1].polygons[0].area() - 0.3).abs() < 1e-12
            && model.section(&Section::plan(4.0)).is_empty()
    );
}
