//! GLB, OBJ and STL.

use serde_json::{Value, json};

use crate::readers::{self, Glb};
use crate::support::{Folder, assert_near, cavity, list, number, wall, window};

const FAR: [f64; 2] = [9_876_543.21, -5_432_109.87];

fn far_wall() -> Value {
    wall(
        "far",
        json!({"axis": {"start": FAR, "end": [FAR[0] + 2.4, FAR[1] + 3.2]}, "openings": window()}),
    )
}

#[test]
fn obj_gives_back_every_digit_of_the_meshes() {
    let folder = Folder::with_walls([far_wall(), wall("b", json!({"layers": cavity()}))]);
    folder.build("-o OUT.OBJ");
    let model = wythe::document::read(&folder.bytes("in.json"))
        .unwrap()
        .build(&Default::default());
    let solids: Vec<_> = model
        .walls()
        .flat_map(|(_, built)| built.solids())
        .collect();
    let (text, library) = (folder.text("OUT.OBJ"), folder.text("OUT.mtl"));
    let objects = readers::obj(&text);
    assert_eq!(objects.len(), 4);
    for (object, solid) in objects.iter().zip(solids) {
        assert_eq!(object.mesh.vertices(), solid.mesh().vertices());
        assert_eq!(object.mesh.triangles(), solid.mesh().triangles());
        assert!(library.contains(&format!("newmtl {}\n", object.material)));
    }
    assert!(text.contains("\nmtllib OUT.mtl\n"));
    assert!(
        library.contains("newmtl Brick~2\nKd 1.0000 0.5020 0.0000\n"),
        "{library}"
    );
}

#[test]
fn stl_moves_its_origin_only_when_far_out_and_says_so() {
    let folder = Folder::with_walls([wall("near", json!({})), far_wall()]);
    assert_eq!(folder.build("-o out.stl --wall near").stderr, "");
    let bytes = folder.bytes("out.stl");
    let (header, mesh) = readers::stl(&bytes);
    assert!(header.ends_with("origin 0 0 0") && mesh.bounds().unwrap().min() == [0.0; 3]);

    let run = folder.build("-o out.stl --wall far --report report.json");
    let bytes = folder.bytes("out.stl");
    let (header, mesh) = readers::stl(&bytes);
    for text in [
        header,
        run.stderr.trim_end(),
        folder.json("report.json")["warnings"][0].as_str().unwrap(),
    ] {
        assert!(text.ends_with(" 9876544 -5432108 0"), "{text}");
    }
    assert_near(mesh.volume(), 2.2, 1e-5);
    assert_near(mesh.bounds().unwrap().min()[1] - 5_432_108.0, FAR[1], 1e-6);
}

#[test]
fn stl_says_when_no_origin_can_keep_the_shape() {
    let at = |x: f64| wall("a", json!({"axis": {"start": [x, 0], "end": [x, 4]}}));
    let run = Folder::with_walls([at(-1e6), at(1e6)]).build("-o out.stl");
    assert!(
        run.stderr.contains("steps of 62.5 mm") && !run.stderr.contains("origin"),
        "{}",
        run.stderr
    );
}

#[test]
fn glb_has_walls_under_storeys_with_a_coloured_mesh_per_layer() {
    let walls = [
        wall(
            "a",
            json!({"storey": "First", "name": "North", "layers": cavity()}),
        ),
        wall("b", json!({})),
    ];
    let storeys = json!({"First": {"elevation": 3}});
    let folder = Folder::with(
        &json!({"format": "wythe/1", "name": "House", "storeys": storeys, "walls": walls}),
    );
    folder.build("-o out.glb");
    let glb = Glb::new(&folder.bytes("out.glb"));
    let names = |node| {
        glb.children(node)
            .iter()
            .map(|child| child["name"].clone())
            .collect::<Vec<_>>()
    };
    let storey = glb.children(glb.root())[0];
    let north = glb.children(storey)[0];
    assert_eq!(
        [&glb.root()["name"], &north["name"], &north["extras"]["id"]],
        ["House", "North", "a"]
    );
    assert_eq!(names(glb.root()), ["First", "b"]);
    assert_eq!(names(north), ["a:0:Brick", "a:1:Air", "a:3:Block"]);

    let layers = glb.children(north);
    let material = |layer: &Value| {
        glb.item(
            "materials",
            &glb.item("meshes", &layer["mesh"])["primitives"][0]["material"],
        )
    };
    assert_eq!(
        material(layers[0])["pbrMetallicRoughness"]["baseColorFactor"],
        json!([1.0, 0.21586, 0.0, 1.0])
    );
    assert_eq!(material(layers[1])["alphaMode"], "BLEND");
    let (brick, _) = glb.mesh(layers[0]);
    assert_eq!(brick.vertices().len(), 24);
    assert_eq!(
        brick.bounds(),
        Some(wythe::Bounds::new(
            [0.0, 0.0, -0.1_f32 as f64],
            [4.0, 3.0, 0.0]
        ))
    );
    assert_near(brick.volume(), 1.2, 1e-6);
}

#[test]
fn glb_loses_nothing_far_from_the_origin() {
    let folder = Folder::with_walls([far_wall()]);
    folder.build("-o out.glb");
    let glb = Glb::new(&folder.bytes("out.glb"));
    let wall = glb.children(glb.root())[0];
    let (mesh, _) = glb.mesh(glb.children(wall)[0]);
    let east = number(&glb.root()["translation"][0]) + number(&wall["translation"][0]);
    assert_near(east + mesh.bounds().unwrap().max()[0], FAR[0] + 2.4, 1e-6);
    assert_near(mesh.volume(), 2.2, 1e-5);
}

#[test]
fn glb_shades_arcs_smooth_and_flat_faces_flat() {
    let folder = Folder::with_walls([wall(
        "ring",
        json!({"axis": {"start": [2, 0], "through": [-2, 0], "end": [2, 0]}}),
    )]);
    // The fine one has too many vertices for 16-bit indices.
    for (chord, least) in [("0.001", 200), ("0.00000012", 65_536)] {
        folder.build(&format!(
            "-o out.glb --tolerance 1e-9 --chord-tolerance {chord}"
        ));
        let glb = Glb::new(&folder.bytes("out.glb"));
        let ring = glb.children(glb.root())[0];
        let (mesh, normals) = glb.mesh(glb.children(ring)[0]);
        assert!(normals.len() > least, "{}", normals.len());
        assert_near(mesh.volume(), 2.28 * std::f64::consts::PI, 0.01);
        for (&[x, y, z], normal) in mesh.vertices().iter().zip(&normals) {
            let [x, z] = [
                x + number(&ring["translation"][0]),
                z + number(&ring["translation"][2]),
            ];
            let outward = (normal[0] * x + normal[2] * z) / x.hypot(z);
            let is_level = *normal == [0.0, if y > 1.0 { 1.0 } else { -1.0 }, 0.0];
            assert!(
                is_level || outward * (x.hypot(z) - 1.9).signum() > 1.0 - 1e-6,
                "{normal:?} at {x} {y} {z}"
            );
        }
    }
}

#[test]
fn a_model_without_walls_gives_files_without_content() {
    let folder = Folder::with_walls([]);
    let report = folder.report("-o out.glb -o out.obj -o out.stl -o out.csv -o out.svg");
    assert_eq!(report["walls"], json!([]));
    assert_eq!(
        Glb::new(&folder.bytes("out.glb")).json["scenes"],
        json!([{}])
    );
    assert!(
        readers::obj(&folder.text("out.obj")).is_empty()
            && readers::csv(&folder.bytes("out.csv")).is_empty()
    );
    assert!(
        readers::stl(&folder.bytes("out.stl"))
            .1
            .triangles()
            .is_empty()
    );
    assert!(readers::svg(&folder.text("out.svg")).cuts.is_empty());
}

#[test]
fn exploding_parts_the_layers_and_keeps_their_shape() {
    for (direction, sign) in [("positive", 1.0), ("negative", -1.0)] {
        let folder = Folder::with_walls([wall(
            "a",
            json!({"layers": cavity(), "direction": direction}),
        )]);
        folder.build("-o out.obj --explode 0.5");
        let objects = readers::obj(&folder.text("out.obj"));
        assert_eq!(objects.len(), 3);
        for (object, (middle, volume)) in
            objects
                .iter()
                .zip([(0.05 - 0.5, 1.2), (0.12, 0.48), (0.17 + 0.5, 0.72)])
        {
            let bounds = object.mesh.bounds().unwrap();
            assert_near(
                (bounds.min()[1] + bounds.max()[1]) / 2.0,
                sign * middle,
                1e-12,
            );
            assert_near(object.mesh.volume(), volume, 1e-12);
        }
    }
}

#[test]
fn a_surface_is_one_open_mesh_seen_from_both_sides() {
    let folder = Folder::with_walls([wall("a", json!({"layers": cavity(), "openings": window()}))]);
    let report = folder.report("--surface -o out.obj -o out.glb");
    let [solid] = list(&report["walls"][0]["solids"]) else {
        panic!("{report}")
    };
    assert_eq!(
        [&solid["closed"], &solid["volume"]],
        [&json!(false), &Value::Null]
    );
    let mesh = &readers::obj(&folder.text("out.obj"))[0].mesh;
    assert_near(mesh.area(), 11.0, 1e-9);
    assert!(
        mesh.vertices()
            .iter()
            .all(|vertex| (vertex[1] - 0.1).abs() < 1e-12)
    );
    assert_eq!(
        Glb::new(&folder.bytes("out.glb")).json["materials"][0]["doubleSided"],
        true
    );
}

#[test]
fn the_bytes_do_not_depend_on_the_number_of_threads() {
    let mut random = fastrand::Rng::with_seed(7);
    let folder = Folder::with_walls((0..300).map(|index| {
        let [x, y] = [random.f64() * 50.0, random.f64() * 50.0];
        let through = (index % 5 == 0).then_some([x + 2.0, y + 1.0]);
        let axis = json!({"start": [x, y], "through": through, "end": [x + 4.0, y + random.f64()]});
        wall(
            &format!("w{}", index % 250),
            json!({"axis": axis, "layers": cavity(), "openings": window()}),
        )
    }));
    let names = [
        "out.glb", "out.obj", "out.mtl", "out.stl", "out.csv", "out.svg",
    ];
    let [one, five] = [1, 5].map(|threads| {
        folder.build(&format!(
            "-o out.glb -o out.obj -o out.stl -o out.csv -o out.svg --threads {threads}"
        ));
        names.map(|name| folder.bytes(name))
    });
    assert!(one == five);

    let (objects, glb) = (
        readers::obj(&folder.text("out.obj")),
        Glb::new(&folder.bytes("out.glb")),
    );
    assert_eq!(
        objects
            .iter()
            .map(|object| &object.name)
            .collect::<std::collections::HashSet<_>>()
            .len(),
        900
    );
    for (object, node) in objects.iter().zip(list(&glb.json["nodes"])) {
        assert_eq!(node["name"], object.name);
        assert_near(glb.mesh(node).0.volume(), object.mesh.volume(), 1e-4);
    }
}

#[test]
fn gltf_has_texture_coordinates_when_asked() {
    let folder = Folder::with_walls([wall("a", json!({}))]);
    folder.build("-o out.glb --uvs");
    let glb = Glb::new(&folder.bytes("out.glb"));
    let accessor = &glb.json["accessors"]
        [number(&glb.json["meshes"][0]["primitives"][0]["attributes"]["TEXCOORD_0"]) as usize];
    assert_eq!(
        (&accessor["type"], &accessor["count"]),
        (&json!("VEC2"), &json!(24))
    );
    let floats: Vec<f32> = glb.binary[..24 * 32]
        .as_chunks()
        .0
        .iter()
        .copied()
        .map(f32::from_le_bytes)
        .collect();
    // On the face that looks to -y they are the wall's x and z, but v runs down an image.
    let front: Vec<_> = floats
        .chunks(8)
        .filter(|vertex| vertex[5] == 1.0)
        .map(|vertex| [vertex[6], vertex[7]])
        .collect();
    assert!(
        front.len() == 4 && front.contains(&[0.0, 1.0]) && front.contains(&[4.0, -2.0]),
        "{front:?}"
    );
}
