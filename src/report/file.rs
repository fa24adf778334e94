//! Writes files whole or not at all.

use crate::error::{IoContext, Result};
use std::fs::{self, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use tempfile::{Builder, NamedTempFile};

/// Replaces `path`, so that a crash or a full disk leaves either the old content or the new.
pub fn write(path: &Path, bytes: impl AsRef<[u8]>) -> Result<()> {
    let staged = stage(path, bytes.as_ref()).cannot("write", path)?;
    let persisted = staged.persist(path).map_err(|error| error.error);
    persisted.map(drop).cannot("write", path)
}

/// Puts `bytes` on the disk beside `path`, ready to be renamed onto it.
pub fn stage(path: &Path, bytes: &[u8]) -> io::Result<NamedTempFile> {
    let folder = path.parent().unwrap_or(Path::new("."));
    let mut staged = Builder::new()
        .prefix(".netrep-")
        .permissions(Permissions::from_mode(0o666))
        .tempfile_in(folder)?;
    staged.as_file_mut().write_all(bytes)?;
    staged.as_file().sync_all()?;
    Ok(staged)
}

/// Removes a file or a folder, if it is there.
pub fn remove(path: &Path) -> Result<()> {
    let removed = match fs::symlink_metadata(path) {
        Ok(metadata) if metadata.is_dir() => fs::remove_dir_all(path),
        _ => fs::remove_file(path),
    };
    match removed {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
        other => other.cannot("remove", path),
    }
}
