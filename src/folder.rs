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

/// The Java sources below the roots.
pub(crate) fn java_files(roots: &[PathBuf]) -> Vec<PathBuf> {
    let files = roots.iter().flat_map(|root| files_in(root, "java"));
    // Everything runs on the class path.
    files
        .filter(|file| !file.ends_with("module-info.java"))
        .collect()
}

/// Whether the file can be read and has these bytes in it.
pub(crate) fn holds(file: &Path, part: &[u8]) -> bool {
    fs::read(file).is_ok_and(|bytes| bytes.windows(part.len()).any(|window| window == part))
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
