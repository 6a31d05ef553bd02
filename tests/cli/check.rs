//! `wythe check`: its text, its JSON and its exit codes. The rules are tested with the reader.

use serde_json::json;

use crate::support::{Folder, Run, wall};

/// Checks the IFC2X3 of two walls that lie `apart`, after one replacement in its text.
fn check(apart: f64, [from, to]: [&str; 2], words: &str) -> Run {
    let other = json!({"axis": {"start": [0, apart], "end": [4, apart]}});
    let folder = Folder::with_walls([wall("a", json!({"name": "l'é\n\u{9b}<"})), wall("b", other)]);
    folder.build("-o out.ifc --schema ifc2x3");
    folder.write("out.ifc", folder.text("out.ifc").replacen(from, to, 1));
    folder.wythe(
        ["check", "out.ifc"]
            .into_iter()
            .chain(words.split_whitespace()),
    )
}

#[test]
fn a_sound_file_passes() {
    let run = check(1.0, ["", ""], "--strict");
    assert_eq!(
        (run.code, &*run.stdout, &*run.stderr),
        (0, "2 walls checked: 0 errors, 0 warnings\n", "")
    );
}

#[test]
fn warnings_fail_only_a_strict_check() {
    let run = check(0.1, ["", ""], "");
    assert!(
        run.code == 0 && run.stdout.starts_with("warning: NoOverlap: wall #"),
        "{}",
        run.stdout
    );
    assert!(
        run.stdout
            .contains("\"l'é\\n\\u{9b}<\": it shares 1.200000 m³"),
        "{}",
        run.stdout
    );
    assert_eq!(check(0.1, ["", ""], "--strict").code, 1);
}

#[test]
fn a_broken_rule_fails_and_is_named_in_json() {
    let run = check(1.0, [".AXIS2.", ".AXIS3."], "--json");
    let report: serde_json::Value = serde_json::from_str(&run.stdout).unwrap();
    let finding = &report["findings"][0];
    assert_eq!(
        (run.code, &report["passes"], &report["walls"]),
        (1, &json!(false), &json!(2))
    );
    assert_eq!(
        [&finding["severity"], &finding["rule"], &finding["name"]],
        ["error", "LayersAlongAxis2", "l'é\n\u{9b}<"]
    );
    assert!(finding["subject_step_id"].as_u64().unwrap() > finding["step_id"].as_u64().unwrap());
}

#[test]
fn what_is_no_whole_ifc_file_is_refused() {
    let folder = Folder::with_house();
    let runs = [
        folder.wythe(["check", "in.json"]),
        folder.wythe(["check", "none.ifc"]),
        check(1.0, ["END-ISO", "/*"], ""),
    ];
    for run in runs {
        assert!(
            run.code == 2 && run.stdout.is_empty() && run.stderr.starts_with("error: "),
            "{}",
            run.stderr
        );
    }
}

#[test]
fn like_findings_are_grouped() {
    let at = |y: f64| {
        wall(
            &y.to_string(),
            json!({"axis": {"start": [0, y], "end": [4, y]}}),
        )
    };
    let folder = Folder::with_walls([0.0, 0.15, 0.3, 0.45, 0.6, 0.75, 0.9].map(at));
    folder.build("-o out.ifc");
    let (grouped, all) = (
        folder.wythe(["check", "out.ifc"]).stdout,
        folder.wythe(["check", "out.ifc", "--all"]).stdout,
    );
    assert_eq!(
        [grouped.lines().count(), all.lines().count()],
        [5, 7],
        "{grouped}"
    );
    assert!(
        grouped.contains("warning: NoOverlap: 3 more, on #")
            && grouped.ends_with("0 errors, 6 warnings\n")
    );
}

#[test]
fn a_convention_is_said_once_and_a_wall_that_fits_none_is_flagged() {
    let at = |y: f64, height: f64| {
        wall(
            &y.to_string(),
            json!({"axis": {"start": [0, y], "end": [4, y]}, "height": height}),
        )
    };
    let folder = Folder::with_walls([at(0.0, 3.0), at(1.0, 3.0), at(2.0, 3.0), at(3.0, 2.0)]);
    folder.build("-o out.ifc");
    let stored = |area: u8| format!("SideArea',$,$,{area}.,");
    let check = |text: String| {
        folder.write("changed.ifc", text);
        folder.wythe(["check", "changed.ifc"])
    };
    let run = check(
        folder
            .text("out.ifc")
            .replace(&stored(12), &stored(24))
            .replace(&stored(8), &stored(12)),
    );
    assert!(
        run.stderr.contains("side areas count both sides (3 walls)"),
        "{}",
        run.stderr
    );
    assert!(
        run.stdout
            .contains("stored as 12.0000 m² and computed as 8.0000")
            && run.stdout.ends_with(" 1 warning\n")
    );
    let run = check(folder.text("out.ifc").replace(&stored(8), &stored(16)));
    assert!(
        run.stderr.is_empty() && run.stdout.ends_with(" 1 warning\n"),
        "{}",
        run.stdout
    );
}
