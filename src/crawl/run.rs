//! A crawl from start to end: selects commits, keeps what is finished, runs the rest, and sums up.

use super::history::Commit;
use super::observer::Observer;
use super::plan::{self, Limits, Plan, Settings};
use super::record::{Record, Row};
use super::resume::{self, Resume};
use super::select::{Selected, Selection, select};
use super::slurm::{self, SlurmOptions};
use super::store::{self, Store};
use super::tally::Tally;
use super::{extra_tests, local, summary};
use crate::error::{Error, IoContext, Kind, Result};
use crate::git::Repository;
use crate::report::{file, words};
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

#[derive(Clone)]
pub enum Executor {
    Local { at_once: usize },
    Slurm(SlurmOptions),
}

pub struct Results {
    pub records: Vec<Record>,
    pub page: PathBuf,
}

impl Crawl {
    pub fn run(&self, out: &Path, observer: &dyn Observer) -> Result<Results> {
        if let Executor::Slurm(options) = &self.executor {
            options.check()?;
        }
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
        let done = rows(&store, &all)?;
        resume::announce(&done, observer);
        summary::write_lines(&store, &done)?;

        let mut tally = Tally::new(&store, observer, &done, all.len());
        let ran = match &self.executor {
            _ if pending.is_empty() => Ok(()),
            Executor::Local { at_once } => local::run(&store, &pending, *at_once, &mut tally),
            Executor::Slurm(options) => {
                slurm::run(&store, &pending, options, self.limits, &mut tally)
            }
        };
        let rows = rows(&store, &all)?;
        let written = summary::write_all(&store, &self.name(), &rows, all.len());
        ran.and(written).map_err(with_way_to_resume)?;
        for scratch in [store::WORKSPACES, store::SLURM] {
            file::remove(&store.root.join(scratch))?;
        }
        let page = out.join(store::SUMMARY);
        let records = rows.into_iter().map(|row| row.record).collect();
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
            default_options: plan::default_options(),
        })
    }

    /// The commits that have no result, once those that are to be tried again have lost theirs.
    fn pending<'a>(&self, store: &Store, commits: &'a [Commit]) -> Result<Vec<&'a Commit>> {
        let mut pending = Vec::new();
        for commit in commits {
            match (store.row(&commit.id)?, &self.resume) {
                (Some(row), Resume::Retrying(statuses))
                    if statuses.contains(&row.record.status) =>
                {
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

fn rows(store: &Store, commits: &[String]) -> Result<Vec<Row>> {
    let row = |commit: &String| store.row(commit).transpose();
    commits.iter().filter_map(row).collect()
}

fn with_way_to_resume(mut error: Error) -> Error {
    if error.kind == Kind::Interrupted {
        error.next_step = "Finished jobs are kept: the same command goes on from there.".into();
    }
    error
}
