//! What is left when the command is told to end, or its streams go elsewhere.
#![cfg(unix)]

use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command};
use std::thread;
use std::time::Duration;

use serde_json::{Value, json};

use crate::support::{Folder, wall};

/// Runs a script in the folder, with the command as `$0`.
fn shell(folder: &Folder, script: &str) -> Command {
    let mut shell = Command::new("sh");
    shell
        .args(["-c", script, env!("CARGO_BIN_EXE_wythe")])
        .current_dir(folder.path("."));
    shell
}

/// A build that has its mesh under a temporary name, and waits for a reader of its report.
fn stalled(prelude: &str) -> (Folder, Child) {
    let folder = Folder::with_walls([wall("a", json!({}))]);
    folder.write("out.glb", "earlier");
    let script =
        format!("{prelude} mkfifo pipe && exec \"$0\" build in.json -q -o out.glb --report pipe");
    let mut child = shell(&folder, &script).spawn().unwrap();
    while !folder.names().iter().any(|name| name.ends_with(".tmp")) {
        assert_eq!(child.try_wait().unwrap(), None);
        thread::sleep(Duration::from_millis(5));
    }
    (folder, child)
}

fn send(folder: &Folder, signal: &str, child: &Child) {
    assert!(
        shell(folder, &format!("kill -s {signal} {}", child.id()))
            .status()
            .unwrap()
            .success()
    );
}

#[test]
fn a_signal_ends_a_save_and_leaves_nothing_behind() {
    let (folder, mut child) = stalled("");
    send(&folder, "TERM", &child);
    assert_eq!(child.wait().unwrap().signal(), Some(15));
    assert_eq!(folder.names(), ["in.json", "out.glb", "pipe"]);
    assert_eq!(folder.text("out.glb"), "earlier");
}

#[test]
fn a_signal_that_the_caller_ignores_stays_ignored() {
    let (folder, mut child) = stalled("trap '' HUP;");
    send(&folder, "HUP", &child);
    send(&folder, "TERM", &child);
    assert_eq!(child.wait().unwrap().signal(), Some(15));
}

#[test]
fn a_report_on_standard_output_keeps_the_rest_of_the_file_that_it_goes_to() {
    let folder = Folder::with_walls([wall("a", json!({}))]);
    let script = r#"{ echo '[1,'; "$0" build in.json -q --report /dev/stdout; echo ',3]'; } > log"#;
    assert!(shell(&folder, script).status().unwrap().success());
    let log = folder.json("log");
    assert_eq!(
        [&log[0], &log[1]["format"], &log[2]],
        [&Value::from(1), &"wythe-report/1".into(), &3.into()]
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_report_reaches_standard_output_that_is_a_socket() {
    let folder = Folder::with_walls([wall("a", json!({}))]);
    let (ours, theirs) = UnixStream::pair().unwrap();
    let script = r#""$0" build in.json -q --report /dev/stdout"#;
    assert!(
        shell(&folder, script)
            .stdout(OwnedFd::from(theirs))
            .status()
            .unwrap()
            .success()
    );
    assert_eq!(
        serde_json::from_reader::<_, Value>(ours).unwrap()["format"],
        "wythe-report/1"
    );
}

#[cfg(target_os = "linux")]
#[test]
fn findings_that_cannot_be_printed_are_no_pass() {
    let folder = Folder::with_walls([wall("a", json!({}))]);
    folder.build("-o out.ifc");
    let output = shell(&folder, r#""$0" check out.ifc --json > /dev/full"#)
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(
        output
            .stderr
            .starts_with(b"error: cannot write to standard output")
    );
}
