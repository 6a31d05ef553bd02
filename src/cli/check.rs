//! `wythe check`.

use std::cmp::Reverse;

use wythe::ifc::{self, Checked, Finding, ReadOptions, Severity};

use super::arguments::Check;
use super::{Completion, Refusal, terminal};

/// How many findings of one rule get a line each, and how many more walls are named.
const TOLD: usize = 3;
const NAMED: usize = 8;

pub fn run(arguments: &Check) -> Result<Completion, Refusal> {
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
        let mut lines = grouped(&checked.findings, arguments.all);
        lines.push(summary(&checked));
        terminal::say(lines)?;
    }

    let is_clean = checked.passes() && (!arguments.strict || checked.findings.is_empty());
    Ok(Completion::clean_if(is_clean))
}

/// Errors first, and the findings of one rule together. Unless `is_whole`, only the first few of a rule are told in full.
fn grouped(findings: &[Finding], is_whole: bool) -> Vec<String> {
    let mut findings: Vec<&Finding> = findings.iter().collect();
    findings.sort_by_key(|finding| (Reverse(finding.severity), finding.rule));

    let mut lines = Vec::new();
    for group in findings.chunk_by(|a, b| a.severity == b.severity && a.rule == b.rule) {
        // To sum up one finding would save no line.
        let is_told_whole = is_whole || group.len() <= TOLD + 1;
        let (told, rest) = group.split_at(if is_told_whole { group.len() } else { TOLD });
        lines.extend(told.iter().copied().map(as_line));
        lines.extend(summed_up(rest));
    }
    lines
}

/// One line for any number of findings of one rule.
fn summed_up(findings: &[&Finding]) -> Option<String> {
    let Finding { severity, rule, .. } = findings.first()?;
    let count = findings.len();

    let mut walls: Vec<String> = findings
        .iter()
        .map(|it| format!("#{}", it.step_id))
        .collect();
    walls.dedup();
    let more = if walls.len() > NAMED { ", …" } else { "" };
    walls.truncate(NAMED);

    let walls = walls.join(", ");
    Some(format!(
        "{severity}: {rule}: {count} more, on {walls}{more} (--all gives each)"
    ))
}

fn as_line(finding: &Finding) -> String {
    let Finding {
        severity,
        rule,
        wall_id,
        wall_name,
        step_id,
        message,
        ..
    } = finding;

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
