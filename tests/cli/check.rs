//! `wythe check`: its text, its JSON and its exit codes. The rules are tested with the reader.

use serde_json::json;

use crate::support::{Folder, Run, wall};

/// Checks the IFC2X3 of two walls that lie `apart`, after one replacement in its text.
fn check(apart: f64, [from, to]: [&str; 2], words: &str) -> Run {
    let other = json!({"axis": {"start": [0, apart], "end": [4, apart]}});
    let folder = Folder::with_walls([wall("a", json!({"name": "l'é\n\u{9b}<"})), wall("b", other)]);
    folder.build("-o out.ifc --schema ifc2x3");
    folder.write("out.ifc", folder.text("out.ifc").replacen(from, to, 1));
    folder.wythe(["check", "out.ifc"].into_iter().chain(words.split_whitespace()))
}

#[test]
fn a_sound_file_passes() {
    let run = check(1.0, ["", ""], "--strict");
    assert_eq!((run.code, &*run.stdout, &*run.stderr), (0, "2 walls checked: 0 errors, 0 warnings\n", ""));
}

#[test]
fn warnings_fail_only_a_strict_check() {
    let run = check(0.1, ["", ""], "");
    assert!(run.code == 0 && run.stdout.starts_with("warning: NoOverlap: wall #"), "{}", run.stdout);
    assert!(run.stdout.contains("\"l'é\\n\\u{9b}<\": it shares 1.200000 m³"), "{}", run.stdout);
    assert_eq!(check(0.1, ["", ""], "--strict").code, 1);
}

#[test]
fn a_broken_rule_fails_and_is_named_in_json() {
    let run = check(1.0, [".AXIS2.", ".AXIS3."], "--json");
    let report: serde_json::Value = serde_json::from_str(&run.stdout).unwrap();
    let finding = &report["findings"][0];
    assert_eq!((run.code, &report["passes"], &report["walls"]), (1, &json!(false), &json!(2)));
    assert_eq!(
        [&finding["severity"], &finding["rule"], &finding["name"]],
        ["error", "LayersAlongAxis2", "l'é\n\u{9b}<"]
    );
    assert!(finding["subject_step_id"].as_u64().unwrap() > finding["step_id"].as_u64().unwrap());
}

#[test]
fn what_is_no_whole_ifc_file_is_refused() {
    let folder = Folder::with_house();
    let runs =
        [folder.wythe(["check", "in.json"]), folder.wythe(["check", "none.ifc"]), check(1.0, ["END-ISO", "/*"], "")];
    for run in runs {
        assert!(run.code == 2 && run.stdout.is_empty() && run.stderr.starts_with("error: "), "{}", run.stderr);
    }
}
