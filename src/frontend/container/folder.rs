//! Lists the class files under a folder.

use super::entry::{Entry, Location};
use crate::error::{Error, Result};
use crate::frontend::limits::FOLDER_DEPTH;
use std::path::{Path, PathBuf};
use walkdir::WalkDir;

pub(super) fn entries(root: &Path) -> Result<Vec<Entry>> {
    let mut entries = Vec::new();
    for found in WalkDir::new(root).follow_links(true) {
        let found = match found {
            Ok(found) => found,
            Err(error) => {
                let path = error.path().unwrap_or(root);
                match error.io_error() {
                    Some(cause) if !path.is_symlink() => {
                        return Err(Error::io("read", path, cause));
                    }
                    // A link that dangles or leads back up hides no class.
                    _ => continue,
                }
            }
        };
        if found.depth() > FOLDER_DEPTH {
            let root = root.display();
            return Err(Error::new(
                format!("the folders under {root} nest deeper than the limit of {FOLDER_DEPTH}"),
                "Name the folder that holds the classes.",
            ));
        }
        let path = found.path();
        if found.file_type().is_file() && path.extension().is_some_and(|end| end == "class") {
            entries.push(entry(path.strip_prefix(root).unwrap_or(path), path.into()));
        }
    }
    Ok(entries)
}

pub(super) fn entry(relative: &Path, path: PathBuf) -> Entry {
    Entry {
        name: relative.with_extension("").to_string_lossy().into_owned(),
        module: None,
        location: Location::File(path),
    }
}
