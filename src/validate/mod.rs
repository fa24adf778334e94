//! The last word on a patch: its classes, compiled from source, run the tests in a fresh JVM.

mod jvms;
mod reach;

use crate::error::Result;
use crate::folder::files_under;
use crate::jvm::Suite;
use crate::jvm::protocol::{TestResult, TestVerdict};
use jvms::{Jvm, Lane, Starter};
use reach::{Graph, Nearness};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

/// A repaired test is repeated so often, or for so long, so that no flake passes for a repair.
const REPEATS: usize = 5;
const REPEAT_TIME: Duration = Duration::from_millis(200);

/// Once one repaired test is seen to still need the patch, the others are checked for so long.
const RECHECK_TIME: Duration = Duration::from_secs(2);

/// One for the targets with the patch, one for them without it, and one for the suite.
const USUAL_JVMS: usize = 3;

/// A JVM that has loaded the patch is replaced at this age, before a class whose tests may have
/// failed all along. That bounds what must be run again to find out.
const OLD: Duration = Duration::from_secs(4);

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

/// What the tests do without a patch, as far as they have run.
#[derive(Default)]
pub struct Known {
    /// Every test class, in the order in which they run.
    pub classes: Vec<InSuite>,
    pub targets: Vec<InSuite>,
    /// The ids of the tests that pass, by class.
    pub passing: BTreeMap<InSuite, BTreeSet<String>>,
    /// The ids of those that fail or flake.
    pub ignored: BTreeSet<String>,
    /// The targets that fail by an assertion or an exception, rather than by taking long.
    pub quick: BTreeSet<String>,
    /// All classes together take so little time that none is left out.
    pub is_cheap: bool,
}

pub struct Validator {
    starter: Starter,
    known: Known,
    graphs: BTreeMap<usize, Graph>,
    /// Classes that an earlier patch broke, which the next is likely to break too.
    sensitive: Vec<InSuite>,
    /// The ids of the tests that turned out to both pass and fail on the same code.
    pub flaky: BTreeSet<String>,
}

/// Tests that did not pass in a JVM that had loaded the patch, although they may have to.
struct Doubt {
    tests: BTreeSet<String>,
    class: InSuite,
    /// What that JVM ran, up to and including the class.
    history: Vec<InSuite>,
}

impl Validator {
    pub fn new(suites: &[Suite], scratch: &Path, known: Known) -> Self {
        Self {
            starter: Starter::new(suites, scratch),
            known,
            graphs: BTreeMap::new(),
            sensitive: Vec::new(),
            flaky: BTreeSet::new(),
        }
    }

    /// Starts the JVMs of the next validation, which warm up in the background.
    pub fn prepare(&mut self) {
        if let Some((suite, _)) = self.known.targets.first() {
            self.starter.prepare(*suite, USUAL_JVMS);
        }
    }

    pub fn runs(&self) -> u64 {
        self.starter.runs
    }

    /// Whether any target is left that is not known to be flaky.
    pub fn has_targets(&self) -> bool {
        !self.known.targets.is_empty()
    }

    /// `patch` is the folders of the patch's classes. The `claimed` targets must pass.
    pub fn validate(
        &mut self,
        patch: &[PathBuf],
        claimed: &BTreeSet<String>,
        step: &dyn Fn(usize, usize),
    ) -> Result<Verdict> {
        let mut fixed = self.run_targets(patch)?;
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
            let doubt = self.run_class(&mut Lane::new(patch), &class, &fixed)?;
            if let Some(doubt) = doubt
                && let Some(verdict) = self.blame(patch, doubt, &fixed)?
            {
                return Ok(verdict);
            }
        }
        Ok(self
            .run_suite(patch, &fixed, step)?
            .unwrap_or(Verdict::Sound(fixed)))
    }

    /// Returns a test that the patch breaks.
    fn run_suite(
        &mut self,
        patch: &[PathBuf],
        fixed: &BTreeSet<String>,
        step: &dyn Fn(usize, usize),
    ) -> Result<Option<Verdict>> {
        let (classes, mut lane, mut postponed) = (self.select(patch), Lane::new(patch), Vec::new());
        for (done, (nearness, class)) in classes.iter().enumerate() {
            step(done, classes.len());
            let is_known = self.known.passing.contains_key(class);
            // In a JVM that never loads the patch, failures need no explanation.
            let starts_group = done > 0 && classes[done - 1].0 != *nearness;
            let is_old = |jvm: &Jvm| jvm.may_have_loaded_patch() && jvm.age() > OLD;
            if starts_group || !is_known && lane.jvm.as_ref().is_some_and(is_old) {
                lane.renew();
            }
            match self.run_class(&mut lane, class, fixed)? {
                Some(doubt) if is_known => {
                    // What its tests have left running would disturb the runs that settle the doubt.
                    lane.renew();
                    if let Some(verdict) = self.blame(patch, doubt, fixed)? {
                        return Ok(Some(verdict));
                    }
                }
                doubt => postponed.extend(doubt),
            }
        }
        drop(lane);
        let mut verdicts = postponed
            .into_iter()
            .map(|doubt| self.blame(patch, doubt, fixed));
        verdicts.find_map(Result::transpose).transpose()
    }

    /// The classes that can get to the patch, those that name it first.
    fn select(&mut self, patch: &[PathBuf]) -> Vec<(Nearness, InSuite)> {
        let classes = self.known.classes.iter().cloned();
        if self.known.is_cheap {
            return classes.map(|class| (Nearness::Reaches, class)).collect();
        }
        let patched: Vec<String> = (patch.iter())
            .flat_map(|folder| {
                files_under(folder).filter_map(|file| reach::class_name(folder, &file))
            })
            .collect();
        let mut selected = Vec::new();
        for (index, suite) in self.starter.suites.iter().enumerate() {
            let graph = self.graphs.entry(index).or_insert_with(|| Graph::of(suite));
            let nearness = graph.nearness(&patched);
            let own = classes.clone().filter(|class| class.0 == index);
            selected.extend(own.map(|class| (nearness(&class.1), class)));
        }
        selected.retain(|(nearness, _)| *nearness != Nearness::Apart);
        selected.sort_by_key(|(nearness, _)| *nearness);
        selected
    }

    /// A test that by now passes without the patch too was not repaired by it.
    fn drop_flakes(&mut self, fixed: &mut BTreeSet<String>) -> Result<()> {
        let (mut lane, mut start) = (Lane::new(&[]), None::<Instant>);
        for target in &self.known.targets {
            let id = &target.1;
            if start.is_some_and(|start| start.elapsed() > RECHECK_TIME) {
                break;
            }
            if !fixed.contains(id) || !self.known.quick.contains(id) {
                continue;
            }
            let mut passes = lane.passes(&mut self.starter, target)?;
            if passes && start.is_some() {
                // The state that the tests before it have left may be why.
                lane.renew();
                passes = lane.passes(&mut self.starter, target)?;
            }
            if passes {
                fixed.remove(id);
                self.flaky.insert(id.clone());
                self.known.ignored.insert(id.clone());
            } else {
                start.get_or_insert_with(Instant::now);
            }
        }
        (self.known.targets).retain(|(_, id)| !self.flaky.contains(id));
        Ok(())
    }

    /// They get a JVM of their own, whose static state must not reach the suite.
    fn run_targets(&mut self, patch: &[PathBuf]) -> Result<BTreeSet<String>> {
        let (mut lane, mut fixed, mut passed) = (Lane::new(patch), BTreeSet::new(), Vec::new());
        for target in &self.known.targets {
            if lane.passes(&mut self.starter, target)? {
                passed.push(target);
            }
        }
        let start = Instant::now();
        for target in passed {
            let mut is_steady = true;
            for _ in (0..REPEATS).take_while(|_| start.elapsed() < REPEAT_TIME) {
                // A test may fail on the state that it has left itself, so a failure must be seen afresh.
                if !lane.passes(&mut self.starter, target)? {
                    lane.renew();
                    is_steady = lane.passes(&mut self.starter, target)?;
                    break;
                }
            }
            fixed.extend(is_steady.then(|| target.1.clone()));
        }
        Ok(fixed)
    }

    fn run_class(
        &mut self,
        lane: &mut Lane<'_>,
        class: &InSuite,
        fixed: &BTreeSet<String>,
    ) -> Result<Option<Doubt>> {
        let results = lane.run_class(&mut self.starter, class)?;
        let is_excused = |id: &String| {
            self.known.ignored.contains(id)
                || !fixed.contains(id) && self.known.targets.iter().any(|(_, target)| target == id)
        };
        let (passed, known) = (passed(&results), self.known.passing.get(class));
        let expected = known
            .into_iter()
            .flatten()
            .filter(|id| !passed.contains(*id));
        let failed = results
            .iter()
            .filter(|result| result.failed())
            .map(|result| &result.id);
        let tests: BTreeSet<String> = expected
            .chain(failed)
            .filter(|id| !is_excused(id))
            .cloned()
            .collect();
        let may_be_why = |jvm: &&Jvm| jvm.may_have_loaded_patch() || !tests.is_disjoint(fixed);
        let Some(jvm) = lane.jvm.as_ref().filter(may_be_why) else {
            self.flaky.extend(
                known
                    .into_iter()
                    .flatten()
                    .filter(|id| tests.contains(*id))
                    .cloned(),
            );
            return Ok(None);
        };
        Ok((!tests.is_empty()).then(|| Doubt {
            tests,
            class: class.clone(),
            history: jvm.history.clone(),
        }))
    }

    /// Decides whether the patch is why tests did not pass: it is, if they pass without it and fail
    /// again with it, in their class alone or else after the classes that came before it.
    fn blame(
        &mut self,
        patch: &[PathBuf],
        doubt: Doubt,
        fixed: &BTreeSet<String>,
    ) -> Result<Option<Verdict>> {
        let Doubt {
            mut tests,
            class,
            history,
        } = doubt;
        let known = self.known.passing.get(&class).cloned().unwrap_or_default();
        let unsteady = &known & &tests;
        for (sequence, is_alone) in [(std::slice::from_ref(&class), true), (&history, false)] {
            if tests.is_empty() {
                break;
            }
            let (before, _) = self.run_afresh(&[], sequence)?;
            let failed_before = |id: &String| {
                !(before.contains(id) || fixed.contains(id) || is_alone && known.contains(id))
            };
            self.known
                .ignored
                .extend(tests.extract_if(.., failed_before));
            if tests.is_empty() {
                break;
            }
            let (mut after, is_loaded) = self.run_afresh(patch, sequence)?;
            // A test that depends on timing can fail twice by chance, and a class alone is cheap to repeat.
            if is_loaded && sequence.len() == 1 && !tests.is_subset(&after) {
                after.extend(self.run_afresh(patch, sequence)?.0);
            }
            let is_broken = |id: &&String| {
                (is_loaded && before.contains(*id) || fixed.contains(*id)) && !after.contains(*id)
            };
            if let Some(test) = tests.iter().find(is_broken).cloned() {
                if !self.sensitive.contains(&class) {
                    self.sensitive.push(class.clone());
                }
                let class = class.clone();
                return Ok(Some(Verdict::Breaks { class, test }));
            }
        }
        self.flaky.extend(unsteady);
        Ok(None)
    }

    /// Runs classes in a new JVM. Returns what passes in the last, and whether the patch was loaded.
    fn run_afresh(
        &mut self,
        overlay: &[PathBuf],
        classes: &[InSuite],
    ) -> Result<(BTreeSet<String>, bool)> {
        let (mut lane, mut results) = (Lane::new(overlay), Vec::new());
        for class in classes {
            results = lane.run_class(&mut self.starter, class)?;
        }
        Ok((
            passed(&results),
            lane.jvm.is_some_and(|jvm| jvm.may_have_loaded_patch()),
        ))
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
