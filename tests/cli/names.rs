//! Names from the input stay text in every output.

use serde_json::json;

use crate::readers::{self, Glb};
use crate::support::{Folder, wall};

const NAME: &str = "=1+1,\"Wärme\" <b>&]]>\nv 0 0 0\r\n# 壁\\";

fn named(name: &str, height: f64) -> Folder {
    let layers = json!([{"material": name, "thickness": 0.2}]);
    let wall = wall(
        name,
        json!({"name": name, "type": name, "storey": name, "layers": layers, "height": height}),
    );
    Folder::with(
        &json!({"format": "wythe/1", "name": name, "storeys": {name: {"elevation": 0}}, "walls": [wall]}),
    )
}

#[test]
fn json_glb_and_svg_keep_a_name_exactly() {
    let folder = named(NAME, 3.0);
    let report = folder.report("-o out.glb -o out.svg");
    let (wall, glb) = (&report["walls"][0], Glb::new(&folder.bytes("out.glb")));
    let storey = glb.children(glb.root())[0];
    let in_report = [
        &wall["id"],
        &wall["name"],
        &wall["type"],
        &wall["storey"],
        &wall["solids"][0]["material"],
    ];
    let in_glb = [
        &glb.root()["name"],
        &storey["name"],
        &glb.children(storey)[0]["name"],
        &glb.json["materials"][0]["name"],
    ];
    assert_eq!(
        (
            in_report.map(|name| name == NAME),
            in_glb.map(|name| name == NAME)
        ),
        ([true; 5], [true; 4])
    );
    let svg = readers::svg(&folder.text("out.svg"));
    assert_eq!([&svg.cuts[0].0, svg.texts.last().unwrap()], [NAME, NAME]);
}

#[test]
fn obj_and_mtl_make_it_one_word() {
    let folder = named(NAME, 3.0);
    let report = folder.report("-o out.obj");
    let word = "=1+1,\"Wärme\"_<b>&]]>_v_0_0_0____壁_";
    let object = &readers::obj(&folder.text("out.obj"))[0];
    assert_eq!(
        [&object.name, &object.material],
        [&format!("{word}:0:{word}"), word]
    );
    assert_eq!(report["walls"][0]["solids"][0]["object"], object.name);
    assert_eq!(object.mesh.check(), Ok(()));
    assert_eq!(
        folder.text("out.mtl").lines().nth(2).unwrap(),
        format!("newmtl {word}")
    );
}

#[test]
fn a_spreadsheet_gets_no_formula() {
    for (name, prefix) in [
        (NAME, "'"),
        ("+1", "'"),
        ("-1", "'"),
        ("@A1", "'"),
        (" =A1", "'"),
        ("a;=\"b\"\n", ""),
    ] {
        let folder = named(name, 3.0);
        folder.build("-o out.csv");
        let [row] = &readers::csv(&folder.bytes("out.csv"))[..] else {
            panic!("not one row")
        };
        for column in ["wall", "name", "type", "storey", "material"] {
            assert_eq!(row[column], format!("{prefix}{name}"));
        }
    }
}

#[test]
fn control_characters_reach_neither_the_terminal_nor_xml() {
    let name = "a\u{1b}[2J\u{9b}\0\nb";
    let built = named(name, 3.0);
    let totals = built.build("-o out.csv -o out.svg").stdout;
    for text in [
        totals,
        named(name, -3.0).try_build("").stderr,
        built.try_build("--storey x").stderr,
    ] {
        assert!(text.contains(r"a\u{1b}[2J\u{9b}\0\nb"), "{text}");
        assert!(
            !text.contains(|letter: char| letter.is_control() && letter != '\n'),
            "{text:?}"
        );
    }
    assert_eq!(
        readers::svg(&built.text("out.svg")).cuts[0].0,
        "a\u{FFFD}[2J\u{9b}\u{FFFD}\nb"
    );
}
