use fastrand::Rng;
use wythe::{Axis, BuiltWall, Layer, Opening, Options, Wall};

use crate::random::{Sketch, between};
use crate::support::{area, contains, fault, for_seeds, needless_vertices};

fn any_sketch(rng: &mut Rng) -> Sketch {
    if rng.bool() {
        Sketch::flush(rng)
    } else {
        Sketch::loose(rng)
    }
}

/// Volume finds a wrong cut, and area a film or a fin.
fn difference(a: &BuiltWall, b: &BuiltWall) -> Option<String> {
    let differs =
        (a.volume() - b.volume()).abs() > 5e-6 * area(a) + 1e-9 || (area(a) - area(b)).abs() > 1e-3;
    let describe = || {
        format!(
            "volumes {} and {}, areas {} and {}",
            a.volume(),
            b.volume(),
            area(a),
            area(b)
        )
    };
    fault(a).or(fault(b)).or(differs.then(describe))
}

#[test]
fn each_point_is_in_its_layer_unless_a_cut_removes_it() {
    for_seeds(300, |rng| {
        let sketch = Sketch {
            bow: 0.0,
            ..any_sketch(rng)
        };
        let built = sketch.wall().build().unwrap();
        let wrong = (0..40).find_map(|_| {
            let layer = rng.usize(..sketch.thicknesses.len());
            let y = sketch.thicknesses[..layer].iter().sum::<f64>()
                + sketch.thicknesses[layer] * between(rng, 0.01, 0.99);
            let point = [between(rng, 0.0, sketch.length), y, between(rng, 0.0, 3.0)];
            let found: Vec<_> = built
                .solids()
                .iter()
                .filter(|solid| contains(solid.mesh(), point))
                .map(|solid| solid.layer())
                .collect();
            let expected = if sketch.removes(point) {
                vec![]
            } else {
                vec![Some(layer)]
            };
            (found != expected).then(|| format!("{point:?} is in {found:?}"))
        });
        fault(&built).or(wrong)
    });
}

#[test]
fn layers_sum_to_the_whole() {
    for_seeds(600, |rng| {
        let wall = any_sketch(rng).wall();
        let (layers, whole) = (
            wall.build().unwrap(),
            wall.build_with(&Options::default().whole()).unwrap(),
        );
        let differs = (layers.volume() - whole.volume()).abs() > 1e-6 || whole.solids().len() > 1;
        fault(&layers)
            .or(fault(&whole))
            .or(differs.then(|| format!("{} and {}", layers.volume(), whole.volume())))
    });
}

#[test]
fn the_shape_survives_a_turn_and_a_shift_of_ten_thousand_kilometres() {
    for_seeds(600, |rng| {
        let sketch = any_sketch(rng);
        let (angle, shift) = (
            between(rng, 0.0, 6.3),
            [between(rng, -1e7, 1e7), between(rng, -1e7, 1e7)],
        );
        difference(
            &sketch.wall().build().unwrap(),
            &sketch.posed(angle, shift, 0.0, rng).build().unwrap(),
        )
    });
}

#[test]
fn the_order_of_cuts_does_not_matter() {
    for_seeds(600, |rng| {
        let mut sketch = any_sketch(rng);
        let before = sketch.wall().build().unwrap();
        rng.shuffle(&mut sketch.cuts);
        difference(&before, &sketch.wall().build().unwrap())
    });
}

#[test]
fn noise_under_the_tolerance_leaves_no_film() {
    for_seeds(1000, |rng| {
        let sketch = Sketch::flush(rng);
        difference(
            &sketch.wall().build().unwrap(),
            &sketch
                .posed(rng.f64(), [3.0, 4.0], 5e-7, rng)
                .build()
                .unwrap(),
        )
    });
}

#[test]
fn noise_about_the_tolerance_leaves_solids_sound() {
    crate::support::for_seeds_and(1000, &[1108, 2778, 3408], |rng| {
        let (sketch, noise) = (Sketch::flush(rng), [3e-6, 1e-5, 3e-5, 1e-4][rng.usize(..4)]);
        let (clean, noisy) = (
            sketch.wall().build().unwrap(),
            sketch
                .posed(rng.f64(), [3.0, 4.0], noise, rng)
                .build()
                .unwrap(),
        );
        let differs = (clean.volume() - noisy.volume()).abs() > 200.0 * noise;
        fault(&noisy)
            .or(differs.then(|| format!("{} and {}", clean.volume(), noisy.volume())))
            .map(|why| format!("{noise}: {why}"))
    });
}

#[test]
fn flush_cuts_leave_no_needless_vertex() {
    for_seeds(1000, |rng| {
        let built = Sketch::flush(rng).wall().build().unwrap();
        let needless: usize = built
            .solids()
            .iter()
            .map(|solid| needless_vertices(solid.mesh()))
            .sum();
        fault(&built).or((needless > 0).then(|| format!("{needless} needless vertices")))
    });
}

#[test]
fn used_buffers_give_the_same_result() {
    let mut reused = BuiltWall::default();
    for seed in 0..200 {
        let wall = any_sketch(&mut Rng::with_seed(seed)).wall();
        wall.build_into(&Options::default(), &mut reused).unwrap();
        assert_eq!(reused, wall.build().unwrap(), "seed {seed}");
    }
}

#[test]
fn layers_share_their_triangles_and_a_copy_can_still_be_overwritten() {
    let layers = [Layer::new("Brick", 0.1), Layer::new("Block", 0.2)];
    let plain = Wall::new("wall", Axis::line([0.0, 0.0], [6.0, 0.0]), layers, 3.0);
    let facade = plain.with_opening(Opening::rectangle(2.0, 1.0, 1.0, 1.0));
    let built = facade.build().unwrap();
    assert!(std::ptr::eq(
        built.solids()[0].mesh().triangles(),
        built.solids()[1].mesh().triangles()
    ));
    for seed in 0..50 {
        let (wall, mut copy) = (any_sketch(&mut Rng::with_seed(seed)).wall(), built.clone());
        wall.build_into(&Options::default(), &mut copy).unwrap();
        assert_eq!(copy, wall.build().unwrap(), "seed {seed}");
    }
    assert_eq!(built, facade.build().unwrap());
}

#[test]
fn wrapping_moves_volume_between_layers_and_loses_none() {
    for_seeds(60, |rng| {
        let mut sketch = any_sketch(rng);
        sketch.thicknesses.extend([0.125, 0.03125]);
        let layer = |&thickness: &f64| {
            if rng.u8(..3) == 0 {
                Layer::new("m", thickness)
            } else {
                Layer::new("m", thickness).wrapping()
            }
        };
        let plain = sketch.wall();
        let wrapped = plain
            .clone()
            .with_layers(sketch.thicknesses.iter().map(layer).collect::<Vec<_>>())
            .build()
            .unwrap();
        let expected = plain.build().unwrap().volume();
        let differs = (wrapped.volume() - expected).abs() > 2e-5;
        fault(&wrapped).or(differs.then(|| format!("{} and {expected}", wrapped.volume())))
    });
}

#[test]
fn the_net_side_area_is_that_of_the_middle_surface() {
    crate::support::for_seeds_and(300, &[4051], |rng| {
        let wall = any_sketch(rng).wall();
        let wall = if rng.u8(..4) == 0 && wall.axis()?.through().is_none() {
            wall.with_slant([0.1, 0.2, 1.0])
        } else {
            wall
        };
        // Where clips have made a wall uneven, its middle is no longer that of its layers.
        let quantities = wall.quantities(&wall.build().unwrap(), &Default::default());
        let measured = quantities.width.and(quantities.net_side_area)?;
        let drawn_at = |left: f64| {
            let moved = wall
                .clone()
                .with_layers(wall.layers().clone().with_offset(left));
            area(&moved.build_with(&Options::default().surface()).unwrap())
        };

        // On a step it is the mean of the two sides.
        let [right, left] = [-5e-5, 5e-5].map(drawn_at);
        let is_step = (right - left).abs() > 0.01;
        let drawn = if is_step {
            (right + left) / 2.0
        } else {
            drawn_at(0.0)
        };
        ((measured - drawn).abs() > 1e-4).then(|| format!("{measured} and {drawn}"))
    });
}
