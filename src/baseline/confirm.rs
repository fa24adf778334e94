//! Keeps the tests that always fail, and makes sure that they fail in a worker as in a plain JVM.

use super::sampling::{Cause, cause};
use super::stretches::Stretches;
use super::tests::{Baseline, ISOLATED, Line, Test};
use crate::error::Result;
use crate::jvm::Runner;
use crate::jvm::protocol::{TestResult, TestVerdict};
use crate::workspace::{Manner, Pool, Workspace};
use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// A failing test is repeated so often, or for so long, to see whether it ever passes.
const REPEATS: usize = 12;
const REPEAT_TIME: Duration = Duration::from_millis(250);

/// A test that took longer, with new classes, does not run once more to show its stretches.
const QUICK_MICROS: u64 = 1_500_000;

/// A test that has run more of its own lines is not stuck in one call of the code.
const LOOPING_LINES: u64 = 10_000;

enum Finding {
    Fails(Test),
    /// It fails only when it is instrumented.
    Passes(Test),
    Unsteady,
}

struct Confirmation<'s, 'a> {
    workspace: &'a Workspace<'a>,
    pool: &'s mut Pool<'a>,
    baseline: &'s mut Baseline,
    /// A plain JVM, and the test that it ran last.
    plain: Option<(Test, Runner)>,
    has_seen_runaway: bool,
}

impl Baseline {
    pub(super) fn confirm<'a>(
        &mut self,
        workspace: &'a Workspace<'a>,
        pool: &mut Pool<'a>,
    ) -> Result<()> {
        let tests = std::mem::take(&mut self.failing);
        let mut confirmation = Confirmation {
            workspace,
            pool,
            baseline: self,
            plain: None,
            has_seen_runaway: false,
        };
        let doubted = confirmation.sort_out(&tests, ISOLATED)?;
        // A sample that does not fail in a plain JVM throughout stands for no other test.
        let followers = &mut confirmation.baseline.followers;
        let unproven: Vec<Test> = followers
            .extract_if(.., |test| {
                !doubted.is_empty() && doubted.contains(&cause(test))
            })
            .collect();
        confirmation.sort_out(&unproven, 0)?;
        if !self.unsteady.is_empty() {
            self.warnings
                .push(super::flakes::warning(&self.flaky_names()));
        }
        Ok(())
    }
}

impl Confirmation<'_, '_> {
    /// Puts each test where it belongs in the baseline, so many of them after a run in new classes.
    /// Returns the causes of those that do not always fail.
    fn sort_out(&mut self, tests: &[Test], isolated: usize) -> Result<BTreeSet<Cause>> {
        let mut doubted = BTreeSet::new();
        for (index, test) in tests.iter().enumerate() {
            if index == 0 || tests[index - 1].class != test.class {
                self.pool.first().begin_class(test.class.suite)?;
            }
            match self.of(test, index < isolated)? {
                Finding::Fails(mut again) => {
                    if index < isolated {
                        again.stretches = Arc::new(self.stretches(&again)?);
                    }
                    self.baseline.failing.push(again);
                    continue;
                }
                Finding::Passes(again) => self.baseline.passing.push(again),
                Finding::Unsteady => {
                    self.baseline.ignored.insert(test.id().into());
                    self.baseline.unsteady.push(test.clone());
                }
            }
            doubted.insert(cause(test));
        }
        Ok(doubted)
    }

    fn of(&mut self, test: &Test, isolate: bool) -> Result<Finding> {
        let is_runaway = test.result.verdict == TestVerdict::Runaway;
        let is_assumed = self.has_seen_runaway && !self.may_be_heavy(test);
        let again = if is_runaway && (is_assumed || test.result.has_hung()) {
            Some(test.clone())
        } else {
            self.repeat(test, isolate)?
        };
        let Some(again) = again else {
            return Ok(Finding::Unsteady);
        };
        if is_runaway {
            return Ok(if is_assumed || self.is_endless(test)? {
                Finding::Fails(again)
            } else {
                Finding::Passes(again)
            });
        }
        let plain = self.run_plainly(test)?;
        if !plain.failed() {
            return Ok(if test.is_numbered_row() {
                Finding::Unsteady
            } else {
                Finding::Passes(again)
            });
        }
        if plain.message.contains("timed out after")
            && !self.workspace.manners.of(test.class.suite).keeps_timeouts
        {
            self.step_down(
                test,
                "it fails by its time limit, so the search keeps such limits",
                |manner| manner.keeps_timeouts = true,
            )?;
        }
        if !isolate || are_alike(&plain, &again.result) && are_alike(&plain, &test.result) {
            return Ok(Finding::Fails(again));
        }
        self.agree(test, again).map(Finding::Fails)
    }

    fn stretches(&mut self, test: &Test) -> Result<Stretches> {
        let (workspace, suite) = (self.workspace, test.class.suite);
        if test.result.verdict != TestVerdict::Failed || test.result.micros > QUICK_MICROS {
            return Ok(Stretches::default());
        }
        let stretches = self.pool.first().runner(suite)?.stretches(test.id())?;
        let find = |(path, line): (String, u32)| Some((workspace.find(suite, &path)?, line));
        let lines = |ran: Vec<_>| ran.into_iter().filter_map(find).collect();
        Ok(Stretches::new(stretches.into_iter().map(lines).collect()))
    }

    /// Whether a runaway test loops by itself, as an exhaustive one does, or the build's last reports
    /// name failures and none in its class.
    fn may_be_heavy(&self, test: &Test) -> bool {
        let workspace = self.workspace;
        let mut suites = 0..workspace.launcher.suites.len();
        let has_reports = suites.any(|suite| !workspace.module_of(suite).last_failed.is_empty());
        test.result.test_lines > LOOPING_LINES
            || has_reports && !test.class.failed_last_time(workspace)
    }

    /// Tells an endless test from a heavy one, without instrumentation.
    fn is_endless(&mut self, test: &Test) -> Result<bool> {
        let mut plain = self.workspace.plain(test.class.suite);
        // It has already run for long, so it gets the whole limit only for a reason.
        if !self.may_be_heavy(test) {
            plain.test_timeout /= 6;
        }
        let is_endless = Runner::start(Arc::new(plain))?
            .run_test(test.id())?
            .failed();
        self.has_seen_runaway |= is_endless;
        Ok(is_endless)
    }

    /// Steps down until the worker's failure is that of a plain JVM, or says that it cannot.
    fn agree(&mut self, test: &Test, mut again: Test) -> Result<Test> {
        let suite = test.class.suite;
        self.plain = None;
        let mut plain = self.run_plainly(test)?;
        if !are_alike(&plain, &test.result) && !test.result.may_follow_failed_initializer() {
            let in_order = Runner::start(Arc::new(self.workspace.plain(suite)))?
                .run_class(&test.class.name)?;
            let is_same =
                |result: &TestResult| result.id == test.id() && are_alike(result, &test.result);
            if let Some(result) = in_order.into_iter().find(is_same) {
                let why = "it fails differently by itself, so it runs with its class";
                self.step_down(test, why, |manner| {
                    manner.ordered.extend([test.class.name.clone()])
                })?;
                plain = result;
                again = self.repeat(test, true)?.unwrap_or(again);
            }
        }
        if !are_alike(&plain, &again.result)
            && are_alike(&plain, &test.result)
            && !self.workspace.manners.of(suite).in_place
        {
            let why = "it fails differently once its classes are loaded again, so a JVM loads them only once";
            self.step_down(test, why, |manner| manner.in_place = true)?;
            again = self.repeat(test, true)?.unwrap_or(again);
        }
        if !are_alike(&plain, &again.result) {
            self.baseline.warnings.push(format!(
                "{} fails differently in NetRep's workers ({}) than in a plain JVM ({}), so the search may miss its fault",
                test.name(), again.result.exception, plain.exception
            ));
        }
        Ok(again)
    }

    fn step_down(
        &mut self,
        test: &Test,
        why: &str,
        change: impl FnOnce(&mut Manner),
    ) -> Result<()> {
        self.workspace
            .progress
            .note(&format!("Slower for {}: {why}", test.name()));
        self.workspace.manners.change(test.class.suite, change);
        self.pool.retire_all();
        self.plain = None;
        self.pool.first().runner(test.class.suite)?.load(&[], true)
    }

    /// Tests share the JVM as far as the build lets them.
    fn run_plainly(&mut self, test: &Test) -> Result<TestResult> {
        let (workspace, suite) = (self.workspace, test.class.suite);
        let is_shared = |(last, _): &(Test, Runner)| {
            last.class == test.class
                || last.class.suite == suite && workspace.module_of(suite).fork_every.is_none()
        };
        let mut runner = match self.plain.take().filter(is_shared) {
            Some((_, runner)) => runner,
            None => workspace
                .launcher
                .runner(Arc::new(workspace.plain(suite)))?,
        };
        let result = runner.run_test(test.id())?;
        self.plain = Some((test.clone(), runner));
        Ok(result)
    }

    /// The test's failure when run by itself, or `None` if it does not always fail.
    fn repeat(&mut self, test: &Test, isolate: bool) -> Result<Option<Test>> {
        let runner = self.pool.first().runner(test.class.suite)?;
        if isolate {
            // What those threads run would count as this test's coverage.
            runner.shed_threads();
            runner.load(&[], true)?;
        }
        let mut first = runner.run_test(test.id())?;
        if !first.failed() && !isolate {
            runner.load(&[], true)?;
            first = runner.run_test(test.id())?;
        }
        let first = self.baseline.record(self.workspace, &test.class, first);
        let start = Instant::now();
        for round in 0..REPEATS {
            if first.result.verdict != TestVerdict::Failed || start.elapsed() > REPEAT_TIME {
                break;
            }
            let next = runner.run_test(test.id())?;
            // State that the test itself has left may make it pass, so a pass must be seen afresh.
            if !next.failed() {
                for _ in 0..REPEATS {
                    runner.load(&[], true)?;
                    if !runner.run_test(test.id())?.failed() {
                        return Ok(None);
                    }
                }
                break;
            }
            if round == 0 && are_alike(&first.result, &next) {
                let next = Test::of(self.workspace, &test.class, next);
                let is_once = |line: &&Line| !next.lines.contains_key(*line);
                self.baseline
                    .once_lines
                    .extend(first.lines.keys().filter(is_once));
            }
        }
        Ok(first.result.failed().then_some(first))
    }
}

/// Messages may hold addresses, times and random values, so only the exception and its place count.
fn are_alike(a: &TestResult, b: &TestResult) -> bool {
    let place = |result: &TestResult| {
        let mut frames = result.frames.iter();
        frames
            .find(|(file, _)| !file.starts_with("dev/netrep/"))
            .cloned()
    };
    // Where a stack or the memory runs out is chance, and a JVM that ends names no exception.
    let is_placeless = |result: &TestResult| {
        result.has_overflowed()
            || result.exception.ends_with("OutOfMemoryError")
            || result.message.contains("timed out after")
            || place(result).is_none()
    };
    a.failed() == b.failed()
        && (is_placeless(a)
            || is_placeless(b)
            || a.exception == b.exception && place(a) == place(b))
}
