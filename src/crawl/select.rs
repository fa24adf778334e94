//! Chooses the commits that look like small fixes.

use super::history::{self, Commit};
use super::layout::Layout;
use super::{commits_file, tokens};
use crate::error::{Error, Result};
use crate::git::{Objects, Repository};
use crate::platform::signals;
use regex::Regex;
use std::path::PathBuf;

#[derive(Clone)]
pub enum Selection {
    /// These commits, whatever their messages and sizes.
    Listed(PathBuf),
    Matching(Rule),
}

#[derive(Clone)]
pub struct Rule {
    /// Arguments for `git log`, such as `v1..v2`.
    pub revisions: Vec<String>,
    pub since: Option<String>,
    pub until: Option<String>,
    pub paths: Vec<String>,
    /// A word of the message must begin with one of these. Any message will do when empty.
    pub keywords: Vec<String>,
    pub max_lines: usize,
    /// Take only this many, the newest first.
    pub max_commits: Option<usize>,
}

pub struct Selected {
    pub commits: Vec<Commit>,
    /// How many commits were looked at.
    pub examined: usize,
}

pub fn select(repository: &Repository, selection: &Selection, layout: &Layout) -> Result<Selected> {
    let shallow = repository.is_shallow()?;
    match selection {
        Selection::Listed(file) => {
            let commits = history::named(repository, &commits_file::read(file, repository)?)?;
            if shallow && commits.iter().any(|commit| commit.parent.is_none()) {
                return Err(shallow_clone("the parent of a listed commit"));
            }
            let examined = commits.len();
            Ok(Selected { commits, examined })
        }
        Selection::Matching(_) if shallow => Err(shallow_clone("most of its history")),
        Selection::Matching(rule) => matching(repository, rule, layout),
    }
}

fn shallow_clone(missing: &str) -> Error {
    Error::new(
        format!("the repository is a shallow clone, which lacks {missing}"),
        "Get the rest with `git fetch --unshallow`.",
    )
}

fn matching(repository: &Repository, rule: &Rule, layout: &Layout) -> Result<Selected> {
    if rule.revisions.is_empty() && repository.objects()?.read("HEAD")?.is_none() {
        return Err(Error::new(
            "the repository has no commit on its current branch",
            "Name a branch with --revisions.",
        ));
    }
    let history = history::log(repository, &log_arguments(rule))?;
    let examined = history.len();
    let keywords = keyword_pattern(&rule.keywords)?;
    let mut objects = repository.objects()?;
    let mut commits = Vec::new();
    for commit in history {
        if signals::interrupted() {
            return Err(Error::interrupted());
        }
        if rule.max_commits == Some(commits.len()) {
            break;
        }
        if commit.parent.is_some() && keywords.is_match(&commit.message) {
            let lines = changed_lines(&commit, layout, &mut objects, rule.max_lines)?;
            if (1..=rule.max_lines).contains(&lines) {
                commits.push(commit);
            }
        }
    }
    Ok(Selected { commits, examined })
}

fn log_arguments(rule: &Rule) -> Vec<String> {
    // A merge repeats the changes of the commits that it brings in.
    let mut arguments =
        Vec::from(["--no-merges", "--full-history", "--full-diff"].map(String::from));
    // Given a day alone, git would take the present time of that day.
    arguments.extend((rule.since.iter()).map(|day| format!("--since={day} 00:00:00")));
    arguments.extend((rule.until.iter()).map(|day| format!("--until={day} 23:59:59")));
    arguments.push("--end-of-options".into());
    arguments.extend_from_slice(&rule.revisions);
    arguments.push("--".into());
    arguments.extend_from_slice(&rule.paths);
    arguments
}

fn keyword_pattern(keywords: &[String]) -> Result<Regex> {
    let words: Vec<_> = keywords.iter().map(|word| regex::escape(word)).collect();
    Regex::new(&format!(r"(?i)(?:^|[\W_])(?:{})", words.join("|"))).map_err(Error::internal)
}

/// The lines of main code that the commit changes. Counting stops once it is past `limit`.
pub fn changed_lines(
    commit: &Commit,
    layout: &Layout,
    objects: &mut Objects,
    limit: usize,
) -> Result<usize> {
    let mut lines = 0;
    for change in &commit.changes {
        if lines <= limit && layout.is_main_source(&change.path) {
            let before = objects.content(change.before.as_ref())?;
            lines += tokens::changed_lines(&before, &objects.content(change.after.as_ref())?);
        }
    }
    Ok(lines)
}
