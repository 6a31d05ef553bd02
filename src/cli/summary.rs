//! What is printed after a build, as lines.

use std::path::Path;
use std::time::Duration;

use wythe::Status;
use wythe::export::{Export, Format};

use super::arguments::Measures;
use super::bill;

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

impl Verdict<'_> {
    pub fn is_faulty(&self) -> bool {
        matches!(self.status, Status::Failed | Status::Partial)
    }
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

    let mut room = if all { usize::MAX } else { LISTED_WARNINGS };
    let mut more = 0;
    for wall in walls.filter(|wall| !wall.is_faulty()) {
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
    let walls = walls_by_status(export);
    let solids = counted(export.solids().len(), "solid");
    let triangles = counted(export.triangle_count(), "triangle");
    let mut lines = vec![format!("{walls}, {solids}, {triangles} in {elapsed:.1?}")];

    let is_take_off = files.iter().any(|&(format, _)| format == Format::Csv);
    if files.is_empty() || is_take_off {
        lines.extend(bill::by_material(export));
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

/// `57 walls (56 ok, 1 partial)`
fn walls_by_status(export: &Export) -> String {
    let statuses = [
        (Status::Ok, "ok"),
        (Status::Partial, "partial"),
        (Status::Failed, "failed"),
        (Status::NoBody, "without a body"),
    ];
    let count = |status| verdicts(export).filter(|it| it.status == status).count();
    let counts = statuses.map(|(status, words)| (count(status), words));

    match export.walls().len() {
        0 => "No walls".to_owned(),
        walls => format!("{} ({})", counted(walls, "wall"), tally(&counts)),
    }
}

/// Each count that is not zero, with its words: `56 ok, 1 partial`.
pub fn tally(counts: &[(usize, &str)]) -> String {
    let present = counts.iter().filter(|(count, _)| *count > 0);
    let items: Vec<_> = present
        .map(|(count, words)| format!("{count} {words}"))
        .collect();
    items.join(", ")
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
