//! Clips per second, for chains of planes that each leave a face on a wall of four layers.

use std::f64::consts::PI;
use std::hint::black_box;
use std::time::Duration;

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use wythe::{Axis, Clip, Layer, Opening, Wall};

/// A wall under the tangents of a barrel vault.
fn vault(planes: u32) -> Wall {
    let tangent = |index: u32| {
        let (sin, cos) = (PI * (f64::from(index) + 0.5) / f64::from(planes)).sin_cos();
        Clip::plane([3.0 + 2.9 * cos, 0.0, 2.0 + 2.9 * sin], [cos, 0.0, sin])
    };
    let layers = [0.015, 0.2, 0.12, 0.105].map(|thickness| Layer::new("material", thickness));
    Wall::new("vault", Axis::line([0.0, 0.0], [6.0, 0.0]), layers, 5.0).with_clips((0..planes).map(tangent))
}

fn chains(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("clips");
    group.warm_up_time(Duration::from_millis(300)).measurement_time(Duration::from_secs(1)).sample_size(20);
    for planes in [1, 10, 100, 1000] {
        group.throughput(Throughput::Elements(planes.into()));
        let with_door = vault(planes).with_opening(Opening::rectangle(3.0, 1.0, 0.0, 2.0));
        for (name, wall) in [("alone", vault(planes)), ("with a door", with_door)] {
            group.bench_function(BenchmarkId::new(name, planes), |bencher| bencher.iter(|| black_box(&wall).build()));
        }
    }
}

criterion_group!(benches, chains);
criterion_main!(benches);
