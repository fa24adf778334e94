//! Keeps the sources as they were compiled, since the user may go on editing them during a run.

use crate::error::{Error, Result};
use crate::folder::java_files;
use crate::project::description::Module;
use crate::source::Source;
use rustc_hash::FxHashMap;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::time::SystemTime;

/// A file's size and the time of its last change.
type Stamp = Option<(u64, SystemTime)>;

pub struct Originals(FxHashMap<PathBuf, (Stamp, OnceLock<Source>)>);

impl Originals {
    /// Notes the state of the modules' main sources. They are read only when they are needed.
    pub fn note(modules: &[Module]) -> Self {
        let files = modules
            .iter()
            .flat_map(|module| java_files(&module.sources));
        Self(
            files
                .map(|file| (file.clone(), (stamp(&file), OnceLock::new())))
                .collect(),
        )
    }

    pub fn read(&self, path: &Path, encoding: Option<&str>) -> Result<Source> {
        let known = self.0.get(path);
        if let Some(source) = known.and_then(|(_, source)| source.get()) {
            return Ok(source.clone());
        }
        let source = Source::read(path, encoding)?;
        match known {
            Some((noted, kept)) if *noted == stamp(path) => Ok(kept.get_or_init(|| source).clone()),
            _ => Err(Error::new(
                format!("{} changed after NetRep read it", path.display()),
                "Run the command again, and leave the file alone until it ends.",
            )),
        }
    }
}

fn stamp(path: &Path) -> Stamp {
    let metadata = path.metadata().ok()?;
    Some((metadata.len(), metadata.modified().ok()?))
}
