//! Runs the test classes that a repair must know, with coverage.

use super::discovery::{self, TestClass};
use super::pause::Pause;
use super::tests::Baseline;
use crate::error::Result;
use crate::jvm::protocol::TestVerdict;
use crate::workspace::{Pool, Selection, Workspace};
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;
use std::time::Duration;

/// With no more test classes than this, all of them run even if only some are selected.
const FEW_CLASSES: usize = 16;
const NEIGHBOURS: usize = 6;

/// Gets what is known so far, and the classes that are left.
type BeforeClass<'f> = &'f mut dyn FnMut(&Baseline, &[TestClass]);

impl Baseline {
    pub fn take<'a>(workspace: &'a Workspace<'a>, pool: &mut Pool<'a>) -> Result<Self> {
        Self::take_with_pause(workspace, pool, |_, _| ())
    }

    /// If slow classes are left once a test has failed, `meanwhile` first gets the unfinished
    /// baseline, and the time that they will take.
    pub fn take_with_pause<'a>(
        workspace: &'a Workspace<'a>,
        pool: &mut Pool<'a>,
        mut meanwhile: impl FnMut(&Self, Duration),
    ) -> Result<Self> {
        let mut pause = Pause::default();
        let mut before_class = |known: &Self, left: &[TestClass]| {
            if !known.failing.is_empty()
                && let Some(wait) = pause.before(workspace, left)
            {
                meanwhile(known, wait);
            }
        };
        loop {
            let baseline = Self::take_once(workspace, pool, &mut before_class)?;
            if !baseline.must_be_retaken(workspace) {
                return Ok(baseline);
            }
            pool.retire_all();
        }
    }

    fn take_once<'a>(
        workspace: &'a Workspace<'a>,
        pool: &mut Pool<'a>,
        before_class: BeforeClass<'_>,
    ) -> Result<Self> {
        let mut baseline = Self::default();
        for suite in 0..workspace.launcher.suites.len() {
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
        let reported = baseline.reported(workspace);
        baseline.run(workspace, pool, &reported)?;
        if baseline.failing.is_empty() {
            baseline.run_each(workspace, pool, &selected, before_class)?;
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
        let refusals = baseline
            .failing
            .iter()
            .filter_map(|test| test.result.refusal());
        let refusals: BTreeSet<String> = refusals.map(String::from).collect();
        baseline.warnings.extend(refusals);
        if !baseline.failing.is_empty() {
            for classes in [
                baseline.neighbours(workspace),
                baseline.just_changed(workspace),
            ] {
                baseline.run_each(workspace, pool, &classes, before_class)?;
            }
            baseline.sample_failing();
            baseline.confirm(workspace, pool)?;
            baseline.limit_steering();
        }
        Ok(baseline)
    }

    /// Runs those of the classes that have not run. They share a worker as they share a JVM in the build.
    pub fn run<'a>(
        &mut self,
        workspace: &'a Workspace<'a>,
        pool: &mut Pool<'a>,
        classes: &[TestClass],
    ) -> Result<()> {
        self.run_each(workspace, pool, classes, &mut |_, _| ())
    }

    fn run_each<'a>(
        &mut self,
        workspace: &'a Workspace<'a>,
        pool: &mut Pool<'a>,
        classes: &[TestClass],
        before_class: BeforeClass<'_>,
    ) -> Result<()> {
        let selection = Selection::new(&workspace.options.tests);
        let mut seen: FxHashSet<String> = FxHashSet::default();
        let mut classes = classes.to_vec();
        classes.retain(|class| !self.ran.contains(class));
        for (done, class) in classes.iter().enumerate() {
            before_class(self, &classes[done..]);
            if !self.ran.insert(class.clone()) {
                continue;
            }
            workspace.progress.step(done, classes.len());
            pool.first().begin_class(class.suite)?;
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
                    TestVerdict::Skipped => self.skipped += 1,
                    _ if test.result.failed() && selection.has_test(test.name()) => {
                        self.failing.push(test)
                    }
                    _ => drop(self.ignored.insert(test.result.id)),
                }
            }
        }
        Ok(())
    }

    /// Has a test that refuted a patch guard the search. Returns false if it has refuted one before.
    pub fn learn<'a>(
        &mut self,
        workspace: &'a Workspace<'a>,
        pool: &mut Pool<'a>,
        (suite, name): &(usize, String),
        test: &str,
    ) -> Result<bool> {
        let class = TestClass {
            suite: *suite,
            name: name.clone(),
        };
        let is_new = self.refuters.insert(test.into());
        if self.ran.contains(&class) {
            return Ok(is_new);
        }
        pool.first().runner(*suite)?.load(&[], true)?;
        let targets = self.failing.len();
        self.run(workspace, pool, &[class])?;
        self.failing.truncate(targets);
        Ok(true)
    }

    /// The test classes that came with the latest change, and so say what it is for.
    fn just_changed(&self, workspace: &Workspace<'_>) -> Vec<TestClass> {
        let Some(past) = &workspace.past else {
            return Vec::new();
        };
        let is_changed = |class: &&TestClass| {
            class
                .source(workspace)
                .is_some_and(|file| past.has_changed(&file))
        };
        self.classes
            .iter()
            .filter(is_changed)
            .take(NEIGHBOURS)
            .cloned()
            .collect()
    }

    /// The test classes that most likely run the same code as the failing ones.
    pub(super) fn neighbours(&self, workspace: &Workspace<'_>) -> Vec<TestClass> {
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
}
