//! A folder that one job at a time turns into the tree of a commit.
//!
//! Workspaces outlive jobs, and unchanged files are not touched, so that the classes compiled for
//! one commit serve the next.

use super::store::{Store, WORKSPACES};
use crate::error::{IoContext, Result};
use crate::git::{Objects, Tree, path_of};
use crate::platform::procfs;
use crate::report::file;
use std::collections::BTreeMap;
use std::fs::{self, File, Permissions, TryLockError};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::{Component, Path, PathBuf};

/// Files that are added to a commit's tree, by path.
pub type Additions = BTreeMap<PathBuf, Vec<u8>>;

pub struct Workspace {
    pub tree: PathBuf,
    pub work_dir: PathBuf,
    _lock: File,
}

impl Workspace {
    /// Takes the first free one. Each machine has its own, so locks need not reach across machines.
    pub fn claim(store: &Store) -> Result<Self> {
        let host = procfs::host_name().replace(|c: char| !c.is_alphanumeric(), "-");
        let mut number = 0;
        loop {
            number += 1;
            let folder = (store.root.join(WORKSPACES)).join(format!("{host}-{number}"));
            let (tree, path) = (folder.join("tree"), folder.join("lock"));
            fs::create_dir_all(&tree).cannot("create the folder", &tree)?;
            let lock = File::create(&path).cannot("create", &path)?;
            match lock.try_lock() {
                Err(TryLockError::WouldBlock) => continue,
                locked => locked.map_err(Into::into).cannot("lock", &path)?,
            }
            return Ok(Self {
                tree,
                work_dir: folder.join("compiled"),
                _lock: lock,
            });
        }
    }

    /// Makes the folder hold exactly these files, and returns those that the repository lacks.
    pub fn lay_out(
        &self,
        tree: &Tree,
        additions: &Additions,
        objects: &mut Objects,
    ) -> Result<Vec<PathBuf>> {
        let wanted = |path: &Path| tree.contains_key(path) || additions.contains_key(path);
        self.prune(Path::new(""), tree, &wanted)?;
        let (mut missing, mut links) = (Vec::new(), Vec::new());
        for (path, blob) in tree.iter().filter(|(path, _)| stays_inside(path)) {
            match objects.read(&blob.id)? {
                _ if additions.contains_key(path) => {}
                Some(link) if blob.is_link() => links.push((path, link)),
                Some(object) => self.put(path, &object.bytes, blob.mode & 0o777)?,
                None => {
                    file::remove(&self.tree.join(path))?;
                    missing.push(path.clone());
                }
            }
        }
        for (path, content) in additions {
            self.put(path, content, 0o644)?;
        }
        // Links come last, and pruning removes them, so no file is ever written through one.
        for (path, link) in links {
            let path = self.make_room(path)?;
            symlink(path_of(&link.bytes), &path).cannot("create", &path)?;
        }
        Ok(missing)
    }

    /// Removes what earlier commits, builds and tests left, and the folders that this empties.
    fn prune(&self, folder: &Path, tree: &Tree, wanted: &dyn Fn(&Path) -> bool) -> Result<()> {
        let absolute = self.tree.join(folder);
        let scripts = ["build.gradle", "build.gradle.kts"];
        let is_gradle = (scripts.iter()).any(|script| tree.contains_key(&folder.join(script)));
        for entry in fs::read_dir(&absolute).cannot("read", &absolute)?.flatten() {
            let (name, path) = (entry.file_name(), folder.join(entry.file_name()));
            let kind = entry.file_type().cannot("read", &entry.path())?;
            // Gradle knows which of its outputs are stale. Maven keeps removed resources.
            let is_gradle_output = is_gradle && (name == "build" || name == ".gradle");
            if kind.is_dir() && !is_gradle_output {
                self.prune(&path, tree, wanted)?;
                let _ = fs::remove_dir(entry.path());
            } else if !(kind.is_dir() || (kind.is_file() && wanted(&path))) {
                file::remove(&entry.path())?;
            }
        }
        Ok(())
    }

    fn put(&self, path: &Path, content: &[u8], mode: u32) -> Result<()> {
        let absolute = self.tree.join(path);
        if !fs::read(&absolute).is_ok_and(|present| present == content) {
            fs::write(self.make_room(path)?, content).cannot("write", &absolute)?;
        }
        fs::set_permissions(&absolute, Permissions::from_mode(mode)).cannot("write", &absolute)
    }

    fn make_room(&self, path: &Path) -> Result<PathBuf> {
        let absolute = self.tree.join(path);
        let folder = absolute.parent().unwrap_or(&self.tree);
        fs::create_dir_all(folder).cannot("create the folder", folder)?;
        file::remove(&absolute)?;
        Ok(absolute)
    }
}

/// git refuses to check out any other path too.
pub fn stays_inside(path: &Path) -> bool {
    (path.components()).all(|part| matches!(part, Component::Normal(name) if name != ".git"))
}
