//! Writes a patch into the sources: every file or none.

use crate::error::{Error, IoContext, Result};
use crate::outcome::FileChange;
use crate::report::file;
use std::fs::{self, File, Metadata};
use std::io;
use std::os::unix::fs::{MetadataExt, fchown};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

/// One file's new content and a copy of its old one, both on the disk beside it.
struct Staged {
    path: PathBuf,
    new: NamedTempFile,
    old: NamedTempFile,
}

/// All that needs disk space happens before the first source changes; after that come only renames.
pub fn apply(root: &Path, changes: &[FileChange]) -> Result<()> {
    // Two runs must not both find a file unchanged. Not every file system has locks.
    let _turn = File::open(root).inspect(|folder| drop(folder.lock()));
    let staged: Vec<_> = (changes.iter())
        .map(|change| stage(root, change))
        .collect::<Result<_>>()?;
    for (change, staged) in changes.iter().zip(&staged) {
        if fs::read(&staged.path).cannot("read", &staged.path)? != change.before {
            return Err(Error::new(
                format!("{} changed after NetRep read it", change.file),
                "Run the command again, and leave the file alone until it ends.",
            ));
        }
    }
    swap(staged)
}

fn stage(root: &Path, change: &FileChange) -> Result<Staged> {
    let named = root.join(&change.file);
    // Renaming onto a symbolic link would replace the link, not the source.
    let path = named.canonicalize().cannot("find", &named)?;
    let metadata = fs::metadata(&path).cannot("read", &path)?;
    let copy = |bytes| like(&metadata, &path, bytes).cannot("write", &path);
    Ok(Staged {
        new: copy(&change.after)?,
        old: copy(&change.before)?,
        path,
    })
}

fn like(original: &Metadata, path: &Path, bytes: &[u8]) -> io::Result<NamedTempFile> {
    let copy = file::stage(path, bytes)?;
    // Only root may give a file away, but a member of the group can keep the group.
    let _ = fchown(&copy, Some(original.uid()), Some(original.gid()))
        .or_else(|_| fchown(&copy, None, Some(original.gid())));
    copy.as_file().set_permissions(original.permissions())?;
    Ok(copy)
}

fn swap(staged: Vec<Staged>) -> Result<()> {
    let mut swapped = Vec::new();
    for Staged { path, new, old } in staged {
        if let Err(failure) = new.persist(&path) {
            return Err(undo(swapped, Error::io("replace", &path, &failure.error)));
        }
        swapped.push((path, old));
    }
    Ok(())
}

fn undo(swapped: Vec<(PathBuf, NamedTempFile)>, mut error: Error) -> Error {
    for (path, old) in swapped {
        if let Err(mut failure) = old.persist(&path) {
            failure.file.disable_cleanup(true);
            let (path, copy) = (path.display(), failure.file.path().display());
            error.cause += &format!("\n{path} stays patched; its old content is in {copy}");
        }
    }
    error
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::os::unix::fs::{PermissionsExt, symlink};

    fn changes(root: &Path, names: &[&str]) -> Vec<FileChange> {
        let change = |name: &&str| {
            fs::write(root.join(name), "old").unwrap();
            FileChange {
                file: (*name).into(),
                replacements: Vec::new(),
                before: b"old".into(),
                after: b"new".into(),
            }
        };
        names.iter().map(change).collect()
    }

    /// Every entry of the folder, so that a temporary file left behind shows.
    fn contents(root: &Path) -> Vec<String> {
        let describe = |entry: fs::DirEntry| {
            let text = fs::read_to_string(entry.path()).unwrap_or_default();
            format!("{}={text}", entry.file_name().display())
        };
        let entries = fs::read_dir(root).unwrap().flatten();
        let mut entries: Vec<_> = entries.map(describe).collect();
        entries.sort();
        entries
    }

    #[test]
    fn keeps_permissions_and_symbolic_links() {
        let folder = tempfile::tempdir().unwrap();
        let root = folder.path();
        symlink("Real", root.join("Link")).unwrap();
        let changes = changes(root, &["A", "Link"]);
        fs::set_permissions(root.join("A"), fs::Permissions::from_mode(0o751)).unwrap();
        apply(root, &changes).unwrap();
        assert_eq!(contents(root), ["A=new", "Link=new", "Real=new"]);
        assert!(root.join("Link").is_symlink());
        assert_eq!(fs::metadata(root.join("A")).unwrap().mode() & 0o777, 0o751);
    }

    #[test]
    fn one_edited_file_stops_all() {
        let folder = tempfile::tempdir().unwrap();
        let root = folder.path();
        let changes = changes(root, &["A", "B"]);
        fs::write(root.join("B"), "mine").unwrap();
        let error = apply(root, &changes).unwrap_err();
        assert_eq!(error.cause, "B changed after NetRep read it");
        assert_eq!(contents(root), ["A=old", "B=mine"]);
    }

    #[test]
    fn a_failed_rename_undoes_the_earlier_ones() {
        let folder = tempfile::tempdir().unwrap();
        let root = folder.path();
        let changes = changes(root, &["A", "B"]);
        let staged = changes.iter().map(|change| stage(root, change).unwrap());
        let staged = staged.collect();
        fs::remove_file(root.join("B")).unwrap();
        fs::create_dir(root.join("B")).unwrap();
        let error = swap(staged).unwrap_err();
        assert!(error.cause.starts_with("cannot replace"), "{error}");
        assert_eq!(contents(root), ["A=old", "B="]);
    }
}
