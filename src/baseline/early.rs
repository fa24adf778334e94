//! Baselines that are good enough for a first search, long before the real one is there.

use super::discovery::{self, TestClass};
use super::tests::{Baseline, ISOLATED};
use crate::error::Result;
use crate::jvm::protocol::TestVerdict;
use crate::workspace::{Pool, Selection, Workspace};
use std::time::Duration;

/// The neighbours that take less guard even that search.
const QUICK: Duration = Duration::from_millis(250);

/// Beside a suite that takes so long, a second run of its failing classes hardly counts.
const SLOW_SUITE: Duration = Duration::from_secs(8);

/// Failing classes that take longer run only once, in the real baseline.
const SLOW_FAILURES: Duration = Duration::from_secs(3);

impl Baseline {
    /// One in which nothing has run, with the time that its classes took. `None` unless the
    /// build's reports show quick classes that fail in a slow suite.
    pub(crate) fn by_reports(workspace: &Workspace<'_>) -> Option<(Self, Duration)> {
        let of_suite = |suite| {
            let names = discovery::candidates(workspace, suite).into_iter();
            names.map(move |name| TestClass { suite, name })
        };
        let mut classes = Vec::from_iter((0..workspace.launcher.suites.len()).flat_map(of_suite));
        classes.retain(|class| class.last_time(workspace).is_some());
        let known = Self {
            classes,
            ..Self::default()
        };
        let time_of = |classes: &[TestClass]| -> Duration {
            // The time of an outer class includes its nested ones.
            let outer = classes.iter().filter(|class| !class.name.contains('$'));
            outer.filter_map(|class| class.last_time(workspace)).sum()
        };
        let (failed, all) = (known.reported(workspace), time_of(&known.classes));
        (!failed.is_empty() && time_of(&failed) <= SLOW_FAILURES && all >= SLOW_SUITE)
            .then_some((known, all))
    }

    /// The selected classes in which the reports show a failure.
    pub(super) fn reported(&self, workspace: &Workspace<'_>) -> Vec<TestClass> {
        let selection = Selection::new(&workspace.options.tests);
        let is_wanted = |class: &&TestClass| {
            selection.may_have_class(&class.name) && class.failed_last_time(workspace)
        };
        self.classes.iter().filter(is_wanted).cloned().collect()
    }

    /// `None` unless the tests plainly fail again in the pool's worker. Unlike the confirmation,
    /// this leaves the workspace's manners as they are.
    pub fn early<'a>(
        &self,
        workspace: &'a Workspace<'a>,
        pool: &mut Pool<'a>,
    ) -> Result<Option<Self>> {
        let mut early = self.clone();
        if early.ran.is_empty() {
            early.run_reported(workspace, pool)?;
        }
        if early.failing.is_empty() {
            return Ok(None);
        }
        early.sample_failing();
        early.limit_steering();
        for (index, test) in std::mem::take(&mut early.failing).iter().enumerate() {
            if test.result.verdict != TestVerdict::Failed {
                return Ok(None);
            }
            let runner = pool.first().runner(test.class.suite)?;
            if index < ISOLATED {
                runner.load(&[], true)?;
            }
            let again = runner.run_test(test.id())?;
            let is_alike = again.exception == test.result.exception
                || again.may_follow_failed_initializer()
                || test.result.may_follow_failed_initializer();
            if again.verdict != TestVerdict::Failed || !is_alike {
                return Ok(None);
            }
            let again = early.record(workspace, &test.class, again);
            early.failing.push(again);
        }
        let mut quick = early.neighbours(workspace);
        quick.retain(|class| class.last_time(workspace).is_some_and(|time| time < QUICK));
        let targets = early.failing.len();
        early.run(workspace, pool, &quick)?;
        early.failing.truncate(targets);
        Ok(Some(early))
    }

    /// Asks JUnit about these few classes only, as it takes seconds to look through all.
    fn run_reported<'a>(
        &mut self,
        workspace: &'a Workspace<'a>,
        pool: &mut Pool<'a>,
    ) -> Result<()> {
        let reported = self.reported(workspace);
        for classes in reported.chunk_by(|a, b| a.suite == b.suite) {
            let suite = classes[0].suite;
            let runner = pool.first().runner(suite)?;
            runner.load(&[], true)?;
            let names = Vec::from_iter(classes.iter().map(|class| class.name.clone()));
            let tests = runner.discover(&names)?.classes.into_iter();
            let tests = Vec::from_iter(tests.map(|name| TestClass { suite, name }));
            self.run(workspace, pool, &tests)?;
        }
        self.ran.extend(reported);
        Ok(())
    }
}
