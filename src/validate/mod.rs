//! The last word on a patch: its classes, compiled from source, run the tests in a fresh JVM.

use crate::error::Result;
use crate::jvm::protocol::{TestResult, TestVerdict};
use crate::jvm::{Runner, Suite};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// A repaired test is repeated so often, or for so long, so that no flake passes for a repair.
const REPEATS: usize = 5;
const REPEAT_TIME: Duration = Duration::from_millis(200);

/// Once one repaired test is seen to still need the patch, the others are checked for so long.
const RECHECK_TIME: Duration = Duration::from_secs(2);

/// A test class or a test's id, with its suite.
pub type InSuite = (usize, String);

pub enum Verdict {
    /// The ids of the targets that now pass. No test that passed before fails.
    Sound(BTreeSet<String>),
    /// A test that the patch was meant to repair still fails.
    Unfixed(String),
    Breaks {
        class: InSuite,
        test: String,
    },
}

pub struct Validator {
    original: Vec<Arc<Suite>>,
    /// Every test class, in the order in which they run.
    classes: Vec<InSuite>,
    targets: Vec<InSuite>,
    /// The ids of the tests that are known to pass without a patch, by class.
    passing: BTreeMap<InSuite, BTreeSet<String>>,
    /// The ids of those known to fail or flake without one.
    ignored: BTreeSet<String>,
    /// Classes that an earlier patch broke, which the next is likely to break too.
    sensitive: Vec<InSuite>,
    /// The targets that fail by an assertion or an exception, rather than by taking long.
    quick: BTreeSet<String>,
    /// The ids of the tests that turned out to both pass and fail on the same code.
    pub flaky: BTreeSet<String>,
    pub runs: u64,
}

impl Validator {
    pub fn new(
        original: Vec<Suite>,
        classes: Vec<InSuite>,
        targets: Vec<InSuite>,
        passing: BTreeMap<InSuite, BTreeSet<String>>,
        ignored: BTreeSet<String>,
        quick: BTreeSet<String>,
    ) -> Self {
        let original = original.into_iter().map(Arc::new).collect();
        Self {
            original,
            classes,
            targets,
            passing,
            ignored,
            sensitive: Vec::new(),
            quick,
            flaky: BTreeSet::new(),
            runs: 0,
        }
    }

    /// `patched` has the suites with the patch's classes. The `claimed` targets must pass.
    pub fn validate(
        &mut self,
        patched: Vec<Suite>,
        claimed: &BTreeSet<String>,
        step: &dyn Fn(usize, usize),
    ) -> Result<Verdict> {
        let patched: Vec<Arc<Suite>> = patched.into_iter().map(Arc::new).collect();
        // This JVM starts while the targets run in another, whose static state must not reach the suite.
        let mut jvms = Jvms::new(&patched);
        jvms.runner(self.classes.first().map_or(0, |class| class.0))?;
        let mut fixed = self.run_targets(&patched)?;
        if let Some(test) = claimed
            .difference(&fixed)
            .find(|id| !self.flaky.contains(*id))
        {
            return Ok(Verdict::Unfixed(test.clone()));
        }
        self.drop_flakes(&mut fixed)?;
        if let Some(test) = claimed.first().filter(|_| fixed.is_empty()) {
            return Ok(Verdict::Unfixed(test.clone()));
        }
        for class in self.sensitive.clone() {
            let results = self.run_afresh(&patched, std::slice::from_ref(&class))?;
            if let Some(verdict) = self.blame(
                &patched,
                &class,
                self.doubts(&class, &results, &fixed),
                &fixed,
            )? {
                return Ok(verdict);
            }
        }
        let mut postponed = Vec::new();
        for (done, class) in self.classes.clone().into_iter().enumerate() {
            step(done, self.classes.len());
            let results = jvms.runner(class.0)?.run_class(&class.1)?;
            self.runs += results.len() as u64;
            let doubts = self.doubts(&class, &results, &fixed);
            if doubts.is_empty() || !self.passing.contains_key(&class) {
                postponed.push((class, doubts));
                continue;
            }
            // What its tests have left running would disturb the runs that settle the doubt.
            jvms = Jvms::new(&patched);
            if let Some(verdict) = self.blame(&patched, &class, doubts, &fixed)? {
                return Ok(verdict);
            }
        }
        drop(jvms);
        for (class, doubts) in postponed {
            if let Some(verdict) = self.blame(&patched, &class, doubts, &fixed)? {
                return Ok(verdict);
            }
        }
        Ok(Verdict::Sound(fixed))
    }

    /// Whether any target is left that is not known to be flaky.
    pub fn has_targets(&self) -> bool {
        !self.targets.is_empty()
    }

    /// A test that by now passes without the patch too was not repaired by it.
    fn drop_flakes(&mut self, fixed: &mut BTreeSet<String>) -> Result<()> {
        let (mut jvms, mut start) = (Jvms::new(&self.original), None::<Instant>);
        for (suite, id) in &self.targets {
            if start.is_some_and(|start| start.elapsed() > RECHECK_TIME) {
                break;
            }
            if !fixed.contains(id) || !self.quick.contains(id) {
                continue;
            }
            self.runs += 1;
            let mut passes = jvms.runner(*suite)?.run_test(id)?.verdict == TestVerdict::Passed;
            if passes && start.is_some() {
                // The state that the tests before it have left may be why.
                jvms = Jvms::new(&self.original);
                passes = jvms.runner(*suite)?.run_test(id)?.verdict == TestVerdict::Passed;
            }
            if passes {
                fixed.remove(id);
                self.flaky.insert(id.clone());
                self.ignored.insert(id.clone());
            } else {
                start.get_or_insert_with(Instant::now);
            }
        }
        self.targets.retain(|(_, id)| !self.flaky.contains(id));
        Ok(())
    }

    fn run_targets(&mut self, patched: &[Arc<Suite>]) -> Result<BTreeSet<String>> {
        let (mut jvms, mut fixed) = (Jvms::new(patched), BTreeSet::new());
        let passes = |jvms: &mut Jvms<'_>, (suite, id): &InSuite| -> Result<bool> {
            Ok(jvms.runner(*suite)?.run_test(id)?.verdict == TestVerdict::Passed)
        };
        let mut passed = Vec::new();
        for target in &self.targets {
            self.runs += 1;
            if passes(&mut jvms, target)? {
                passed.push(target);
            }
        }
        let start = Instant::now();
        for target in passed {
            let mut is_steady = true;
            for _ in (0..REPEATS).take_while(|_| start.elapsed() < REPEAT_TIME) {
                self.runs += 1;
                // A test may fail on the state that it has left itself, so a failure must be seen afresh.
                if !passes(&mut jvms, target)? {
                    jvms = Jvms::new(patched);
                    is_steady = passes(&mut jvms, target)?;
                    break;
                }
            }
            fixed.extend(is_steady.then(|| target.1.clone()));
        }
        Ok(fixed)
    }

    /// The tests of a class that did not pass, although for all that is known they should.
    fn doubts(
        &self,
        class: &InSuite,
        results: &[TestResult],
        fixed: &BTreeSet<String>,
    ) -> BTreeSet<String> {
        let is_excused = |id: &String| {
            self.ignored.contains(id)
                || !fixed.contains(id) && self.targets.iter().any(|(_, target)| target == id)
        };
        let passed = passed(results);
        let expected = self
            .passing
            .get(class)
            .into_iter()
            .flatten()
            .filter(|id| !passed.contains(*id));
        let failed = results
            .iter()
            .filter(|result| result.failed())
            .map(|result| &result.id);
        expected
            .chain(failed)
            .filter(|id| !is_excused(id))
            .cloned()
            .collect()
    }

    /// Decides whether the patch is why tests did not pass: it is, if they pass without it and fail
    /// again with it, in their class alone or else after the classes that come before it.
    fn blame(
        &mut self,
        patched: &[Arc<Suite>],
        class: &InSuite,
        mut doubts: BTreeSet<String>,
        fixed: &BTreeSet<String>,
    ) -> Result<Option<Verdict>> {
        let original = self.original.clone();
        let known = self.passing.get(class).into_iter().flatten();
        let unsteady: Vec<String> = known.filter(|id| doubts.contains(*id)).cloned().collect();
        let position = self
            .classes
            .iter()
            .position(|other| other == class)
            .unwrap_or(0);
        let prefix: Vec<InSuite> = self.classes[..=position]
            .iter()
            .filter(|other| other.0 == class.0)
            .cloned()
            .collect();
        for sequence in [std::slice::from_ref(class), &prefix] {
            if doubts.is_empty() {
                break;
            }
            let before = passed(&self.run_afresh(&original, sequence)?);
            let is_known = |id: &String| {
                fixed.contains(id)
                    || self
                        .passing
                        .get(class)
                        .is_some_and(|known| known.contains(id))
            };
            let failed_before: Vec<String> = doubts
                .extract_if(.., |id| {
                    !before.contains(id)
                        && !fixed.contains(id)
                        && (sequence.len() > 1 || !is_known(id))
                })
                .collect();
            self.ignored.extend(failed_before);
            if doubts.is_empty() {
                break;
            }
            let mut after = passed(&self.run_afresh(patched, sequence)?);
            // A test that depends on timing can fail twice by chance, and a class alone is cheap to repeat.
            if sequence.len() == 1 && !doubts.is_subset(&after) {
                after.extend(passed(&self.run_afresh(patched, sequence)?));
            }
            if let Some(test) = doubts
                .iter()
                .find(|id| (before.contains(*id) || fixed.contains(*id)) && !after.contains(*id))
            {
                if !self.sensitive.contains(class) {
                    self.sensitive.push(class.clone());
                }
                return Ok(Some(Verdict::Breaks {
                    class: class.clone(),
                    test: test.clone(),
                }));
            }
        }
        self.flaky.extend(unsteady);
        Ok(None)
    }

    /// Runs classes in a new JVM, and returns the results of the last.
    fn run_afresh(
        &mut self,
        suites: &[Arc<Suite>],
        classes: &[InSuite],
    ) -> Result<Vec<TestResult>> {
        let (mut jvms, mut results) = (Jvms::new(suites), Vec::new());
        for (suite, class) in classes {
            results = jvms.runner(*suite)?.run_class(class)?;
            self.runs += results.len() as u64;
        }
        Ok(results)
    }
}

/// The ids under which no test did anything but pass.
fn passed(results: &[TestResult]) -> BTreeSet<String> {
    let with = |wanted: bool| {
        results
            .iter()
            .filter(move |result| (result.verdict == TestVerdict::Passed) == wanted)
            .map(|result| result.id.clone())
    };
    &with(true).collect::<BTreeSet<_>>() - &with(false).collect()
}

/// The JVM of one suite at a time, started when it is needed.
struct Jvms<'a> {
    suites: &'a [Arc<Suite>],
    current: Option<(usize, Runner)>,
}

impl<'a> Jvms<'a> {
    fn new(suites: &'a [Arc<Suite>]) -> Self {
        Self {
            suites,
            current: None,
        }
    }

    fn runner(&mut self, suite: usize) -> Result<&mut Runner> {
        let current = match self.current.take().filter(|(known, _)| *known == suite) {
            Some(current) => current,
            None => (suite, Runner::start(Arc::clone(&self.suites[suite]))?),
        };
        Ok(&mut self.current.insert(current).1)
    }
}
