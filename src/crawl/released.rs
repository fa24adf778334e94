//! The crawl of release 0.1, whose settings hold that release's options.

use super::layout::Layout;
use super::observer::Observer;
use super::plan::{self, Limits};
use super::resume::Resume;
use super::run::{self, Executor, Results};
use super::select::Selection;
use crate::error::Result;
use crate::git::Repository;
use crate::project::Overrides;
use crate::repair::Options;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

pub struct Crawl {
    pub repository: Repository,
    pub selection: Selection,
    pub extra_tests: Option<PathBuf>,
    pub settings: Settings,
    pub limits: Limits,
    pub executor: Executor,
    pub resume: Resume,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Settings {
    pub netrep_version: String,
    pub project_dir: PathBuf,
    pub overrides: Overrides,
    pub options: Options,
    pub isolate_if_possible: bool,
    pub related_tests_only: bool,
    pub extra_tests_digest: String,
}

impl Crawl {
    pub fn run(&self, out: &Path, observer: &dyn Observer) -> Result<Results> {
        let settings = self.settings.clone();
        let today = run::Crawl {
            repository: self.repository.clone(),
            selection: self.selection.clone(),
            extra_tests: self.extra_tests.clone(),
            settings: plan::Settings {
                netrep_version: settings.netrep_version,
                project_dir: settings.project_dir,
                overrides: settings.overrides,
                options: settings.options.into(),
                isolate_if_possible: settings.isolate_if_possible,
                related_tests_only: settings.related_tests_only,
                extra_tests_digest: settings.extra_tests_digest,
            },
            limits: self.limits,
            executor: self.executor.clone(),
            resume: self.resume.clone(),
        };
        today.run(out, observer)
    }
}

impl Settings {
    pub fn layout(&self) -> Layout {
        Layout::new(&self.project_dir, &self.overrides)
    }
}
