//! The places that hold class files.

mod archive;
mod entry;
mod folder;
mod image;
mod reading;

pub use entry::Entry;

use super::ClassFile;
use crate::error::{Error, IoContext, Result};
use archive::Archive;
use entry::Location;
use image::Image;
use reading::{damaged, open_regular, parse, read_class};
use std::path::{Path, PathBuf};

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
