//! Clips a second, on chains of half-spaces, beside manifold and parry.
//!
//! The planes are tangents of a vault over the wall, so that each of them leaves a face.

// These two also hold what only the `peers` benchmark needs.
#[allow(dead_code)]
#[path = "peers/kernels.rs"]
mod kernels;
#[allow(dead_code)]
#[path = "peers/workloads.rs"]
mod workloads;

use std::hint::black_box;
use std::time::Duration;

use criterion::{
    BenchmarkId, Criterion, SamplingMode, Throughput, criterion_group, criterion_main,
};
use manifold_rust::types::MeshGL64;
use wythe::Status;

use crate::workloads::{Cutter, HalfSpace, LENGTH, Layers, RADIUS, Workload};

const CHAINS: [u32; 4] = [1, 10, 100, 1000];
/// The peers' time grows with the square of a chain or faster, so past this they would take hours.
const LONGEST_FOR_PEERS: u32 = 100;
const VAULT_RADIUS: f64 = 4.4;
/// The crown then stays below the wall's top.
const VAULT_SPRING: f64 = 0.4;

#[derive(Clone, Copy)]
struct Kind {
    name: &'static str,
    is_arc: bool,
    is_bounded: bool,
}

/// A wall under a chain of `count` clips, each tangent to the vault in the middle of its own stretch.
fn vaulted(kind: Kind, count: u32) -> Workload {
    let span = if kind.is_arc { RADIUS } else { LENGTH };
    let stretch = span / f64::from(count);
    let tangent = |index: u32| {
        let x = stretch * (f64::from(index) + 0.5);
        let off_crown = x - span / 2.0;
        let rise = (VAULT_RADIUS.powi(2) - off_crown.powi(2)).sqrt();
        HalfSpace {
            point: [x, 0.0, VAULT_SPRING + rise],
            normal: [off_crown, 0.0, rise],
        }
    };
    let bounded = |index: u32| Cutter::Bounded {
        plane: tangent(index),
        min: [stretch * f64::from(index), -1.0],
        max: [stretch * f64::from(index + 1), RADIUS + 1.0],
    };

    let (planes, cutters) = match kind.is_bounded {
        true => (Vec::new(), (0..count).map(bounded).collect()),
        false => ((0..count).map(tangent).collect(), Vec::new()),
    };
    Workload {
        name: kind.name,
        // It is compared with manifold's instead.
        volume: f64::NAN,
        is_arc: kind.is_arc,
        layers: Layers::Plain,
        planes,
        cutters,
    }
}

/// By the divergence theorem.
fn volume(mesh: &MeshGL64) -> f64 {
    let stride = mesh.num_prop as usize;
    let corner = |index: u64| {
        let first = index as usize * stride;
        nalgebra::Vector3::from_row_slice(&mesh.vert_properties[first..first + 3])
    };
    let cone = |it: &[u64]| corner(it[0]).dot(&corner(it[1]).cross(&corner(it[2]))) / 6.0;
    mesh.tri_verts.chunks(3).map(cone).sum()
}

fn race(criterion: &mut Criterion, kind: Kind) {
    let mut group = criterion.benchmark_group(kind.name);
    group
        .sampling_mode(SamplingMode::Flat)
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1));

    for count in CHAINS {
        let workload = vaulted(kind, count);
        let (wall, options) = kernels::wall(&workload);
        group.throughput(Throughput::Elements(count.into()));

        let built = wall.build_with(&options).expect("the wall is valid");
        // A longer chain is so near to the vault that it has the same volume, to a part in ten thousand.
        let reference = vaulted(kind, count.min(LONGEST_FOR_PEERS));
        let expected: f64 = kernels::manifold(&reference).iter().map(volume).sum();
        assert_eq!(built.status(), Status::Ok);
        assert!((built.volume() / expected - 1.0).abs() < 1e-4);

        group.bench_function(BenchmarkId::new("wythe", count), |bencher| {
            bencher.iter(|| black_box(&wall).build_with(&options));
        });
        if count > LONGEST_FOR_PEERS {
            continue;
        }
        group.bench_function(BenchmarkId::new("manifold", count), |bencher| {
            bencher.iter(|| kernels::manifold(black_box(&workload)));
        });
        // Parry can only split by whole planes.
        if !kind.is_bounded {
            group.bench_function(BenchmarkId::new("parry", count), |bencher| {
                bencher.iter(|| kernels::parry(black_box(&workload)));
            });
        }
    }
    group.finish();
}

fn clipping(criterion: &mut Criterion) {
    let kinds = [
        ("planes-on-a-line", false, false),
        ("planes-on-an-arc", true, false),
        ("bounded-on-a-line", false, true),
        ("bounded-on-an-arc", true, true),
    ];
    for (name, is_arc, is_bounded) in kinds {
        let kind = Kind {
            name,
            is_arc,
            is_bounded,
        };
        race(criterion, kind);
    }
}

criterion_group!(benches, clipping);
criterion_main!(benches);
