//! The project with some files changed, compiled into folders that go in front of its classes.

use super::{FileId, Workspace, dependents};
use crate::error::Result;
use crate::source::revision::is_same_code;
use crate::source::{Source, line_map, revert, unified_diff};
use std::collections::BTreeMap;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

#[derive(Debug, Clone, Default)]
pub struct Variant {
    pub files: BTreeMap<FileId, Arc<Source>>,
    /// Sources that NetRep itself never changes, from someone else's patch: tests, and new files.
    pub others: Vec<Arc<Source>>,
    /// The folder of that patch's files that need no compiling.
    pub resources: Option<PathBuf>,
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

    /// Gives the lines of `later` that have taken the place of a line of this variant.
    pub fn line_mover(
        &self,
        workspace: &Workspace<'_>,
        later: &Self,
    ) -> Result<impl Fn(FileId, u32) -> Range<u32> + use<>> {
        let mut maps = BTreeMap::new();
        for (file, source) in &later.files {
            maps.insert(*file, line_map(&*self.source(workspace, *file)?, source));
        }
        Ok(move |file, line: u32| {
            let lines = maps.get(&file).and_then(|map| map.get(line as usize - 1));
            lines.cloned().unwrap_or(line..line + 1)
        })
    }

    /// A unified diff from the project to this variant, as text.
    pub fn diff(&self, workspace: &Workspace<'_>) -> Result<String> {
        let mut diff = Vec::new();
        for (file, after) in &self.files {
            let before = workspace.sources.read(*file)?;
            if before.text != after.text {
                let name = workspace.sources.relative(&before.path);
                diff.extend(unified_diff(
                    &name,
                    before.text.as_bytes(),
                    after.text.as_bytes(),
                ));
            }
        }
        Ok(String::from_utf8_lossy(&diff).into())
    }

    /// Whether both change some main files, and those differ in nothing but layout and comments.
    pub fn has_same_code(&self, other: &Self) -> bool {
        let is_same = |(a, b): (&Arc<Source>, &Arc<Source>)| is_same_code(&a.text, &b.text);
        !self.files.is_empty()
            && self.files.keys().eq(other.files.keys())
            && self.files.values().zip(other.files.values()).all(is_same)
    }

    /// Compiles the changed files and all that depends on them. Returns javac's first error, if it has one.
    pub fn compile_all(&mut self, workspace: &Workspace<'_>) -> Result<Option<String>> {
        match self.compile(workspace)? {
            None => self.compile_dependents(workspace),
            error => Ok(error),
        }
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
        let users = dependents::users_of_constants(&workspace.sources, &self.constants);
        self.compile_with(workspace, &users)
    }

    /// Compiles all that depends on a changed declaration too, as a clean build would. Returns why
    /// the project no longer compiles, if it does not.
    pub fn compile_dependents(&mut self, workspace: &Workspace<'_>) -> Result<Option<String>> {
        let redeclared = dependents::redeclared(&workspace.sources, &self.overlay);
        if redeclared.is_empty() {
            return Ok(None);
        }
        if let Some(source) = dependents::foreign_user(&workspace.sources, &redeclared) {
            return Ok(Some(format!(
                "it changes a declaration that {source} uses, which NetRep cannot compile"
            )));
        }
        let changed: Vec<_> = self
            .files
            .values()
            .chain(&self.others)
            .map(|source| source.path.as_path())
            .collect();
        let users = dependents::of_files(&workspace.sources, &changed);
        self.compile_with(workspace, &users)
    }

    fn compile_with(
        &mut self,
        workspace: &Workspace<'_>,
        users: &[Source],
    ) -> Result<Option<String>> {
        self.overlay = Vec::from_iter(self.resources.clone());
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
                .chain(&self.others)
                .map(|source| &**source)
                .chain(users)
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
}
