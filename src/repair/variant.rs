//! The project with some files changed, compiled into folders that go in front of its classes.

use super::workspace::{FileId, Workspace};
use crate::error::Result;
use crate::source::Source;
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

#[derive(Debug, Clone, Default)]
pub struct Variant {
    pub files: BTreeMap<FileId, Arc<Source>>,
    /// The names of changed constants, which javac has copied into the classes that use them.
    pub constants: Vec<String>,
    pub overlay: Vec<PathBuf>,
}

impl Variant {
    pub fn source(&self, workspace: &Workspace<'_>, file: FileId) -> Result<Arc<Source>> {
        self.files
            .get(&file)
            .cloned()
            .map_or_else(|| workspace.read(file).map(Arc::new), Ok)
    }
}
