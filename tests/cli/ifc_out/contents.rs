//! The entities that are written.

use std::collections::HashSet;

use serde_json::json;

use super::{SCHEMAS, count, forms, read, written};
use crate::support::{Folder, cavity, wall, window};

#[test]
fn a_wall_is_written_with_its_type_usage_axis_opening_and_quantities() {
    let keys = json!({"layers": cavity(), "openings": window(), "type": "Cavity"});
    let text = written(&Folder::with_walls([wall("a", keys)]), "");
    let once = "PROJECT SITE BUILDING BUILDINGSTOREY WALL WALLTYPE MATERIALLAYERSET MATERIALLAYERSETUSAGE OPENINGELEMENT";
    once.split(' ')
        .for_each(|entity| assert_eq!(count(&text, entity), 1, "{entity}"));
    let quantities = [
        "'GrossSideArea',$,$,12.",
        "'NetSideArea',$,$,11.",
        "'GrossVolume',$,$,2.4",
        "'NetVolume',$,$,2.2",
    ];
    for words in [
        "FILE_SCHEMA(('IFC4'))",
        "'Axis','Curve2D'",
        "'Body','SweptSolid'",
    ]
    .into_iter()
    .chain(quantities)
    {
        assert!(text.contains(words), "{words}");
    }
    let model = read(&text);
    let (wall, _) = model.walls().next().unwrap();
    let [brick, air, foil, _] = wall.layers().layers() else {
        panic!("{wall:?}")
    };
    assert_eq!((wall.name(), wall.type_name()), (Some("a"), Some("Cavity")));
    assert_eq!(
        brick.material().color(),
        Some([1.0, 128.0 / 255.0, 0.0, 1.0])
    );
    assert_eq!(
        (
            brick.material().density(),
            air.is_ventilated(),
            foil.thickness()
        ),
        (Some(2000.0), true, 0.0)
    );
}

#[test]
fn only_walls_without_a_parametric_form_are_faces() {
    // The two layers of the wrapped wall, the three of the wall with a pilaster, and the buttress.
    for (schema, faces) in
        SCHEMAS
            .into_iter()
            .zip(["FACETEDBREP", "TRIANGULATEDFACESET", "TRIANGULATEDFACESET"])
    {
        let text = written(&forms(), &format!("--schema {schema}"));

        // The gross shape has each of its layers without the pilaster too.
        let gross = text.matches(",'Gross layer ").count();
        assert_eq!(
            (
                count(&text, faces) - gross,
                gross,
                count(&text, "RELCONNECTSPATHELEMENTS")
            ),
            (6, 3, 8),
            "{schema}"
        );
        assert_eq!(
            count(&text, "WALLSTANDARDCASE"),
            if schema == "ifc2x3" { 15 } else { 0 }
        );
    }
}

#[test]
fn layers_as_parts_are_extrusions_and_the_wall_has_no_body() {
    let text = written(
        &Folder::with_walls([wall("a", json!({"layers": cavity()}))]),
        "--layer-parts",
    );
    assert_eq!(
        (
            count(&text, "BUILDINGELEMENTPART"),
            text.matches("'Body','SweptSolid'").count()
        ),
        (3, 3)
    );
}

#[test]
fn the_surface_stands_beside_the_body() {
    let folder = Folder::with_walls([wall("a", json!({"openings": window()}))]);
    for (schema, kind) in [("ifc4", "Tessellation"), ("ifc2x3", "SurfaceModel")] {
        let text = written(&folder, &format!("--surface --schema {schema}"));
        assert!(
            text.contains(&format!("'Surface','{kind}'")) && text.contains("'NetVolume',$,$,2.2")
        );
        // With the body out of the way, the reader takes the surface for it.
        let model = read(
            &text
                .replace("'Body','Swept", "'Plan','Swept")
                .replace("'Surface',", "'Body',"),
        );
        let mesh = model.walls().next().unwrap().1.solids()[0].mesh();
        assert!(
            (mesh.area() - 11.0).abs() < 1e-9
                && mesh.vertices().iter().all(|vertex| vertex[1] == 0.1)
        );
    }
}

#[test]
fn bytes_repeat_and_global_ids_do_not() {
    let folder = forms();
    let text = written(&folder, "--threads 1 --layer-parts");
    assert_eq!(written(&folder, "--threads 3 --layer-parts"), text);
    let firsts = text.lines().filter_map(|line| {
        line.split_once("('")?
            .1
            .split_once("',$,")
            .map(|(first, _)| first)
    });
    let ids: Vec<&str> = firsts
        .filter(|first| first.len() == 22 && first < &"4")
        .collect();
    assert!(ids.len() > 200);
    assert_eq!(HashSet::<&&str>::from_iter(&ids).len(), ids.len());

    let id_of_bay = |text: &str| {
        read(text)
            .walls()
            .find(|(it, _)| it.name() == Some("bay"))
            .unwrap()
            .0
            .id()
            .to_owned()
    };
    assert_eq!(id_of_bay(&written(&folder, "--wall bay")), id_of_bay(&text));
}

#[test]
fn names_stay_text() {
    let name = "l'\"ét\\é\" <a>\n#1=IFCWALL(); /* \\X2\\ 壁 🧱";
    let keys = json!({"name": name, "type": name, "storey": name, "layers": [{"material": name, "thickness": 0.2}]});
    let storeys = json!({name: {"elevation": 2.5}});
    let folder = Folder::with(
        &json!({"format": "wythe/1", "name": name, "storeys": storeys, "walls": [wall("a", keys)]}),
    );
    let text = written(&folder, "");
    let model = read(&text);
    let [(wall, _)] = model.walls().collect::<Vec<_>>()[..] else {
        panic!("{text}")
    };
    let (storey, material) = (wall.storey().unwrap(), wall.layers().layers()[0].material());
    assert!(text.is_ascii() && storey.elevation() == 2.5);
    assert_eq!(
        [
            model.name(),
            wall.name(),
            wall.type_name(),
            Some(storey.name()),
            Some(material.name())
        ],
        [Some(name); 5]
    );
}

#[test]
fn what_ifc_cannot_hold_is_said() {
    let folder = Folder::with_walls([
        wall("a", json!({"layers": cavity()})),
        wall("bad", json!({"height": -1})),
    ]);
    let run = folder.try_build("-o out.ifc --schema IFC2X3");
    assert!(
        run.code == 1
            && run.stderr.contains("without geometry")
            && run.stderr.contains("without thickness")
    );
    let model = read(&folder.text("out.ifc"));
    let sizes = model
        .walls()
        .map(|(wall, built)| (wall.layers().layers().len(), built.solids().len()));
    assert_eq!(sizes.collect::<Vec<_>>(), [(3, 3), (0, 0)]);
}

#[test]
fn options_for_ifc_need_ifc_to_write() {
    let run = forms().try_build("-o out.glb --layer-parts");
    assert!(
        run.code == 2 && run.stderr.contains("-o walls.ifc"),
        "{}",
        run.stderr
    );
}

#[test]
fn each_piece_of_a_solid_is_a_brep_of_its_own_in_ifc2x3() {
    let block = |x: [f64; 2], y: [f64; 2], z: [f64; 2]| {
        let profile = json!([[x[0], y[0]], [x[1], y[0]], [x[1], y[1]], [x[0], y[1]]]);
        json!({"profile": profile, "origin": [0, 0, z[0]], "depth": z[1] - z[0]})
    };
    let mut body = block([0.0, 5.0], [0.0, 1.0], [0.0, 3.0]);
    body["operations"] = json!([
        {"subtract": block([2.0, 3.0], [-1.0, 2.0], [-1.0, 4.0])},
        {"subtract": block([3.5, 4.5], [0.25, 0.75], [1.0, 2.0])},
    ]);
    let folder = Folder::with_walls([json!({"id": "a", "body": body})]);
    folder.build("-o out.ifc --schema ifc2x3");

    let text = folder.text("out.ifc");
    assert_eq!(text.matches("=IFCFACETEDBREP(").count(), 1);
    assert_eq!(text.matches("=IFCFACETEDBREPWITHVOIDS(").count(), 1);

    assert_eq!(
        folder
            .wythe(["build", "out.ifc", "--report", "back.json"])
            .code,
        0
    );
    let back = folder.json("back.json");
    let solids = back["walls"][0]["solids"].as_array().unwrap();
    let volume: f64 = solids.iter().map(|it| it["volume"].as_f64().unwrap()).sum();
    assert!((volume - 11.5).abs() < 1e-9, "{volume}");
}
