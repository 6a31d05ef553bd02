//! Whole IFC files: the `wythe` command as a process, against two peers that only make the walls' meshes in memory.
//! docs/performance.md has the commands.

#[path = "../support/mod.rs"]
mod support;

use std::collections::HashSet;
use std::hint::black_box;
use std::process::{Command, Stdio};

use ifc_lite_processing::{OpeningFilterMode, process_geometry_filtered_with_quality_and_ids};

const HERE: &str = env!("CARGO_MANIFEST_DIR");

/// web-ifc times itself, so that starting Node does not count. It also lists the walls.
fn web_ifc(path: &str) -> (f64, HashSet<u32>) {
    let output = Command::new("node").arg(format!("{HERE}/web-ifc.cjs")).arg(path).output().expect("node runs");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let text = String::from_utf8_lossy(&output.stdout);
    let mut words = text.lines().last().unwrap_or_default().split(' ');
    let milliseconds = words.next().and_then(|word| word.parse().ok()).expect("a time comes first");
    (milliseconds, words.map(|id| id.parse().expect("ids follow")).collect())
}

fn main() {
    let paths: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let (glb, mut ratios) = (format!("{HERE}/target/walls.glb"), Vec::new());
    println!("{:>8} {:>9} {:>8} {:>7}  (ms)", "wythe", "ifc-lite", "web-ifc", "ratio");
    for path in &paths {
        let (web_ifc, walls) = web_ifc(path);
        let mut wythe = Command::new(format!("{HERE}/../../target/release/wythe"));
        wythe.args(["build", path, "-o", &glb]).stdout(Stdio::null()).stderr(Stdio::null());
        let mut ifc_lite = || {
            let (text, all) = (std::fs::read(path).expect("the file is there"), OpeningFilterMode::Default);
            black_box(process_geometry_filtered_with_quality_and_ids(&text, all, Default::default(), Some(&walls)));
        };
        let times = support::race([&mut || assert!(wythe.status().expect("wythe is built").success()), &mut ifc_lite]);
        let [ours, ifc_lite] = times.map(|seconds| seconds * 1e3);
        let ratio = ifc_lite.min(web_ifc) / ours;
        println!("{ours:>8.1} {ifc_lite:>9.1} {web_ifc:>8.1} {ratio:>6.1}×  {path}");
        ratios.push(ratio);
    }
    println!("geometric mean {:.1}×", ratios.iter().product::<f64>().powf(1.0 / ratios.len() as f64));
}
