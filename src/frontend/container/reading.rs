//! Reads one class file within the limits, and says what is wrong with one that cannot be read.

use crate::error::{Error, Result};
use crate::frontend::{ClassFile, Malformed, limits};
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

const REBUILD: &str = "Build or download it again.";

/// Opening a pipe or a device could block for ever.
pub(super) fn open_regular(path: &Path) -> io::Result<File> {
    if !path.metadata()?.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    File::open(path)
}

pub(super) fn read_class(file: File) -> io::Result<Vec<u8>> {
    let size = file.metadata()?.len();
    read_sized(file, size)
}

/// Reads a class that claims to have `size` bytes, and no more of it than that.
pub(super) fn read_sized(source: impl Read, size: u64) -> io::Result<Vec<u8>> {
    if size > limits::CLASS_SIZE {
        return Err(io::ErrorKind::FileTooLarge.into());
    }
    let mut bytes = Vec::with_capacity(size as usize + 1);
    source.take(size + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 != size {
        let why = "its size is not the recorded one";
        return Err(io::Error::new(io::ErrorKind::InvalidData, why));
    }
    Ok(bytes)
}

pub(super) fn parse(bytes: io::Result<Vec<u8>>, path: &Path) -> Result<ClassFile> {
    use io::ErrorKind::{FileTooLarge, InvalidData, InvalidInput, UnexpectedEof};
    let bytes = bytes.map_err(|error| match error.kind() {
        FileTooLarge => Error::new(
            format!(
                "{} is larger than the limit of {} MiB for a class",
                path.display(),
                limits::CLASS_SIZE >> 20
            ),
            "Check that it is a class file, or leave it out.",
        ),
        InvalidData | InvalidInput | UnexpectedEof => damaged(path, "class file", &error),
        _ => Error::io("read", path, &error),
    })?;
    ClassFile::parse(bytes).map_err(|why: Malformed| damaged(path, "class file", &why))
}

pub(super) fn damaged(path: &Path, what: &str, why: &dyn std::fmt::Display) -> Error {
    let cause = format!("{} is not a valid {what}: {why}", path.display());
    Error::new(cause, REBUILD)
}
