//! `netrep crawl-job`: the hidden command that a crawl starts for each commit.

use super::progress::{Console, Verbosity};
use crate::error::Result;
use crate::{crawl, process};
use std::path::PathBuf;
use std::process::ExitCode;

#[derive(clap::Args)]
pub struct Args {
    out: PathBuf,
    commit: String,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    process::watch_signals();
    crawl::job::run(
        &args.out,
        &args.commit,
        Console::new(&Verbosity::EVERYTHING),
    )?;
    Ok(ExitCode::SUCCESS)
}
