//! Five kinds of wall, from parameters to four closed meshes on one thread, beside two other kernels.

mod kernels;
#[path = "../support/mod.rs"]
mod support;
mod workloads;

use std::hint::black_box;

use wythe::{BuiltWall, Mesh};

use crate::workloads::Workload;

fn main() {
    println!("{:<8} {:>10} {:>10} {:>12} {:>10} {:>7}", "µs", "wythe", "reusing", "manifold", "parry", "ratio");
    for workload in workloads::all() {
        let (wall, options) = kernels::wall(&workload);
        let has_parry = workload.cutters.is_empty();
        assert_same_volume(&workload, &wall.build_with(&options).expect("the wall is valid"), has_parry);
        let mut reused = BuiltWall::default();
        let times = support::race([
            &mut || drop(black_box(black_box(&wall).build_with(&options))),
            &mut || drop(black_box(black_box(&wall).build_into(&options, &mut reused))),
            &mut || drop(black_box(kernels::manifold(black_box(&workload)))),
            &mut || drop(black_box(has_parry.then(|| kernels::parry(black_box(&workload))))),
        ]);
        let [ours, reusing, manifold, parry] = times.map(|seconds| seconds * 1e6);
        let ratio = if has_parry { manifold.min(parry) } else { manifold } / ours;
        let parry = if has_parry { format!("{parry:.1}") } else { "cannot".to_owned() };
        println!("{:<8} {ours:>10.2} {reusing:>10.2} {manifold:>12.1} {parry:>10} {ratio:>6.0}×", workload.name);
    }
}

fn assert_same_volume(workload: &Workload, built: &BuiltWall, has_parry: bool) {
    assert_eq!(built.solids().iter().filter(|solid| solid.mesh().check().is_ok()).count(), 4);
    let volume = |vertices, triangles| Mesh::new(vertices, triangles).expect("the indices are in range").volume();
    let manifold = kernels::manifold(workload).into_iter().map(|mesh| {
        let triangles = mesh.tri_verts.as_chunks().0.iter().map(|triangle| triangle.map(|vertex| vertex as u32));
        volume(mesh.vert_properties.as_chunks().0.to_vec(), triangles.collect())
    });
    let mut peers = vec![manifold.sum::<f64>()];
    if has_parry {
        let meshes = kernels::parry(workload).into_iter();
        peers.push(
            meshes
                .map(|mesh| volume(mesh.vertices().iter().map(|&v| v.into()).collect(), mesh.indices().to_vec()))
                .sum(),
        );
    }
    assert!((built.volume() - workload.volume).abs() < 6e-4, "{}: {}", workload.name, built.volume());
    for peer in peers {
        assert!((built.volume() - peer).abs() < 1e-7, "{}: {} against {peer}", workload.name, built.volume());
    }
}
