//! `wythe update`.

use std::ffi::OsStr;
use std::path::Path;

use wythe::ifc::{self, UpdateOptions, Updated, UpdatedWall};

use super::arguments::Update;
use super::progress::Progress;
use super::summary::{self, Verdict, counted, tally};
use super::{Completion, Refusal, input, signals, terminal};

const NOTHING_ASKED: &str = "say what to update: --quantities writes each wall's base quantities, --layer-parts \
                             a part for each layer, and --rebuild the bodies that joining again changes";

pub fn run(arguments: &Update) -> Result<Completion, Refusal> {
    let options = options(arguments)?;
    let output = output(arguments)?;
    arguments.effort.start_threads()?;
    let progress = Progress::start(!arguments.quiet);

    let refuse = |error: &dyn std::error::Error| format!("{}: {error}", arguments.input.display());
    let bytes = input::read(&arguments.input).map_err(|error| refuse(&error))?;

    progress.updating();
    let updated = ifc::update(&bytes, &options).map_err(|error| refuse(&error))?;

    progress.writing();
    updated
        .save_with_cancel(output, &signals::cancel_on_signal())
        .inspect_err(|_| signals::yield_to_signal())?;
    drop(progress);

    let verdicts = || updated.walls.iter().map(verdict);
    terminal::complain(summary::faults(verdicts()));
    if !arguments.quiet {
        terminal::complain(summary::warnings(
            verdicts(),
            &updated.warnings,
            arguments.verbose,
        ));
        terminal::say_or_warn([changes(&updated), format!("Wrote {}", output.display())]);
    }
    Ok(Completion::clean_if(updated.is_complete()))
}

fn options(arguments: &Update) -> Result<UpdateOptions, &'static str> {
    let none = UpdateOptions::default().with_tolerance(arguments.effort.tolerance());
    let mut options = none.clone();
    if arguments.quantities {
        options = options.quantities();
    }
    if arguments.layer_parts {
        options = options.layer_parts();
    }
    if arguments.rebuild {
        options = options.rebuild();
    }
    if options == none {
        Err(NOTHING_ASKED)
    } else {
        Ok(options)
    }
}

/// A name such as `walls.glb` is a call that was meant for `build`.
fn output(arguments: &Update) -> Result<&Path, String> {
    let path = arguments
        .output
        .as_deref()
        .filter(|path| path.as_os_str() != "-");
    let path = path.ok_or(
        "name the file to write with -o: it may be the input, or /dev/stdout with --quiet",
    )?;

    let is_ifc = |extension: &OsStr| {
        let is_known = ["ifc", "ifczip", "zip"]
            .iter()
            .any(|known| extension.eq_ignore_ascii_case(known));
        is_known || Some(extension) == arguments.input.extension()
    };
    if path.extension().is_none_or(is_ifc) {
        return Ok(path);
    }
    Err(format!(
        "cannot write {}: an update is an .ifc or an .ifczip file",
        path.display()
    ))
}

fn verdict(wall: &UpdatedWall) -> Verdict<'_> {
    Verdict {
        id: &wall.id,
        step_id: Some(wall.step_id),
        name: wall.name.as_deref(),
        status: wall.status,
        warnings: &wall.warnings,
    }
}

/// `57 walls: 57 with new quantities, 50 with layer parts`
fn changes(updated: &Updated) -> String {
    let count =
        |holds: fn(&UpdatedWall) -> bool| updated.walls.iter().filter(|wall| holds(wall)).count();
    let counts = [
        (count(|wall| wall.new_quantities), "with new quantities"),
        (count(|wall| wall.new_parts), "with layer parts"),
        (count(|wall| wall.new_body), "with a new body"),
        (
            count(|wall| !(wall.new_quantities || wall.new_parts || wall.new_body)),
            "unchanged",
        ),
    ];
    match updated.walls.len() {
        0 => "No walls".to_owned(),
        walls => format!("{}: {}", counted(walls, "wall"), tally(&counts)),
    }
}
