//! A commit's files with those of its submodules, from the clones that the repository has of them.

use crate::error::Result;
use crate::git::{Listing, Objects, Repository, path_of};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use walkdir::WalkDir;

pub struct Submodules<'a> {
    repository: &'a Repository,
    /// The folders of objects of the clones that were found so far.
    stores: Vec<PathBuf>,
    /// The submodules whose commit is in no clone.
    pub missing: BTreeSet<PathBuf>,
}

impl<'a> Submodules<'a> {
    pub fn of(repository: &'a Repository) -> Self {
        Self {
            repository,
            stores: Vec::new(),
            missing: BTreeSet::new(),
        }
    }

    /// The files at any depth, and the commit's own submodules.
    pub fn listing(&mut self, commit: &str) -> Result<Listing> {
        let mut all = self.repository.listing(commit, &[])?;
        let mut left = all.submodules.clone();
        while let Some((path, commit)) = left.pop() {
            self.find_clones(&path)?;
            if self.objects()?.read(&commit)?.is_none() {
                self.missing.insert(path);
                continue;
            }
            let inner = self.repository.listing(&commit, &self.stores)?;
            let files = inner.files.into_iter();
            (all.files).extend(files.map(|(file, blob)| (path.join(file), blob)));
            let nested = inner.submodules.into_iter();
            left.extend(nested.map(|(folder, commit)| (path.join(folder), commit)));
        }
        Ok(all)
    }

    /// Hands out the content of every file that was listed.
    pub fn objects(&self) -> Result<Objects> {
        self.repository.objects_with(&self.stores)
    }

    /// git keeps a clone under `modules`, by a name that may have changed since the commit, unless
    /// the folder was a repository before it became a submodule.
    fn find_clones(&mut self, submodule: &Path) -> Result<()> {
        let git_dir = &self.repository.git_dir;
        if self.stores.is_empty() {
            self.stores = stores_under(&git_dir.join("modules"));
            let question = ["rev-parse", "--path-format=absolute", "--git-common-dir"];
            let shared = path_of(self.repository.run(question)?.trim_ascii_end());
            if shared != *git_dir {
                self.stores.extend(stores_under(&shared.join("modules")));
            }
        }
        let in_place = git_dir.with_file_name(submodule).join(".git/objects");
        if in_place.is_dir() && !self.stores.contains(&in_place) {
            self.stores.push(in_place);
        }
        Ok(())
    }
}

fn stores_under(folder: &Path) -> Vec<PathBuf> {
    let mut stores = Vec::new();
    let mut entries = WalkDir::new(folder).sort_by_file_name().into_iter();
    while let Some(entry) = entries.next() {
        let Ok(entry) = entry else { continue };
        let is_named = entry.file_type().is_dir() && entry.file_name() == "objects";
        if is_named && entry.path().with_file_name("HEAD").is_file() {
            stores.push(entry.into_path());
            entries.skip_current_dir();
        }
    }
    stores
}
