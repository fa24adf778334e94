//! Tells the tests that always fail from those that flake, or fail only when instrumented.

use super::tests::{Baseline, ISOLATED, Test};
use crate::error::Result;
use crate::jvm::Runner;
use crate::jvm::protocol::{TestResult, TestVerdict};
use crate::workspace::{Pool, Workspace};
use std::collections::btree_map::{BTreeMap, Entry};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// A failing test is repeated so often, or for so long, to see whether it ever passes.
const REPEATS: usize = 12;
const REPEAT_TIME: Duration = Duration::from_millis(250);

impl Baseline {
    /// Keeps the tests that fail by themselves, every time, and also without instrumentation.
    pub(super) fn confirm<'a>(
        &mut self,
        workspace: &'a Workspace<'a>,
        pool: &mut Pool<'a>,
    ) -> Result<()> {
        let mut plain: BTreeMap<usize, Runner> = BTreeMap::new();
        let (mut runaway_confirmed, mut last_class) = (false, None);
        for (index, test) in std::mem::take(&mut self.failing).into_iter().enumerate() {
            let suite = test.class.suite;
            let is_runaway = test.result.verdict == TestVerdict::Runaway;
            let is_next_class = last_class
                .replace(test.class.clone())
                .is_some_and(|last| last != test.class);
            if is_next_class && workspace.module_of(suite).fork_every.is_some() {
                plain.remove(&suite);
            }
            if let Entry::Vacant(entry) = plain.entry(suite) {
                entry.insert(
                    workspace
                        .launcher
                        .runner(Arc::new(workspace.launcher.suites[suite].clone()))?,
                );
            }
            if index == 0 || is_next_class {
                pool.first().begin_class(suite)?;
            }
            let again = if is_runaway && (runaway_confirmed || test.result.steps == 0) {
                test.clone()
            } else if let Some(again) =
                repeat(pool.first().runner(suite)?, &test, index < ISOLATED)?
            {
                self.record(workspace, &test.class, again)
            } else {
                self.ignored.insert(test.id().into());
                self.unsteady.push(test);
                continue;
            };
            let fails = match plain.get_mut(&suite) {
                _ if is_runaway && runaway_confirmed => true,
                // It has already run for long. A sixth of the limit tells a heavy test from an endless one.
                _ if is_runaway => {
                    let mut short = workspace.launcher.suites[suite].clone();
                    short.test_timeout /= 6;
                    runaway_confirmed = Runner::start(Arc::new(short))?
                        .run_test(test.id())?
                        .failed();
                    runaway_confirmed
                }
                Some(runner) => runner.run_test(test.id())?.failed(),
                None => true,
            };
            if fails {
                &mut self.failing
            } else {
                &mut self.passing
            }
            .push(again);
        }
        if !self.unsteady.is_empty() {
            self.warnings
                .push(super::flakes::warning(&self.flaky_names()));
        }
        Ok(())
    }
}

/// Returns the test's failure when run by itself, or `None` if it does not always fail.
fn repeat(runner: &mut Runner, test: &Test, isolate: bool) -> Result<Option<TestResult>> {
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
    let start = Instant::now();
    for _ in 0..REPEATS {
        if first.verdict != TestVerdict::Failed || start.elapsed() > REPEAT_TIME {
            break;
        }
        // State that the test itself has left may make it pass, so a pass must be seen afresh.
        if !runner.run_test(test.id())?.failed() {
            for _ in 0..REPEATS {
                runner.load(&[], true)?;
                if !runner.run_test(test.id())?.failed() {
                    return Ok(None);
                }
            }
            break;
        }
    }
    Ok(first.failed().then_some(first))
}
