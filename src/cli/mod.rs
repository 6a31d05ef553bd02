//! Arguments, progress and messages.

mod arguments;
mod bill;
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
enum Completion {
    Clean,
    /// The work was done, but some walls are at fault.
    Faulty,
}

impl Completion {
    fn clean_if(is_clean: bool) -> Self {
        if is_clean { Self::Clean } else { Self::Faulty }
    }
}

/// Why a command did nothing.
type Refusal = Box<dyn std::error::Error>;

pub fn run() -> ExitCode {
    let result = match Arguments::parse().command {
        Command::Build(arguments) => build::run(&arguments),
        Command::Check(arguments) => check::run(&arguments),
        Command::Update(arguments) => update::run(&arguments),
    };
    exit(match result {
        Ok(Completion::Clean) => 0,
        Ok(Completion::Faulty) => 1,
        Err(refusal) => {
            terminal::complain([format!("error: {refusal}")]);
            2
        }
    })
}

/// All output is flushed by now. An orderly exit would have the allocator hand back its pages one by one, which takes
/// a twentieth of a small run.
#[cfg(unix)]
fn exit(code: u8) -> ExitCode {
    signal_hook::low_level::exit(code.into())
}

#[cfg(not(unix))]
fn exit(code: u8) -> ExitCode {
    ExitCode::from(code)
}
