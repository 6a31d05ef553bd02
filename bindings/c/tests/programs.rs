//! Compiles C programs against both libraries, and runs them.
//!
//! `CC` names the compiler. `WYTHE_C_RUNNER` names a command to run each program under, such as valgrind.
#![cfg(unix)]

use std::env::consts::DLL_SUFFIX;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::{env, fs};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const SCRATCH: &str = env!("CARGO_TARGET_TMPDIR");

/// Cargo leaves the libraries beside this test.
fn compile(source: &str, library_suffix: &str) -> PathBuf {
    let library = env::current_exe()
        .unwrap()
        .with_file_name(format!("libwythe_c{library_suffix}"));
    let name = Path::new(source).file_name().unwrap().display();
    let program = Path::new(SCRATCH).join(format!("{name}{library_suffix}").replace('.', "-"));
    let output = Command::new(env::var_os("CC").unwrap_or("cc".into()))
        .current_dir(ROOT)
        .args([
            "-std=c99",
            "-Wall",
            "-Wextra",
            "-Wpedantic",
            "-Werror",
            "-Iinclude",
            source,
        ])
        .arg(library)
        .args(["-lm", "-lpthread", "-ldl", "-o"])
        .arg(&program)
        .output()
        .expect("a C compiler is needed");
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    program
}

/// Checks the exit code, and gives what was printed on both streams.
fn run(program: &Path, arguments: &[&str], code: i32) -> String {
    let runner = env::var("WYTHE_C_RUNNER").unwrap_or_default();
    let mut words = runner
        .split_whitespace()
        .chain(program.to_str())
        .chain(arguments.iter().copied());
    let Output {
        status,
        stdout,
        stderr,
    } = Command::new(words.next().unwrap())
        .args(words)
        .current_dir(SCRATCH)
        .output()
        .unwrap();
    let printed = String::from_utf8([stdout, stderr].concat()).unwrap();
    assert_eq!(status.code(), Some(code), "{printed}");
    printed
}

fn check_example(library_suffix: &str) {
    let program = compile("examples/gable.c", library_suffix);
    // The elevation is 6 × 2.5 + 6 × 1.8 / 2 − 1.4 = 19 m².
    let gable = "gable: ok
  Brick: 36 triangles, 1.900 m3, up to 4.30 m
  Air: 36 triangles, 0.950 m3, up to 4.30 m
  Block: 36 triangles, 3.800 m3, up to 4.30 m
";
    assert_eq!(run(&program, &[], 0), gable);

    let glb = program.with_extension("glb");
    fs::remove_file(&glb).ok();
    let house = run(
        &program,
        &[
            &format!("{ROOT}/../../examples/house.json"),
            glb.to_str().unwrap(),
        ],
        0,
    );
    let walls: Vec<_> = house
        .lines()
        .filter(|line| !line.starts_with(' '))
        .collect();
    assert!(
        walls.len() > 4 && walls.iter().all(|line| line.ends_with(": ok")),
        "{house}"
    );
    assert!(fs::read(glb).unwrap().starts_with(b"glTF"));

    assert!(run(&program, &["absent.ifc"], 1).starts_with("error: absent.ifc: "));
}

#[test]
fn the_example_runs_with_the_shared_library() {
    check_example(DLL_SUFFIX);
}

#[test]
fn the_example_runs_with_the_static_library() {
    check_example(".a");
}

#[test]
fn the_code_in_the_manual_runs() {
    let page = fs::read_to_string(format!("{ROOT}/../../docs/c.md")).unwrap();
    let code: String = page
        .split("```c\n")
        .skip(1)
        .map(|rest| rest.split("```").next().unwrap())
        .collect();
    let source = format!("{SCRATCH}/manual.c");
    fs::write(
        &source,
        format!("#include <stdio.h>\n#include <wythe.h>\nint main(void) {{\n{code}}}\n"),
    )
    .unwrap();
    assert_eq!(
        run(&compile(&source, DLL_SUFFIX), &[], 0),
        "12 triangles, 2.4 m3\nwall 0 is 4 m high\n"
    );
}

#[test]
fn the_interface_keeps_its_promises() {
    assert_eq!(run(&compile("tests/interface.c", DLL_SUFFIX), &[], 0), "");
}

#[test]
fn an_editor_can_be_written() {
    assert_eq!(run(&compile("tests/editor.c", DLL_SUFFIX), &[], 0), "");
}
