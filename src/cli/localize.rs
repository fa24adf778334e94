//! `netrep localize`: ranks the statements that may be at fault, and searches for no patch.

use super::run::{Format, RunArgs};
use crate::error::Result;
use crate::repair;
use std::process::ExitCode;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    pub run: RunArgs,
    /// What to print on standard output
    #[arg(long, default_value = "text", value_parser = ["text", "json", "markdown"], help_heading = "Output")]
    format: String,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let format = match args.format.as_str() {
        "json" => Format::Json,
        "markdown" => Format::Markdown,
        _ => Format::Text,
    };
    args.run.run(repair::run::localize, format)?;
    Ok(ExitCode::SUCCESS)
}
