//! `netrep crawl-job`: the hidden command that a crawl starts for each commit.

use super::progress::{Console, Verbosity};
use crate::crawl;
use crate::error::Result;
use crate::platform::signals;
use std::path::PathBuf;
use std::process::ExitCode;

#[derive(clap::Args)]
pub struct Args {
    out: PathBuf,
    commit: String,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    signals::watch_signals();
    crawl::job::run(
        &args.out,
        &args.commit,
        Console::new(&Verbosity::EVERYTHING),
    )?;
    Ok(ExitCode::SUCCESS)
}
