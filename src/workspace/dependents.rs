//! Finds the sources that must be compiled again with a patch, in every module and its tests.

use super::build;
use super::sources::Sources;
use crate::folder::{files_in, holds, java_files};
use crate::frontend::Surface;
use crate::project::description::Module;
use crate::source::Source;
use regex::Regex;
use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

/// The internal names of the overlay's classes that look different from outside than the project's.
pub fn redeclared(sources: &Sources, overlay: &[PathBuf]) -> Vec<String> {
    let surface = |file: &Path| Some(Surface::of(&fs::read(file).ok()?)?.description);
    let (folders, mut changed) = (class_folders(sources), Vec::new());
    for layer in overlay {
        for file in files_in(layer, "class") {
            let name = file.strip_prefix(layer).unwrap_or(&file);
            let old = folders
                .iter()
                .map(|folder| folder.join(name))
                .find(|old| old.exists());
            if old.is_some_and(|old| surface(&old) != surface(&file)) {
                changed.push(name.with_extension("").to_string_lossy().into());
            }
        }
    }
    changed
}

/// The files that name a class of the changed ones, those that name one of these, and so on.
pub fn of_files(sources: &Sources, changed: &[&Path]) -> Vec<Source> {
    read(
        sources,
        &build::affected(changed, &class_folders(sources), compiled_files(sources)),
    )
}

/// The source of a class in another language that uses one of these classes. javac cannot compile it.
pub fn foreign_user(sources: &Sources, classes: &[String]) -> Option<String> {
    let folders = class_folders(sources);
    let mut files = folders.iter().flat_map(|folder| files_in(folder, "class"));
    files.find_map(|file| {
        let source = Surface::of(&fs::read(&file).ok()?)?.source_file;
        let is_user = || classes.iter().any(|class| holds(&file, class.as_bytes()));
        (!source.ends_with(".java") && is_user()).then_some(source)
    })
}

/// The files that name a changed constant, or a constant that is computed from one.
pub fn users_of_constants(sources: &Sources, constants: &[String]) -> Vec<Source> {
    if constants.is_empty() {
        return Vec::new();
    }
    let mut all = read(sources, &compiled_files(sources));
    let mut names: BTreeSet<String> = constants.iter().cloned().collect();
    loop {
        let any = names
            .iter()
            .map(|name| regex::escape(name))
            .collect::<Vec<_>>()
            .join("|");
        let (Ok(derived), Ok(used)) = (
            Regex::new(&format!(r"([\w$]+)\s*=[^;=]*\b(?:{any})\b")),
            Regex::new(&format!(r"\b(?:{any})\b")),
        ) else {
            return all;
        };
        let known = names.len();
        for source in all.iter().filter(|source| used.is_match(&source.text)) {
            // Fields of an interface are constants without saying so, and are named like them.
            let may_be_constant = |found: &regex::Captures<'_>| {
                let line = source.line(source.line_of(found.get(0).map_or(0, |all| all.start())));
                line.contains("final") || !found[1].contains(char::is_lowercase)
            };
            names.extend(
                derived
                    .captures_iter(&source.text)
                    .filter(may_be_constant)
                    .map(|found| found[1].to_owned()),
            );
        }
        if names.len() == known {
            all.retain(|source| used.is_match(&source.text));
            return all;
        }
    }
}

fn class_folders(sources: &Sources) -> Vec<PathBuf> {
    let folders = sources
        .modules
        .iter()
        .flat_map(|module| module.classes.iter().chain(&module.test_classes));
    folders.filter(|folder| folder.is_dir()).cloned().collect()
}

fn roots(module: &Module) -> Vec<PathBuf> {
    [
        &module.sources[..],
        &module.generated_sources,
        &module.test_sources,
    ]
    .concat()
}

/// The sources that have classes. The build may have left others out on purpose.
fn compiled_files(sources: &Sources) -> Vec<PathBuf> {
    let folders = class_folders(sources);
    let classes = folders.iter().flat_map(|folder| files_in(folder, "class"));
    let names: BTreeSet<_> = classes
        .filter_map(|file| Some(file.file_stem()?.to_owned()))
        .collect();
    let files = sources
        .modules
        .iter()
        .flat_map(|module| java_files(&roots(module)));
    let has_class = |file: &PathBuf| file.file_stem().is_some_and(|name| names.contains(name));
    let files = files.filter(|file| has_class(file) && !sources.left_out.contains(file));
    files.collect::<BTreeSet<_>>().into_iter().collect()
}

fn read(sources: &Sources, files: &[PathBuf]) -> Vec<Source> {
    let read = |file: &PathBuf| {
        let has_it = |module: &&Module| roots(module).iter().any(|root| file.starts_with(root));
        Source::read(
            file,
            sources.modules.iter().find(has_it)?.encoding.as_deref(),
        )
        .ok()
    };
    files.iter().filter_map(read).collect()
}
