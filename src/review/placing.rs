//! Finds the project's files that a diff names, and works out their new content without writing it.

use super::unified::{self, FileDiff};
use crate::error::{Error, IoContext, Result};
use std::collections::BTreeMap;
use std::fs;
use std::path::{Component, Path, PathBuf};

/// A file's content. `None` where it does not exist.
#[derive(Debug, Clone)]
pub struct Versions {
    pub before: Option<Vec<u8>>,
    pub after: Option<Vec<u8>>,
}

/// By the path from the project's root.
pub type Changes = BTreeMap<PathBuf, Versions>;

pub fn changes(root: &Path, diff: &[u8]) -> Result<Changes> {
    let root = root.canonicalize().cannot("open", root)?;
    let mut tree = Tree {
        root,
        changes: Changes::new(),
    };
    for file in unified::parse(diff)? {
        tree.apply(&file)?;
    }
    tree.changes.retain(|_, file| file.before != file.after);
    Ok(tree.changes)
}

struct Tree {
    root: PathBuf,
    changes: Changes,
}

impl Tree {
    fn apply(&mut self, file: &FileDiff<'_>) -> Result<()> {
        let place =
            |name: &Option<PathBuf>| name.as_deref().map(|name| self.place(name)).transpose();
        let (from, to) = match (&file.old, &file.new) {
            // `diff -u` names a copy on one side, which may be anywhere.
            (Some(old), Some(new)) if !file.is_renamed => {
                let sides = [new, old].map(|name| self.place(name));
                let is_git = old.starts_with("a") && new.starts_with("b");
                let found = sides.iter().flatten().find(|path| self.exists(path));
                let path = match (found, sides.iter().find_map(|side| side.as_ref().err())) {
                    (Some(path), refusal) if refusal.is_none() || !is_git => path.clone(),
                    (_, Some(refusal)) => return Err(refusal.clone()),
                    _ => sides[0].clone()?,
                };
                let is_new = file.starts_empty() && !self.exists(&path);
                ((!is_new).then(|| path.clone()), Some(path))
            }
            (old, new) => (place(old)?, place(new)?),
        };
        let Some(name) = from
            .as_ref()
            .or(to.as_ref())
            .map(|path| path.display().to_string())
        else {
            return Err(does_not_apply("it names no file"));
        };
        if from != to
            && let Some(to) = to.as_ref().filter(|to| self.exists(to))
        {
            return Err(does_not_apply(&format!(
                "it adds {}, which exists",
                to.display()
            )));
        }
        let content = match &from {
            Some(from) => (self.entry(from)?.after.take())
                .ok_or_else(|| does_not_apply(&format!("the project has no file {name}")))?,
            None => Vec::new(),
        };
        let content = (file.apply(&content)).map_err(|line| {
            does_not_apply(&format!(
                "{name} does not have the lines of the hunk for line {line}"
            ))
        })?;
        if let Some(to) = to {
            self.entry(&to)?.after = Some(content);
        }
        Ok(())
    }

    fn entry(&mut self, path: &Path) -> Result<&mut Versions> {
        let file = self.root.join(path);
        let before = file
            .is_file()
            .then(|| fs::read(&file).cannot("read", &file))
            .transpose()?;
        let after = before.clone();
        Ok(self
            .changes
            .entry(path.into())
            .or_insert(Versions { before, after }))
    }

    fn exists(&self, path: &Path) -> bool {
        (self.changes.get(path)).map_or_else(
            || self.root.join(path).is_file(),
            |file| file.after.is_some(),
        )
    }

    /// A name may start with a folder such as `a/`, and with the project's path in its repository.
    fn place(&self, name: &Path) -> Result<PathBuf> {
        let outside = || {
            Error::new(
                format!(
                    "the patch names {}, which is outside {}",
                    name.display(),
                    self.root.display()
                ),
                "Name the project that holds the file, or leave that file out of the patch.",
            )
        };
        let inside = name.strip_prefix(&self.root).unwrap_or(name);
        if !inside
            .components()
            .all(|part| matches!(part, Component::Normal(_) | Component::CurDir))
        {
            return Err(outside());
        }
        let parts: Vec<_> = inside
            .components()
            .filter(|part| *part != Component::CurDir)
            .collect();
        let is_prefix = |length: &usize| {
            let is_end_of_root = |start| {
                self.root
                    .ends_with(PathBuf::from_iter(&parts[start..*length]))
            };
            *length <= 1 || is_end_of_root(0) || is_end_of_root(1)
        };
        let readings = (0..parts.len())
            .filter(is_prefix)
            .map(|length| PathBuf::from_iter(&parts[length..]));
        let known_part = |path: &PathBuf| {
            path.ancestors()
                .filter(|above| self.root.join(above).exists())
                .count()
        };
        let has_git_prefix = inside.starts_with("a") || inside.starts_with("b");
        let likelihood = |path: &PathBuf| {
            (
                self.exists(path),
                known_part(path),
                (path == inside) != has_git_prefix,
            )
        };
        let path = readings.rev().max_by_key(likelihood).ok_or_else(outside)?;
        // A link may lead outside, or to the file that NetRep knows by another name.
        let file = self.root.join(&path);
        let real = file.ancestors().find_map(|above| {
            let rest = file.strip_prefix(above).ok()?;
            Some(PathBuf::from_iter(
                above.canonicalize().ok()?.iter().chain(rest),
            ))
        });
        real.and_then(|real| Some(real.strip_prefix(&self.root).ok()?.into()))
            .ok_or_else(outside)
    }
}

fn does_not_apply(why: &str) -> Error {
    Error::new(
        format!("the patch does not apply: {why}"),
        "Check the tree without the patch, at the commit that the patch was made for.",
    )
}
