//! Sifts candidates that holes serve: by one failing test, then the others, then the passing ones.

use super::bench::{ORIGINAL, Trials};
use super::budget::{TRUST, is_endless, is_heavy, ran_through};
use super::found::{Found, MOST_PARTIAL, changes_constant};
use super::sketched::Sketched;
use crate::costs::weight;
use crate::error::Result;
use crate::jvm::protocol::{Decision, Ending};
use crate::synthesize::Placed;
use crate::workspace::Slot;
use rustc_hash::FxHashSet;
use std::collections::{BTreeMap, BTreeSet};

const MOST_SURVIVORS: usize = 300;
const MOST_STARVED: usize = 24;

#[derive(Default)]
pub struct Batch {
    pub found: Vec<Found>,
    /// Those that ran out of steps, for a second chance.
    pub starved: Vec<Placed>,
    /// Those that no hole can serve.
    pub unserved: Vec<Placed>,
    /// Sites at which other values pass all the failing tests, each with such an edit. It may break others.
    pub witnesses: Vec<(usize, String)>,
    pub decided: u64,
}

impl Trials<'_> {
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
            batch
                .starved
                .retain(|(candidate, _)| candidate.cost < weight!("search.starved_retry"));
        }
        if trust > 1 && !ran_through(test) && !is_endless(test) {
            // The test broke off, so right code may need many more steps. Compiled, it can have them.
            let cheap = (batch.starved.iter()).filter(|(candidate, _)| {
                candidate.cost < weight!("search.starved_retry") && candidate.weakness.is_none()
            });
            batch.unserved.extend(cheap.take(MOST_PARTIAL).cloned());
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
            !candidate.is_guess
                && candidate.weakness.is_none()
                && candidate.cost < weight!("search.helpful_edit")
        });
        further.truncate(MOST_PARTIAL * 2);
        // A constant may have uses without holes, which the test gets to once it is past this one.
        let unsettled = those(
            &|decision| {
                decision.ending == Ending::Failed && !decision.candidates.contains(&ORIGINAL)
            },
            usize::MAX,
        );
        let constants = unsettled
            .into_iter()
            .filter(|(candidate, _)| changes_constant(candidate));
        let later = |(candidate, place): Placed| (candidate, place + weight!("search.starved"));
        batch
            .unserved
            .extend(constants.take(MOST_PARTIAL).map(later));
        let found = |placed: Placed, fixes: &[usize]| {
            let sites = sketched.sites_of(&placed.0.changes);
            Found::new(sketched.id, sites, placed, fixes.iter().copied().collect())
        };
        batch
            .found
            .extend(passed.into_iter().map(|placed| found(placed, &[focus])));
        batch
            .found
            .extend(further.into_iter().map(|placed| found(placed, &[])));
        self.run_other_failing(slot, sketched, &mut batch.found, focus)?;
        batch.witnesses = self.witnesses(sketched, &batch.found);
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

    fn witnesses(&self, sketched: &Sketched<'_>, found: &[Found]) -> Vec<(usize, String)> {
        let failing = &self.baseline.failing;
        // A candidate is only taken to pass a heavy test, unless it was sifted by that.
        let are_all_run = failing.len() == 1 || !failing.iter().any(is_heavy);
        let passes =
            |one: &&Found| are_all_run && one.fixes.len() == failing.len() && !one.is_doubtful;
        let mut witnesses = BTreeMap::new();
        for one in found.iter().filter(passes) {
            if let ([site], [change]) = (&one.sites[..], &one.candidate.changes[..])
                && change.is_value_only()
            {
                (witnesses.entry(*site)).or_insert_with(|| sketched.file.describe(change));
            }
        }
        witnesses.into_iter().collect()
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
                one.sites
                    .iter()
                    .any(|site| self.sites[*site].failing.contains(&test))
            };
            let reaching: Vec<bool> = found.iter().map(reaches).collect();
            let target = &self.baseline.failing[test];
            let is_heavy = is_heavy(target);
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
            .flat_map(|one| one.sites.iter().copied())
            .collect();
        let tests = self.passing(&sites.into_iter().collect::<Vec<_>>());
        let mut lowered = self.lower(sketched, found.iter().map(|one| &one.candidate.changes[..]));
        let mut broken: FxHashSet<u32> = FxHashSet::default();
        for test in tests.iter().filter(|test| !is_heavy(test)) {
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
}
