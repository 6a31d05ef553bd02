//! `wythe update`, on files that `wythe build` wrote and that were then made to look like another program's.

use serde_json::{Value, json};

use crate::support::{Folder, assert_near, cavity, list, number, wall, window};

const SCHEMAS: [&str; 3] = ["ifc2x3", "ifc4", "ifc4x3"];
const OPTIONS: [&str; 4] = [
    "--quantities",
    "--layer-parts",
    "--rebuild",
    "--quantities --layer-parts --rebuild",
];

/// A folder with `own.ifc`: a corner of two layered walls, with wrong quantities, a comment and a door.
fn corner(schema: &str) -> Folder {
    let east = json!({"axis": {"start": [4, 0], "end": [4, 4]}, "layers": cavity()});
    let walls = [
        wall("a", json!({"layers": cavity(), "openings": window()})),
        wall("b", east),
    ];
    let folder = Folder::with(&json!({"format": "wythe/1", "walls": walls, "joins": "auto"}));
    folder.build(&format!("-o own.ifc --schema {schema}"));
    let text = folder
        .text("own.ifc")
        .replace("'Height',$,$,3.", "'Height',$,$,7.");
    let opening = text
        .lines()
        .find(|line| line.contains("=IFCOPENINGELEMENT"))
        .unwrap()
        .split('=')
        .next()
        .unwrap();
    let more = if schema == "ifc2x3" { "" } else { ",$,$,$" };
    let door = format!(
        "/* kept */\n#9000= IFCDOOR('0000000000000000009000',$,'Door',$,$,$,$,$,$,${more});\n\
         #9001= IFCRELFILLSELEMENT('0000000000000000009001',$,$,$,{opening},#9000);\nENDSEC;\nEND-ISO"
    );
    folder.write("own.ifc", text.replace("ENDSEC;\nEND-ISO", &door));
    folder
}

#[track_caller]
fn update(folder: &Folder, input: &str, output: &str, words: &str) -> String {
    let run = folder.wythe(
        ["update", input, "-o", output]
            .into_iter()
            .chain(words.split_whitespace()),
    );
    assert_eq!(run.code, 0, "{words}: {}", run.stderr);
    run.stdout
}

fn solids(folder: &Folder, name: &str) -> Vec<Value> {
    assert_eq!(
        folder
            .wythe(["build", name, "--report", "report.json"])
            .code,
        0
    );
    list(&folder.json("report.json")["walls"])
        .iter()
        .flat_map(|wall| list(&wall["solids"]).to_vec())
        .collect()
}

#[test]
fn the_solids_stay_and_a_second_run_changes_no_byte() {
    for schema in SCHEMAS {
        let folder = corner(schema);
        let before = solids(&folder, "own.ifc");
        for words in OPTIONS {
            update(&folder, "own.ifc", "first.ifc", words);
            assert!(
                update(&folder, "first.ifc", "second.ifc", words).contains("2 unchanged"),
                "{schema} {words}"
            );
            assert_eq!(
                folder.bytes("first.ifc"),
                folder.bytes("second.ifc"),
                "{schema} {words}"
            );
            let after = solids(&folder, "first.ifc");
            assert_eq!(before.len(), after.len(), "{schema} {words}");
            for (before, after) in before.iter().zip(&after) {
                assert_near(number(&after["volume"]), number(&before["volume"]), 1e-6);
                assert_eq!(after["material"], before["material"]);
                assert_eq!(
                    after["part_step_id"].is_u64(),
                    words.contains("--layer-parts"),
                    "{schema} {words}"
                );
            }
            let text = folder.text("first.ifc");
            let own = folder.text("own.ifc");
            for kept in own.lines().filter(|line| {
                ["kept", "DOOR", "RELFILLS", "RELVOIDS"]
                    .iter()
                    .any(|it| line.contains(it))
            }) {
                assert!(text.contains(kept), "{schema} {words}: {kept}");
            }
        }
    }
}

#[test]
fn quantities_replace_the_stored_ones_and_touch_nothing_else() {
    for schema in SCHEMAS {
        let folder = corner(schema);
        assert!(
            update(&folder, "own.ifc", "new.ifc", "--quantities").contains("2 with new quantities")
        );
        let (own, new) = (folder.text("own.ifc"), folder.text("new.ifc"));
        let is_concerned =
            |line: &&str| line.contains("QUANTITY") || line.contains("RELDEFINESBYPROPERTIES");
        assert!(
            own.lines()
                .filter(|it| !is_concerned(it))
                .eq(new.lines().filter(|it| !is_concerned(it))),
            "{schema}"
        );
        assert_eq!(
            [
                new.matches("=IFCELEMENTQUANTITY").count(),
                new.matches("'Height',$,$,7.").count()
            ],
            [2, 0]
        );
        assert_eq!(folder.wythe(["check", "new.ifc", "--strict"]).code, 0);
    }
}

#[test]
fn quantities_are_in_the_units_of_the_file() {
    let folder = corner("ifc4");
    let in_decimetres = folder
        .text("own.ifc")
        .replace(".LENGTHUNIT.,$,.METRE.", ".LENGTHUNIT.,.DECI.,.METRE.");
    folder.write("own.ifc", in_decimetres);
    update(&folder, "own.ifc", "new.ifc", "--quantities");
    let text = folder.text("new.ifc");
    // The mitred wall is 3.9 dm by 3 dm, and areas are still in square metres.
    assert!(
        text.contains("'Height',$,$,3.,") && text.contains("'GrossSideArea',$,$,0.117,"),
        "{text}"
    );
}

#[test]
fn a_file_is_updated_in_place_and_zipped_as_its_name_says() {
    let folder = corner("ifc4");
    update(&folder, "own.ifc", "packed.ifczip", "--quantities");
    update(&folder, "packed.ifczip", "packed.ifczip", "--layer-parts");
    update(&folder, "own.ifc", "own.ifc", "--quantities");
    assert!(
        folder.bytes("packed.ifczip").starts_with(b"PK")
            && !folder.text("own.ifc").contains("'Height',$,$,7.")
    );
    assert!(
        solids(&folder, "packed.ifczip")
            .iter()
            .all(|solid| solid["part_step_id"].is_u64())
    );
    assert_eq!(
        folder.names(),
        ["in.json", "own.ifc", "packed.ifczip", "report.json"]
    );
}

#[test]
fn a_wall_that_is_not_ok_is_left_and_named() {
    let folder = corner("ifc4");
    let text = folder.text("own.ifc");
    let opening = text
        .lines()
        .find(|line| line.contains("=IFCOPENINGELEMENT"))
        .unwrap();
    folder.write("own.ifc", text.replace(opening, ""));
    let run = folder.wythe(["update", "own.ifc", "-o", "new.ifc", "--quantities"]);
    assert!(
        run.code == 1 && run.stderr.contains("a) is partial"),
        "{}",
        run.stderr
    );
    assert_eq!(folder.text("new.ifc").matches("'Height',$,$,7.").count(), 1);
}

#[test]
fn a_call_without_an_option_or_a_file_that_is_no_ifc_is_refused() {
    let folder = corner("ifc4");
    let run = folder.wythe(["update", "own.ifc", "-o", "new.ifc"]);
    assert!(
        run.code == 2 && run.stderr.contains("--layer-parts"),
        "{}",
        run.stderr
    );
    assert_eq!(
        folder
            .wythe(["update", "in.json", "-o", "new.ifc", "--quantities"])
            .code,
        2
    );
    assert_eq!(folder.names(), ["in.json", "own.ifc"]);
}

#[test]
fn quantities_that_wythe_does_not_know_are_kept() {
    for schema in SCHEMAS {
        let folder = corner(schema);
        let more = if schema == "ifc2x3" { "" } else { ",$" };
        let own = format!(
            "#9100=IFCQUANTITYAREA('FormworkArea',$,$,24.{more});\n\
             #9101=IFCQUANTITYLENGTH('Width',$,$,0.1{more});\n\
             #9102=IFCPHYSICALCOMPLEXQUANTITY('Brick',$,(#9101),'Layer',$,$);\nENDSEC;\nEND-ISO"
        );
        let text = folder.text("own.ifc").replace("ENDSEC;\nEND-ISO", &own);
        let text = text.replacen("'BaseQuantities',(", "'BaseQuantities',(#9100,#9102,", 1);
        folder.write("own.ifc", text);

        update(&folder, "own.ifc", "out.ifc", "--quantities");
        let out = folder.text("out.ifc");
        assert!(out.contains(",#9100,#9102))") && out.contains("#9101=IFC"));
        assert!(!out.contains("'Height',$,$,7."));

        update(&folder, "out.ifc", "again.ifc", "--quantities");
        assert_eq!(folder.text("again.ifc"), out);
    }
}

#[test]
fn parts_take_the_material_and_get_quantities() {
    for schema in SCHEMAS {
        let folder = corner(schema);
        update(&folder, "own.ifc", "out.ifc", "--quantities --layer-parts");
        let out = folder.text("out.ifc");

        let parts = out.matches("=IFCBUILDINGELEMENTPART(").count();
        assert!(parts > 2);
        assert_eq!(out.matches("'NetVolume'").count(), 2 + parts);

        let walls = out.lines().filter(|line| line.contains("=IFCWALL("));
        let walls: Vec<&str> = walls.filter_map(|line| line.split('=').next()).collect();
        assert_eq!(walls.len(), 2);
        for line in out
            .lines()
            .filter(|it| it.contains("RELASSOCIATESMATERIAL"))
        {
            let mut words = line.split(['(', ',', ')']);
            assert!(!words.any(|word| walls.contains(&word)), "{line}");
        }
    }
}
