//! Lists and copies the files below a folder.

use std::path::{Path, PathBuf};
use std::{fs, io};
use walkdir::{DirEntry, WalkDir};

/// In a fixed order, and through symbolic links. What cannot be read is passed over.
pub fn files_under(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let walk = WalkDir::new(folder).follow_links(true).sort_by_file_name();
    (walk.into_iter().flatten())
        .filter(|entry| entry.file_type().is_file())
        .map(DirEntry::into_path)
}

/// Those of [`files_under`] that have an extension.
pub fn files_in<'a>(folder: &Path, extension: &'a str) -> impl Iterator<Item = PathBuf> + use<'a> {
    files_under(folder).filter(move |path| path.extension().is_some_and(|end| end == extension))
}

/// Makes the folders of one tree in another, and has `place` put each file there.
pub fn mirror(
    from: &Path,
    to: &Path,
    place: impl Fn(&Path, &Path) -> io::Result<()>,
) -> io::Result<()> {
    for entry in WalkDir::new(from) {
        let entry = entry?;
        let target = to.join(entry.path().strip_prefix(from).map_err(io::Error::other)?);
        if entry.file_type().is_dir() {
            fs::create_dir_all(target)?;
        } else {
            place(entry.path(), &target)?;
        }
    }
    Ok(())
}
