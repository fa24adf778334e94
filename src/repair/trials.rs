//! Puts candidates to the tests in warm workers: one failing test, then the others, then the passing ones.

use super::baseline::{Baseline, Test};
use super::budget::{Budget, TRUST, is_endless, ran_through};
use super::pool::Slot;
use super::sketched::Sketched;
use super::suspects::Site;
use super::turns::Turns;
use super::variant::Variant;
use super::workspace::{FileId, Workspace};
use crate::error::Result;
use crate::jvm::program::Program;
use crate::jvm::protocol::{Decision, Ending, Trial};
use crate::synthesize::{Candidate, Change, Lowering, Placed, Terms};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use std::path::PathBuf;

use std::time::{Duration, Instant};

/// The number of the unchanged code among the candidates of a trial.
const ORIGINAL: u32 = u32::MAX;
/// A test that takes more steps is left to the validation, where no hole slows it.
const HEAVY: u64 = 200_000;
const MOST_SURVIVORS: usize = 300;
/// How many candidates of a batch are kept that repair only some tests, or only get further in one.
const MOST_PARTIAL: usize = 4;
const MOST_STARVED: usize = 24;
const MOST_SHRUNK: usize = 6;
const SLOW: Duration = Duration::from_secs(1);

/// A candidate that breaks no passing test, and repairs a failing one or takes it further.
#[derive(Debug, Clone)]
pub struct Found {
    pub file: FileId,
    pub candidate: Candidate,
    pub place: f64,
    /// Indexes into the baseline's failing tests.
    pub fixes: BTreeSet<usize>,
    /// It fixes every failing test that runs it.
    pub is_complete: bool,
    /// The share of the passing tests that run it in which it behaves differently.
    pub deviation: f64,
    /// It ran out of steps in a test that counts as fixed until the validation says otherwise.
    pub is_doubtful: bool,
}

#[derive(Default)]
pub struct Batch {
    pub found: Vec<Found>,
    /// Those that ran out of steps, for a second chance.
    pub starved: Vec<Placed>,
    /// Those that no hole can serve.
    pub unserved: Vec<Placed>,
    pub decided: u64,
}

pub struct Trials<'a> {
    pub workspace: &'a Workspace<'a>,
    pub baseline: &'a Baseline,
    pub sites: &'a [Site],
    pub variant: &'a Variant,
    /// The sketches, in front of the variant's classes.
    pub overlay: &'a [PathBuf],
    pub turns: &'a Turns,
}

/// Some candidates of one file, lowered together.
struct Lowered<'a> {
    lowering: Lowering<'a>,
    terms: Vec<(u32, Terms)>,
    fresh: bool,
}

impl Trials<'_> {
    /// The failing test that decides candidates at these sites most cheaply.
    pub fn focus(&self, sites: &[usize]) -> Option<usize> {
        let reaching = sites
            .iter()
            .flat_map(|site| &self.sites[*site].failing)
            .copied();
        reaching.min_by_key(|test| {
            (
                is_endless(&self.baseline.failing[*test]),
                self.baseline.failing[*test].result.steps,
                *test,
            )
        })
    }

    /// Decides candidates, which are in order of cost. The step budget is `trust` times the usual.
    pub fn serve(
        &self,
        slot: &mut Slot<'_>,
        sketched: &Sketched<'_>,
        candidates: &[Placed],
        focus: usize,
        trust: u64,
    ) -> Result<Batch> {
        let mut batch = Batch::default();
        let lowered = self.lower(
            sketched,
            candidates
                .iter()
                .map(|(candidate, _)| &candidate.changes[..]),
        );
        let served: FxHashSet<u32> = lowered.terms.iter().map(|(number, _)| *number).collect();
        batch.unserved.extend(
            (0..)
                .zip(candidates)
                .filter(|(number, _)| !served.contains(number))
                .map(|(_, placed)| placed.clone()),
        );
        batch.decided = (candidates.len() - batch.unserved.len()) as u64;
        if batch.decided == 0 {
            return Ok(batch);
        }
        let decisions =
            self.decide(slot, &lowered, &self.baseline.failing[focus], trust, |_| {
                true
            })?;
        let Some(control) = decisions
            .iter()
            .find(|decision| decision.candidates.contains(&ORIGINAL))
            .filter(|control| control.ending != Ending::Passed)
        else {
            return Ok(batch);
        };
        let test = &self.baseline.failing[focus];
        if control.test_lines != test.result.test_lines && !is_endless(test) {
            self.workspace.progress.detail(&format!(
                "{} fails differently in a warm worker",
                test.name()
            ));
        }
        let those = |wanted: &dyn Fn(&Decision) -> bool, most: usize| {
            let numbers: BTreeSet<u32> = decisions
                .iter()
                .filter(|decision| wanted(decision))
                .flat_map(|decision| decision.candidates.iter().copied())
                .collect();
            numbers
                .into_iter()
                .filter_map(|number| candidates.get(number as usize))
                .take(most)
                .cloned()
                .collect::<Vec<_>>()
        };
        batch.starved = those(
            &|decision| {
                decision.ending == Ending::Starved && !decision.candidates.contains(&ORIGINAL)
            },
            MOST_STARVED,
        );
        if ran_through(test) {
            batch.starved.retain(|(candidate, _)| candidate.cost < 2.0);
        }
        let passed = those(
            &|decision| decision.ending == Ending::Passed,
            MOST_SURVIVORS,
        );
        let mut further = those(
            &|decision| {
                decision.ending == Ending::Failed && decision.test_lines > control.test_lines
            },
            usize::MAX,
        );
        further.retain(|(candidate, _)| {
            !candidate.is_guess && candidate.weakness.is_none() && candidate.cost < 4.0
        });
        further.truncate(MOST_PARTIAL * 2);
        let found = |(candidate, place): Placed, fixes: &[usize]| Found {
            file: sketched.id,
            candidate,
            place,
            fixes: fixes.iter().copied().collect(),
            is_complete: !fixes.is_empty(),
            deviation: 0.0,
            is_doubtful: false,
        };
        batch
            .found
            .extend(passed.into_iter().map(|placed| found(placed, &[focus])));
        batch
            .found
            .extend(further.into_iter().map(|placed| found(placed, &[])));
        self.run_other_failing(slot, sketched, &mut batch.found, focus)?;
        self.run_passing(slot, sketched, &mut batch.found)?;
        // The holes stand for a constant's uses in this file only. What it does elsewhere shows once it is compiled.
        let constants: Vec<Found> = batch
            .found
            .extract_if(.., |one| changes_constant(&one.candidate))
            .collect();
        for one in constants
            .into_iter()
            .filter(|one| !one.fixes.is_empty())
            .take(MOST_PARTIAL)
        {
            batch
                .found
                .extend(self.compile(slot, sketched, &(one.candidate, one.place))?);
        }
        Ok(batch)
    }

    fn run_other_failing(
        &self,
        slot: &mut Slot<'_>,
        sketched: &Sketched<'_>,
        found: &mut Vec<Found>,
        focus: usize,
    ) -> Result<()> {
        let mut others: Vec<usize> = (0..self.baseline.failing.len())
            .filter(|test| *test != focus)
            .collect();
        others.sort_by_key(|test| self.baseline.failing[*test].result.steps);
        for test in others {
            let reaches = |one: &Found| {
                sketched
                    .sites_of(&one.candidate.changes)
                    .iter()
                    .any(|site| self.sites[*site].failing.contains(&test))
            };
            let reaching: Vec<bool> = found.iter().map(reaches).collect();
            let target = &self.baseline.failing[test];
            let is_heavy = target.result.steps > HEAVY && !is_endless(target);
            for (one, _) in found
                .iter_mut()
                .zip(&reaching)
                .filter(|(one, reaches)| is_heavy && **reaches && one.is_complete)
            {
                one.fixes.insert(test);
            }
            if is_heavy || !reaching.contains(&true) {
                continue;
            }
            let lowered = self.lower(sketched, found.iter().map(|one| &one.candidate.changes[..]));
            let wanted = |number: u32| reaching.get(number as usize) == Some(&true);
            for decision in
                self.decide(slot, &lowered, &self.baseline.failing[test], TRUST, wanted)?
            {
                for one in decision.candidates.iter().map(|number| *number as usize) {
                    let is_doubtful = decision.ending == Ending::Starved
                        && found[one].is_complete
                        && !ran_through(target);
                    if decision.ending == Ending::Passed || is_doubtful {
                        found[one].fixes.insert(test);
                    }
                    found[one].is_doubtful |= is_doubtful;
                    found[one].is_complete &= found[one].fixes.contains(&test);
                }
            }
            // Doubtful ones may loop, so each further test costs them their whole budget.
            let (mut partial, mut doubtful) = (0, 0);
            found.retain(|one| {
                partial += usize::from(!one.is_complete);
                doubtful += usize::from(one.is_doubtful);
                (one.is_complete || partial <= MOST_PARTIAL * 3)
                    && (!one.is_doubtful || doubtful <= MOST_PARTIAL)
            });
        }
        Ok(())
    }

    fn run_passing(
        &self,
        slot: &mut Slot<'_>,
        sketched: &Sketched<'_>,
        found: &mut Vec<Found>,
    ) -> Result<()> {
        let sites: BTreeSet<usize> = found
            .iter()
            .flat_map(|one| sketched.sites_of(&one.candidate.changes))
            .collect();
        let tests = self.passing(&sites.into_iter().collect::<Vec<_>>());
        let mut lowered = self.lower(sketched, found.iter().map(|one| &one.candidate.changes[..]));
        let mut broken: FxHashSet<u32> = FxHashSet::default();
        for test in tests.iter().filter(|test| test.result.steps <= HEAVY) {
            if broken.len() == found.len() {
                break;
            }
            let decisions = self.decide(slot, &lowered, test, 1, |_| true)?;
            let is_control = |decision: &&Decision| decision.candidates.contains(&ORIGINAL);
            // A test that does not pass by itself in a warm worker says nothing.
            if decisions
                .iter()
                .find(is_control)
                .is_none_or(|control| control.ending != Ending::Passed)
            {
                continue;
            }
            for decision in decisions.iter().filter(|decision| !is_control(decision)) {
                for number in &decision.candidates {
                    found[*number as usize].deviation += 1.0 / tests.len() as f64;
                }
                broken.extend(
                    decision
                        .candidates
                        .iter()
                        .filter(|_| decision.ending != Ending::Passed),
                );
            }
            lowered.terms.retain(|(number, _)| !broken.contains(number));
        }
        let mut numbers = 0u32..;
        found.retain(|_| {
            numbers
                .next()
                .is_some_and(|number| !broken.contains(&number))
        });
        Ok(())
    }

    /// The passing tests that run any of the sites, quickest first.
    fn passing(&self, sites: &[usize]) -> Vec<&Test> {
        let reaches = |test: &Test, site: &Site| {
            test.reaches(site.file, &site.lines)
                || self.is_initializer(site)
                    && test.lines.keys().any(|(file, _)| *file == site.file)
        };
        let mut tests: Vec<&Test> = (self.baseline.passing.iter())
            .filter(|test| sites.iter().any(|site| reaches(test, &self.sites[*site])))
            .collect();
        tests.sort_by_key(|test| test.result.micros / 20_000);
        tests
    }

    fn is_initializer(&self, site: &Site) -> bool {
        site.lines.iter().any(|line| {
            self.baseline
                .initializer_lines
                .contains(&(site.file, *line))
        })
    }

    /// Keeps the best candidates of several edits, without the edits that they do not need.
    pub fn shrink(
        &self,
        slot: &mut Slot<'_>,
        sketched: &Sketched<'_>,
        found: &mut Vec<Found>,
    ) -> Result<()> {
        found.sort_by(|a, b| {
            b.fixes
                .len()
                .cmp(&a.fixes.len())
                .then(a.candidate.cost.total_cmp(&b.candidate.cost))
        });
        found.truncate(MOST_SHRUNK);
        for one in found {
            while let Some(focus) = one
                .fixes
                .first()
                .copied()
                .filter(|_| one.candidate.changes.len() > 1)
            {
                let without = |index: usize| {
                    let mut candidate = one.candidate.clone();
                    candidate.changes.remove(index);
                    (candidate, one.place)
                };
                let smaller: Vec<Placed> = (0..one.candidate.changes.len())
                    .rev()
                    .map(without)
                    .collect();
                match self
                    .serve(slot, sketched, &smaller, focus, TRUST)?
                    .found
                    .into_iter()
                    .find(|other| other.fixes.is_superset(&one.fixes))
                {
                    Some(other) => *one = other,
                    None => break,
                }
            }
        }
        Ok(())
    }

    /// Decides a candidate that no hole can serve, by compiling it.
    pub fn compile(
        &self,
        slot: &mut Slot<'_>,
        sketched: &Sketched<'_>,
        (candidate, place): &Placed,
    ) -> Result<Option<Found>> {
        let Some(mut variant) = sketched.apply(self.workspace, self.variant, &candidate.changes)?
        else {
            return Ok(None);
        };
        if variant.compile(self.workspace)?.is_some() {
            return Ok(None);
        }
        let compiled = Trials {
            overlay: &variant.overlay,
            ..*self
        };
        let sites = sketched.sites_of(&candidate.changes);
        let mut passes = |test: &Test| -> Result<bool> {
            let trial = compiled.trial(
                Program::default(),
                vec![(0, Vec::new())],
                test,
                TRUST * TRUST,
                false,
            );
            Ok(compiled
                .run(slot, test, &trial)?
                .first()
                .is_some_and(|decision| decision.ending == Ending::Passed))
        };
        let reaching: BTreeSet<usize> = sites
            .iter()
            .flat_map(|site| &self.sites[*site].failing)
            .copied()
            .collect();
        let mut fixes = BTreeSet::new();
        let others = (0..self.baseline.failing.len())
            .filter(|test| changes_constant(candidate) && !reaching.contains(test));
        for (tried, test) in reaching.iter().copied().chain(others).enumerate() {
            if tried >= MOST_PARTIAL && fixes.is_empty() {
                break;
            }
            fixes.extend(passes(&self.baseline.failing[test])?.then_some(test));
        }
        if fixes.is_empty() {
            return Ok(None);
        }
        for test in self.passing(&sites) {
            if !passes(test)? {
                return Ok(None);
            }
        }
        let is_complete = fixes.is_superset(&reaching);
        Ok(Some(Found {
            file: sketched.id,
            candidate: candidate.clone(),
            place: *place,
            fixes,
            is_complete,
            deviation: 0.3,
            is_doubtful: false,
        }))
    }

    /// Values that a test brings to the code on which two candidates behave differently.
    pub fn parting(
        &self,
        slot: &mut Slot<'_>,
        sketched: &Sketched<'_>,
        a: &[Change],
        b: &[Change],
    ) -> Result<Option<String>> {
        let lowered = self.lower(sketched, [a, b].into_iter());
        let passing = self.passing(&[sketched.sites_of(a), sketched.sites_of(b)].concat());
        for test in self
            .baseline
            .failing
            .iter()
            .chain(passing)
            .filter(|_| lowered.terms.len() == 3)
            .take(20)
        {
            let decisions =
                self.decide(slot, &lowered, test, TRUST, |number| number != ORIGINAL)?;
            if let Some(parting) = decisions.into_iter().find_map(|decision| decision.parting) {
                let show = |(op, value): &(u32, String)| {
                    Some(format!(
                        "`{}` is {value}",
                        lowered.lowering.spell(parting.hole, *op)?
                    ))
                };
                let values: Vec<String> = parting
                    .values
                    .iter()
                    .filter_map(show)
                    .filter(|text| !text.contains("an instance of"))
                    .take(6)
                    .collect();
                let when = if values.is_empty() {
                    String::new()
                } else {
                    format!(" when {}", values.join(", "))
                };
                return Ok(Some(format!(
                    "they differ in {}{when}, but that test does not check the difference",
                    test.name()
                )));
            }
        }
        Ok(None)
    }

    fn lower<'s, 'c>(
        &self,
        sketched: &'s Sketched<'s>,
        candidates: impl Iterator<Item = &'c [Change]>,
    ) -> Lowered<'s> {
        let mut lowering = Lowering::new(&sketched.file, &sketched.sketch);
        let (mut terms, mut fresh) = (vec![(ORIGINAL, Terms::new())], false);
        let mut checked: FxHashMap<_, bool> = FxHashMap::default();
        for (number, changes) in (0..).zip(candidates) {
            terms.extend(lowering.terms(changes).map(|own| (number, own)));
            let in_initializer = || {
                sketched
                    .sites_of(changes)
                    .iter()
                    .any(|site| self.is_initializer(&self.sites[*site]))
            };
            fresh |= *checked
                .entry(changes.iter().flat_map(Change::nodes).collect::<Vec<_>>())
                .or_insert_with(in_initializer);
        }
        lowering.complete(&mut terms);
        Lowered {
            lowering,
            terms,
            fresh,
        }
    }

    fn decide(
        &self,
        slot: &mut Slot<'_>,
        lowered: &Lowered<'_>,
        test: &Test,
        trust: u64,
        wanted: impl Fn(u32) -> bool,
    ) -> Result<Vec<Decision>> {
        let candidates = lowered
            .terms
            .iter()
            .filter(|(number, _)| wanted(*number))
            .cloned()
            .collect();
        self.run(
            slot,
            test,
            &self.trial(
                lowered.lowering.program.clone(),
                candidates,
                test,
                trust,
                lowered.fresh,
            ),
        )
    }

    fn trial(
        &self,
        program: Program,
        candidates: Vec<(u32, Terms)>,
        test: &Test,
        trust: u64,
        fresh: bool,
    ) -> Trial {
        let Budget { steps, millis } =
            Budget::of(self.baseline, test, trust, !program.ops.is_empty());
        Trial {
            program,
            candidates,
            test: test.id().into(),
            steps,
            millis,
            fresh,
            observe: true,
        }
    }

    fn run(&self, slot: &mut Slot<'_>, test: &Test, trial: &Trial) -> Result<Vec<Decision>> {
        let start = Instant::now();
        let runner = slot.runner(test.class.suite)?;
        runner.ensure_loaded(self.overlay)?;
        let decisions = self.turns.decide(self.workspace, runner, trial)?;
        if start.elapsed() > SLOW {
            let count = |ending| {
                decisions
                    .iter()
                    .filter(|decision| decision.ending == ending)
                    .count()
            };
            let [starved, blocked, crashed] =
                [Ending::Starved, Ending::Blocked, Ending::Crashed].map(count);
            self.workspace.progress.detail(&format!(
                "{} took {:.1?} for {} candidates in {} runs: {starved} out of steps, {blocked} blocked, {crashed} crashed",
                test.name(), start.elapsed(), trial.candidates.len(), decisions.len()
            ));
        }
        Ok(decisions)
    }
}

fn changes_constant(candidate: &Candidate) -> bool {
    candidate
        .changes
        .iter()
        .any(|change| matches!(change, Change::Constant { .. }))
}
