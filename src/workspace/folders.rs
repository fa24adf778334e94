//! Folders under the work directory that several runs can share, and that no killed run leaves for good.
//!
//! A run holds a shared lock on each folder that it uses. One that nobody holds may be removed.

use crate::error::{IoContext, Result};
use crate::platform::tree;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use tempfile::TempDir;

const SCRATCH_PREFIX: &str = "run-";

/// Keeps [`sweep`] away from a folder.
pub struct Lease(#[expect(dead_code, reason = "held for its lock")] File);

pub fn lease(folder: &Path) -> Option<Lease> {
    let handle = File::open(folder).ok()?;
    // A file system without locks gives no protection, and no sweeping either.
    let _ = handle.lock_shared();
    folder.is_dir().then_some(Lease(handle))
}

/// Removes the folders in `parent` that begin with `prefix` and are not in use.
pub fn sweep(parent: &Path, prefix: &str) {
    for entry in fs::read_dir(parent).into_iter().flatten().flatten() {
        if entry.file_name().to_string_lossy().starts_with(prefix)
            && let Ok(handle) = File::open(entry.path())
            && handle.try_lock().is_ok()
        {
            let _ = tree::remove(&entry.path());
        }
    }
}

/// This run's temporary files.
pub struct Scratch {
    folder: TempDir,
    _lease: Option<Lease>,
}

impl Drop for Scratch {
    /// Tests may have left folders that are closed even to their owner.
    fn drop(&mut self) {
        let _ = tree::remove(self.path());
    }
}

impl Scratch {
    pub fn create(work_dir: &Path) -> Result<Self> {
        fs::create_dir_all(work_dir).cannot("create", work_dir)?;
        // Held until the new folder is leased, so that another run cannot sweep it first.
        let gate = File::open(work_dir).cannot("open", work_dir)?;
        let _ = gate.lock();
        sweep(work_dir, SCRATCH_PREFIX);
        let folder = tempfile::Builder::new()
            .prefix(SCRATCH_PREFIX)
            .tempdir_in(work_dir);
        let folder = folder.cannot("write in", work_dir)?;
        Ok(Self {
            _lease: lease(folder.path()),
            folder,
        })
    }

    pub fn path(&self) -> &Path {
        self.folder.path()
    }

    pub fn new_folder(&self) -> Result<PathBuf> {
        Ok(TempDir::new_in(self.path())
            .cannot("write in", self.path())?
            .keep())
    }
}
