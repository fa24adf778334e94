//! The sources as they were before the latest change.

use super::base::{Files, WorkTree};
use crate::error::{Error, Result};
use crate::source::Source;
use crate::source::revision::Revision;
use crate::source::tokens::{Token, tokens};
use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

pub struct Past {
    /// Such as "the uncommitted change" or "commit 1a2b3c4d5".
    pub name: String,
    files: Files,
}

impl Past {
    /// `None` where git knows no change under the source `roots`. Only with `since` is anything an error.
    pub fn find(folder: &Path, roots: &[PathBuf], since: Option<&str>) -> Result<Option<Self>> {
        let tree = WorkTree::open(folder, roots);
        let found = match since {
            None => tree.and_then(|tree| tree.latest()).unwrap_or_default(),
            Some(revision) => {
                let explain = |error: Error| {
                    let cause = format!("--since needs a git work tree, but {}", error.cause);
                    Error::new(cause, "Run NetRep in a clone, or leave the option out.")
                };
                Some(tree.map_err(explain)?.since(revision)?)
            }
        };
        Ok(found
            .filter(|(_, files)| !files.is_empty())
            .map(|(name, files)| Self { name, files }))
    }

    fn bytes(&self, path: &Path) -> Option<&[u8]> {
        Some(self.files.get(&path.canonicalize().ok()?)?)
    }

    pub fn has_changed(&self, path: &Path) -> bool {
        self.bytes(path).is_some()
    }

    /// The older version of a file that has changed. It is empty for a new file.
    pub fn before(&self, now: &Source) -> Option<Source> {
        Some(now.with_bytes(self.bytes(&now.path)?))
    }

    /// The lines whose code is new, and those around deleted code.
    pub fn changed_lines(&self, now: &Source) -> BTreeSet<u32> {
        let old = self.before(now);
        old.map_or_else(BTreeSet::new, |old| {
            Revision::new(&old, now).changed_lines()
        })
    }

    /// Whether the method of that name is new, or its code is.
    pub fn has_changed_method(&self, path: &Path, name: &str) -> bool {
        let Some((old, now)) = self.bytes(path).zip(fs::read(path).ok()) else {
            return false;
        };
        method(&String::from_utf8_lossy(old), name) != method(&String::from_utf8_lossy(&now), name)
    }

    /// Whether a comment has come to name a literal, which shows that it was written on purpose.
    pub fn explains(&self, now: &Source, literal: &str) -> bool {
        let is_literal = literal.starts_with(|first: char| first.is_ascii_digit() || first == '"');
        let wanted = literal.trim_matches('"');
        let mentions = |source: &Source| {
            let (mut comments, mut end) = (String::new(), 0);
            for Token { text, start } in tokens(&source.text) {
                comments.extend([&source.text[end..start], " "]);
                end = start + text.len();
            }
            let stands_alone = |(at, _): &(usize, &str)| {
                !comments[..*at].ends_with(char::is_alphanumeric)
                    && !comments[at + wanted.len()..].starts_with(char::is_alphanumeric)
            };
            comments.match_indices(wanted).filter(stands_alone).count()
        };
        // One character turns up in any prose.
        is_literal
            && wanted.len() > 1
            && self
                .before(now)
                .is_some_and(|old| mentions(now) > mentions(&old))
    }
}

/// The tokens from a test method's name to its closing brace.
fn method<'a>(text: &'a str, name: &str) -> Vec<&'a str> {
    let words: Vec<&str> = tokens(text).iter().map(|token| token.text).collect();
    let start = words.windows(2).position(|pair| pair == ["void", name]);
    let mut depth = 0;
    let is_inside = |word: &&str| {
        depth += i32::from(*word == "{") - i32::from(*word == "}");
        depth > 0 || *word != "}"
    };
    words[start.unwrap_or(words.len())..]
        .iter()
        .copied()
        .take_while(is_inside)
        .collect()
}
