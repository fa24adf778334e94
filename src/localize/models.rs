//! The class files of the models: those inside the binary, and the user's own.

use crate::error::{IoContext, Result};
use crate::ir::ClassName;
use std::fs;
use std::path::Path;
use walkdir::WalkDir;

static SHIPPED: &[(&str, &[u8])] = &include!(concat!(env!("OUT_DIR"), "/models.rs"));

/// Writes the shipped models into a folder, as a classpath entry.
pub fn unpack(folder: &Path) -> Result<()> {
    for (name, bytes) in SHIPPED {
        let path = folder.join(name);
        let parent = path.parent().unwrap_or(folder);
        fs::create_dir_all(parent).cannot("create", parent)?;
        fs::write(&path, bytes).cannot("write", &path)?;
    }
    Ok(())
}

pub(super) fn classes_in(folder: &Path) -> Vec<ClassName> {
    let files = WalkDir::new(folder).sort_by_file_name().into_iter();
    let name = |entry: walkdir::DirEntry| {
        let relative = entry.path().strip_prefix(folder).ok()?.to_str()?;
        Some(ClassName::new(relative.strip_suffix(".class")?))
    };
    files.flatten().filter_map(name).collect()
}
