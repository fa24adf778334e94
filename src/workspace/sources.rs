//! The main source files that may be patched, and which class comes from which.

use super::originals::Originals;
use crate::error::Result;
use crate::folder::java_files;
use crate::project::description::Module;
use crate::source::Source;
use rustc_hash::FxHashMap;
use std::path::{Path, PathBuf};

/// A main source file that may be patched.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(usize);

pub struct Sources {
    pub root: PathBuf,
    /// With `classes` and `test_classes` filled in.
    pub modules: Vec<Module>,
    /// The sources that did not compile.
    pub left_out: Vec<PathBuf>,
    files: Vec<(usize, PathBuf)>,
    by_name: FxHashMap<String, Vec<FileId>>,
    originals: Originals,
}

impl Sources {
    pub(super) fn index(
        root: &Path,
        modules: Vec<Module>,
        originals: Originals,
        left_out: Vec<PathBuf>,
    ) -> Self {
        let (mut files, mut by_name) = (Vec::new(), FxHashMap::<_, Vec<_>>::default());
        for (index, module) in modules.iter().enumerate() {
            let is_generated = |file: &PathBuf| {
                (module.generated_sources.iter()).any(|root| file.starts_with(root))
            };
            for file in java_files(&module.sources) {
                if !is_generated(&file) && !left_out.contains(&file) {
                    let name = file.file_name().unwrap_or_default().to_string_lossy();
                    by_name
                        .entry(name.into())
                        .or_default()
                        .push(FileId(files.len()));
                    files.push((index, file));
                }
            }
        }
        Self {
            root: root.into(),
            modules,
            left_out,
            files,
            by_name,
            originals,
        }
    }

    pub fn files(&self) -> impl Iterator<Item = FileId> + use<> {
        (0..self.files.len()).map(FileId)
    }

    /// The file that a class in one of these folders names as its source, by package folder and file name.
    pub(super) fn find(&self, classes: &[PathBuf], source: &str) -> Option<FileId> {
        let named = self.by_name.get(source.rsplit('/').next()?)?;
        let is_visible = |file: &FileId| {
            (self.module(*file).classes.iter()).any(|folder| classes.contains(folder))
        };
        let mut visible = named.iter().copied().filter(is_visible);
        visible
            .clone()
            .find(|file| self.path(*file).ends_with(source))
            .or_else(|| {
                // javac does not insist that folders follow packages.
                let package = format!("package {};", source.rsplit_once('/')?.0.replace('/', "."));
                visible.find(|file| {
                    self.read(*file)
                        .is_ok_and(|source| source.text.contains(&package))
                })
            })
    }

    /// The folders of all main classes, and those with all that they are compiled against.
    pub fn main_classpath(&self) -> (Vec<PathBuf>, Vec<PathBuf>) {
        let mut seen = std::collections::BTreeSet::new();
        let mut all = |part: fn(&Module) -> &Vec<PathBuf>| {
            let entries = self.modules.iter().flat_map(part);
            entries
                .filter(|entry| entry.exists() && seen.insert(*entry))
                .cloned()
                .collect::<Vec<_>>()
        };
        let classes = all(|module| &module.classes);
        let libraries = all(|module| &module.compile_classpath);
        (classes.clone(), [classes, libraries].concat())
    }

    pub fn path(&self, file: FileId) -> &Path {
        &self.files[file.0].1
    }

    pub fn module(&self, file: FileId) -> &Module {
        &self.modules[self.files[file.0].0]
    }

    /// The file as it was compiled, whatever has become of it since.
    pub fn read(&self, file: FileId) -> Result<Source> {
        self.originals
            .read(self.path(file), self.module(file).encoding.as_deref())
    }

    /// The path that a diff gives. `git apply` follows no link, so it leads to the file itself.
    pub fn relative(&self, path: &Path) -> String {
        let real = path.canonicalize().ok().zip(self.root.canonicalize().ok());
        let direct = real
            .as_ref()
            .and_then(|(path, root)| path.strip_prefix(root).ok());
        direct
            .or(path.strip_prefix(&self.root).ok())
            .unwrap_or(path)
            .to_string_lossy()
            .into()
    }
}
