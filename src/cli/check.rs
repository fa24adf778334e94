//! `netrep check`: validates someone else's patch, and says what speaks for and against it.

use super::run::{Format, RunArgs};
use crate::error::{IoContext, Result};
use crate::review;
use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

pub const EXIT_STATUS: &str = "Exit status: 0 when the failing tests pass with the patch and it breaks \
                               nothing, 1 when not, 2 when NetRep could not check it.";

#[derive(clap::Args)]
pub struct Args {
    /// A unified diff that is not yet applied, or - for standard input
    patch: PathBuf,
    #[command(flatten)]
    pub run: RunArgs,
    /// What to print on standard output
    #[arg(long, default_value = "text", help_heading = "Output")]
    format: Format,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let diff = read(&args.patch).cannot("read the patch", &args.patch)?;
    let finished = args.run.run(
        |project, options, progress| review::check(project, &diff, options, progress),
        args.format,
    )?;
    Ok(if finished.outcome.patches.is_empty() {
        ExitCode::FAILURE
    } else {
        ExitCode::SUCCESS
    })
}

fn read(patch: &Path) -> io::Result<Vec<u8>> {
    if patch != Path::new("-") {
        return fs::read(patch);
    }
    let mut diff = Vec::new();
    io::stdin().read_to_end(&mut diff).map(|_| diff)
}
