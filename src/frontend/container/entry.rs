//! Where in its container a class file is.

use std::path::PathBuf;

/// One class file in a [`Container`](super::Container).
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Entry {
    /// Its path in the container without `.class`, which is usually the class's internal name.
    pub name: String,
    /// The module that it is in, for a runtime image.
    pub module: Option<String>,
    pub(super) location: Location,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Location {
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
