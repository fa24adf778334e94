//! Reads a list of fix commits: one a line, and the first word counts.

use super::git::Repository;
use crate::error::{Error, Result};
use crate::text_file;
use std::collections::HashSet;
use std::path::Path;

/// What the first column is called when the list comes from a spreadsheet.
const HEADINGS: [&str; 5] = ["commit", "fix", "sha", "hash", "id"];

/// The full ids, in the file's order and without repeats.
pub fn read(file: &Path, repository: &Repository) -> Result<Vec<String>> {
    let text = text_file::read(file)?;
    // A list may be the saved output of `git log --color`.
    let text = console::strip_ansi_codes(&text);
    let mut objects = repository.objects()?;
    let mut ids = Vec::new();
    for (position, (line, word)) in first_words(&text).enumerate() {
        match objects.read(&format!("{word}^{{commit}}"))? {
            Some(commit) => ids.push(commit.id),
            None if position == 0 && HEADINGS.contains(&word.to_lowercase().as_str()) => {}
            None => return Err(unknown(file, line, word, repository.is_shallow()?)),
        }
    }
    if ids.is_empty() {
        let cause = format!("{} lists no commit", file.display());
        return Err(Error::new(cause, "Write one commit id a line."));
    }
    let mut seen = HashSet::new();
    ids.retain(|id| seen.insert(id.clone()));
    Ok(ids)
}

fn first_words(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let separates = |c: char| c.is_whitespace() || c.is_control() || ",;\"'\u{feff}".contains(c);
    (1..).zip(text.lines()).filter_map(move |(number, line)| {
        let before_comment = line.split('#').next()?;
        let word = before_comment
            .split(separates)
            .find(|word| !word.is_empty());
        Some((number, word?))
    })
}

fn unknown(file: &Path, line: usize, word: &str, shallow: bool) -> Error {
    let next_step = if shallow {
        "This is a shallow clone: get the rest of the history with `git fetch --unshallow`."
    } else {
        "Correct the id, write more of its digits, or fetch the branch that has it."
    };
    let file = file.display();
    let cause = format!("{file}, line {line}: unknown or ambiguous commit `{word}`");
    Error::new(cause, next_step)
}
