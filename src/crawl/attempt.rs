//! Tries one commit: finds the tests that reveal its bug, repairs, and compares with the real fix.

use super::history::Commit;
use super::plan::Plan;
use super::record::{Comparison, Ending, Row, Status};
use super::store::{OUR_DIFF, REAL_DIFF, Store};
use super::versions::{Version, Versions};
use super::workspace::Workspace;
use super::{select, stand_in};
use crate::baseline::{self, TestRun};
use crate::error::{Error, Kind, Result};
use crate::git::Repository;
use crate::options::Options;
use crate::outcome::{self, Outcome};
use crate::platform::network;
use crate::progress::Progress;
use crate::project::{self, description::Project};
use crate::repair;
use crate::report::{file, sentences, words};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

pub struct Attempt<'a> {
    pub plan: &'a Plan,
    pub store: &'a Store,
    pub repository: &'a Repository,
    pub commit: &'a Commit,
    /// Filled in on the way, so that a job that is stopped still tells how far it got.
    pub row: &'a Mutex<Row>,
    pub progress: &'a dyn Progress,
}

impl Attempt<'_> {
    pub fn run(&self) -> Result<Ending> {
        let Some(parent) = &self.commit.parent else {
            return Ok(Ending::new(Status::NoParent, "it is a root commit"));
        };
        let layout = self.plan.settings.layout();
        let mut objects = self.repository.objects()?;
        let lines = select::changed_lines(self.commit, &layout, &mut objects, usize::MAX)?;
        self.row().record.changed_lines = lines;
        if lines == 0 {
            let reason = "it changes no main source, or only comments, layout and imports";
            return Ok(Ending::new(Status::NoCodeChange, reason));
        }
        let mut versions = Versions::read(self.plan, self.repository, self.commit, parent)?;
        self.warn(&versions.warnings());
        self.save(REAL_DIFF, &versions.real_diff()?)?;

        let mut tests = self.plan.settings.options.tests.clone();
        if tests.is_empty() && self.plan.settings.related_tests_only {
            tests = versions.related_tests()?;
            if tests.is_empty() {
                return Ok(unrevealed("no test is new or names a changed class"));
            }
        }
        let workspace = Workspace::claim(self.store)?;
        // The workspace is gone when the reason is read, so files are named as in the repository.
        let tree = format!("{}/", workspace.tree.display());
        (self.repair_in(&workspace, &mut versions, tests)).map_err(|error| Error {
            cause: error.cause.replace(&tree, ""),
            ..error
        })
    }

    fn repair_in(
        &self,
        workspace: &Workspace,
        versions: &mut Versions,
        tests: Vec<String>,
    ) -> Result<Ending> {
        let changed = versions
            .changed_sources()
            .map(|path| workspace.tree.join(path));
        let options = self.options(tests, changed.collect());
        let mut build = |version| self.project(workspace, versions, version);
        let revealing = match self.timed("reveal", || self.reveal(&options, &mut build))? {
            Ok(revealing) => revealing,
            Err(ending) => return Ok(ending),
        };
        self.row().record.revealing_tests.clone_from(&revealing);

        let project = build(Version::Buggy)?;
        let options = Options {
            tests: revealing,
            ..options
        };
        let outcome = self.timed("repair", || {
            repair::run::repair(&project, &options, self.progress)
        })?;
        self.warn(&outcome.warnings);
        self.row().diagnosis.clone_from(&outcome.diagnosis);
        let root = project.root.strip_prefix(&workspace.tree);
        self.judge(&outcome, versions, root.unwrap_or(Path::new("")))
    }

    /// The tests that fail before the fix and pass after it, or why there is none.
    fn reveal(
        &self,
        options: &Options,
        build: &mut dyn FnMut(Version) -> Result<Project>,
    ) -> Result<std::result::Result<Vec<String>, Ending>> {
        let before = baseline::run_tests(&build(Version::Buggy)?, options, self.progress);
        self.row().record.built =
            (before.as_ref().err()).is_none_or(|error| error.kind == Kind::NoTests);
        let before = before?;
        self.warn(&before.warnings);
        if before.failed.is_empty() {
            let passed = words::count(before.passed.len(), "test");
            return Ok(Err(unrevealed(&format!(
                "{passed} ran before the fix, and none failed"
            ))));
        }
        let classes = before
            .failed
            .iter()
            .map(|test| class_of(&test.name).to_owned());
        let options = Options {
            tests: Vec::from_iter(classes.collect::<BTreeSet<_>>()),
            ..options.clone()
        };
        let after = baseline::run_tests(&build(Version::Fixed)?, &options, self.progress)?;
        let revealing = fixed_tests(&before, &after);
        if revealing.is_empty() {
            let failed = words::count(before.failed.len(), "test");
            return Ok(Err(unrevealed(&format!(
                "{failed} failed before the fix, and after it too"
            ))));
        }
        Ok(Ok(revealing))
    }

    fn project(
        &self,
        workspace: &Workspace,
        versions: &mut Versions,
        version: Version,
    ) -> Result<Project> {
        self.progress.note(match version {
            Version::Buggy => "Checking out the parent's code with the commit's tests",
            Version::Fixed => "Checking out the commit",
        });
        for path in versions.lay_out(version, workspace)? {
            self.warn(&[format!(
                "the repository lacks the content of {}",
                path.display()
            )]);
        }
        let dir = workspace.tree.join(&self.plan.settings.project_dir);
        if project::runs_build_tool(&dir, &self.plan.settings.overrides) {
            stand_in::create(&workspace.tree, &versions.files(version), &versions.past()?)?;
        }
        let mut overrides = self.plan.settings.overrides.clone();
        for folder in overrides
            .sources
            .iter_mut()
            .chain(&mut overrides.test_sources)
        {
            *folder = dir.join(&folder);
        }
        overrides.work_dir = Some(workspace.work_dir.clone());
        project::describe(&dir, &overrides.relative_to(&[&dir, &self.plan.started_in]))
    }

    fn options(&self, tests: Vec<String>, essential_files: Vec<PathBuf>) -> Options {
        let settings = &self.plan.settings;
        let possible = settings.isolate_if_possible && network::can_isolate_network();
        if settings.isolate_if_possible && !possible {
            self.warn(&["this system refuses private network namespaces".into()]);
        }
        Options {
            tests,
            essential_files,
            // The difference between the versions is the answer.
            history: false,
            isolate_network: settings.options.isolate_network || possible,
            ..settings.options.clone()
        }
    }

    fn judge(&self, outcome: &Outcome, versions: &mut Versions, root: &Path) -> Result<Ending> {
        let Some(patch) = outcome.patches.first() else {
            return Ok(match outcome.status {
                outcome::Status::NothingToRepair => {
                    self.row().record.revealing_tests.clear();
                    unrevealed("the tests that failed before the fix do not always fail")
                }
                _ => Ending::new(
                    Status::NoPatch,
                    sentences::search(outcome).unwrap_or_default(),
                ),
            });
        };
        self.save(OUR_DIFF, &patch.diff_bytes)?;
        if !patch.still_failing.is_empty() {
            let left = words::first_few(&patch.still_failing);
            let reason = format!("the best patch leaves these tests failing: {left}");
            return Ok(Ending::new(Status::NoPatch, reason));
        }
        let identical = versions.is_the_real_fix(patch, root)?;
        let mut row = self.row();
        row.confidence = patch.confidence;
        let record = &mut row.record;
        record.weak.clone_from(&patch.weak);
        record.comparison = Some(if identical {
            Comparison::Identical
        } else {
            Comparison::PassesTestsOnly
        });
        Ok(Ending::new(Status::Repaired, &patch.summary))
    }

    fn timed<T>(&self, part: &str, work: impl FnOnce() -> T) -> T {
        let started = Instant::now();
        let result = work();
        self.row()
            .record
            .set_seconds(part, started.elapsed().as_secs_f64());
        result
    }

    fn warn(&self, warnings: &[String]) {
        let record = &mut self.row().record;
        for warning in warnings {
            if !record.warnings.contains(warning) {
                self.progress.note(&format!("warning: {warning}"));
                record.warnings.push(warning.clone());
            }
        }
    }

    fn save(&self, name: &str, bytes: &[u8]) -> Result<()> {
        file::write(&self.store.job(&self.commit.id).join(name), bytes)
    }

    fn row(&self) -> MutexGuard<'_, Row> {
        self.row.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn unrevealed(reason: &str) -> Ending {
    Ending::new(Status::NoRevealingTest, reason)
}

fn class_of(test: &str) -> &str {
    test.split_once('#').map_or(test, |(class, _)| class)
}

fn fixed_tests(before: &TestRun, after: &TestRun) -> Vec<String> {
    // A class whose set-up fails is one failure, under a name that none of its tests has.
    let whole_class_was_fixed = |class: &str| {
        let passes = |run: &TestRun| run.passed.iter().any(|test| class_of(test) == class);
        let fails = (after.failed.iter()).any(|test| class_of(&test.name) == class);
        !passes(before) && passes(after) && !fails
    };
    (before.failed.iter().map(|test| test.name.clone()))
        .filter(|test| after.passed.contains(test) || whole_class_was_fixed(class_of(test)))
        .collect()
}
