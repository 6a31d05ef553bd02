//! What is printed after a build, as lines.

use std::collections::BTreeMap;
use std::path::Path;
use std::time::Duration;

use wythe::export::{Export, Format};
use wythe::{Material, Solid, Status};

use super::arguments::Measures;
use super::bill;
use super::terminal::printable;

/// How many warnings about walls that are ok are listed without `--verbose`.
const LISTED_WARNINGS: usize = 5;

/// What there is to say of one wall.
pub struct Verdict<'a> {
    pub id: &'a str,
    pub step_id: Option<u64>,
    pub name: Option<&'a str>,
    pub status: Status,
    pub warnings: &'a [String],
}

pub fn verdicts<'a>(export: &Export<'a>) -> impl Iterator<Item = Verdict<'a>> {
    export.walls().map(|(wall, built)| Verdict {
        id: wall.id(),
        step_id: wall.step_id(),
        name: wall.name(),
        status: built.status(),
        warnings: built.warnings(),
    })
}

/// Each wall that is not ok, and why.
pub fn faults<'a>(walls: impl Iterator<Item = Verdict<'a>>) -> Vec<String> {
    let describe = |wall: Verdict| {
        let state = match wall.status {
            Status::Failed => "failed",
            Status::Partial => "is partial",
            _ => return None,
        };
        Some(format!(
            "error: {} {state}: {}",
            label(&wall),
            wall.warnings.join("; ")
        ))
    };
    walls.filter_map(describe).collect()
}

/// The `general` warnings, and those of the walls that have no fault.
pub fn warnings<'a>(
    walls: impl Iterator<Item = Verdict<'a>>,
    general: &[String],
    all: bool,
) -> Vec<String> {
    let mut lines: Vec<_> = general
        .iter()
        .map(|warning| format!("warning: {warning}"))
        .collect();
    let (mut room, mut more) = (if all { usize::MAX } else { LISTED_WARNINGS }, 0);
    for wall in walls.filter(|wall| !matches!(wall.status, Status::Failed | Status::Partial)) {
        let listed = &wall.warnings[..room.min(wall.warnings.len())];
        lines.extend(
            listed
                .iter()
                .map(|warning| format!("warning: {}: {warning}", label(&wall))),
        );
        room -= listed.len();
        more += wall.warnings.len() - listed.len();
    }
    lines.extend((more > 0).then(|| format!("warning: and {more} more, which --verbose lists")));
    lines
}

/// What was built and written. A take-off, or a run that writes nothing, also gets the totals by material.
pub fn results(
    export: &Export,
    files: &[(Format, &Path)],
    measures: &Measures,
    elapsed: Duration,
) -> Vec<String> {
    let statuses = [
        (Status::Ok, "ok"),
        (Status::Partial, "partial"),
        (Status::Failed, "failed"),
        (Status::NoBody, "without a body"),
    ];
    let tally = statuses.into_iter().filter_map(|(status, words)| {
        let count = export
            .walls()
            .filter(|(_, built)| built.status() == status)
            .count();
        (count > 0).then(|| format!("{count} {words}"))
    });
    let walls = match export.walls().len() {
        0 => "No walls".to_owned(),
        count => format!(
            "{} ({})",
            counted(count, "wall"),
            tally.collect::<Vec<_>>().join(", ")
        ),
    };
    let solids = counted(export.solids().len(), "solid");
    let triangles = counted(export.triangle_count(), "triangle");
    let mut lines = vec![format!("{walls}, {solids}, {triangles} in {elapsed:.1?}")];
    let is_take_off = files.iter().any(|&(format, _)| format == Format::Csv);
    if files.is_empty() || is_take_off {
        lines.extend(totals(export));
    }
    // This needs each wall measured, which a run that only builds is spared.
    if is_take_off || measures.deduct_over.is_some() {
        lines.extend(bill::by_type(export, measures.deduct_over));
    }
    if measures.rooms {
        lines.extend(bill::rooms(export));
    }
    lines.extend(
        files
            .iter()
            .map(|(_, path)| format!("Wrote {}", path.display())),
    );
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
    for (solid, volume) in export
        .solids()
        .filter_map(|solid| Some((solid, solid.volume()?)))
    {
        let total = by_name.entry(material_name(solid)).or_insert(Total {
            volume: 0.0,
            weight: Some(0.0),
        });
        let density = solid.material().and_then(Material::density);
        total.volume += volume;
        total.weight = total
            .weight
            .zip(density)
            .map(|(weight, density)| weight + volume * density);
    }
    let mut rows: Vec<_> = by_name
        .into_iter()
        .map(|(name, total)| (printable(name), total))
        .collect();
    rows.sort_by(|a, b| b.1.volume.total_cmp(&a.1.volume));
    if rows.len() > 1 {
        rows.push((
            "Total".into(),
            Total {
                volume: rows.iter().map(|row| row.1.volume).sum(),
                weight: None,
            },
        ));
    }
    let width = rows
        .iter()
        .map(|(name, _)| name.chars().count().min(60))
        .max()
        .unwrap_or(0);
    let line = |(name, Total { volume, weight })| {
        let weight = weight
            .map(|weight| format!(" {weight:10.0} kg"))
            .unwrap_or_default();
        format!("  {name:width$} {volume:12.3} m³{weight}")
    };
    rows.into_iter().map(line).collect()
}

fn material_name(solid: &Solid) -> &str {
    solid
        .material()
        .map(Material::name)
        .filter(|name| !name.is_empty())
        .unwrap_or("(no material)")
}

/// `wall "2O2Fr$t4X7Zf8NOew3FLOH" (#3797, Exterior)`
fn label(wall: &Verdict) -> String {
    let name = wall.name.filter(|name| !name.is_empty()).map(str::to_owned);
    let details: Vec<_> = wall
        .step_id
        .map(|number| format!("#{number}"))
        .into_iter()
        .chain(name)
        .collect();
    match details.as_slice() {
        [] => format!("wall {:?}", wall.id),
        _ => format!("wall {:?} ({})", wall.id, details.join(", ")),
    }
}

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
