//! The project with some files changed, compiled into folders that go in front of its classes.

use super::{FileId, Workspace};
use crate::error::Result;
use crate::folder::java_files;
use crate::source::{Source, revert};
use regex::Regex;
use std::collections::{BTreeMap, BTreeSet};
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
            .map_or_else(|| workspace.sources.read(file).map(Arc::new), Ok)
    }

    /// This variant without its earlier step from `before` to `step`, compiled. `None` if the later
    /// edits build on that step.
    pub fn without(
        &self,
        workspace: &Workspace<'_>,
        before: &Self,
        step: &Self,
    ) -> Result<Option<Self>> {
        let mut smaller = self.clone();
        for (file, stepped) in &step.files {
            let (old, new) = (
                before.source(workspace, *file)?,
                self.source(workspace, *file)?,
            );
            let Some(reverted) = revert(&old, stepped, &new) else {
                return Ok(None);
            };
            smaller.files.insert(*file, Arc::new(reverted));
        }
        Ok(smaller.compile(workspace)?.is_none().then_some(smaller))
    }

    /// Compiles the changed files into a new overlay. Returns javac's first error, if it has one.
    pub fn compile(&mut self, workspace: &Workspace<'_>) -> Result<Option<String>> {
        self.overlay.clear();
        let users = self.users_of_constants(workspace);
        let parts = [false, true].into_iter().flat_map(|tests| {
            workspace
                .sources
                .modules
                .iter()
                .map(move |module| (module, tests))
        });
        for (module, tests) in parts {
            let roots = if tests {
                module.test_sources.clone()
            } else {
                [&module.sources[..], &module.generated_sources].concat()
            };
            let mut sources: Vec<&Source> = self
                .files
                .values()
                .map(|source| &**source)
                .chain(&users)
                .collect();
            sources.retain(|source| roots.iter().any(|root| source.path.starts_with(root)));
            sources.sort_by_key(|source| &source.path);
            sources.dedup_by_key(|source| &source.path);
            if sources.is_empty() {
                continue;
            }
            let mut compilation = workspace.compilation(module, &sources, &self.overlay)?;
            if tests {
                compilation
                    .classpath
                    .extend([&module.test_classes[..], &module.test_classpath].concat());
            }
            if let Some(error) = workspace
                .javac
                .lock()
                .compile(&compilation)?
                .into_iter()
                .next()
            {
                return Ok(Some(error.text));
            }
            self.overlay.push(compilation.out);
        }
        Ok(None)
    }

    /// The files that name a changed constant, or a constant that is computed from one.
    fn users_of_constants(&self, workspace: &Workspace<'_>) -> Vec<Source> {
        if self.constants.is_empty() {
            return Vec::new();
        }
        let mut all = Vec::new();
        for module in &workspace.sources.modules {
            let files = java_files(
                &[
                    &module.sources[..],
                    &module.generated_sources,
                    &module.test_sources,
                ]
                .concat(),
            );
            let compiled = files
                .iter()
                .filter(|file| !workspace.sources.left_out.contains(file));
            all.extend(
                compiled.filter_map(|file| Source::read(file, module.encoding.as_deref()).ok()),
            );
        }
        let mut names: BTreeSet<String> = self.constants.iter().cloned().collect();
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
                    let line =
                        source.line(source.line_of(found.get(0).map_or(0, |all| all.start())));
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
}
