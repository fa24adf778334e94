//! One request to a build tool, and the folder of code that the tool loads to answer it.

use crate::error::{IoContext, Result};
use crate::project::overrides::Overrides;
use sha2::{Digest, Sha256};
use std::fs;
use std::path::{Path, PathBuf};

pub struct Job<'a> {
    pub root: &'a Path,
    pub overrides: &'a Overrides,
    pub work_dir: &'a Path,
    /// Where the description is to be written.
    pub file: &'a Path,
}

impl Job<'_> {
    /// A folder of `files`, named by their content. It appears whole or not at all, so a later run
    /// can trust it.
    pub fn unpack(&self, files: &[(&str, &[u8])]) -> Result<PathBuf> {
        let mut hash = Sha256::new();
        files.iter().for_each(|(_, bytes)| hash.update(bytes));
        let key = hash.finalize()[..8]
            .iter()
            .fold(0, |key, &byte| key << 8 | u64::from(byte));
        let folder = self.work_dir.join(format!("describer-{key:016x}"));
        if !folder.is_dir() {
            let draft = tempfile::tempdir_in(self.work_dir).cannot("write in", self.work_dir)?;
            for (name, bytes) in files {
                let file = draft.path().join(name);
                let parent = file.parent().unwrap_or(draft.path());
                (fs::create_dir_all(parent).and_then(|()| fs::write(&file, bytes)))
                    .cannot("write", &file)?;
            }
            let moved = fs::rename(draft.path(), &folder);
            if !folder.is_dir() {
                moved.cannot("create", &folder)?;
            }
        }
        Ok(folder)
    }
}
