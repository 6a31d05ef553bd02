//! Twelve kinds of wall, from parameters to four closed meshes on one thread, beside the floor and two other kernels.

#[path = "../support/floor.rs"]
mod floor;
mod kernels;
#[path = "../support/mod.rs"]
mod support;
mod workloads;

use std::hint::black_box;

use wythe::{BuiltWall, Mesh};

use crate::workloads::Workload;

fn main() {
    let named: Vec<String> = std::env::args()
        .skip(1)
        .filter(|word| !word.starts_with('-'))
        .collect();
    println!(
        "µs          wythe  reusing    floor   manifold     parry  over floor  peer over wythe"
    );
    let mut ratios = Vec::new();
    for workload in workloads::all()
        .into_iter()
        .filter(|it| named.is_empty() || named.iter().any(|name| name == it.name))
    {
        let (wall, options) = kernels::wall(&workload);
        let (has_parry, mut reused) = (
            workload.cutters.is_empty(),
            wall.build_with(&options).expect("the wall is valid"),
        );
        assert_same_volume(&workload, &reused, has_parry);
        let sizes: Vec<_> = reused
            .solids()
            .iter()
            .map(|it| [it.mesh().vertices().len(), it.mesh().triangles().len()])
            .collect();
        let times = support::race([
            &mut || drop(black_box(black_box(&wall).build_with(&options))),
            &mut || {
                drop(black_box(
                    black_box(&wall).build_into(&options, &mut reused),
                ))
            },
            &mut || drop(black_box(floor::floor(black_box(&sizes)))),
            &mut || drop(black_box(kernels::manifold(black_box(&workload)))),
            &mut || {
                drop(black_box(
                    has_parry.then(|| kernels::parry(black_box(&workload))),
                ))
            },
        ]);
        let [ours, reusing, floor, manifold, parry] = times.map(|seconds| seconds * 1e6);
        let (name, over, ahead) = (
            workload.name,
            ours / floor,
            if has_parry {
                manifold.min(parry)
            } else {
                manifold
            } / ours,
        );
        let parry = if has_parry {
            format!("{parry:.1}")
        } else {
            "cannot".to_owned()
        };
        println!(
            "{name:<8} {ours:>8.2} {reusing:>8.2} {floor:>8.2} {manifold:>10.1} {parry:>9} {over:>10.1}× {ahead:>15.0}×"
        );
        ratios.push(over);
    }
    let (mean, worst) = (
        ratios
            .iter()
            .product::<f64>()
            .powf(1.0 / ratios.len() as f64),
        ratios.iter().copied().fold(0.0, f64::max),
    );
    println!("over the floor: geometric mean {mean:.1}×, worst {worst:.1}×");
}

fn assert_same_volume(workload: &Workload, built: &BuiltWall, has_parry: bool) {
    assert_eq!(
        built
            .solids()
            .iter()
            .filter(|solid| solid.mesh().check().is_ok())
            .count(),
        4
    );
    let volume = |vertices, triangles| {
        Mesh::new(vertices, triangles)
            .expect("the indices are in range")
            .volume()
    };
    let manifold = kernels::manifold(workload).into_iter().map(|mesh| {
        let triangles = mesh
            .tri_verts
            .as_chunks()
            .0
            .iter()
            .map(|triangle| triangle.map(|vertex| vertex as u32));
        volume(
            mesh.vert_properties.as_chunks().0.to_vec(),
            triangles.collect(),
        )
    });
    let mut peers = vec![manifold.sum::<f64>()];
    if has_parry {
        let meshes = kernels::parry(workload).into_iter();
        peers.push(
            meshes
                .map(|mesh| {
                    volume(
                        mesh.vertices().iter().map(|&v| v.into()).collect(),
                        mesh.indices().to_vec(),
                    )
                })
                .sum(),
        );
    }
    assert!(
        (built.volume() - workload.volume).abs() < 6e-4,
        "{}: {}",
        workload.name,
        built.volume()
    );
    for peer in peers {
        assert!(
            (built.volume() - peer).abs() < 1e-7,
            "{}: {} against {peer}",
            workload.name,
            built.volume()
        );
    }
}
