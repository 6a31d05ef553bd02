//! Exit codes, messages, picks, and which files are touched.

use serde_json::{Value, json};

use crate::readers;
use crate::support::{Folder, assert_near, cavity, list, number, wall, window};

#[test]
fn without_an_output_the_walls_are_built_and_summed_up() {
    let folder = Folder::with_walls([wall("a", json!({"layers": cavity(), "openings": window()}))]);
    let run = folder.build("");
    let lines: Vec<Vec<&str>> = run
        .stdout
        .lines()
        .map(|line| line.split_whitespace().collect())
        .collect();
    assert!(
        run.stdout
            .starts_with("1 wall (1 ok), 3 solids, 96 triangles in "),
        "{}",
        run.stdout
    );
    assert_eq!(lines[1], ["Brick", "1.100", "m³", "2200", "kg"]);
    assert_eq!(lines[4], ["Total", "2.200", "m³"]);
    assert_eq!(folder.names(), ["in.json"]);
    assert_eq!(folder.build("--quiet").stdout, "");
}

#[test]
fn a_failed_wall_gives_exit_1_and_the_others_are_written() {
    let folder = Folder::with_walls([wall("bad", json!({"height": -3})), wall("good", json!({}))]);
    let run = folder.try_build("-o out.obj --report report.json --quiet");
    assert_eq!(run.code, 1);
    assert!(
        run.stderr.contains(r#"wall "bad" failed: height"#),
        "{}",
        run.stderr
    );
    let (report, objects) = (
        folder.json("report.json"),
        readers::obj(&folder.text("out.obj")),
    );
    assert_eq!(
        [&report["walls"][0]["status"], &report["walls"][1]["status"]],
        ["failed", "ok"]
    );
    assert_eq!(objects.len(), 1);
    let solid = &report["walls"][1]["solids"][0];
    assert_eq!(solid["object"], objects[0].name);
    assert_near(number(&solid["volume"]), 2.4, 1e-12);
    assert!(number(&report["timing"]["build_seconds"]) > 0.0);
    folder.build("--wall good");
}

#[test]
fn a_refusal_gives_exit_2_and_touches_no_file() {
    let folder = Folder::with_walls([wall("a", json!({}))]);
    folder.write("out.obj", "earlier");
    folder.write(
        "misspelt.json",
        folder.text("in.json").replace("height", "hieght"),
    );
    std::fs::create_dir(folder.path("folder.stl")).unwrap();
    let (names, input) = (folder.names(), folder.text("in.json"));
    for (words, cause) in [
        ("absent.json", "absent.json"),
        ("misspelt.json", "hieght"),
        ("in.json -o out.fbx", ".glb"),
        (
            "in.json --report absent/report.json",
            "folder does not exist",
        ),
        ("in.json -o folder.stl", "is a folder"),
        ("in.json --report absent/", "names no file"),
        ("in.json --report -", "/dev/stdout"),
        ("in.json --report ./in.json", "is the input"),
        ("in.json --report out.mtl", "two outputs"),
        ("in.json --wall b", r#"no wall "b"; the model has "a""#),
        ("in.json --storey Attic", "no storey"),
        ("in.json --material Oak", r#"has "Brick""#),
        ("in.json --whole --no-air", "cannot be used with"),
        ("in.json --threads 0", "--threads"),
        ("in.json --chord-tolerance -1", "greater than zero"),
        ("in.json --chord-tolerance NaN", "must be a number"),
        ("in.json --tolerance 1", "0.01"),
        ("in.json --section 0,0,1,1", "need a drawing"),
        (
            "in.json -o cut.svg --section 1,1,1,1",
            "two different points",
        ),
    ] {
        let run = folder.wythe(
            ["build", "-o", "out.obj"]
                .into_iter()
                .chain(words.split(' ')),
        );
        assert_eq!(run.code, 2, "{words}");
        assert!(run.stderr.contains(cause), "{words}: {}", run.stderr);
        assert_eq!(
            (
                &folder.names(),
                &*folder.text("out.obj"),
                &folder.text("in.json")
            ),
            (&names, "earlier", &input)
        );
    }
}

#[test]
fn input_is_told_by_its_content() {
    let folder = Folder::with_walls([wall("a", json!({}))]);
    let text = format!("\u{FEFF}\r\n{}", folder.text("in.json"));
    folder.write(
        "document.ifc",
        text.encode_utf16()
            .flat_map(u16::to_be_bytes)
            .collect::<Vec<_>>(),
    );
    assert!(
        folder
            .wythe(["build", "document.ifc"])
            .stdout
            .starts_with("1 wall (1 ok)")
    );

    let header = "ISO-10303-21;HEADER;FILE_SCHEMA(('IFC4'));ENDSEC;";
    folder.write(
        "in.json",
        format!("{header}DATA;#7=IFCWALL('id',$,'Bare',$,$,$,$,$,$);ENDSEC;END-ISO-10303-21;"),
    );
    let wall = &folder.report("--wall #7")["walls"][0];
    assert_eq!(
        (&wall["step_id"], &wall["status"]),
        (&json!(7), &json!("no_body"))
    );
}

#[test]
fn picks_narrow_the_mesh_and_the_report_alike() {
    let walls = [
        wall("a", json!({"storey": "Ground", "layers": cavity()})),
        wall("b", json!({"storey": "First", "name": "Süd"})),
        wall("c", json!({"storey": "First", "layers": cavity()})),
    ];
    let storeys = json!({"Ground": {"elevation": 0}, "First": {"elevation": 3}});
    let folder = Folder::with(&json!({"format": "wythe/1", "storeys": storeys, "walls": walls}));
    for (words, expected) in [
        (
            "--wall SÜD --wall a --no-air",
            &["a:0:Brick", "a:3:Block", "b:0:Brick"][..],
        ),
        (
            "--storey first --material brick",
            &["b:0:Brick", "c:0:Brick"],
        ),
        (
            "--material Air --material Block --wall c",
            &["c:1:Air", "c:3:Block"],
        ),
    ] {
        let report = folder.report(&format!("-o out.obj {words}"));
        let solids = list(&report["walls"])
            .iter()
            .flat_map(|wall| list(&wall["solids"]));
        assert_eq!(
            solids
                .map(|solid| solid["object"].clone())
                .collect::<Vec<Value>>(),
            expected
        );
        assert_eq!(
            readers::obj(&folder.text("out.obj"))
                .iter()
                .map(|o| &*o.name)
                .collect::<Vec<_>>(),
            expected
        );
    }
}

#[cfg(unix)]
#[test]
fn links_permissions_and_devices_are_kept() {
    use std::fs::{self, Permissions};
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = Folder::with_walls([wall("a", json!({}))]);
    let mode = |name| {
        fs::metadata(folder.path(name))
            .unwrap()
            .permissions()
            .mode()
            & 0o777
    };
    folder.write("real.glb", "earlier");
    fs::set_permissions(folder.path("real.glb"), Permissions::from_mode(0o640)).unwrap();
    symlink("real.glb", folder.path("link.glb")).unwrap();
    symlink("in.json", folder.path("input.stl")).unwrap();
    symlink("new.stl", folder.path("ahead.stl")).unwrap();

    let run = folder.build("-o link.glb -o ahead.stl --report /dev/stdout --quiet");
    assert!(folder.path("link.glb").is_symlink() && folder.bytes("real.glb").starts_with(b"glTF"));
    assert_eq!(
        [mode("real.glb"), mode("new.stl")],
        [0o640, mode("in.json")]
    );
    assert_eq!(
        serde_json::from_str::<Value>(&run.stdout).unwrap()["format"],
        "wythe-report/1"
    );
    assert_eq!(folder.try_build("-o input.stl").code, 2);
}
