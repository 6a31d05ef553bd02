//! What exporters really write, and what was meant by it.

use wythe::Status;

use crate::fixture::*;

fn ring(points: &str) -> String {
    format!("[POLYLINE(({points}))]")
}

#[test]
fn voids_are_taken_from_the_outline_wherever_they_lie() {
    let frame = |[x0, x1]: [f64; 2], [y0, y1]: [f64; 2]| {
        ring(&format!(
            "@({x0},{y0}),@({x1},{y0}),@({x1},{y1}),@({x0},{y1})"
        ))
    };
    let cases = [
        (frame([1.0, 2.0], [-0.1, 2.0]), 10.0),
        (frame([1.0, 2.0], [-1.0, 4.0]), 9.0),
        (frame([0.0, 4.0], [2.0, 3.5]), 8.0),
        (frame([5.0, 6.0], [1.0, 2.0]), 12.0),
        (
            format!(
                "{},{}",
                frame([1.0, 2.0], [1.0, 2.0]),
                frame([1.5, 3.0], [1.5, 2.5])
            ),
            9.75,
        ),
        (
            format!(
                "{},{}",
                frame([1.0, 3.0], [1.0, 2.0]),
                frame([1.5, 2.0], [1.2, 1.8])
            ),
            10.0,
        ),
    ];
    for (voids, area) in cases {
        let profile = format!(
            "[ARBITRARYPROFILEDEFWITHVOIDS(.AREA.,$,{},({voids}))]",
            frame([0.0, 4.0], [0.0, 3.0])
        );
        let built = File::of_body(&extruded(&profile, 0.2)).wall();
        assert_near(&[built.volume()], &[0.2 * area], 1e-7);
        assert_says(&built, &["sides that cross"]);
    }
}

#[test]
fn a_small_loop_is_dropped_and_a_bow_tie_is_refused() {
    for corner in ["@(4.002,0),@(4,-0.002)", "@(4.02,0),@(4,-0.05)"] {
        let built = File::of_body(&extruded(
            &within(&ring(&format!("@(0,0),{corner},@(4,0.2),@(0,0.2)"))),
            3.0,
        ))
        .wall();
        assert_near(&[built.volume()], &[2.4], 1e-7);
        assert_says(&built, &["sides that cross"]);
    }
    let tie = File::of_body(&extruded(
        &within(&ring("@(0,0),@(4,0.2),@(4,0),@(0,0.3)")),
        3.0,
    ))
    .build();
    assert_eq!(nth(&tie, 0).1.status(), Status::Failed);
}

/// Two faces with this outline, 0.2 apart, and the faces between them along the `sides` given.
fn open_prism(outline: &[[f64; 2]], window: usize, sides: &[usize]) -> File {
    let (count, outer) = (outline.len(), outline.len() - window);
    let points = [0.0, 0.2]
        .iter()
        .flat_map(|y| outline.iter().map(move |[x, z]| format!("({x},{y},{z})")));
    let list = |indices: Vec<usize>| {
        indices
            .iter()
            .map(|index| (index + 1).to_string())
            .collect::<Vec<_>>()
            .join(",")
    };
    let face = |outline: Vec<usize>, hole: Vec<usize>| match hole[..] {
        [] => format!("[INDEXEDPOLYGONALFACE(({}))]", list(outline)),
        _ => format!(
            "[INDEXEDPOLYGONALFACEWITHVOIDS(({}),(({})))]",
            list(outline),
            list(hole)
        ),
    };
    let mut faces = vec![
        face((0..outer).collect(), (outer..count).collect()),
        face(
            (count..count + outer).rev().collect(),
            (count + outer..2 * count).collect(),
        ),
    ];
    let side = |&at: &usize| {
        face(
            vec![(at + 1) % outer, at, at + count, (at + 1) % outer + count],
            Vec::new(),
        )
    };
    faces.extend(sides.iter().map(side));
    let points = points.collect::<Vec<_>>().join(",");
    File::of_body(&format!(
        "[POLYGONALFACESET([CARTESIANPOINTLIST3D(({points}))],$,({}),$)]",
        faces.join(",")
    ))
}

#[test]
fn missing_reveals_are_put_in() {
    let door = [
        [0., 0.],
        [1., 0.],
        [1., 2.],
        [2., 2.],
        [2., 0.],
        [4., 0.],
        [4., 3.],
        [0., 3.],
    ];
    let built = open_prism(&door, 0, &[0, 4, 5, 6, 7]).wall();
    assert_near(&[built.volume()], &[2.0], 1e-9);
    assert_says(&built, &["least area"]);

    let window = [
        [0., 0.],
        [4., 0.],
        [4., 3.],
        [0., 3.],
        [1., 1.],
        [2., 1.],
        [2., 2.],
        [1., 2.],
    ];
    assert_near(
        &[open_prism(&window, 4, &[0, 1, 2, 3]).wall().volume()],
        &[2.2],
        1e-9,
    );
}

#[test]
fn a_folded_sheet_is_not_made_a_solid() {
    let points = "[CARTESIANPOINTLIST3D(((0,0,0),(4,0,0),(4,4,0),(0,0,3),(4,0,3),(4,4,3)))]";
    let sheet = format!("[TRIANGULATEDFACESET({points},$,$,((1,2,5),(1,5,4),(2,3,6),(2,6,5)),$)]");
    assert_eq!(
        nth(&File::of_body(&sheet).build(), 0).1.status(),
        Status::Partial
    );
}

/// A wall of one item for each span across it, with these aspects and styles.
fn itemised(spans: &[[f64; 2]], aspects: &[&str], styles: &[&str]) -> (File, String) {
    let mut file = File::new();
    let mut item = |&ys: &[f64; 2]| {
        file.add(
            cuboid([0.0, 4.0], ys, [0.0, 3.0])
                .trim_start_matches('[')
                .trim_end_matches(']'),
        )
    };
    let items: Vec<String> = spans.iter().map(&mut item).collect();
    let shape = file.add(&format!(
        "PRODUCTDEFINITIONSHAPE($,$,({},{}))",
        axis("@(0,0),@(4,0)"),
        body(&items.join(","))
    ));
    for (item, name) in items.iter().zip(aspects) {
        file.add(&format!(
            "SHAPEASPECT(({}),'{name}',$,.U.,{shape})",
            body(item)
        ));
    }
    for (item, name) in items.iter().zip(styles) {
        file.add(&format!(
            "STYLEDITEM({item},([SURFACESTYLE('{name}',.BOTH.,())]),$)"
        ));
    }
    let wall = file.add(&format!("WALL(&,$,$,{shape},$,$)"));
    (file, wall)
}

fn materials(file: &File) -> Vec<String> {
    let describe = |solid: &wythe::Solid| {
        let ys = solid.mesh().vertices().iter().map(|at| at[1]);
        format!(
            "{:.2} {}",
            ys.fold(f64::MAX, f64::min).abs(),
            solid.material().unwrap().name()
        )
    };
    let mut found: Vec<_> = file.wall().solids().iter().map(describe).collect();
    found.sort();
    found
}

#[test]
fn items_show_the_order_of_the_layers() {
    let uneven = [[0.0, 0.15], [0.15, 0.2]];
    let even = [[0.0, 0.1], [0.1, 0.2]];
    for (spans, aspects, offset, wanted) in [
        (uneven, &[][..], 0.0, ["0.00 m0", "0.15 m1"]),
        (uneven, &[], 0.2, ["0.00 m0", "0.15 m1"]),
        (even, &[], 0.0, ["0.00 m0", "0.10 m1"]),
        (even, &[], 0.2, ["0.00 m1", "0.10 m0"]),
        (even, &["m0", "m1"], 0.2, ["0.00 m0", "0.10 m1"]),
    ] {
        let (mut file, wall) = itemised(&spans, aspects, &[]);
        file.associate(
            &wall,
            &usage(
                &layer_set(&spans.map(|[low, high]| high - low)),
                "NEGATIVE",
                offset,
            ),
        );
        assert_eq!(materials(&file), wanted);
    }
}

#[test]
fn a_membrane_does_not_shift_the_constituents() {
    let named = ["m0", "m1", "m2"];
    for (aspects, styles) in [
        (["m0", "foil", "m1"], &named[..]),
        (["m0", "foil", "m1"], &[]),
        (named, &["m1"; 3]),
    ] {
        let (mut file, wall) =
            itemised(&[[0.0, 0.02], [0.02, 0.17], [0.17, 0.2]], &aspects, styles);
        let members =
            named.map(|name| format!("[MATERIALCONSTITUENT('{name}',$,[MATERIAL('{name}')],$,$)]"));
        file.associate(
            &wall,
            &format!("[MATERIALCONSTITUENTSET($,$,({}))]", members.join(",")),
        );
        assert_eq!(materials(&file), ["0.00 m0", "0.02 m1", "0.17 m2"]);
        assert_eq!(file.wall().warnings().is_empty(), aspects == named);
    }
}

#[test]
fn offsets_count_from_the_reference_extent() {
    let mut file = File::new();
    let stored = cuboid([0.0, 4.0], [0.0, 0.2], [-0.1, 3.0]);
    let wall = file.element(
        "WALL",
        "$",
        &format!("{},{}", axis("@(0,0),@(4,0)"), body(&stored)),
    );
    let layers = ["-0.1,0.2", "0,0"]
        .map(|by| format!("[MATERIALLAYERWITHOFFSETS($,0.1,$,$,$,$,$,.AXIS3.,({by}))]"));
    let set = format!("[MATERIALLAYERSET(({}),$)]", layers.join(","));
    file.associate(
        &wall,
        &format!("[MATERIALLAYERSETUSAGE({set},.AXIS2.,.POSITIVE.,0,2.8)]"),
    );
    let model = file.rebuild();
    assert_near(&volumes(sound(&model, 0)), &[1.24, 1.12], 1e-9);
    assert_near(
        &bounds(sound(&model, 0)),
        &[0.0, 0.0, -0.1, 4.0, 0.2, 3.0],
        1e-9,
    );
}

#[test]
fn a_line_break_may_stand_anywhere() {
    let text = standard_wall()
        .text()
        .replace("'m1'", r"'it''s \X2\00E4\X0\'")
        .replace("DATA;", "DATA;/* a */");
    let text = text.replace('\n', "");
    let broken_once = (0..text.len()).map(|at| format!("{}\r\n{}", &text[..at], &text[at..]));
    let wrap = |width: usize| {
        text.as_bytes()
            .chunks(width)
            .map(String::from_utf8_lossy)
            .collect::<Vec<_>>()
            .join("\n")
    };
    for variant in broken_once.chain([1, 2, 72].map(wrap)) {
        let model = build(variant.as_bytes());
        assert_near(&volumes(sound(&model, 0)), &[0.22, 1.65, 0.33], 1e-9);
        assert_eq!(
            sound(&model, 0).solids()[1].material().unwrap().name(),
            "it's ä",
            "{variant}"
        );
        assert_eq!(model.warnings(), [""; 0], "{variant}");
    }
}

#[test]
fn a_storey_is_where_it_is_placed_unless_none_is() {
    // The building's z, and each storey's own z and Elevation.
    let cases: [(_, &[_], &[_]); 6] = [
        (3.0_f64, &[[-3.0_f64, -3.0]], &[0.0_f64]),
        (0.0, &[[0.0, 3.0]], &[3.0]),
        (0.0, &[[0.0, 100.0], [3.0, 103.0]], &[0.0, 3.0]),
        (0.0, &[[0.0, 0.0], [0.0, 3.0]], &[0.0, 3.0]),
        (50.0, &[[0.0, 0.0], [0.0, 3.0]], &[50.0, 53.0]),
        (50.0, &[[0.0, 50.0], [0.0, 53.0]], &[50.0, 53.0]),
    ];
    for (ground, storeys, wanted) in cases {
        let mut file = File::new();
        let building = file.add(&format!("LOCALPLACEMENT($,{})", at([0.0, 0.0, ground])));
        for [z, stated] in storeys {
            let placement = format!("[LOCALPLACEMENT({building},{})]", at([0.0, 0.0, *z]));
            let storey = file.add(&format!(
                "BUILDINGSTOREY(&,$,{placement},$,$,.ELEMENT.,{stated})"
            ));
            let wall = file.element("WALL", "$", &body(&slab()));
            file.add(&format!(
                "RELCONTAINEDINSPATIALSTRUCTURE(&,({wall}),{storey})"
            ));
        }
        let found: Vec<f64> = file
            .build()
            .walls()
            .map(|(wall, _)| wall.storey().unwrap().elevation())
            .collect();
        assert_eq!(found, wanted);
    }
}

#[test]
fn a_body_beside_parts_is_warned_of() {
    let mut file = File::new();
    let wall = file.element("WALL", "$", &body(&slab()));
    let part = file.element("BUILDINGELEMENTPART", "$", &body(&window()));
    file.add(&format!("RELAGGREGATES(&,{wall},({part}))"));
    assert_near(&volumes(&file.wall()), &[2.4], 1e-9);
    assert_says(&file.wall(), &["both a body and parts"]);
}
