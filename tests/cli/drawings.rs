//! Plans and sections, as polygons and as SVG.

use serde_json::{Value, json};
use wythe::{Profile, Section};

use crate::readers::{self, Svg};
use crate::support::{Folder, assert_near, cavity, project_file, wall, window};

fn cut(keys: Value, section: Section) -> Vec<Profile> {
    let document = json!({"format": "wythe/1", "walls": [wall("a", keys)]}).to_string();
    let model = wythe::document::read(document.as_bytes())
        .unwrap()
        .build(&Default::default());
    section.cut(&model.walls().next().unwrap().1.solids()[0])
}

/// The area to a square millimetre, the corners and the holes of each polygon, the smallest first.
fn shapes(profiles: &[Profile]) -> Vec<(f64, usize, usize)> {
    let shape = |p: &Profile| {
        (
            (p.area() * 1e6).round() / 1e6,
            p.outline().len(),
            p.holes().len(),
        )
    };
    let mut shapes: Vec<_> = profiles.iter().map(shape).collect();
    shapes.sort_by(|a, b| a.0.total_cmp(&b.0));
    shapes
}

fn along(y: f64) -> Section {
    Section::vertical([0.0, y], [1.0, y]).unwrap()
}

fn drawn(folder: &Folder, words: &str) -> Svg {
    folder.build(&format!("-o out.svg {words}"));
    readers::svg(&folder.text("out.svg"))
}

#[test]
fn a_plan_on_a_face_cuts_what_is_just_above() {
    let (whole, parted) = (&[(0.8, 4, 0)][..], &[(0.2, 4, 0), (0.4, 4, 0)][..]);
    for (z, expected) in [
        (-1.0, &[][..]),
        (0.0, whole),
        (1.0, parted),
        (1.5, parted),
        (2.0, whole),
        (3.0, &[]),
    ] {
        for noise in [0.0, 1e-7, -1e-7] {
            assert_eq!(
                shapes(&cut(
                    json!({"openings": window()}),
                    Section::plan(z + noise)
                )),
                expected,
                "{z}"
            );
        }
    }
}

#[test]
fn a_section_on_a_face_cuts_what_is_just_behind() {
    for (y, expected) in [
        (0.0, &[(11.0, 4, 1)][..]),
        (0.1, &[(11.0, 4, 1)]),
        (0.2, &[]),
    ] {
        assert_eq!(
            shapes(&cut(json!({"openings": window()}), along(y))),
            expected,
            "{y}"
        );
    }
}

#[test]
fn a_plane_through_corners_or_along_a_ridge() {
    let diagonal = Section::vertical([0.0, 0.0], [4.0, 0.2]).unwrap();
    assert_eq!(shapes(&cut(json!({}), diagonal)), [(12.014991, 4, 0)]);
    assert_eq!(
        cut(
            json!({}),
            Section::vertical([1.0, -1.0], [0.0, 0.0]).unwrap()
        ),
        []
    );
    assert_eq!(
        cut(
            json!({}),
            Section::vertical([0.0, 0.0], [1.0, -1.0]).unwrap()
        ),
        []
    );
    let clips = json!([{"point": [0, 0, 2], "normal": [-1, 0, 2]}, {"point": [4, 0, 2], "normal": [1, 0, 2]}]);
    let gable = json!({"clips": clips});
    assert_eq!(cut(gable.clone(), Section::plan(3.0)), []);
    assert_eq!(
        shapes(&cut(gable.clone(), Section::plan(2.0))),
        [(0.8, 4, 0)]
    );
    assert_eq!(shapes(&cut(gable, along(0.1))), [(10.0, 5, 0)]);
}

#[test]
fn a_section_is_measured_from_its_left_point_also_far_out() {
    let keys = json!({"axis": {"start": [9e6, 5e6], "end": [9e6, 5e6 + 4.0]}, "base": 10});
    let profiles = cut(
        keys,
        Section::vertical([9e6 + 1.0, 5e6 + 2.0], [9e6, 5e6 + 2.0]).unwrap(),
    );
    let corners = profiles[0]
        .outline()
        .iter()
        .map(|corner| corner.point().map(|c| (c * 1e6).round() / 1e6));
    let mut corners: Vec<_> = corners.collect();
    corners.sort_by(|a, b| a.partial_cmp(b).unwrap());
    assert_eq!(
        corners,
        [[1.0, 10.0], [1.0, 13.0], [1.2, 10.0], [1.2, 13.0]]
    );
}

/// Between two vertices the area of a cut is quadratic in its depth, so two-point Gauss quadrature is exact.
#[test]
fn cuts_in_any_direction_integrate_to_the_volume() {
    let house = wythe::document::read(project_file("examples/house.json").as_bytes()).unwrap();
    let (model, mut random) = (
        house.build(&Default::default()),
        fastrand::Rng::with_seed(3),
    );
    for solid in model.walls().flat_map(|(_, built)| built.solids()) {
        let (sin, cos) = (random.f64() * std::f64::consts::TAU).sin_cos();
        let area_at = |depth: f64| {
            let [x, y] = [cos * depth, sin * depth];
            Section::vertical([x, y], [x - sin, y + cos])
                .unwrap()
                .cut(solid)
                .iter()
                .map(Profile::area)
                .sum::<f64>()
        };
        let mut depths: Vec<f64> = solid
            .mesh()
            .vertices()
            .iter()
            .map(|[x, y, _]| x * cos + y * sin)
            .collect();
        depths.sort_by(f64::total_cmp);
        let slabs = depths.windows(2).map(|pair| {
            let (middle, half) = (pair[0].midpoint(pair[1]), (pair[1] - pair[0]) / 2.0);
            half * (area_at(middle - half / 3_f64.sqrt()) + area_at(middle + half / 3_f64.sqrt()))
        });
        assert_near(slabs.sum(), solid.volume().unwrap(), 1e-6);
    }
}

#[test]
fn equal_materials_have_no_seam_across_a_join() {
    let corners = [[0.0, 0.0], [3.2, 2.4], [0.8, 5.6], [-2.4, 3.2]];
    let side = |index: usize| {
        let axis = json!({"start": corners[index], "end": corners[(index + 1) % 4]});
        wall(
            &index.to_string(),
            json!({"axis": axis, "layers": cavity()}),
        )
    };
    let svg = drawn(
        &Folder::with(
            &json!({"format": "wythe/1", "joins": "auto", "walls": Vec::from_iter((0..4).map(side))}),
        ),
        "",
    );
    let expected = [
        ("Brick", 4.0, 3.8),
        ("Air", 3.8, 3.72),
        ("Block", 3.72, 3.6),
    ];
    assert_eq!(svg.cuts.len(), 3);
    for ((name, rings), (material, outer, inner)) in svg.cuts.iter().zip(expected) {
        assert_eq!((&**name, rings.len()), (material, 2));
        assert_near(rings[0], outer * outer, 1e-3);
        assert_near(rings[1], -inner * inner, 1e-3);
        assert!(svg.texts.contains(name));
    }
}

#[test]
fn a_plan_is_of_the_busiest_storey_and_shows_walls_that_rise_through_it() {
    let of = |material: &str, storey: &str, y: f64, base: f64, height: f64| {
        let (axis, layers) = (
            json!({"start": [0, y], "end": [4, y]}),
            json!([{"material": material, "thickness": 0.2}]),
        );
        wall(
            material,
            json!({"axis": axis, "storey": storey, "base": base, "height": height, "layers": layers}),
        )
    };
    let walls = [
        of("tall", "Ground", 0.0, 0.0, 6.0),
        of("below", "Ground", 1.0, 0.0, 3.0),
        of("above", "First", 1.0, 3.0, 3.0),
        of("parapet", "First", 2.0, 3.0, 1.0),
        of("beam", "First", 3.0, 5.0, 1.0),
    ];
    let storeys = json!({"Ground": {"elevation": 0}, "First": {"elevation": 3}});
    let folder = Folder::with(&json!({"format": "wythe/1", "storeys": storeys, "walls": walls}));
    for (words, title, materials) in [
        ("", "First, plan at 1.2 m", &["tall", "above"][..]),
        (
            "--storey First --plan-height 0.5",
            "First, plan at 0.5 m",
            &["tall", "above", "parapet"],
        ),
        (
            "--storey Ground",
            "Ground, plan at 1.2 m",
            &["tall", "below"],
        ),
        (
            "--storey Ground --section 1,-1,1,5",
            "Section at x = 1 m, looking to −x",
            &["tall", "below"],
        ),
    ] {
        let svg = drawn(&folder, words);
        assert_eq!(svg.texts[0], title);
        assert_eq!(
            svg.cuts.iter().map(|(name, _)| name).collect::<Vec<_>>(),
            materials
        );
    }
}

#[test]
fn without_storeys_a_plan_is_cut_above_the_lowest_base() {
    let folder = Folder::with_walls([wall("a", json!({"base": 40, "openings": window()}))]);
    assert_near(drawn(&folder, "").cuts[0].1.iter().sum(), 0.6, 1e-3);
    assert_near(
        drawn(&folder, "--section -1,0.1,5,0.1").cuts[0]
            .1
            .iter()
            .sum(),
        11.0,
        1e-3,
    );
    assert!(
        folder
            .build("-o out.svg --plan-height 9")
            .stderr
            .contains("cuts no wall")
    );
}
