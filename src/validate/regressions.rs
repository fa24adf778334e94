//! Looks for a test, a class or a container that a patch breaks, and tells that from a flake.
//!
//! The classes run in the suite's order and share JVMs as they do in the build, since a test may
//! see the patch only through what an earlier class has left behind.

use super::abreast::{Abreast, Seen, Share};
use super::jvms::{Lane, Starter};
use super::known::{InSuite, Known, Verdict};
use super::tally::Tally;
use crate::error::Result;
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

/// A test that is not steady is blamed on a patch if it fails so often with it and never without.
const UNSTEADY_RUNS: usize = 4;

/// Classes that ran in one JVM, the last of which an earlier patch broke.
pub struct Tripwire {
    sequence: Vec<InSuite>,
    before: Tally,
    test: String,
}

/// The check of one patch.
pub struct Check<'a> {
    pub starter: &'a mut Starter,
    pub known: &'a mut Known,
    pub tripwires: &'a mut Vec<Tripwire>,
    pub flaky: &'a mut BTreeSet<String>,
    pub patch: &'a [PathBuf],
    /// The targets that pass with it.
    pub fixed: &'a BTreeSet<String>,
}

/// A class whose results with the patch only a run without it can explain.
struct Doubt {
    /// What its JVM ran, up to and including the class.
    history: Vec<InSuite>,
    with: Tally,
}

impl Check<'_> {
    /// Runs what refuted earlier patches, as it is likely to refute this one too.
    pub fn run_tripwires(&mut self) -> Result<Option<Verdict>> {
        for index in 0..self.tripwires.len() {
            let Tripwire {
                sequence,
                before,
                test,
            } = &self.tripwires[index];
            let (sequence, before, tests) = (
                sequence.clone(),
                before.clone(),
                BTreeSet::from([test.clone()]),
            );
            if let Some(test) = self.fails_again(&sequence, &before, tests, 2)? {
                return Ok(breaks(&sequence, test));
            }
        }
        Ok(None)
    }

    /// `width` JVMs run at once, and more while they wait.
    pub fn run_suite(
        &mut self,
        shares: &[Share],
        width: usize,
        step: &dyn Fn(usize, usize),
    ) -> Result<Option<Verdict>> {
        let total = shares.iter().map(Vec::len).sum();
        let (mut left, mut doubts, mut done) = (shares, Vec::new(), 0);
        let mut class_done = || {
            done += 1;
            step(done.min(total), total);
        };
        step(0, total);
        while !left.is_empty() {
            let records = if width.min(left.len()) > 1 {
                let (known, patch) = (&*self.known, self.patch);
                Abreast {
                    known,
                    patch,
                    width,
                }
                .run(self.starter, left, &mut class_done)?
            } else {
                vec![None]
            };
            let begun;
            (begun, left) = left.split_at(records.len());
            for (share, record) in begun.iter().zip(records) {
                if let Some(verdict) = self.judge(share, record, &mut doubts, &mut class_done)? {
                    return Ok(Some(verdict));
                }
            }
        }
        self.settle(&doubts)
    }

    /// Goes through a share's classes, and runs them unless there is a record of their run.
    fn judge(
        &mut self,
        share: &Share,
        record: Option<Vec<Seen>>,
        doubts: &mut Vec<Doubt>,
        mut class_done: impl FnMut(),
    ) -> Result<Option<Verdict>> {
        let (mut lane, mut record) = (Lane::new(self.patch), record.into_iter().flatten());
        for (index, class) in share.iter().enumerate() {
            let (with, is_loaded) = match record.next() {
                Some(seen) => seen,
                None => {
                    let with = Tally::of(&lane.run_class(self.starter, class)?);
                    class_done();
                    (with, lane.may_have_loaded_patch())
                }
            };
            let known = self.known.passing.get(class);
            let may_be_short = with.may_be_short && known.is_none();
            let before = Tally {
                passed: known.cloned().unwrap_or_default(),
                ..Tally::default()
            };
            let worse = self.compare(class, &before, &with, is_loaded);
            if !is_loaded {
                // All that this JVM has done it would have done without the patch.
                self.note_flakes(&before, &with);
            }
            // Most patches that break a class break it by itself, which is quick to see.
            if !worse.is_empty()
                && let Some(verdict) = self.blame_alone(class, &with)?
            {
                return Ok(Some(verdict));
            }
            if !worse.is_empty() || is_loaded && may_be_short {
                let history = share[..=index].to_vec();
                doubts.push(Doubt { history, with });
            }
        }
        Ok(None)
    }

    /// Runs the doubtful classes without the patch, after the same classes as with it.
    fn settle(&mut self, doubts: &[Doubt]) -> Result<Option<Verdict>> {
        let mut without: BTreeMap<InSuite, Tally> = BTreeMap::new();
        for Doubt { history, with } in doubts.iter().rev() {
            let Some(class) = history.last() else {
                continue;
            };
            if !without.contains_key(class) {
                let (tallies, _) = self.run_afresh(&[], history)?;
                without.extend(history.iter().cloned().zip(tallies));
            }
            let before = &without[class];
            if let Some(verdict) = self.blame(history, before, with)? {
                return Ok(Some(verdict));
            }
            let passed = self.known.passing.get(class).cloned().unwrap_or_default();
            self.note_flakes(
                &Tally {
                    passed,
                    ..Tally::default()
                },
                with,
            );
            let failed_anyway = before.failed.intersection(&with.failed);
            self.known.ignored.extend(failed_anyway.cloned());
        }
        Ok(None)
    }

    /// Tests that pass only by themselves, or only sometimes, must still be able to pass.
    pub fn run_unsteady(&mut self, tests: &[(InSuite, String)]) -> Result<Option<Verdict>> {
        for (class, id) in tests {
            let test = (class.0, id.clone());
            let mut always = |overlay, passes: bool| -> Result<bool> {
                for _ in 0..UNSTEADY_RUNS {
                    if Lane::new(overlay).passes(self.starter, &test)? != passes {
                        return Ok(false);
                    }
                }
                Ok(true)
            };
            if always(self.patch, false)? && always(&[], true)? {
                return Ok(breaks(std::slice::from_ref(class), id.clone()));
            }
        }
        Ok(None)
    }

    fn blame_alone(&mut self, class: &InSuite, with: &Tally) -> Result<Option<Verdict>> {
        let alone = std::slice::from_ref(class);
        let before = self.run_afresh(&[], alone)?.0.pop().unwrap_or_default();
        self.blame(alone, &before, with)
    }

    /// The patch is why the last class did worse than `before` if it does so again.
    fn blame(
        &mut self,
        sequence: &[InSuite],
        before: &Tally,
        with: &Tally,
    ) -> Result<Option<Verdict>> {
        let Some(class) = sequence.last() else {
            return Ok(None);
        };
        let tests = self.compare(class, before, with, true);
        // A test that depends on timing can fail twice by chance, and a class alone is cheap to repeat.
        let times = if sequence.len() == 1 { 2 } else { 1 };
        let Some(test) = self.fails_again(sequence, before, tests, times)? else {
            return Ok(None);
        };
        self.tripwires.push(Tripwire {
            sequence: sequence.into(),
            before: before.clone(),
            test: test.clone(),
        });
        Ok(breaks(sequence, test))
    }

    /// One of the tests that does worse with the patch than `before`, in so many new JVMs.
    fn fails_again(
        &mut self,
        sequence: &[InSuite],
        before: &Tally,
        mut tests: BTreeSet<String>,
        times: usize,
    ) -> Result<Option<String>> {
        for _ in 0..times {
            let Some(class) = sequence.last().filter(|_| !tests.is_empty()) else {
                break;
            };
            let (mut tallies, is_loaded) = self.run_afresh(self.patch, sequence)?;
            let with = tallies.pop().unwrap_or_default();
            tests = &tests & &self.compare(class, before, &with, is_loaded);
        }
        Ok(tests.pop_first())
    }

    /// What is worse with the patch. Its own targets must pass, and nothing else is its doing
    /// unless it was loaded.
    fn compare(
        &self,
        class: &InSuite,
        before: &Tally,
        with: &Tally,
        is_loaded: bool,
    ) -> BTreeSet<String> {
        let is_target = |id: &String| {
            self.known
                .targets
                .iter()
                .any(|(suite, target)| *suite == class.0 && target == id)
        };
        let counted = |tally: &Tally| {
            let counts = |id: &&String| !self.known.ignored.contains(*id) && !is_target(id);
            let [passed, failed] = [&tally.passed, &tally.failed]
                .map(|ids| ids.iter().filter(counts).cloned().collect());
            Tally {
                passed,
                failed,
                ..Tally::default()
            }
        };
        let mut worse = &with.failed & self.fixed;
        if is_loaded {
            worse.extend(counted(with).worse_than(&counted(before)));
        }
        worse
    }

    fn note_flakes(&mut self, before: &Tally, now: &Tally) {
        let lost = before.passed.difference(&now.passed);
        self.flaky
            .extend(lost.filter(|id| !self.known.ignored.contains(*id)).cloned());
    }

    /// Runs classes in a new JVM. Returns what each did, and whether the patch was loaded.
    fn run_afresh(
        &mut self,
        overlay: &[PathBuf],
        classes: &[InSuite],
    ) -> Result<(Vec<Tally>, bool)> {
        let (mut lane, mut tallies) = (Lane::new(overlay), Vec::new());
        for class in classes {
            tallies.push(Tally::of(&lane.run_class(self.starter, class)?));
        }
        Ok((tallies, lane.may_have_loaded_patch()))
    }
}

fn breaks(sequence: &[InSuite], test: String) -> Option<Verdict> {
    let class = sequence.last()?.clone();
    Some(Verdict::Breaks { class, test })
}
