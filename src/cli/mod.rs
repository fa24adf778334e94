//! Arguments, dispatch and exit codes. Each command has a file with its `Args` and its `run`.

mod apply;
mod check;
mod completions;
mod crawl;
mod crawl_job;
mod deadline;
mod doctor;
mod events;
mod fit;
mod history_args;
mod ir;
mod localize;
mod output;
mod progress;
mod project_args;
mod repair;
mod run;
mod search_args;
mod selection_args;
mod settings;

use crate::error::{Error, Kind, Result};
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use std::panic::{self, AssertUnwindSafe};
use std::path::PathBuf;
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
    /// Find a patch that makes the failing tests pass
    #[command(after_help = EXIT_STATUS)]
    Repair(repair::Args),
    /// Check a patch that someone else wrote, without applying it
    #[command(after_help = check::EXIT_STATUS)]
    Check(check::Args),
    /// Rank the statements that may be at fault
    Localize(localize::Args),
    /// Repair the bugs that a repository's own commits fixed, and compare with those fixes
    Crawl(Box<crawl::Args>),
    #[command(name = crate::crawl::job::COMMAND, hide = true)]
    CrawlJob(crawl_job::Args),
    /// Fit the costs of edits to the small fixes in git histories
    Fit(fit::Args),
    /// Print the three-address IR of compiled classes
    Ir(ir::Args),
    /// Check Java, Z3 and the build tools
    Doctor(doctor::Args),
    /// Print a completion script for a shell
    Completions(completions::Args),
}

impl Command {
    fn run(self) -> Result<ExitCode> {
        match self {
            Self::Repair(args) => repair::run(&args),
            Self::Check(args) => check::run(&args),
            Self::Localize(args) => localize::run(&args),
            Self::Crawl(args) => crawl::run(&args),
            Self::CrawlJob(args) => crawl_job::run(&args),
            Self::Fit(args) => fit::run(&args),
            Self::Ir(args) => ir::run(&args),
            Self::Doctor(args) => doctor::run(&args),
            Self::Completions(args) => completions::run(&args),
        }
    }

    fn settings_file(&self) -> Option<PathBuf> {
        match self {
            Self::Repair(args) => args.run.settings_file(),
            Self::Check(args) => args.run.settings_file(),
            Self::Localize(args) => args.run.settings_file(),
            Self::Crawl(args) => args.settings.file(None),
            _ => None,
        }
    }
}

const EXIT_STATUS: &str = "Exit status: 0 when a patch was found or no test fails, 1 when tests \
                           fail and no patch was found, 2 when NetRep could not run.";
const COULD_NOT_RUN: u8 = 2;
/// What shells report for a command that Ctrl-C ended.
const INTERRUPTED: u8 = 130;

pub fn main() -> ExitCode {
    without_panics(|| parse()?.run()).unwrap_or_else(|error| {
        output::error(&error);
        ExitCode::from(match error.kind {
            Kind::Interrupted => INTERRUPTED,
            _ => COULD_NOT_RUN,
        })
    })
}

/// The command line, with the settings file's values for the options that it leaves out.
fn parse() -> Result<Command> {
    let matches = Cli::command().get_matches();
    let cli = Cli::from_arg_matches(&matches).map_err(Error::internal)?;
    let (Some(file), Some((_, given))) = (cli.command.settings_file(), matches.subcommand()) else {
        return Ok(cli.command);
    };
    let is_crawl = matches!(cli.command, Command::Crawl(_));
    let mut words: Vec<_> = std::env::args_os().collect();
    // No option comes before the command's name.
    words.splice(2..2, settings::arguments(&file, given, is_crawl)?);
    Ok(Cli::parse_from(words).command)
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
