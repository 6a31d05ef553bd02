//! Where surfaces, layers, projections and joins meet. Each answer is calculated from the dimensions.

use wythe::{
    Axis, Building, BuiltWall, Clip, Join, Layer, LayerSetUsage, Model, Options, Part, Surface,
    Wall,
};

use crate::support::{assert_near, block, contains, fault};

fn layer(thickness: f64, priority: u8) -> Layer {
    Layer::new("m", thickness).with_priority(priority)
}

/// Centred on its axis, and 3 high.
fn wall(id: &str, ends: [[f64; 2]; 2], layers: impl IntoIterator<Item = Layer>) -> Wall {
    let usage = LayerSetUsage::new(layers).centered();
    Wall::new(id, Axis::line(ends[0], ends[1]), usage, 3.0)
}

/// Along x from 0 to 5, and 0.3 thick.
fn plain() -> Wall {
    wall("a", [[0.0, 0.0], [5.0, 0.0]], [layer(0.3, 50)])
}

/// A face for each pair of corners `[x, z]`, swept along y.
fn swept(faces: &[[[f64; 2]; 2]]) -> Surface {
    let corners = |&[[x0, z0], [x1, z1]]: &[[f64; 2]; 2]| {
        [[x0, -9.0, z0], [x1, -9.0, z1], [x1, 9.0, z1], [x0, 9.0, z0]]
    };
    let rings = (0..faces.len() as u32).map(|face| 4 * face..4 * face + 4);
    Surface::new(faces.iter().flat_map(corners), rings).unwrap()
}

#[track_caller]
fn sound(building: Building) -> Model {
    let model = building.with_auto_joins().build(&Options::default());
    for (wall, built) in model.walls() {
        assert_eq!(fault(built), None, "{}", wall.id());
    }
    model
}

#[track_caller]
fn under(faces: &[[[f64; 2]; 2]], walls: impl IntoIterator<Item = Wall>) -> Model {
    sound(Building::new(walls).with_surface("s", swept(faces)))
}

fn total(model: &Model) -> f64 {
    model.walls().map(|(_, built)| built.volume()).sum()
}

fn volume(model: &Model, id: &str, layer: usize) -> f64 {
    model.wall(id).unwrap().1.solids()[layer].mesh().volume()
}

#[test]
fn nothing_is_left_where_a_roof_dips_below_the_base() {
    // The last two faces are wholly below it.
    let roof = [
        [[-1.0, 3.0], [3.0, -1.0]],
        [[3.0, -1.0], [4.0, -1.5]],
        [[4.0, -1.5], [6.0, -1.5]],
    ];
    let model = under(&roof, [plain().with_top("s")]);
    assert_near(total(&model), 0.3 * 2.0, 1e-9);
}

#[test]
fn nothing_is_left_where_the_ground_rises_over_the_top() {
    let model = under(&[[[-1.0, -1.0], [6.0, 6.0]]], [plain().with_bottom("s")]);
    assert_near(total(&model), 0.3 * 4.5, 1e-9);
}

#[test]
fn a_stair_carries_on_across_its_risers() {
    let stair = [
        [[-1.0, -0.5], [2.0, -0.5]],
        [[2.0, -0.5], [2.0, 1.0]],
        [[2.0, 1.0], [6.0, 1.0]],
    ];
    let model = under(&stair, [plain().with_top("s")]);
    assert_near(total(&model), 0.3 * 3.0, 1e-9);
}

#[test]
fn the_underside_of_a_closed_roof_does_not_carry_on() {
    let prism = [
        [[-0.5, -0.5], [2.5, 2.5]],
        [[2.5, 2.5], [5.5, -0.5]],
        [[5.5, -0.5], [-0.5, -0.5]],
    ];
    let model = under(&prism, [plain().with_top("s")]);
    assert_near(total(&model), 0.3 * 2.5 * 2.5, 1e-9);
}

#[test]
fn each_storey_takes_the_next_slab_of_a_stack() {
    let slabs = [11.7, 2.6, 8.8, 5.9].map(|z| [[-1.0, z], [6.0, z]]);
    for (base, height) in [(0.0, 2.6), (3.0, 2.9), (5.9, 2.9), (9.0, 2.7)] {
        let model = under(&slabs, [plain().with_base(base).with_top("s")]);
        assert_near(total(&model), 1.5 * height, 1e-9);
    }
    let model = under(
        &slabs,
        [plain().with_base(7.0).with_height(1.0).with_bottom("s")],
    );
    assert_near(total(&model), 1.5 * 2.1, 1e-9);
}

#[test]
fn layers_keep_their_offsets_from_a_slope() {
    let layers = [0.0, -0.3, 0.2].map(|top| layer(0.1, 0).with_vertical_offsets(0.0, top));
    let straight = wall("a", [[-2.0, 0.0], [2.0, 0.0]], layers);
    let arc = Axis::arc([-2.0, 0.0], [0.0, 1.0], [2.0, 0.0]);
    for wall in [straight.clone(), straight.with_axis(arc)] {
        // The wall is symmetrical about x = 0, so its mean height is that of the slope there.
        let level = sound(Building::new([wall.clone()]));
        let model = under(&[[[-4.0, 1.0], [4.0, 5.0]]], [wall.with_top("s")]);
        for layer in 0..3 {
            assert_near(volume(&model, "a", layer), volume(&level, "a", layer), 1e-6);
        }
    }
}

#[test]
fn a_host_loses_only_the_height_of_a_lowered_stem() {
    let host = wall(
        "a",
        [[0.0, 0.0], [5.0, 0.0]],
        [layer(0.26, 50), layer(0.04, 10)],
    );
    let lowered = layer(0.2, 50).with_vertical_offsets(0.0, -0.4);
    let stem = wall("b", [[2.0, 0.0], [2.0, 3.0]], [lowered]).with_top("s");
    for slope in [0.0, 0.1] {
        let roof = [[[-1.0, 2.5 - 3.0 * slope], [6.0, 2.5 + 4.0 * slope]]];
        let model = under(&roof, [host.clone(), stem.clone()]);
        assert_near(volume(&model, "a", 1), 0.04 * (15.0 - 0.2 * 2.1), 1e-7);
        assert_near(volume(&model, "b", 0), 0.2 * 2.89 * 2.1, 1e-7);
    }
}

#[test]
fn twins_or_named_walls_make_the_corner_of_three_ends() {
    let insulated = || [layer(0.1, 40), layer(0.2, 90)];
    let front = wall("a", [[0.0, 0.0], [5.0, 0.0]], insulated());
    let side = |layers| wall("b", [[5.0, 0.0], [5.0, 4.0]], layers);
    let garden = wall("c", [[5.0, 0.0], [9.0, 0.0]], [layer(0.2, 30)]).with_height(1.0);

    let twins = Building::new([front.clone(), side(insulated())]);
    let unlike = Building::new([front, side([layer(0.12, 40), layer(0.2, 90)])]);
    for house in [twins, unlike.with_join(Join::new("a", "b"))] {
        let walls = [house.walls(), std::slice::from_ref(&garden)].concat();
        let with_garden = sound(house.clone().with_walls(walls));
        let alone = sound(house);
        for (id, layer) in [("a", 0), ("a", 1), ("b", 0), ("b", 1)] {
            let expected = volume(&alone, id, layer);
            assert_near(volume(&with_garden, id, layer), expected, 1e-9);
        }
    }
}

#[test]
fn a_hip_of_two_clips_has_no_fin() {
    let front = plain().with_clip(Clip::plane([0.0, 0.0, 2.0], [0.0, -1.0, 1.0]));
    let side = wall("b", [[0.0, 5.0], [0.0, 0.0]], [layer(0.3, 50)])
        .with_clip(Clip::plane([0.0, 0.0, 2.0], [-1.0, 0.0, 1.0]));

    // Each is the integral of (5 - y)(2 + y) across the wall.
    let each = 10.0 * 0.3 - 0.3_f64.powi(3) / 12.0;
    assert_near(
        total(&sound(Building::new([front, side]))),
        2.0 * each,
        1e-9,
    );
}

#[test]
fn a_projection_keeps_its_shape_against_a_neighbour() {
    let pilaster = block([1.7, 2.3], [0.15, 0.4], [0.0, 2.0]);
    let stem = wall("b", [[2.0, 0.0], [2.0, 3.0]], [layer(0.1, 50)]);
    let model = sound(Building::new([plain().with_projection(pilaster), stem]));
    assert_near(volume(&model, "a", 0), 4.5 + 0.6 * 0.25 * 2.0, 1e-9);
    assert_near(
        volume(&model, "b", 0),
        0.1 * (2.85 * 3.0 - 0.25 * 2.0),
        1e-9,
    );
}

#[test]
fn two_corner_piers_fill_their_union_once() {
    let pier = block([4.7, 5.3], [-0.3, 0.3], [0.0, 3.0]);
    let side = wall("b", [[5.0, 0.0], [5.0, 4.0]], [layer(0.3, 50)]);
    let expected = 3.0 * (0.36 + 0.3 * 4.7 + 0.3 * 3.7);
    for side in [side.clone(), side.with_projection(pier.clone())] {
        let model = sound(Building::new([plain().with_projection(pier.clone()), side]));
        assert_near(total(&model), expected, 1e-9);
    }
}

#[test]
fn an_edited_projection_reaches_the_wall_that_it_cuts() {
    let facing = wall("b", [[0.0, 2.0], [5.0, 2.0]], [layer(0.3, 50)]);
    let mut model = sound(Building::new([plain(), facing]));

    model.set_wall(plain().with_projection(block([1.0, 2.0], [0.0, 2.0], [1.0, 2.0])));
    assert_near(volume(&model, "b", 0), 4.5 - 0.15, 1e-9);
    model.undo();
    assert_near(volume(&model, "b", 0), 4.5, 1e-9);
}

#[test]
fn a_stud_bay_stays_empty() {
    let part = |x, y| Part::new("part", block(x, y, [0.0, 2.5]));
    let parts = [
        part([1.94, 1.96], [0.0, 3.0]),
        part([2.04, 2.06], [0.0, 3.0]),
        part([1.96, 2.04], [0.25, 0.3]),
    ];
    let studs = Wall::from_parts("b", parts).with_axis(Axis::line([2.0, 0.0], [2.0, 3.0]));
    let model = sound(Building::new([plain(), studs]));
    assert_near(volume(&model, "a", 0), 4.5 - 2.0 * 0.02 * 0.15 * 2.5, 1e-9);
}

#[test]
fn a_circle_of_short_walls_is_a_mitred_polygon() {
    for count in [12, 90] {
        let half_angle = std::f64::consts::PI / f64::from(count);
        let corner = |index: u32| {
            let (sin, cos) = (2.0 * half_angle * f64::from(index % count)).sin_cos();
            [1.5 * cos, 1.5 * sin]
        };
        let side = |index: u32| {
            let ends = [corner(index), corner(index + 1)];
            wall(&index.to_string(), ends, [layer(0.1, 40), layer(0.2, 90)])
        };
        let model = sound(Building::new((0..count).map(side)));
        for (_, built) in model.walls() {
            assert_near(built.volume(), 3.0 * half_angle.sin() * 0.9, 1e-9);
        }
    }
}

#[test]
fn a_level_surface_cuts_a_projection() {
    let pilaster = block([1.0, 2.0], [0.15, 0.35], [0.0, 5.0]);
    let wall = plain().with_projection(pilaster).with_top("s");
    let model = under(&[[[-1.0, 2.0], [6.0, 2.0]]], [wall]);
    assert_near(total(&model), (1.5 + 0.2) * 2.0, 1e-9);
}

#[test]
fn a_floor_that_comes_back_under_a_ramp_does_not_count() {
    for foot in [-0.5, 1.0] {
        let faces = [
            [[foot, 0.0], [foot + 8.0, 4.0]],
            [[-3.0, 0.0], [foot, 0.0]],
            [[foot, 0.0], [9.0, 0.0]],
        ];
        let crossing = wall("b", [[3.0, -2.0], [3.0, 2.0]], [layer(0.2, 50)]);
        let model = under(&faces, [plain().with_top("s"), crossing]);

        let wedge = |x: f64| (x - foot).max(0.0).powi(2) / 4.0;
        let shared = 0.3 * 0.2 * (3.0 - foot) / 2.0;
        assert_near(
            total(&model),
            0.3 * (wedge(5.0) - wedge(0.0)) + 2.4 - shared,
            1e-9,
        );
    }
}

#[test]
fn the_ground_has_no_bearing_on_a_corner_of_the_storey_above() {
    let skirted = [
        layer(0.01, 10).with_vertical_offsets(0.0, 0.15),
        layer(0.375, 90),
    ];
    let thin = |id| wall(id, [[5.0, 1.0], [0.0, 1.0]], [layer(0.25, 90)]);
    let lower = [
        wall("chamfer", [[6.0, 0.0], [5.0, 1.0]], skirted),
        thin("lower"),
    ];
    let upper = thin("upper").with_base(3.0);

    let on_floor = sound(Building::new(lower.iter().cloned().chain([upper.clone()])));
    let grounded = lower.map(|wall| wall.with_bottom("s"));
    let on_ground = under(
        &[[[-1.0, -1.0], [7.0, -0.2]]],
        grounded.into_iter().chain([upper]),
    );
    assert_near(
        volume(&on_ground, "upper", 0),
        volume(&on_floor, "upper", 0),
        1e-9,
    );
}

#[test]
fn a_wall_with_both_ends_in_another_joins_alike_from_either_end() {
    let tips = [[0.2, 0.0], [0.2, 2.1]];
    let [forth, back] = [tips, [tips[1], tips[0]]].map(|ends| {
        let host = wall("host", [[0.07, -1.0], [0.47, 5.0]], [layer(0.4, 90)]).with_height(1.1);
        let finish = layer(0.015, 10).wrapping();
        let model = sound(Building::new([
            host,
            wall("a", ends, [finish.clone(), layer(0.14, 80), finish]),
        ]));
        [0, 1, 2].map(|layer| volume(&model, "a", layer))
    });

    for (own, mirrored) in forth.into_iter().zip(back.into_iter().rev()) {
        assert_near(own, mirrored, 1e-9);
    }
}

#[test]
fn a_pocket_that_two_layers_border_alike_goes_to_the_same_one_from_either_end() {
    let proud = |thickness, priority| layer(thickness, priority).with_vertical_offsets(0.0, 0.15);
    let chamfer = [
        proud(0.1, 70),
        layer(0.14, 50),
        layer(0.14, 90),
        layer(0.02, 10),
    ];
    let side = [
        proud(0.01, 10),
        layer(0.16, 40),
        layer(0.2, 90),
        layer(0.02, 10),
    ];
    let drawn = |id: String,
                 mut ends: [[f64; 2]; 2],
                 mut layers: [Layer; 4],
                 mut offset: f64,
                 is_back: bool| {
        if is_back {
            ends.reverse();
            layers.reverse();
            offset = -offset - layers.iter().map(Layer::thickness).sum::<f64>();
        }
        let usage = LayerSetUsage::new(layers).with_offset(offset);
        Wall::new(id, Axis::line(ends[0], ends[1]), usage, 3.0)
    };

    let [forth, back] = [false, true].map(|is_back| {
        let storey = |base: f64| {
            [
                drawn(
                    format!("chamfer {base}"),
                    [[3.5, -0.5], [2.0, 1.0]],
                    chamfer.clone(),
                    -0.2,
                    is_back,
                ),
                drawn(
                    format!("side {base}"),
                    [[2.0, 1.0], [-2.0, 1.0]],
                    side.clone(),
                    -0.39,
                    is_back,
                ),
            ]
            .map(|wall| wall.with_base(base))
        };
        let model = sound(Building::new([0.0, 3.0].into_iter().flat_map(storey)));
        volume(&model, "chamfer 3", if is_back { 2 } else { 1 })
    });
    assert_near(forth, back, 1e-9);
}

#[test]
fn a_pier_with_both_ends_in_a_corner_joins_alike_from_either_end() {
    for ([from, to], is_first) in [[-0.15, 0.1], [-0.12, 0.12]]
        .into_iter()
        .flat_map(|it| [(it, false), (it, true)])
    {
        let [forth, back] = [[from, to], [to, from]].map(|ends| {
            let layers = [layer(0.2, 40), layer(0.2, 90)];
            let side = wall("side", [[0.0, 0.0], [0.0, 6.0]], layers);
            let pier = wall("pier", ends.map(|x| [x, 0.0]), [layer(0.6, 50)]);
            let model = sound(Building::new(if is_first {
                [pier, side]
            } else {
                [side, pier]
            }));
            [
                volume(&model, "side", 0),
                volume(&model, "side", 1),
                total(&model),
            ]
        });
        for (forth, back) in forth.into_iter().zip(back) {
            assert_near(forth, back, 1e-9);
        }
    }
}

#[test]
fn a_pocket_inside_a_small_tower_is_filled_once() {
    let host = wall("host", [[0.0, 0.0], [10.0, 0.0]], [layer(0.385, 90)]);
    let usage = LayerSetUsage::new([layer(0.385, 90)]).centered();
    let tower = Wall::new(
        "tower",
        Axis::arc([9.5, 0.0], [11.0, -1.5], [12.5, 0.0]),
        usage,
        3.0,
    );

    // As the pier moves, the host's share of the pocket's border passes from a sliver to a side.
    for step in 0..25 {
        let x = 10.02 + 0.002 * f64::from(step);
        let pier = wall("pier", [[x, 0.0], [x, -0.9]], [layer(0.6, 50)]);
        let model = sound(Building::new([host.clone(), pier, tower.clone()]));

        let holds = |built: &&BuiltWall| {
            built
                .solids()
                .iter()
                .any(|it| contains(it.mesh(), [9.714, -0.196, 1.0]))
        };
        let owners = model.walls().map(|(_, built)| built).filter(holds);
        assert_eq!(owners.count(), 1, "at {x}");
    }
}

#[test]
fn a_slant_that_points_straight_up_changes_nothing_under_a_slope() {
    let layers = [
        layer(0.1, 10).with_vertical_offsets(0.0, -0.2),
        layer(0.2, 50),
    ];
    let upright = wall("a", [[0.0, 0.0], [5.0, 0.0]], layers)
        .with_top("s")
        .with_slant([0.0, 0.0, 1.0]);
    let model = under(&[[[-1.0, 1.8], [6.0, 3.2]]], [upright]);
    assert_near(total(&model), 5.0 * (0.1 * 2.3 + 0.2 * 2.5), 1e-9);
}

#[test]
fn the_joins_see_the_offset_of_a_leaning_wall_on_a_small_slab() {
    // The slab is level under the wall, and ends short of where a sharp mitre might reach.
    let [small, large] = [1.0, 50.0].map(|margin| {
        let layers = [
            layer(0.1, 10).with_vertical_offsets(-0.2, 0.0),
            layer(0.2, 50),
        ];
        let leaning = wall("a", [[0.0, 0.0], [5.0, 0.0]], layers)
            .with_bottom("s")
            .with_slant([0.0, 0.1, 1.0]);
        let other = wall("b", [[5.0, 0.0], [5.0, 4.0]], [layer(0.4, 90)]);
        total(&under(
            &[[[-margin, 0.05], [5.0 + margin, 0.05]]],
            [leaning, other],
        ))
    });
    assert_near(small, large, 1e-9);
}

#[test]
fn a_leaning_wall_may_lie_wholly_under_its_base() {
    // The roof rises above the base only beside the wall, and the ground is lower still.
    let leaning = plain()
        .with_top("s")
        .with_bottom("ground")
        .with_slant([0.0, 0.1, 1.0]);
    let roof = [
        [-9.0, -1.0, -0.9],
        [9.0, -1.0, -0.9],
        [9.0, 3.0, 1.5],
        [-9.0, 3.0, 1.5],
    ];
    let [leaning, tall] = [leaning.clone(), leaning.with_height(5.0)].map(|wall| {
        let building = Building::new([wall])
            .with_surface("s", Surface::new(roof, [[0, 1, 2, 3]]).unwrap())
            .with_surface("ground", swept(&[[[-9.0, -2.0], [9.0, -2.0]]]));
        total(&sound(building))
    });

    // The middle of the wall is at y = 0.1 z, and meets the roof at z = 0.6 y - 0.3.
    let top = -0.3 / (1.0 - 0.06);
    assert_near(leaning, 5.0 * 0.3 * (top + 2.0), 1e-6);
    assert_near(tall, leaning, 1e-9);
}
