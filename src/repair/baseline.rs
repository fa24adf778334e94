//! What the tests do before a repair: which fail, which cannot be trusted, and what each one runs.

use super::discovery::{self, TestClass};
use super::pool::Pool;
use super::selection::Selection;
use super::variant::Variant;
use super::workspace::{FileId, Workspace};
use crate::error::Result;
use crate::jvm::Runner;
use crate::jvm::protocol::{TestResult, TestVerdict};
use crate::source::line_map;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// With no more test classes than this, all of them run even if only some are selected.
const FEW_CLASSES: usize = 16;
const NEIGHBOURS: usize = 6;
/// So many failing tests get newly loaded classes, which shows the initializers that they run.
const ISOLATED: usize = 8;
/// A failing test is repeated so often, or for so long, to see whether it ever passes.
const REPEATS: usize = 12;
const REPEAT_TIME: Duration = Duration::from_millis(250);

pub type Line = (FileId, u32);
pub type Method = (String, String, String);

#[derive(Debug, Clone)]
pub struct Test {
    pub class: TestClass,
    /// Its `coverage` has been moved to `lines`.
    pub result: TestResult,
    /// The probe clock when each line last ran.
    pub lines: Arc<FxHashMap<Line, u64>>,
}

impl Test {
    pub fn id(&self) -> &str {
        &self.result.id
    }

    pub fn name(&self) -> &str {
        self.result.name()
    }

    pub fn reaches(&self, file: FileId, lines: &[u32]) -> bool {
        lines
            .iter()
            .any(|line| self.lines.contains_key(&(file, *line)))
    }
}

#[derive(Debug, Clone, Default)]
pub struct Baseline {
    /// Every test class, in the order in which they run.
    pub classes: Vec<TestClass>,
    /// Those that have run. The others run when a patch is validated.
    pub ran: BTreeSet<TestClass>,
    /// The selected tests that fail every time.
    pub failing: Vec<Test>,
    pub passing: Vec<Test>,
    /// The ids of tests that prove nothing: flaky, skipped, or failing but not selected.
    pub ignored: BTreeSet<String>,
    pub flaky: Vec<String>,
    pub methods: FxHashMap<Line, BTreeSet<Method>>,
    pub initializer_lines: FxHashSet<Line>,
    pub warnings: Vec<String>,
}

impl Baseline {
    pub fn take<'a>(workspace: &'a Workspace<'a>, pool: &mut Pool<'a>) -> Result<Self> {
        let mut baseline = Self::default();
        for suite in 0..workspace.suites.len() {
            let runner = pool.first().runner(suite)?;
            runner.load(&[], true)?;
            baseline.classes.extend(discovery::discover(
                workspace,
                suite,
                runner,
                &mut baseline.warnings,
            )?);
        }
        let selection = Selection::new(&workspace.options.tests);
        let selected: Vec<TestClass> = baseline
            .classes
            .iter()
            .filter(|class| selection.may_have_class(&class.name))
            .cloned()
            .collect();
        let failed_last_time = |class: &&TestClass| {
            let names = &workspace.modules[workspace.suite_modules[class.suite]].last_failed;
            names
                .iter()
                .any(|name| name.split('$').next() == class.name.split('$').next())
        };
        baseline.run(
            workspace,
            pool,
            &selected
                .iter()
                .filter(failed_last_time)
                .cloned()
                .collect::<Vec<_>>(),
        )?;
        if baseline.failing.is_empty() {
            baseline.run(workspace, pool, &selected)?;
        }
        let failures = baseline.failing.iter().map(|test| &test.result.message);
        super::unloadable::check(workspace, failures.chain(&baseline.warnings))?;
        if baseline.failing.is_empty()
            && !baseline
                .passing
                .iter()
                .any(|test| selection.has_test(test.name()))
        {
            return Err(discovery::no_tests(workspace, &baseline.warnings));
        }
        if !baseline.failing.is_empty() {
            baseline.run(workspace, pool, &baseline.neighbours(workspace))?;
            baseline.confirm(workspace, pool)?;
        }
        Ok(baseline)
    }

    pub fn size(&self) -> usize {
        self.failing.len() + self.passing.len() + self.ignored.len()
    }

    /// The baseline without the flaky ones among its failing tests, if there are such and others too.
    pub fn without(&self, flaky: &BTreeSet<String>) -> Option<Self> {
        let steady = self
            .failing
            .iter()
            .filter(|test| !flaky.contains(test.id()));
        let failing: Vec<Test> = steady.cloned().collect();
        (1..self.failing.len())
            .contains(&failing.len())
            .then(|| Self {
                failing,
                ..self.clone()
            })
    }

    /// Runs those of the classes that have not run. One worker does it, as they may share state.
    pub fn run<'a>(
        &mut self,
        workspace: &'a Workspace<'a>,
        pool: &mut Pool<'a>,
        classes: &[TestClass],
    ) -> Result<()> {
        let selection = Selection::new(&workspace.options.tests);
        let mut seen: FxHashSet<String> = FxHashSet::default();
        for (done, class) in classes.iter().enumerate() {
            if !self.ran.insert(class.clone()) {
                continue;
            }
            workspace.progress.step(done, classes.len());
            let mut results = pool.first().runner(class.suite)?.run_class(&class.name)?;
            // Of two tests with one name, the one that fails counts.
            results.sort_by_key(|result| !result.failed());
            for result in results
                .into_iter()
                .filter(|result| seen.insert(result.id.clone()))
            {
                let test = self.record(workspace, class, result);
                match test.result.verdict {
                    TestVerdict::Passed => self.passing.push(test),
                    _ if test.result.failed() && selection.has_test(test.name()) => {
                        self.failing.push(test)
                    }
                    _ => drop(self.ignored.insert(test.result.id)),
                }
            }
        }
        Ok(())
    }

    pub fn record(
        &mut self,
        workspace: &Workspace<'_>,
        class: &TestClass,
        mut result: TestResult,
    ) -> Test {
        let mut lines: FxHashMap<Line, u64> = FxHashMap::default();
        let is_wanted = result.failed();
        for method in std::mem::take(&mut result.coverage) {
            let Some(file) = workspace.find(class.suite, &method.file) else {
                continue;
            };
            for (line, time, in_initializer) in method.hits {
                let last = lines.entry((file, line)).or_default();
                *last = time.max(*last);
                if in_initializer {
                    self.initializer_lines.insert((file, line));
                }
                if is_wanted {
                    let method = (
                        method.class.clone(),
                        method.name.clone(),
                        method.descriptor.clone(),
                    );
                    self.methods.entry((file, line)).or_default().insert(method);
                }
            }
        }
        Test {
            class: class.clone(),
            result,
            lines: Arc::new(lines),
        }
    }

    /// Runs a class that had not run, so that its tests guard the search. Returns false if it had.
    pub fn learn<'a>(
        &mut self,
        workspace: &'a Workspace<'a>,
        pool: &mut Pool<'a>,
        (suite, name): &(usize, String),
    ) -> Result<bool> {
        let class = TestClass {
            suite: *suite,
            name: name.clone(),
        };
        if self.ran.contains(&class) {
            return Ok(false);
        }
        pool.first().runner(*suite)?.load(&[], true)?;
        let targets = self.failing.len();
        self.run(workspace, pool, &[class])?;
        self.failing.truncate(targets);
        Ok(true)
    }

    /// The baseline of the variant `to`, given that this is the one of `from`. The failing tests run
    /// again, and the lines of the passing ones move with the text.
    pub fn after<'a>(
        &self,
        workspace: &'a Workspace<'a>,
        pool: &mut Pool<'a>,
        from: &Variant,
        to: &Variant,
    ) -> Result<Self> {
        let mut maps = BTreeMap::new();
        for (file, source) in &to.files {
            maps.insert(*file, line_map(&*from.source(workspace, *file)?, source));
        }
        let moved = |(file, line): Line| {
            let lines = maps
                .get(&file)
                .and_then(|map| map.get(line as usize - 1).cloned());
            lines
                .unwrap_or(line..line + 1)
                .map(move |line| (file, line))
        };
        let move_test = |test: &Test| Test {
            lines: Arc::new(
                test.lines
                    .iter()
                    .flat_map(|(line, time)| moved(*line).map(|line| (line, *time)))
                    .collect(),
            ),
            ..test.clone()
        };
        let mut next = Self {
            passing: self.passing.iter().map(move_test).collect(),
            initializer_lines: self
                .initializer_lines
                .iter()
                .copied()
                .flat_map(moved)
                .collect(),
            ..Self::default()
        };
        for (index, test) in self.failing.iter().enumerate() {
            let runner = pool.first().runner(test.class.suite)?;
            if index < ISOLATED || self.failing[index - 1].class.suite != test.class.suite {
                runner.load(&to.overlay, true)?;
            }
            let again = next.record(workspace, &test.class, runner.run_test(test.id())?);
            if again.result.verdict == TestVerdict::Passed {
                &mut next.passing
            } else {
                &mut next.failing
            }
            .push(again);
        }
        Ok(next)
    }

    /// The test classes that most likely run the same code as the failing ones.
    fn neighbours(&self, workspace: &Workspace<'_>) -> Vec<TestClass> {
        if self.classes.len() <= FEW_CLASSES {
            return self.classes.clone();
        }
        let failing: BTreeSet<&TestClass> = self.failing.iter().map(|test| &test.class).collect();
        let covered: BTreeSet<&str> = self
            .methods
            .values()
            .flatten()
            .map(|(class, ..)| class.as_str())
            .collect();
        let simple = |class: &str| class.rsplit('/').next().unwrap_or(class).to_owned();
        let (mut tested, used): (Vec<&str>, Vec<&str>) = (covered.into_iter())
            .filter(|class| {
                failing
                    .iter()
                    .any(|test| test.mentions(workspace, &[class]))
            })
            .partition(|class| {
                failing
                    .iter()
                    .any(|test| test.simple_name().contains(&simple(class)))
            });
        if tested.is_empty() {
            tested = used;
        }
        let mut near: Vec<&TestClass> = (self.classes.iter())
            .filter(|class| !self.ran.contains(class) && class.mentions(workspace, &tested))
            .collect();
        near.sort_by_key(|class| !failing.iter().any(|test| test.package() == class.package()));
        near.into_iter().take(NEIGHBOURS).cloned().collect()
    }

    /// Keeps the tests that fail by themselves, every time, and also without instrumentation.
    fn confirm<'a>(&mut self, workspace: &'a Workspace<'a>, pool: &mut Pool<'a>) -> Result<()> {
        let mut plain: BTreeMap<usize, Runner> = BTreeMap::new();
        let mut runaway_confirmed = false;
        for (index, test) in std::mem::take(&mut self.failing).into_iter().enumerate() {
            let suite = test.class.suite;
            let is_runaway = test.result.verdict == TestVerdict::Runaway;
            if let std::collections::btree_map::Entry::Vacant(entry) = plain.entry(suite) {
                entry.insert(workspace.runner(Arc::new(workspace.suites[suite].clone()))?);
            }
            let again = if is_runaway && (runaway_confirmed || test.result.steps == 0) {
                test.clone()
            } else if let Some(again) =
                repeat(pool.first().runner(suite)?, &test, index < ISOLATED)?
            {
                self.record(workspace, &test.class, again)
            } else {
                self.flaky.push(test.name().into());
                self.ignored.insert(test.result.id);
                continue;
            };
            let fails = match plain.get_mut(&suite) {
                _ if is_runaway && runaway_confirmed => true,
                // It has already run for long. A sixth of the limit tells a heavy test from an endless one.
                _ if is_runaway => {
                    let mut short = workspace.suites[suite].clone();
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
        if !self.flaky.is_empty() {
            self.warnings.push(super::flakes::warning(&self.flaky));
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
