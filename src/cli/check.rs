//! `wythe check`.

use std::cmp::Reverse;

use wythe::ifc::{self, Checked, Finding, ReadOptions, Severity};

use super::arguments::Check;
use super::{Outcome, Refusal, terminal};

/// How many findings of one rule get a line each, and how many more walls are named.
const TOLD: usize = 3;
const NAMED: usize = 8;

pub fn run(arguments: &Check) -> Result<Outcome, Refusal> {
    let path = &arguments.input;
    let refuse = |error: &dyn std::error::Error| format!("{}: {error}", path.display());
    let bytes = super::input::read(path).map_err(|error| refuse(&error))?;
    let checked = ifc::check(&bytes, &ReadOptions::default()).map_err(|error| refuse(&error))?;
    if arguments.json {
        terminal::say_json(&checked.to_json())?;
    } else {
        terminal::complain(
            checked
                .warnings
                .iter()
                .map(|warning| format!("warning: {warning}")),
        );
        terminal::say(
            grouped(&checked.findings, arguments.all)
                .into_iter()
                .chain([summary(&checked)]),
        )?;
    }
    let fails = !checked.passes() || arguments.strict && !checked.findings.is_empty();
    Ok(if fails {
        Outcome::Faulty
    } else {
        Outcome::Clean
    })
}

/// Errors first, and the findings of one rule together. Unless `is_whole`, only the first few of a rule are told in full.
fn grouped(findings: &[Finding], is_whole: bool) -> Vec<String> {
    let mut findings: Vec<&Finding> = findings.iter().collect();
    findings.sort_by_key(|finding| (Reverse(finding.severity), finding.rule));
    let mut lines = Vec::new();
    for group in findings.chunk_by(|a, b| (a.severity, a.rule) == (b.severity, b.rule)) {
        let (told, rest) = group.split_at(if is_whole || group.len() <= TOLD + 1 {
            group.len()
        } else {
            TOLD
        });
        lines.extend(told.iter().copied().map(as_line));
        if let Some(Finding { severity, rule, .. }) = rest.first() {
            let mut walls: Vec<String> = rest
                .iter()
                .map(|finding| format!("#{}", finding.step_id))
                .collect();
            walls.dedup();
            let more = if walls.len() > NAMED { ", …" } else { "" };
            let (count, walls) = (rest.len(), walls[..walls.len().min(NAMED)].join(", "));
            lines.push(format!(
                "{severity}: {rule}: {count} more, on {walls}{more} (--all gives each)"
            ));
        }
    }
    lines
}

fn as_line(
    Finding {
        severity,
        rule,
        wall_id,
        wall_name,
        step_id,
        message,
        ..
    }: &Finding,
) -> String {
    let name = wall_name
        .as_ref()
        .map_or(String::new(), |name| format!(" \"{name}\""));
    format!(
        "{}: {}: wall #{step_id} {wall_id}{name}: {message}",
        severity.as_str(),
        rule.as_str()
    )
}

fn summary(checked: &Checked) -> String {
    let errors = checked
        .findings
        .iter()
        .filter(|finding| finding.severity == Severity::Error)
        .count();
    let counts = [
        (checked.wall_count, "wall"),
        (errors, "error"),
        (checked.findings.len() - errors, "warning"),
    ];
    let [walls, errors, warnings] =
        counts.map(|(count, noun)| super::summary::counted(count, noun));
    format!("{walls} checked: {errors}, {warnings}")
}
