//! The places that hold class files.

mod archive;
mod folder;
mod image;

use super::{ClassFile, Malformed, limits};
use crate::error::{Error, IoContext, Result};
use archive::Archive;
use image::Image;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

const REBUILD: &str = "Build or download it again.";

/// A class file, a folder, a jar, a jmod or a JDK's runtime image.
pub struct Container {
    path: PathBuf,
    kind: Kind,
}

enum Kind {
    Class,
    Folder,
    Archive(Archive),
    Image(Image),
}

/// One class file in a [`Container`].
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Entry {
    /// Its path in the container without `.class`, which is usually the class's internal name.
    pub name: String,
    /// The module that it is in, for a runtime image.
    pub module: Option<String>,
    location: Location,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Location {
    File(PathBuf),
    /// The container finds it by the entry's name.
    Packed,
}

impl Entry {
    /// Whether it is in an archive or an image, rather than a file of its own.
    pub fn is_packed(&self) -> bool {
        self.location == Location::Packed
    }
}

impl Container {
    /// A JDK's home stands for its runtime image. `release` is the Java version for which the
    /// classes of a multi-release jar are chosen.
    pub fn open(path: &Path, release: u32) -> Result<Self> {
        let image = path.join("lib/modules");
        if image.is_file() && path.join("release").is_file() {
            return Self::open(&image, release);
        }
        let kind = if path.metadata().cannot("read", path)?.is_dir() {
            Kind::Folder
        } else if path.extension().is_some_and(|end| end == "class") {
            Kind::Class
        } else {
            let file = open_regular(path).cannot("read", path)?;
            if image::is_image(&file) {
                Kind::Image(Image::open(file).map_err(|why| damaged(path, "runtime image", &why))?)
            } else {
                Kind::Archive(Archive::open(file, path, release)?)
            }
        };
        let path = path.into();
        Ok(Self { path, kind })
    }

    /// All its classes, by name. Module descriptors are not classes.
    pub fn entries(&self) -> Result<Vec<Entry>> {
        let packed = |name: &str, module: Option<&str>| Entry {
            name: name.into(),
            module: module.map(Into::into),
            location: Location::Packed,
        };
        let mut entries = match &self.kind {
            Kind::Class => {
                let name = Path::new(self.path.file_name().unwrap_or_default());
                vec![folder::entry(name, self.path.clone())]
            }
            Kind::Folder => folder::entries(&self.path)?,
            Kind::Archive(archive) => archive.names().map(|name| packed(name, None)).collect(),
            Kind::Image(image) => {
                let classes = image.classes();
                classes
                    .map(|(name, module)| packed(name, Some(module)))
                    .collect()
            }
        };
        entries.retain(|entry| entry.name.rsplit('/').next() != Some("module-info"));
        entries.sort_unstable();
        Ok(entries)
    }

    pub fn load(&self, entry: &Entry) -> Result<ClassFile> {
        match &entry.location {
            Location::File(path) => parse(open_regular(path).and_then(read_class), path),
            Location::Packed => self.find(&entry.name).unwrap_or_else(|| {
                Err(Error::internal(
                    "an entry was loaded from another container",
                ))
            }),
        }
    }

    pub(super) fn contains(&self, name: &str) -> bool {
        match &self.kind {
            Kind::Class => false,
            Kind::Folder => self.path.join(format!("{name}.class")).is_file(),
            Kind::Archive(archive) => archive.contains(name),
            Kind::Image(image) => image.contains(name),
        }
    }

    /// The class with this internal name, if the container has it where a class loader looks.
    pub(super) fn find(&self, name: &str) -> Option<Result<ClassFile>> {
        let path = || self.path.join(format!("{name}.class"));
        let bytes = match &self.kind {
            Kind::Class => return None,
            Kind::Folder => read_class(open_regular(&path()).ok()?),
            Kind::Archive(archive) => archive.read(name)?,
            Kind::Image(image) => image.read(name)?,
        };
        Some(parse(bytes, &path()))
    }
}

/// Opening a pipe or a device could block for ever.
fn open_regular(path: &Path) -> io::Result<File> {
    if !path.metadata()?.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    File::open(path)
}

fn read_class(file: File) -> io::Result<Vec<u8>> {
    let size = file.metadata()?.len();
    read_sized(file, size)
}

/// Reads a class that claims to have `size` bytes, and no more of it than that.
fn read_sized(source: impl Read, size: u64) -> io::Result<Vec<u8>> {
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

fn parse(bytes: io::Result<Vec<u8>>, path: &Path) -> Result<ClassFile> {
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

fn damaged(path: &Path, what: &str, why: &dyn std::fmt::Display) -> Error {
    let cause = format!("{} is not a valid {what}: {why}", path.display());
    Error::new(cause, REBUILD)
}
