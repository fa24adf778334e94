//! Finds the sources whose classes, as the project's own build left them, cannot be trusted.

use crate::folder::{files_in, holds, java_files};
use crate::frontend::ClassFile;
use crate::ir::Name;
use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

/// Asked about sources in the order of their dependencies, since javac copies constants into the
/// classes that use them.
#[derive(Default)]
pub struct Staleness {
    /// The constants of the stale classes found so far.
    constants: BTreeSet<Name>,
}

impl Staleness {
    /// The sources whose classes are missing, without line numbers, older than they are, or may
    /// hold the old value of a constant.
    pub fn outdated(&mut self, roots: &[PathBuf], classes: &[PathBuf]) -> Vec<PathBuf> {
        let has_lines = |class: PathBuf| holds(&class, b"LineNumberTable");
        let class_files: Vec<_> = classes
            .iter()
            .flat_map(|folder| files_in(folder, "class"))
            .collect();
        if !class_files.iter().cloned().any(has_lines) {
            return java_files(roots);
        }
        // The build may have left a source out on purpose, so one without a class is let be.
        let mut trusted: Vec<_> = roots
            .iter()
            .flat_map(|root| with_classes(root, classes))
            .collect();
        let mut outdated = Vec::new();
        loop {
            let stale: Vec<_> = trusted
                .extract_if(.., |(source, class)| self.is_stale(source, class))
                .collect();
            if stale.is_empty() {
                outdated.sort();
                return outdated;
            }
            for (source, class) in stale {
                self.note_constants(&class, &class_files);
                outdated.push(source);
            }
        }
    }

    fn is_stale(&self, source: &Path, class: &Path) -> bool {
        let modified = |path: &Path| path.metadata().and_then(|data| data.modified()).ok();
        let names_a_constant = |text: Vec<u8>| {
            let text = String::from_utf8_lossy(&text);
            let mut words = text.split(|c: char| !c.is_alphanumeric() && !"_$".contains(c));
            words.any(|word| self.constants.contains(word))
        };
        modified(class) < modified(source)
            || !self.constants.is_empty() && fs::read(source).is_ok_and(names_a_constant)
    }

    /// Remembers the constants that a class and the classes nested in it share with others.
    fn note_constants(&mut self, class: &Path, class_files: &[PathBuf]) {
        let nested = format!("{}$", class.with_extension("").display());
        let own = class_files
            .iter()
            .filter(|file| *file == class || file.to_string_lossy().starts_with(&nested));
        for class in own.filter_map(|file| ClassFile::parse(fs::read(file).ok()?).ok()) {
            let shared = class
                .fields
                .iter()
                .filter(|it| it.constant.is_some() && !it.access.is_private());
            self.constants
                .extend(shared.map(|field| field.id.name.clone()));
        }
    }
}

/// The sources under a root that have a class of their name, each with that class's file.
fn with_classes(root: &PathBuf, classes: &[PathBuf]) -> Vec<(PathBuf, PathBuf)> {
    let sources = java_files(std::slice::from_ref(root)).into_iter();
    sources
        .filter_map(|source| {
            let name = source.strip_prefix(root).ok()?.with_extension("class");
            let class = classes
                .iter()
                .map(|folder| folder.join(&name))
                .find(|it| it.exists())?;
            Some((source, class))
        })
        .collect()
}
