//! Says which folders a view shows in which way, and finds the usual ones on this machine.

use rustix::fs::{Access, access};
use rustix::process::{getegid, geteuid};
use serde::{Deserialize, Serialize};
use std::ffi::{CStr, OsStr};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::{env, mem, ptr};
use walkdir::WalkDir;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Means {
    /// A mount namespace with overlays, and a process namespace if the system allows that too.
    Overlay { own_processes: bool },
    /// A copy of the project, and the kernel refuses writes elsewhere.
    Landlock,
    /// A copy of the project, and nothing else.
    Copy,
}

/// All paths are canonical.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Plan {
    pub means: Means,
    /// The project's folders. Every means gives a worker its own.
    pub project: Vec<PathBuf>,
    /// Other names of those folders, through links, each with the folder.
    pub aliases: Vec<(PathBuf, PathBuf)>,
    pub temporary: Vec<PathBuf>,
    pub homes: Vec<PathBuf>,
    /// What tests really write to.
    pub writable: Vec<PathBuf>,
    /// NetRep's own folders, which it fills while workers run. They are shown live, and read-only.
    pub live: Vec<PathBuf>,
    /// Class folders among those, which become private once they are filled.
    pub class_folders: Vec<PathBuf>,
    /// See [`foreign_entries`].
    pub foreign: Vec<PathBuf>,
    /// Where workers keep their layers and copies.
    pub store: PathBuf,
}

pub fn temporary_folders() -> Vec<PathBuf> {
    let usual = ["/tmp", "/var/tmp", "/dev/shm"].map(PathBuf::from);
    usual.into_iter().chain([env::temp_dir()]).collect()
}

/// `HOME`, and the account's home, which is the one that Java takes.
pub fn homes() -> Vec<PathBuf> {
    let variable = env::var_os("HOME").map(PathBuf::from);
    variable.into_iter().chain(account_home()).collect()
}

fn account_home() -> Option<PathBuf> {
    let (mut text, mut found) = (vec![0; 1 << 14], ptr::null_mut());
    // SAFETY: an all-zero `passwd` is valid, and the entry's strings point into `text`.
    unsafe {
        let mut entry: libc::passwd = mem::zeroed();
        let (user, size) = (libc::geteuid(), text.len());
        libc::getpwuid_r(
            user,
            &raw mut entry,
            text.as_mut_ptr(),
            size,
            &raw mut found,
        );
        let home = CStr::from_ptr(found.as_ref()?.pw_dir.as_ref()?);
        Some(OsStr::from_bytes(home.to_bytes()).into())
    }
}

/// Whether this process could write the path, or create it.
pub fn may_write(path: &Path) -> bool {
    let existing = path.ancestors().find(|path| path.exists());
    existing.is_some_and(|path| access(path, Access::WRITE_OK).is_ok())
}

/// What this user may write in a folder although it has another owner or group, parents first.
///
/// An overlay in a user namespace cannot copy those when they are written, so they are copied ahead.
/// That is paid for by each worker, and so large files and the rest of a large tree are left out.
pub fn foreign_entries(folder: &Path, passed_over: &[PathBuf]) -> Vec<PathBuf> {
    const MOST_ENTRIES: usize = 4000;
    const MOST_BYTES: u64 = 16 << 20;
    let (user, group) = (geteuid().as_raw(), getegid().as_raw());
    if user == 0 {
        return Vec::new();
    }
    let walk = WalkDir::new(folder).min_depth(1).sort_by_file_name();
    let walk = walk.into_iter().filter_entry(|entry| {
        entry.file_name() != ".git" && !passed_over.iter().any(|path| path == entry.path())
    });
    let (mut folders, mut files, mut bytes) = (Vec::new(), Vec::new(), 0);
    for entry in walk.flatten() {
        let Ok(data) = entry.path().symlink_metadata() else {
            continue;
        };
        let is_foreign = (data.uid(), data.gid()) != (user, group);
        if !is_foreign || entry.path().to_str().is_none() || !may_write(entry.path()) {
            continue;
        }
        if data.is_dir() {
            folders.push(entry.into_path());
        } else if data.is_file() && bytes + data.len() <= MOST_BYTES {
            bytes += data.len();
            files.push(entry.into_path());
        }
    }
    folders
        .into_iter()
        .chain(files)
        .take(MOST_ENTRIES)
        .collect()
}
