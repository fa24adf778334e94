//! Lists the files of one kind below a folder.

use std::path::{Path, PathBuf};
use walkdir::{DirEntry, WalkDir};

/// In a fixed order, and through symbolic links. What cannot be read is passed over.
pub fn files_in<'a>(folder: &Path, extension: &'a str) -> impl Iterator<Item = PathBuf> + use<'a> {
    let walk = WalkDir::new(folder).follow_links(true).sort_by_file_name();
    (walk.into_iter().flatten())
        .filter(|entry| entry.file_type().is_file())
        .map(DirEntry::into_path)
        .filter(move |path| path.extension().is_some_and(|end| end == extension))
}
