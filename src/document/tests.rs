use serde_json::{Value, json};

use super::read;
use crate::{
    Axis, Building, Clip, Corner, Direction, Frame, Join, JoinAt, JoinKind, Layer, LayerSetUsage,
    Material, Opening, Part, Profile, Shape, Storey, Wall,
};

fn plain(id: &str) -> Value {
    json!({"id": id, "axis": {"start": [0, 0], "end": [4, 0]}, "height": 3, "layers": [{"material": "m", "thickness": 1}]})
}

fn plain_wall(id: &str) -> Wall {
    Wall::new(
        id,
        Axis::line([0.0, 0.0], [4.0, 0.0]),
        [Layer::new("m", 1.0)],
        3.0,
    )
}

fn merged(mut object: Value, more: Value) -> Value {
    object
        .as_object_mut()
        .unwrap()
        .extend(more.as_object().unwrap().clone());
    object
}

fn document(keys: Value) -> String {
    merged(
        json!({"format": "wythe/1", "walls": [plain("a"), plain("b")]}),
        keys,
    )
    .to_string()
}

fn building(keys: Value) -> Building {
    read(document(keys).as_bytes()).unwrap()
}

#[test]
fn a_layered_wall_is_what_the_builders_give_in_metres() {
    let read = building(json!({
        "name": "House", "unit": "MM",
        "materials": {"Brick": {"color": "#f00", "density": 1800}},
        "storeys": {"First": {"elevation": 2500, "id": "s1"}},
        "layer_sets": {"cavity": [
            {"material": "Brick", "thickness": 102.5, "priority": 70.0, "bottom_offset": -150, "top_offset": 50},
            {"material": "Air", "thickness": 50, "ventilated": true, "start_offset": 10, "end_offset": 20},
            {"material": "Brick", "thickness": 15, "color": "#00FF0000", "wraps": true},
        ]},
        "walls": [{
            "id": "w", "name": "Bay", "storey": "First", "placement": {"origin": [1000, 0, 0], "x_axis": [0, 2, 0]},
            "axis": {"start": [0, 0], "through": [1000, 500], "end": [2000, 0]},
            "base": 2500, "height": 3000, "slant": [0, 1, 9],
            "layers": "cavity", "offset": 100, "direction": "Negative",
            "clips": [{
                "point": [0, 0, 2000], "normal": [0, 0, 5],
                "boundary": {"center": [0, 0], "radius": 500}, "frame": {"z_axis": [0, 1, 0]},
            }],
            "openings": [
                {"id": "door", "center": 500, "width": 900, "height": 2000},
                {"center": 500, "width": 900, "sill": 100, "height": 200, "across": [0, -50]},
            ],
        }],
    }));
    let brick = Material::new("Brick")
        .with_color([1.0, 0.0, 0.0, 1.0])
        .with_density(1800.0);
    let layers = LayerSetUsage::new([
        Layer::new(brick.clone(), 0.1025)
            .with_priority(70)
            .with_vertical_offsets(-0.15, 0.05),
        Layer::new("Air", 0.05)
            .ventilated()
            .with_end_offsets(0.01, 0.02),
        Layer::new(brick.with_color([0.0, 1.0, 0.0, 0.0]), 0.015).wrapping(),
    ]);
    let layers = layers.with_offset(0.1).with_direction(Direction::Negative);
    let elevation = Frame::new([0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]);
    let wall = Wall::new(
        "w",
        Axis::arc([0.0, 0.0], [1.0, 0.5], [2.0, 0.0]),
        layers,
        3.0,
    )
    .with_name("Bay")
    .with_type_name("cavity")
    .with_storey(Storey::new("First", 2.5).with_id("s1"))
    .with_placement(Frame::new(
        [1.0, 0.0, 0.0],
        [0.0, 1.0, 0.0],
        [0.0, 0.0, 1.0],
    ))
    .with_base(2.5)
    .with_slant([0.0, 1.0, 9.0])
    .with_clip(
        Clip::plane([0.0, 0.0, 2.0], [0.0, 0.0, 5.0])
            .within_frame(Profile::circle([0.0; 2], 0.5), elevation),
    )
    .with_opening(Opening::rectangle(0.5, 0.9, 0.0, 2.0).with_id("door"))
    .with_opening(Opening::niche(0.5, 0.9, 0.1, 0.2, [0.0, -0.05]));
    assert_eq!(read, Building::new([wall]).with_name("House"));
}

#[test]
fn shapes_are_what_the_builders_give_in_metres() {
    let prism = json!({
        "origin": [0, 0, 100], "depth": 200, "slant": [1, 0, 1],
        "profile": {
            "outline": [[0, 0], {"point": [400, 0], "bulge": 0.5}, [0, 300]],
            "holes": [{"center": [100, 100], "radius": 25}],
        },
    });
    let faces = [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]];
    let tip = json!({"points": [[0, 0, 0], [100, 0, 0], [0, 100, 0], [0, 0, 100]], "faces": faces});
    let clip = json!({"point": [0, 0, 50], "normal": [0, 0, 1]});
    let operations = json!({"operations": [{"subtract": tip}, {"clip": clip}, {"unite": tip}, {"intersect": prism}]});
    let read = building(json!({"unit": "cm", "walls": [
        {"id": "body", "type": "T", "material": "Stone", "body": [merged(prism.clone(), operations), tip], "projections": [tip]},
        {"id": "parts", "parts": [{"id": "p", "name": "Stud", "material": "Oak", "body": prism, "openings": [tip]}]},
    ]}));

    let outline = [
        Corner::line([0.0, 0.0]),
        Corner::arc([4.0, 0.0], 0.5),
        Corner::line([0.0, 3.0]),
    ];
    let profile = Profile::new(outline).with_hole(Profile::circle([1.0, 1.0], 0.25));
    let prism = Shape::slanted_extrusion(profile, Frame::at([0.0, 0.0, 1.0]), [1.0, 0.0, 1.0], 2.0);
    let tip = Shape::polyhedron(
        [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]],
        faces,
    );
    let cut = prism
        .clone()
        .subtract(tip.clone())
        .clip(Clip::plane([0.0, 0.0, 0.5], [0.0, 0.0, 1.0]));
    let body = Wall::from_body("body", cut.unite(tip.clone()).intersect(prism.clone()))
        .with_body(tip.clone())
        .with_projection(tip.clone())
        .with_type_name("T")
        .with_material("Stone");
    let part = Part::new("p", prism)
        .with_name("Stud")
        .with_material("Oak")
        .with_opening(Opening::shape(tip));
    assert_eq!(
        read,
        Building::new([body, Wall::from_parts("parts", [part])])
    );
}

#[test]
fn feet_and_inches_and_a_centred_axis() {
    for (unit, metres) in [("ft", 0.3048), ("in", 0.0254)] {
        let wall = merged(
            plain("a"),
            json!({"offset": "center", "direction": "negative", "name": null}),
        );
        let read = building(json!({"unit": unit, "walls": [wall]}));
        let layers = read.walls()[0].layers();
        assert_eq!(
            [layers.thickness(), layers.offset()],
            [metres, metres / 2.0]
        );
    }
}

#[test]
fn joins_are_automatic_or_explicit_or_both() {
    let walls = || Building::new([plain_wall("a"), plain_wall("b")]);
    let written = json!([{"walls": ["b", "a"], "at": ["end", "PATH"], "kind": "miter", "priorities": [[], [7]]}]);
    let join = Join::new("b", "a")
        .at(JoinAt::End, JoinAt::Path)
        .with_kind(JoinKind::Mitre)
        .with_priorities([], [7]);
    assert_eq!(building(json!({})), walls());
    assert_eq!(
        building(json!({"joins": "Auto"})),
        walls().with_auto_joins()
    );
    assert_eq!(
        building(json!({"joins": written})),
        walls().with_join(join.clone())
    );
    let both = building(json!({"joins": {"auto": true, "explicit": written}}));
    assert_eq!(both, walls().with_auto_joins().with_join(join));
}

#[test]
fn a_namesake_is_not_saved_under_the_id_of_another_wall() {
    let walls = ["a", "a", "a#1"].map(plain_wall);
    let saved =
        super::write(&Building::new(walls).with_join(crate::Join::new("a", "a#1"))).unwrap();
    let ids: Vec<_> = read(saved.as_bytes())
        .unwrap()
        .walls()
        .iter()
        .map(|it| it.id().to_owned())
        .collect();
    assert_eq!(ids, ["a", "a#1#1", "a#1"]);
}

#[test]
fn a_repeated_id_is_a_warning() {
    let read = building(json!({"walls": [plain("a"), plain("a")]}));
    assert_eq!(read.warnings(), [r#"more than one wall has the id "a""#]);
}

#[test]
fn an_error_gives_the_line_the_wall_and_the_key() {
    let text = r#"{"format": "wythe/1", "walls": [
        {"axis": {"start": [0, 0], "end": [4, 0]}, "height": 3,
         "layers": [],
         "openings": [{"center": 1, "width": 1, "height": 1}],
         "id": "last"}
    ]}"#;
    for (from, to, line, key) in [
        ("\"width\"", "\"wide\"", 4, "walls[0].openings[0].wide"),
        ("\"width\": 1,", "", 4, "walls[0].openings[0]"),
        ("[]", "\"nothing\"", 3, "walls[0].layers"),
        ("[4, 0]", "[4, 0, 0]", 2, "walls[0].axis.end"),
    ] {
        let error = read(text.replace(from, to).as_bytes()).unwrap_err();
        assert_eq!(
            (error.line(), error.wall(), error.key()),
            (line, Some("last"), Some(key)),
            "{error}"
        );
    }
}

#[test]
fn each_fault_of_form_is_named() {
    let wall = |keys| document(json!({"walls": [merged(plain("a"), keys)]}));
    let disc = json!({"center": [0, 0], "radius": 1});
    let cases = [
        (String::new(), "empty"),
        (document(json!({}))[..40].to_owned(), "truncated"),
        (document(json!({})) + "}", "invalid JSON"),
        (
            "{\n  // walls\n}".to_owned(),
            "line 2: invalid JSON at column 3: key must be a string (JSON has no comments)",
        ),
        (document(json!({})).replace(":3", ":NaN"), "must be finite"),
        ("[1, 2]".to_owned(), "expected an object"),
        (
            r#"{"name": "a package", "version": "1"}"#.to_owned(),
            "not a wall document",
        ),
        (document(json!({"format": "wythe/2"})), "\"wythe/2\""),
        (
            document(json!({"format": "wythe/2", "beams": []})),
            "\"wythe/2\"",
        ),
        (document(json!({"unit": "yd"})), "\"yd\", expected \"m\""),
        (
            document(json!({})).replace("\"height\":3", "\"height\":3,\"height\":4"),
            "duplicate key `height`",
        ),
        (
            document(json!({})).replace("\"height\":3", "\"height\":1e999"),
            "out of range",
        ),
        (
            document(json!({"materials": {"x": {}, "y": {}}})).replace("\"y\"", "\"x\""),
            "\"x\" is defined twice",
        ),
        (
            document(json!({"materials": {"x": {"density": -1}}})),
            "must not be negative",
        ),
        (
            document(json!({"joins": [{"walls": ["a", "c"]}]})),
            "joins[0].walls[1]: no wall has the id \"c\"",
        ),
        (
            document(json!({"joins": [{"walls": ["a", "b"], "priorities": [[1, 2], []]}]})),
            "2 priorities for the 1",
        ),
        (
            document(json!({"joins": [{"walls": ["a", "a"]}], "walls": [plain("a"), plain("a")]})),
            "more than one",
        ),
        (
            wall(json!({"height": "3"})),
            "height: invalid type: string \"3\", expected a number",
        ),
        (wall(json!({"height": null})), "missing key `height`"),
        (
            wall(json!({"axis": [[0, 0], [1, 1], [2, 0]]})),
            "expected an object",
        ),
        (
            wall(json!({"storey": "Attic"})),
            "\"Attic\" is not in `storeys`",
        ),
        (
            wall(json!({"layers": [{"thickness": 1, "priority": 101}]})),
            "from 0 to 100",
        ),
        (
            wall(json!({"layers": [{"thickness": 1, "color": "#ää"}]})),
            "expected a colour",
        ),
        (
            wall(json!({"body": [], "parts": []})),
            "`parts` has no meaning",
        ),
        (
            wall(json!({"body": {"depth": 1}})),
            "needs a `profile` or `points`",
        ),
        (
            wall(json!({"body": {"profile": disc, "depth": 1, "operations": [{}]}})),
            "has one key",
        ),
        (
            wall(json!({"body": {"profile": {"center": [0, 0], "radius": -1}, "depth": 1}})),
            "radius: it must be",
        ),
        (
            wall(json!({"openings": [{"profile": disc, "depth": 1, "sill": 1}]})),
            "`sill` has no meaning",
        ),
        (
            wall(json!({"openings": [{"center": 1, "width": 1, "height": 1, "depth": 1}]})),
            "`depth` has no meaning",
        ),
        (
            wall(json!({"clips": [{"point": [0, 0, 1], "normal": [0, 0, 1], "frame": {}}]})),
            "without a `boundary`",
        ),
        (
            wall(json!({"body": 7})).replace('7', &r#"{"operations": [{"unite": "#.repeat(10_000)),
            "nested",
        ),
    ];
    for (text, cause) in cases {
        let message = read(text.as_bytes()).unwrap_err().to_string();
        assert!(message.contains(cause), "{message:?} lacks {cause:?}");
    }
    let latin_1 = read(b"{\n\"name\": \"W\xE4rme\"}").unwrap_err().to_string();
    assert!(
        latin_1.starts_with("line 2: the text is not UTF-8"),
        "{latin_1}"
    );
}

#[test]
fn a_damaged_document_is_read_or_refused_on_one_of_its_lines() {
    let (house, mut random) = (
        include_bytes!("../../examples/house.json"),
        fastrand::Rng::with_seed(1),
    );
    let mut refused = 0;
    for _ in 0..500 {
        let mut bytes = house.to_vec();
        let (at, from) = (
            random.usize(..house.len() - 20),
            random.usize(..house.len() - 20),
        );
        bytes.splice(
            at..at + random.usize(..8),
            house[from..from + random.usize(..8)].iter().copied(),
        );
        if let Err(error) = read(&bytes) {
            assert!(
                (1..=bytes.split(|&byte| byte == b'\n').count()).contains(&error.line()),
                "{error}"
            );
            refused += 1;
        }
    }
    assert!((250..500).contains(&refused), "{refused}");
}

#[test]
fn an_index_may_have_a_decimal_point() {
    let surface = |last| {
        format!(r#"{{"points": [[0, 0, 1], [1, 0, 1], [0, 1, 1]], "faces": [[0.0, 1, {last}]]}}"#)
    };
    assert!(super::read_surface(surface("2.0").as_bytes()).is_ok());
    assert!(
        super::read_surface(surface("1.5").as_bytes())
            .unwrap_err()
            .to_string()
            .contains("1.5 is no index")
    );
}
