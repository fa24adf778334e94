//! The options on the git history. A crawl has none, since there the change is the answer.

#[derive(clap::Args)]
#[command(next_help_heading = "History")]
pub struct HistoryArgs {
    /// Suspect what has changed since this revision [default: what is not committed, or else the
    /// branch's own commits, or else the last one]
    #[arg(long, value_name = "REV")]
    pub since: Option<String>,
    /// Do not look at the git history, whatever --since says
    #[arg(long)]
    pub no_history: bool,
}
