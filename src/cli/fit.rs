//! `netrep fit`: fits the cost table to the small fixes in git histories.

use super::output;
use super::progress::{Console, Verbosity};
use super::search_args::positive;
use crate::costs::weight;
use crate::error::Result;
use crate::jvm::Jdk;
use crate::platform::signals;
use crate::prior::{Corpus, Fitted, History, report};
use crate::report::{file, text::printable};
use std::path::PathBuf;
use std::process::ExitCode;

#[derive(clap::Args)]
pub struct Args {
    /// Git repositories of Java projects. They are only read: nothing in them is built or run
    #[arg(required = true, value_name = "REPO")]
    repositories: Vec<PathBuf>,
    /// Where the table, the list of fixes and the cache go
    #[arg(long, value_name = "DIR", default_value = "netrep-fit")]
    out: PathBuf,
    /// Examine at most so many fixes from each repository
    #[arg(long, value_name = "N", default_value_t = 300, value_parser = positive)]
    most_fixes: usize,
    /// Compare each fix with the candidates that cost at most so much
    #[arg(long, value_name = "COST", default_value_t = 5.0, value_parser = cost)]
    most_cost: f64,
    /// The JDK whose javac reads the sources [default: JAVA_HOME, or javac on the PATH]
    #[arg(long, value_name = "DIR")]
    java_home: Option<PathBuf>,
    #[command(flatten)]
    verbosity: Verbosity,
}

fn cost(text: &str) -> std::result::Result<f64, String> {
    let most = weight!("search.dearest_edit");
    let cost = text.parse().ok().filter(|cost| (1.0..=most).contains(cost));
    cost.ok_or_else(|| format!("expected a number from 1 to {most}"))
}

pub fn run(args: &Args) -> Result<ExitCode> {
    signals::watch_signals();
    let histories = args.repositories.iter().map(|path| History::open(path));
    let corpus = Corpus {
        histories: histories.collect::<Result<_>>()?,
        most_fixes: args.most_fixes,
        most_cost: args.most_cost,
        cache: args.out.join("cache"),
        jdk: Jdk::find(args.java_home.as_deref())?,
    };
    let console = Console::new(&args.verbosity);
    let fitted = Fitted::to(corpus.read(&console)?)?;
    console.finish();
    let (table, fixes) = (args.out.join("weights.toml"), args.out.join("fixes.jsonl"));
    file::write(&table, fitted.table.text())?;
    file::write(&fixes, report::fixes(&fitted))?;
    let (table, fixes) = (table.display(), fixes.display());
    let summary = report::summary(&fitted);
    output::print(&*printable(&format!(
        "{summary}\nWrote {table} and {fixes}\n"
    )))?;
    Ok(ExitCode::SUCCESS)
}
