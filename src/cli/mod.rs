//! Arguments, dispatch and exit codes. Each command has a file with its `Args` and its `run`.

mod completions;
mod output;

use crate::error::{Error, Kind, Result};
use clap::{Parser, Subcommand};
use std::panic::{self, AssertUnwindSafe};
use std::process::ExitCode;
use std::sync::OnceLock;

/// Automatic repair for Java network programs.
#[derive(Parser)]
#[command(name = "netrep", version, after_help = EXIT_STATUS)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Print a completion script for a shell
    Completions(completions::Args),
}

impl Command {
    fn run(self) -> Result<ExitCode> {
        match self {
            Self::Completions(args) => completions::run(&args),
        }
    }
}

const EXIT_STATUS: &str = "Exit status: 0 when a patch was found or no test fails, 1 when tests \
                           fail and no patch was found, 2 when NetRep could not run.";
const COULD_NOT_RUN: u8 = 2;
/// What shells report for a command that Ctrl-C ended.
const INTERRUPTED: u8 = 130;

pub fn main() -> ExitCode {
    let command = Cli::parse().command;
    without_panics(|| command.run()).unwrap_or_else(|error| {
        output::error(&error);
        ExitCode::from(match error.kind {
            Kind::Interrupted => INTERRUPTED,
            _ => COULD_NOT_RUN,
        })
    })
}

/// Turns a panic on any thread that `work` waits for into an internal error.
fn without_panics<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    // A thread that joins a panicked one panics too, but only the first message names the cause.
    static FIRST: OnceLock<String> = OnceLock::new();
    let with_backtrace = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        FIRST.get_or_init(|| {
            let text = info.to_string().replace('\n', " ");
            text.replacen("panicked at ", "", 1)
        });
        if std::env::var_os("NETREP_BACKTRACE").is_some() {
            with_backtrace(info);
        }
    }));
    panic::catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(Error::internal(FIRST.get().map_or("", String::as_str))))
}
