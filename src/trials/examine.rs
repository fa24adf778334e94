//! Watches the tests run with a candidate that passes them, to see what else it changes.

use super::bench::Trials;
use super::budget::{TRUST, is_endless, is_heavy};
use super::found::Found;
use super::sketched::Sketched;
use crate::baseline::{Line, Test};
use crate::error::Result;
use crate::evidence::Behaviour;
use crate::jvm::protocol::TestVerdict;
use crate::workspace::{Slot, Variant};
use rustc_hash::FxHashSet;

/// So many of the failing tests are watched, and so many of the passing ones.
const WATCHED: usize = 12;

struct Watched<'t> {
    /// The failing ones first.
    tests: Vec<&'t Test>,
    /// The other passing tests that run the patched code.
    unwatched: Vec<&'t Test>,
}

impl Trials<'_> {
    /// Fills in the candidate's behaviour, and takes back the repairs that were only assumed.
    /// `patched` is the compiled variant that has it.
    pub fn examine(
        &self,
        slot: &mut Slot<'_>,
        sketched: &Sketched<'_>,
        one: &mut Found,
        patched: &Variant,
    ) -> Result<()> {
        let mut passing = self.passing(&one.sites);
        let unwatched = passing.split_off(passing.len().min(WATCHED));
        let is_watched = |(rank, test): &(usize, &usize)| {
            *rank < WATCHED || is_heavy(&self.baseline.failing[**test])
        };
        let failing: Vec<usize> = one
            .fixes
            .iter()
            .enumerate()
            .filter(is_watched)
            .map(|(_, test)| *test)
            .collect();
        let mut behaviour = Behaviour::default();
        let tests = failing
            .iter()
            .map(|test| &self.baseline.failing[*test])
            .chain(passing.iter().copied());
        self.count_executions(slot, sketched, one, tests.clone(), &mut behaviour)?;

        let watched = Watched {
            tests: tests.collect(),
            unwatched,
        };
        for rank in self.follow(slot, &watched, patched, &mut behaviour)? {
            // The trials have seen the others pass, so there only what earlier tests left can be why.
            if let Some(index) = failing.get(rank).filter(|_| is_heavy(watched.tests[rank])) {
                one.fixes.remove(index);
                one.is_complete = false;
            }
        }
        if sketched.file.deletes_repeat(&one.candidate.changes) {
            // The code still runs, in the copy that stays.
            behaviour.switched_off.clear();
            behaviour.loses_working_code = false;
        }
        one.note_behaviour(behaviour);
        Ok(())
    }

    /// The behaviour of any compiled variant, as far as the lines that run show it.
    pub fn watch(&self, slot: &mut Slot<'_>, patched: &Variant) -> Result<Behaviour> {
        let runs_patched_file = |test: &&Test| {
            test.lines
                .keys()
                .any(|(file, _)| patched.files.contains_key(file))
        };
        let mut passing: Vec<&Test> = self
            .baseline
            .passing
            .iter()
            .filter(runs_patched_file)
            .collect();
        let unwatched = passing.split_off(passing.len().min(WATCHED));
        let tests = self
            .baseline
            .failing
            .iter()
            .take(WATCHED)
            .chain(passing)
            .collect();
        let mut behaviour = Behaviour::default();
        self.follow(slot, &Watched { tests, unwatched }, patched, &mut behaviour)?;
        Ok(behaviour)
    }

    /// Runs the tests with coverage, and returns the ranks of those that fail.
    fn follow(
        &self,
        slot: &mut Slot<'_>,
        watched: &Watched<'_>,
        patched: &Variant,
        behaviour: &mut Behaviour,
    ) -> Result<Vec<usize>> {
        let (mut now, mut loaded, mut failed) = (FxHashSet::default(), None, Vec::new());
        let mut before: FxHashSet<Line> = FxHashSet::default();
        for (rank, test) in watched.tests.iter().enumerate() {
            let runner = slot.runner(test.class.suite)?;
            if loaded.replace(test.class.suite) != Some(test.class.suite) {
                runner.load(&patched.overlay, true)?;
            }
            let again = Test::of(self.workspace, &test.class, runner.run_test(test.id())?);
            if again.result.verdict != TestVerdict::Passed {
                failed.extend((again.result.verdict == TestVerdict::Failed).then_some(rank));
                continue;
            }
            if test.result.failed() && !is_endless(test) {
                behaviour.further +=
                    (again.result.test_lines).saturating_sub(test.result.test_lines);
            }
            before.extend(test.lines.keys());
            now.extend(again.lines.keys().copied());
        }
        self.compare_lines(patched, &before, &now, watched, behaviour)?;
        Ok(failed)
    }

    fn count_executions<'t>(
        &self,
        slot: &mut Slot<'_>,
        sketched: &Sketched<'_>,
        one: &Found,
        tests: impl Iterator<Item = &'t Test>,
        behaviour: &mut Behaviour,
    ) -> Result<()> {
        let lowered = self.lower(sketched, [&one.candidate.changes[..]].into_iter());
        let [original, candidate] = &lowered.terms[..] else {
            return Ok(());
        };
        for test in tests.filter(|test| !is_heavy(test)) {
            let pair = vec![candidate.clone(), original.clone()];
            let trial = self.trial(
                lowered.lowering.program.clone(),
                pair,
                test,
                TRUST,
                lowered.fresh,
            );
            let runner = slot.runner(test.class.suite)?;
            runner.ensure_loaded(&lowered.overlay)?;
            let mut executions = runner.census(&trial)?.unwrap_or_default();
            behaviour.executions += executions.len();
            if test.result.failed() {
                executions.retain(|(line, _)| *line <= test.result.test_lines && !is_endless(test));
                executions.pop();
            }
            behaviour.worked += executions.len();
            behaviour.disturbed += executions.iter().filter(|(_, differs)| *differs).count();
        }
        Ok(())
    }

    /// `now` has the lines of the patched text. What an unwatched test ran is taken to run still.
    fn compare_lines(
        &self,
        patched: &Variant,
        before: &FxHashSet<Line>,
        now: &FxHashSet<Line>,
        watched: &Watched<'_>,
        behaviour: &mut Behaviour,
    ) -> Result<()> {
        let mover = self.variant.line_mover(self.workspace, patched)?;
        let moved = |&(file, line): &Line| mover(file, line).map(move |line| (file, line));
        let runs_still = |line: &Line| {
            moved(line).any(|line| now.contains(&line))
                || self.baseline.initializer_lines.contains(line)
                || watched
                    .unwatched
                    .iter()
                    .any(|test| test.lines.contains_key(line))
        };
        // Only the patched files: what a callee no longer runs follows from a new argument or call.
        let mut lost: Vec<&Line> = before
            .iter()
            .filter(|line| patched.files.contains_key(&line.0) && !runs_still(line))
            .collect();
        lost.sort();
        for (file, line) in lost {
            let source = self.variant.source(self.workspace, *file)?;
            let text = source.line(*line).trim_start_matches([' ', '\t', '}']);
            // To end a failure is to leave the way on which it is reported.
            if !text.is_empty() && !text.starts_with("throw ") && !text.starts_with("catch") {
                let name = source.path.file_name().unwrap_or_default().display();
                behaviour.switched_off.push(format!("{name}:{line}"));
                let worked = |test: &&Test| {
                    !test.result.failed() && test.lines.contains_key(&(*file, *line))
                };
                behaviour.loses_working_code |= watched.tests.iter().any(worked);
            }
        }
        let known: FxHashSet<Line> = before.iter().flat_map(moved).collect();
        behaviour.reached = now.difference(&known).count();
        Ok(())
    }
}
