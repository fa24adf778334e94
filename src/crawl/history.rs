//! Commits, and the files that each changes against its first parent.

use crate::error::{Error, Result};
use crate::git::{Blob, Repository, path_of};
use std::path::PathBuf;

#[derive(Debug, Clone)]
pub struct Commit {
    pub id: String,
    pub parent: Option<String>,
    pub date: String,
    pub message: String,
    pub changes: Vec<Change>,
}

#[derive(Debug, Clone)]
pub struct Change {
    pub path: PathBuf,
    pub before: Option<Blob>,
    pub after: Option<Blob>,
}

impl Commit {
    pub fn subject(&self) -> &str {
        self.message.lines().next().unwrap_or_default().trim()
    }

    pub fn read(repository: &Repository, id: &str) -> Result<Self> {
        let commit = named(repository, &[id.to_owned()])?.pop();
        commit.ok_or_else(|| Error::internal(format!("git does not list {id}")))
    }
}

/// Everything that the user's configuration could change about the output is spelled out.
const LOG: [&str; 12] = [
    "log",
    "--format=%H%x00%P%x00%cs%x00%B",
    "--encoding=UTF-8",
    "--raw",
    "-z",
    "--no-abbrev",
    "--no-color",
    "--no-renames",
    "--no-relative",
    "--no-follow",
    "--no-show-signature",
    "--diff-merges=first-parent",
];

/// The commits that `git log` lists for these arguments.
pub fn log(repository: &Repository, arguments: &[String]) -> Result<Vec<Commit>> {
    let arguments = arguments.iter().map(String::as_str);
    let output = repository.run(LOG.into_iter().chain(arguments))?;
    let mut fields = output.split(|&byte| byte == 0).peekable();
    let text =
        |field: Option<&[u8]>| String::from_utf8_lossy(field.unwrap_or_default()).into_owned();
    let mut commits = Vec::new();
    while let Some(id) = fields.next().filter(|id| !id.is_empty()) {
        let mut commit = Commit {
            id: text(Some(id.trim_ascii())),
            parent: (text(fields.next()).split_whitespace().next()).map(str::to_owned),
            date: text(fields.next()),
            message: text(fields.next()),
            changes: Vec::new(),
        };
        while let Some(raw) = fields.next_if(|field| field.trim_ascii_start().starts_with(b":")) {
            let path = path_of(fields.next().unwrap_or_default());
            commit.changes.extend(change(&text(Some(raw)), path));
        }
        commits.push(commit);
    }
    Ok(commits)
}

/// The commits with these full ids, in this order.
pub fn named(repository: &Repository, ids: &[String]) -> Result<Vec<Commit>> {
    let mut commits = Vec::new();
    for batch in ids.chunks(1000) {
        let arguments = [&["--no-walk=unsorted".into()], batch, &["--".into()]].concat();
        commits.extend(log(repository, &arguments)?);
    }
    Ok(commits)
}

fn change(raw: &str, path: PathBuf) -> Option<Change> {
    let words: Vec<_> = raw.trim().trim_start_matches(':').split(' ').collect();
    let [old_mode, new_mode, old_id, new_id, _] = words[..] else {
        return None;
    };
    Some(Change {
        path,
        before: Blob::parse(old_mode, old_id),
        after: Blob::parse(new_mode, new_id),
    })
}
