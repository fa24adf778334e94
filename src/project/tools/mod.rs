//! Asks Maven or Gradle for the description of a build, through the code that the plugins use.

mod gradle;
mod job;
mod launcher;
mod maven;
mod memory;
mod reactor;

use super::description::Project;
use super::overrides::Overrides;
use crate::error::{Error, IoContext, Kind, Result};
use job::Job;
use memory::Memory;
use reactor::Reactor;
use std::fs;
use std::path::Path;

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
        let job = Job {
            root,
            overrides,
            work_dir: &work_dir,
            file: &file,
        };
        let top = match self {
            Self::Maven => Reactor::around(root).top,
            Self::Gradle => gradle::top(root),
        };
        let memory = Memory::new(&job, top);
        let mut project = match memory.recall() {
            Some(project) => project,
            None => {
                let inputs = memory.inputs();
                let project = self.ask(&job)?;
                memory.keep(&project, &inputs);
                project
            }
        };
        // The user may have named one module of a larger build. The rest are libraries to it.
        project.modules.retain(|module| {
            let mut folders = (module.sources.iter().chain(&module.generated_sources))
                .chain(&module.test_sources)
                .chain(&module.test_classes);
            folders.any(|folder| folder.starts_with(root))
        });
        root.clone_into(&mut project.root);
        project.work_dir = work_dir;
        Ok(project)
    }

    fn ask(self, job: &Job) -> Result<Project> {
        if job.file.exists() {
            fs::remove_file(job.file).cannot("remove", job.file)?;
        }
        match self {
            Self::Maven => maven::describe(job)?,
            Self::Gradle => gradle::describe(job)?,
        }
        if !job.file.is_file() {
            let error = Error::new(
                format!("{self:?} ended without describing the build"),
                "Check --build-arg, or name the folders with --sources, --test-sources and --classpath.",
            );
            return Err(error.of_kind(Kind::Build));
        }
        Project::read(job.file)
    }
}
