//! `netrep repair`: searches for a patch, and applies it when asked to.

use super::apply::apply;
use super::run::{Finished, Format, RunArgs};
use crate::error::{Error, Result};
use crate::outcome::Status;
use crate::repair;
use std::process::ExitCode;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    pub run: RunArgs,
    /// What to print on standard output
    #[arg(long, default_value = "text", help_heading = "Output")]
    format: Format,
    /// Write the best patch into the sources
    #[arg(long, help_heading = "Output")]
    apply: bool,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let finished = args.run.run(repair::run::repair, args.format)?;
    if args.apply {
        apply_best(&finished)?;
    }
    Ok(match finished.outcome.status {
        Status::NoPatch => ExitCode::FAILURE,
        _ => ExitCode::SUCCESS,
    })
}

fn apply_best(finished: &Finished) -> Result<()> {
    let Some(best) = finished.outcome.patches.first() else {
        return Ok(());
    };
    // Whoever cancels a run no longer expects it to touch the sources.
    let applied = if finished.is_cancelled {
        Err(Error::interrupted())
    } else {
        apply(&finished.root, &best.files)
    };
    applied.map_err(|error| Error {
        cause: format!("the patch was not applied: {}", error.cause),
        ..error
    })?;
    for change in &best.files {
        finished.progress.note(&format!("Patched {}", change.file));
    }
    Ok(())
}
