//! Arguments, progress and messages.

mod arguments;
mod build;
mod check;
mod input;
mod progress;
mod signals;
mod summary;
mod terminal;
mod update;

use std::process::ExitCode;

use arguments::{Arguments, Command};
use clap::Parser;

/// How a command ends that was not refused.
enum Outcome {
    Clean,
    /// The work was done, but some walls are at fault.
    Faulty,
}

/// Why a command did nothing.
type Refusal = Box<dyn std::error::Error>;

pub fn run() -> ExitCode {
    let result = match Arguments::parse().command {
        Command::Build(arguments) => build::run(&arguments),
        Command::Check(arguments) => check::run(&arguments),
        Command::Update(arguments) => update::run(&arguments),
    };
    match result {
        Ok(Outcome::Clean) => ExitCode::SUCCESS,
        Ok(Outcome::Faulty) => ExitCode::from(1),
        Err(refusal) => {
            terminal::complain([format!("error: {refusal}")]);
            ExitCode::from(2)
        }
    }
}
