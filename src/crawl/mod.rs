//! Git history to repair jobs, run locally or on Slurm.

mod attempt;
mod commits_file;
mod extra_tests;
pub(crate) mod git;
pub(crate) mod history;
pub mod job;
pub(crate) mod layout;
mod local;
mod plan;
mod plot;
mod record;
mod resume;
mod select;
mod slurm;
mod store;
mod summary;
mod tally;
mod tokens;
mod usage;
mod versions;
mod workspace;

pub use git::Repository;
pub use plan::{Limits, Settings};
pub use record::{Record, Status};
pub use resume::Resume;
pub use select::{Rule, Selected, Selection, select};
pub use slurm::SlurmOptions;
pub use summary::{funnel, statuses};

use crate::error::{Error, IoContext, Kind, Result};
use crate::report::{file, words};
use history::Commit;
use plan::Plan;
use std::path::{Path, PathBuf};
use store::Store;
use tally::Tally;

pub struct Crawl {
    pub repository: Repository,
    pub selection: Selection,
    pub extra_tests: Option<PathBuf>,
    pub settings: Settings,
    pub limits: Limits,
    pub executor: Executor,
    pub resume: Resume,
}

pub enum Executor {
    Local { at_once: usize },
    Slurm(SlurmOptions),
}

pub trait Observer {
    fn note(&self, text: &str);
    fn advance(&self, done: usize, total: usize, state: &str);
}

pub struct Results {
    pub records: Vec<Record>,
    pub page: PathBuf,
}

impl Crawl {
    pub fn run(&self, out: &Path, observer: &dyn Observer) -> Result<Results> {
        let plan = self.plan()?;
        let Selected { commits, examined } =
            select(&self.repository, &self.selection, &self.settings.layout())?;
        let (store, _lock) = Store::claim(out)?;
        let examined = words::count(examined, "commit");
        observer.note(&format!("Selected {} of {examined}", commits.len()));

        resume::adopt_plan(&store, &plan, &self.resume)?;
        if matches!(self.executor, Executor::Local { .. }) {
            slurm::cancel_leftovers(&store)?;
        }
        let ids: Vec<_> = commits.iter().map(|commit| commit.id.clone()).collect();
        let all = resume::adopt_selection(&store, &ids, observer)?;
        let pending = self.pending(&store, &commits)?;
        let done = records(&store, &all)?;
        if !done.is_empty() {
            let jobs = words::count(done.len(), "finished job");
            observer.note(&format!("Going on after {jobs}"));
        }
        summary::write_lines(&store, &done)?;

        let mut tally = Tally::new(&store, observer, &done, all.len());
        let ran = match &self.executor {
            _ if pending.is_empty() => Ok(()),
            Executor::Local { at_once } => local::run(&store, &pending, *at_once, &mut tally),
            Executor::Slurm(options) => {
                slurm::run(&store, &pending, options, self.limits, &mut tally)
            }
        };
        let records = records(&store, &all)?;
        let written = summary::write_all(&store, &self.name(), &records, all.len());
        ran.and(written).map_err(with_way_to_resume)?;
        for scratch in [store::WORKSPACES, store::SLURM] {
            file::remove(&store.root.join(scratch))?;
        }
        let page = out.join(store::SUMMARY);
        Ok(Results { records, page })
    }

    fn plan(&self) -> Result<Plan> {
        let here = Path::new(".");
        let mut settings = self.settings.clone();
        let extra_tests = (self.extra_tests.as_ref())
            .map(|folder| {
                folder
                    .canonicalize()
                    .cannot("read the extra tests in", folder)
            })
            .transpose()?;
        if let Some(folder) = &extra_tests {
            settings.extra_tests_digest = extra_tests::digest(folder)?;
        }
        Ok(Plan {
            schema: plan::SCHEMA,
            git_dir: self.repository.git_dir.clone(),
            started_in: here.canonicalize().cannot("open", here)?,
            extra_tests,
            settings,
            limits: self.limits,
        })
    }

    /// The commits that have no result, once those that are to be tried again have lost theirs.
    fn pending<'a>(&self, store: &Store, commits: &'a [Commit]) -> Result<Vec<&'a Commit>> {
        let mut pending = Vec::new();
        for commit in commits {
            match (store.record(&commit.id)?, &self.resume) {
                (Some(record), Resume::Retrying(statuses)) if statuses.contains(&record.status) => {
                    file::remove(&store.job(&commit.id))?;
                }
                (Some(_), _) => continue,
                (None, _) => {}
            }
            pending.push(commit);
        }
        Ok(pending)
    }

    fn name(&self) -> String {
        let repository = &self.repository;
        let folder = repository.work_tree.as_ref().unwrap_or(&repository.git_dir);
        folder.file_name().unwrap_or_default().display().to_string()
    }
}

fn records(store: &Store, commits: &[String]) -> Result<Vec<Record>> {
    let record = |commit: &String| store.record(commit).transpose();
    commits.iter().filter_map(record).collect()
}

fn with_way_to_resume(mut error: Error) -> Error {
    if error.kind == Kind::Interrupted {
        error.next_step = "Finished jobs are kept: the same command goes on from there.".into();
    }
    error
}
