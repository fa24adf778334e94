//! The two trees of a fix commit, which differ in their main code alone.

use super::git::{Objects, Repository, Tree};
use super::history::Commit;
use super::layout::Layout;
use super::plan::Plan;
use super::workspace::{Additions, Workspace};
use super::{extra_tests, tokens};
use crate::error::Result;
use crate::repair::Patch;
use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

#[derive(Clone, Copy)]
pub enum Version {
    /// The parent's main code, with the commit's tests, libraries and build files.
    Buggy,
    Fixed,
}

pub struct Versions<'a> {
    repository: &'a Repository,
    commit: &'a Commit,
    parent: &'a str,
    layout: Layout,
    objects: Objects,
    buggy: Tree,
    fixed: Tree,
    extra_tests: Additions,
}

impl<'a> Versions<'a> {
    pub fn read(
        plan: &Plan,
        repository: &'a Repository,
        commit: &'a Commit,
        parent: &'a str,
    ) -> Result<Self> {
        let layout = plan.settings.layout();
        let fixed = repository.tree(&commit.id)?;
        let mut buggy = fixed.clone();
        for change in &commit.changes {
            if layout.belongs_to_main_code(&change.path) {
                buggy.remove(&change.path);
                buggy.extend(
                    change
                        .before
                        .clone()
                        .map(|blob| (change.path.clone(), blob)),
                );
            }
        }
        let mut versions = Self {
            repository,
            commit,
            parent,
            layout,
            objects: repository.objects()?,
            buggy,
            fixed,
            extra_tests: Additions::new(),
        };
        if let Some(folder) = &plan.extra_tests {
            versions.add_tests(folder, &plan.settings.project_dir)?;
        }
        Ok(versions)
    }

    /// A commit's folder holds packages, or else paths from the project's top, like `src/test/java`.
    fn add_tests(&mut self, folder: &Path, project_dir: &Path) -> Result<()> {
        let files: Vec<_> = self.fixed.keys().map(PathBuf::as_path).collect();
        let changed = self.changed_sources().next().unwrap_or(Path::new(""));
        let root = self.layout.test_root(changed, &files);
        for (path, content) in extra_tests::of_commit(folder, &self.commit.id)? {
            let from_top = path.ancestors().any(|up| up.ends_with("src/test"));
            let base = if from_top { project_dir } else { &root };
            self.extra_tests.insert(base.join(path), content);
        }
        Ok(())
    }

    /// Returns the files whose content the repository lacks.
    pub fn lay_out(&mut self, version: Version, workspace: &Workspace) -> Result<Vec<PathBuf>> {
        let tree = match version {
            Version::Buggy => &self.buggy,
            Version::Fixed => &self.fixed,
        };
        workspace.lay_out(tree, &self.extra_tests, &mut self.objects)
    }

    /// The test classes that are extra, that the commit changes, or that name a class it changes.
    pub fn related_tests(&mut self) -> Result<Vec<String>> {
        let changed: Vec<_> = self.changed_sources().map(class_name).collect();
        let changed: Vec<_> = changed.iter().map(|name| name.as_bytes()).collect();
        let mut related: BTreeSet<&Path> = self.extra_tests.keys().map(PathBuf::as_path).collect();
        let written = (self.commit.changes.iter()).filter(|change| change.after.is_some());
        related.extend(written.map(|change| change.path.as_path()));
        for (path, blob) in &self.fixed {
            if self.layout.is_test_source(path)
                && tokens::mentions(&self.objects.content(Some(blob))?, &changed)
            {
                related.insert(path);
            }
        }
        related.retain(|path| self.layout.is_test_source(path));
        let name = |path| class_name(path).to_string_lossy().into_owned();
        Ok(related.into_iter().map(name).collect())
    }

    /// What the commit does to the main code.
    pub fn real_diff(&self) -> Result<Vec<u8>> {
        let paths: Vec<_> = (self.commit.changes.iter())
            .filter(|change| self.layout.belongs_to_main_code(&change.path))
            .map(|change| change.path.as_os_str())
            .collect();
        let (parent, commit) = (self.parent, self.commit.id.as_str());
        let command = [
            "--literal-pathspecs",
            "diff-tree",
            "-p",
            parent,
            commit,
            "--",
        ];
        let diff = |paths| (self.repository).run([&command.map(OsStr::new)[..], paths].concat());
        let diffs: Result<Vec<_>> = paths.chunks(500).map(diff).collect();
        Ok(diffs?.concat())
    }

    /// Whether the patch, whose files are named from `root`, gives the fixed sources' tokens.
    pub fn is_the_real_fix(&mut self, patch: &Patch, root: &Path) -> Result<bool> {
        let mut patched = BTreeMap::new();
        for path in self.changed_sources().collect::<Vec<_>>() {
            patched.insert(path.to_owned(), self.objects.content(self.buggy.get(path))?);
        }
        let ours = patch.files.iter();
        patched.extend(ours.map(|change| (root.join(&change.file), change.after.clone())));
        for (path, ours) in patched {
            if !tokens::same_code(&ours, &self.objects.content(self.fixed.get(&path))?) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub fn changed_sources(&self) -> impl Iterator<Item = &'a Path> + use<'a, '_> {
        let paths = self
            .commit
            .changes
            .iter()
            .map(|change| change.path.as_path());
        paths.filter(|path| self.layout.is_main_source(path))
    }
}

fn class_name(source: &Path) -> &OsStr {
    source.file_stem().unwrap_or_default()
}
