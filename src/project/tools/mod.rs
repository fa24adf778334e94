//! Asks Maven or Gradle for the description of a build, through the code that the plugins use.

mod gradle;
mod launcher;
mod maven;

use super::{Overrides, Project};
use crate::error::{Error, IoContext, Kind, Result};
use sha2::{Digest, Sha256};
use std::fs;
use std::path::{Path, PathBuf};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Tool {
    Maven,
    Gradle,
}

impl Tool {
    /// The tool that builds `root`. Where both could, the one that has a wrapper, else Maven.
    pub fn of(root: &Path) -> Option<Self> {
        let has = |name: &str| root.join(name).is_file();
        let is_gradle = gradle::BUILD_FILES.into_iter().any(has);
        match (has("pom.xml"), is_gradle) {
            (true, true) if has("gradlew") && !has("mvnw") => Some(Self::Gradle),
            (true, _) => Some(Self::Maven),
            (false, true) => Some(Self::Gradle),
            (false, false) => None,
        }
    }

    pub fn describe(self, root: &Path, overrides: &Overrides) -> Result<Project> {
        let build_folder = match self {
            Self::Maven => "target",
            Self::Gradle => "build",
        };
        let work_dir = overrides.work_dir.clone();
        let work_dir = work_dir.unwrap_or_else(|| root.join(build_folder).join("netrep"));
        fs::create_dir_all(&work_dir).cannot("create", &work_dir)?;
        let file = work_dir.join("description.json");
        if file.exists() {
            fs::remove_file(&file).cannot("remove", &file)?;
        }
        let job = Job {
            root,
            overrides,
            work_dir: &work_dir,
            file: &file,
        };
        match self {
            Self::Maven => maven::describe(&job)?,
            Self::Gradle => gradle::describe(&job)?,
        }
        if !file.is_file() {
            let error = Error::new(
                format!("{self:?} ended without describing the build"),
                "Check --build-arg, or name the folders with --sources, --test-sources and --classpath.",
            );
            return Err(error.of_kind(Kind::Build));
        }
        let mut project = Project::read(&file)?;
        // The user may have named one module of a larger build. The rest are libraries to it.
        project.modules.retain(|module| {
            let mut folders = module.sources.iter().chain(&module.test_sources);
            folders.any(|folder| folder.starts_with(root))
        });
        root.clone_into(&mut project.root);
        project.work_dir = work_dir;
        Ok(project)
    }
}

/// One request to a build tool.
struct Job<'a> {
    root: &'a Path,
    overrides: &'a Overrides,
    work_dir: &'a Path,
    /// Where the description is to be written.
    file: &'a Path,
}

impl Job<'_> {
    /// A folder of `files`, named by their content and finished by `complete`. It appears whole or
    /// not at all, so a later run can trust it.
    fn unpack(
        &self,
        files: &[(&str, &str)],
        complete: impl FnOnce(&Path) -> Result<()>,
    ) -> Result<PathBuf> {
        let mut hash = Sha256::new();
        files.iter().for_each(|(_, text)| hash.update(text));
        let key = hash.finalize()[..8]
            .iter()
            .fold(0, |key, &byte| key << 8 | u64::from(byte));
        let folder = self.work_dir.join(format!("describer-{key:016x}"));
        if !folder.is_dir() {
            let draft = tempfile::tempdir_in(self.work_dir).cannot("write in", self.work_dir)?;
            for (name, text) in files {
                let file = draft.path().join(name);
                let parent = file.parent().unwrap_or(draft.path());
                (fs::create_dir_all(parent).and_then(|()| fs::write(&file, text)))
                    .cannot("write", &file)?;
            }
            complete(draft.path())?;
            let moved = fs::rename(draft.path(), &folder);
            if !folder.is_dir() {
                moved.cannot("create", &folder)?;
            }
        }
        Ok(folder)
    }
}
