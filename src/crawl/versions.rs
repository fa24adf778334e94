//! The two trees of a fix commit, which differ in their main code alone.

use super::history::Commit;
use super::layout::Layout;
use super::plan::Plan;
use super::stand_in::Past;
use super::submodules::Submodules;
use super::workspace::{Additions, Workspace, stays_inside};
use super::{extra_tests, tokens};
use crate::error::Result;
use crate::git::{Objects, Repository, Tree};
use crate::outcome::Patch;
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
    /// The files of main code in which the two differ, in submodules too.
    changed: Vec<PathBuf>,
    submodules: Vec<PathBuf>,
    missing_submodules: BTreeSet<PathBuf>,
}

impl<'a> Versions<'a> {
    pub fn read(
        plan: &Plan,
        repository: &'a Repository,
        commit: &'a Commit,
        parent: &'a str,
    ) -> Result<Self> {
        let layout = plan.settings.layout();
        let mut submodules = Submodules::of(repository);
        let (before, after) = (submodules.listing(parent)?, submodules.listing(&commit.id)?);
        let (before, fixed) = (before.files, after.files);
        let paths: BTreeSet<_> = before.keys().chain(fixed.keys()).collect();
        let is_known = |path: &Path| !submodules.missing.iter().any(|it| path.starts_with(it));
        let changed: Vec<PathBuf> = (paths.into_iter())
            .filter(|path| before.get(*path) != fixed.get(*path))
            .filter(|path| layout.belongs_to_main_code(path) && is_known(path))
            .cloned()
            .collect();
        let mut buggy = fixed.clone();
        for path in &changed {
            buggy.remove(path);
            buggy.extend(before.get(path).map(|blob| (path.clone(), blob.clone())));
        }
        let mut versions = Self {
            repository,
            commit,
            parent,
            layout,
            objects: submodules.objects()?,
            buggy,
            fixed,
            extra_tests: Additions::new(),
            changed,
            submodules: after.submodules.into_iter().map(|(path, _)| path).collect(),
            missing_submodules: submodules.missing,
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

    /// The files that [`Self::lay_out`] writes.
    pub fn files(&self, version: Version) -> Vec<&Path> {
        let tree = match version {
            Version::Buggy => &self.buggy,
            Version::Fixed => &self.fixed,
        };
        let files = tree.keys().chain(self.extra_tests.keys());
        (files
            .map(PathBuf::as_path)
            .filter(|path| stays_inside(path)))
        .collect()
    }

    pub fn past(&self) -> Result<Past> {
        Past::up_to(self.parent, self.repository)
    }

    pub fn warnings(&self) -> Vec<String> {
        let warning = |path: &PathBuf| {
            format!(
                "the repository lacks a commit of the submodule {}: \
                 run `git submodule update --init --recursive` in it",
                path.display()
            )
        };
        self.missing_submodules.iter().map(warning).collect()
    }

    /// The test classes that are extra, that the commit changes, or that name a class it changes.
    pub fn related_tests(&mut self) -> Result<Vec<String>> {
        let changed = Vec::from_iter(self.changed_sources().map(|it| class_name(it).to_owned()));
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
        // Of a submodule, git can only show that it moves on.
        let mut paths: Vec<_> = (self.changed.iter())
            .map(|path| (self.submodules.iter().find(|it| path.starts_with(it))).unwrap_or(path))
            .map(|path| path.as_os_str())
            .collect();
        paths.dedup();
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
        for path in Vec::from_iter(self.changed_sources().map(Path::to_owned)) {
            let content = self.objects.content(self.buggy.get(&path))?;
            patched.insert(path, content);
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

    pub fn changed_sources(&self) -> impl Iterator<Item = &Path> {
        let paths = self.changed.iter().map(PathBuf::as_path);
        paths.filter(|path| self.layout.is_main_source(path))
    }
}

fn class_name(source: &Path) -> &OsStr {
    source.file_stem().unwrap_or_default()
}
