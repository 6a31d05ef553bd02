//! What is printed after a build, as lines.

use std::collections::BTreeMap;
use std::path::Path;
use std::time::Duration;

use wythe::export::{Export, Format};
use wythe::{BuiltWall, Material, Solid, Status, Wall};

use super::terminal::printable;

/// How many warnings about walls that are ok are listed without `--verbose`.
const LISTED_WARNINGS: usize = 5;

/// Each wall that is not ok, and why.
pub fn faults(export: &Export) -> Vec<String> {
    let describe = |(wall, built): (&Wall, &BuiltWall)| {
        let state = match built.status() {
            Status::Failed => "failed",
            Status::Partial => "is partial",
            _ => return None,
        };
        Some(format!("error: {} {state}: {}", label(wall), built.warnings().join("; ")))
    };
    export.walls().filter_map(describe).collect()
}

/// The `general` warnings, and those of the walls that have no fault.
pub fn warnings(export: &Export, general: &[String], all: bool) -> Vec<String> {
    let mut lines: Vec<_> = general.iter().map(|warning| format!("warning: {warning}")).collect();
    let sound = export.walls().filter(|(_, built)| !matches!(built.status(), Status::Failed | Status::Partial));
    let mut warnings = sound.flat_map(|(wall, built)| built.warnings().iter().map(move |warning| (wall, warning)));
    let listed = warnings.by_ref().take(if all { usize::MAX } else { LISTED_WARNINGS });
    lines.extend(listed.map(|(wall, warning)| format!("warning: {}: {warning}", label(wall))));
    match warnings.count() {
        0 => {}
        more => lines.push(format!("warning: and {more} more, which --verbose and the report list")),
    }
    lines
}

/// What was built and written. A take-off, or a run that writes nothing, also gets the totals by material.
pub fn results(export: &Export, files: &[(Format, &Path)], elapsed: Duration) -> Vec<String> {
    let statuses = [
        (Status::Ok, "ok"),
        (Status::Partial, "partial"),
        (Status::Failed, "failed"),
        (Status::NoBody, "without a body"),
    ];
    let tally = statuses.into_iter().filter_map(|(status, words)| {
        let count = export.walls().filter(|(_, built)| built.status() == status).count();
        (count > 0).then(|| format!("{count} {words}"))
    });
    let walls = match export.walls().len() {
        0 => "No walls".to_owned(),
        count => format!("{} ({})", counted(count, "wall"), tally.collect::<Vec<_>>().join(", ")),
    };
    let solids = counted(export.solids().len(), "solid");
    let triangles = counted(export.solids().map(|solid| solid.mesh().triangles().len()).sum(), "triangle");
    let mut lines = vec![format!("{walls}, {solids}, {triangles} in {elapsed:.1?}")];
    if files.is_empty() || files.iter().any(|&(format, _)| format == Format::Csv) {
        lines.extend(totals(export));
    }
    lines.extend(files.iter().map(|(_, path)| format!("Wrote {}", path.display())));
    lines
}

#[derive(Clone, Copy)]
struct Total {
    volume: f64,
    /// Unknown if any of the solids has no density.
    weight: Option<f64>,
}

/// A table of the closed solids by material, the largest first.
fn totals(export: &Export) -> Vec<String> {
    let mut by_name: BTreeMap<&str, Total> = BTreeMap::new();
    for (solid, volume) in export.solids().filter_map(|solid| Some((solid, solid.volume()?))) {
        let total = by_name.entry(material_name(solid)).or_insert(Total { volume: 0.0, weight: Some(0.0) });
        let density = solid.material().and_then(Material::density);
        total.volume += volume;
        total.weight = total.weight.zip(density).map(|(weight, density)| weight + volume * density);
    }
    let mut rows: Vec<_> = by_name.into_iter().map(|(name, total)| (printable(name), total)).collect();
    rows.sort_by(|a, b| b.1.volume.total_cmp(&a.1.volume));
    if rows.len() > 1 {
        rows.push(("Total".into(), Total { volume: rows.iter().map(|row| row.1.volume).sum(), weight: None }));
    }
    let width = rows.iter().map(|(name, _)| name.chars().count().min(60)).max().unwrap_or(0);
    let line = |(name, Total { volume, weight })| {
        let weight = weight.map(|weight| format!(" {weight:10.0} kg")).unwrap_or_default();
        format!("  {name:width$} {volume:12.3} m³{weight}")
    };
    rows.into_iter().map(line).collect()
}

fn material_name(solid: &Solid) -> &str {
    solid.material().map(Material::name).filter(|name| !name.is_empty()).unwrap_or("(no material)")
}

/// `wall "2O2Fr$t4X7Zf8NOew3FLOH" (#3797, Exterior)`
fn label(wall: &Wall) -> String {
    let name = wall.name().filter(|name| !name.is_empty()).map(str::to_owned);
    let details: Vec<_> = wall.step_id().map(|number| format!("#{number}")).into_iter().chain(name).collect();
    match details.as_slice() {
        [] => format!("wall {:?}", wall.id()),
        _ => format!("wall {:?} ({})", wall.id(), details.join(", ")),
    }
}

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
