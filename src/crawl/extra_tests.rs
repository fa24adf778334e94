//! The tests that a user adds to commits: a folder for each, named by its id or a prefix of it.

use crate::error::{Error, IoContext, Result};
use sha2::{Digest, Sha256};
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use walkdir::WalkDir;

/// git's own shortest abbreviation.
const SHORTEST_PREFIX: usize = 4;

/// Each file's path inside the commit's folder, and its content.
pub fn of_commit(root: &Path, commit: &str) -> Result<Vec<(PathBuf, Vec<u8>)>> {
    let is_prefix = |name: &str| name.len() >= SHORTEST_PREFIX && commit.starts_with(name);
    let mut folders: Vec<_> = (fs::read_dir(root).cannot("read", root)?.flatten())
        .filter(|entry| is_prefix(&entry.file_name().to_string_lossy().to_lowercase()))
        .map(|entry| entry.path())
        .filter(|path| path.is_dir())
        .collect();
    folders.sort();
    let files: Result<Vec<_>> = folders.iter().map(|folder| files_in(folder)).collect();
    Ok(files?.concat())
}

/// Changes whenever a file under `root` does.
pub fn digest(root: &Path) -> Result<String> {
    fs::read_dir(root).cannot("read the extra tests in", root)?;
    let mut hash = Sha256::new();
    for (path, content) in files_in(root)? {
        hash.update(path.as_os_str().as_bytes());
        hash.update(Sha256::digest(content));
    }
    Ok(short_hex(&hash.finalize()))
}

pub fn short_hex(hash: &[u8]) -> String {
    hash.iter()
        .take(8)
        .map(|byte| format!("{byte:02x}"))
        .collect()
}

fn files_in(folder: &Path) -> Result<Vec<(PathBuf, Vec<u8>)>> {
    let mut files = Vec::new();
    for entry in WalkDir::new(folder).follow_links(true).sort_by_file_name() {
        let entry = entry.map_err(|error| {
            let cause = format!("cannot read the extra tests: {error}");
            Error::new(cause, "Check the folder given to --extra-tests.")
        })?;
        let path = entry.path();
        if let (true, Ok(inside)) = (entry.file_type().is_file(), path.strip_prefix(folder)) {
            files.push((inside.to_owned(), fs::read(path).cannot("read", path)?));
        }
    }
    Ok(files)
}
