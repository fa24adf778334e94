//! The options that choose a crawl's commits.

use super::search_args::positive;
use crate::crawl::{Rule, Selection};
use std::path::PathBuf;

const RULE: [&str; 8] = [
    "revisions",
    "since",
    "until",
    "path",
    "keyword",
    "any_message",
    "max_lines",
    "max_commits",
];

#[derive(clap::Args)]
#[command(next_help_heading = "Selection")]
pub struct SelectionArgs {
    /// Try exactly the commits in this file: one a line, or a column of a CSV file
    #[arg(long, value_name = "FILE", conflicts_with_all = RULE)]
    commits: Option<PathBuf>,
    /// A branch or a range, such as v1.0..main [default: HEAD]
    #[arg(long, value_name = "RANGE")]
    revisions: Vec<String>,
    /// Only commits of this day or later
    #[arg(long, value_name = "YYYY-MM-DD", value_parser = day)]
    since: Option<String>,
    /// Only commits of this day or earlier
    #[arg(long, value_name = "YYYY-MM-DD", value_parser = day)]
    until: Option<String>,
    /// Only commits that change something under this path of the repository
    #[arg(long)]
    path: Vec<String>,
    /// A word of the message must begin with one of these, in any case
    #[arg(
        long,
        value_name = "WORD",
        value_delimiter = ',',
        default_value = "fix,bug,error"
    )]
    keyword: Vec<String>,
    /// Ask for no keyword
    #[arg(long, conflicts_with = "keyword")]
    any_message: bool,
    /// The most lines of main code that a commit may change
    #[arg(long, value_name = "N", default_value = "3", value_parser = positive)]
    max_lines: usize,
    /// Take only the newest N of the commits that qualify
    #[arg(long, value_name = "N", value_parser = positive)]
    max_commits: Option<usize>,
}

impl SelectionArgs {
    pub fn selection(&self) -> Selection {
        if let Some(file) = &self.commits {
            return Selection::Listed(file.clone());
        }
        let keywords = self.keyword.iter().filter(|_| !self.any_message);
        Selection::Matching(Rule {
            revisions: self.revisions.clone(),
            since: self.since.clone(),
            until: self.until.clone(),
            paths: self.path.clone(),
            keywords: keywords.cloned().collect(),
            max_lines: self.max_lines,
            max_commits: self.max_commits,
        })
    }
}

/// git takes any text for a date, and reads what it does not understand as today.
fn day(text: &str) -> Result<String, String> {
    match text.parse::<toml::value::Datetime>() {
        Ok(parsed) if parsed.time.is_none() => Ok(text.to_owned()),
        _ => Err("expected a day such as 2024-01-31".into()),
    }
}
