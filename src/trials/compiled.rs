//! Decides the candidates that no hole can serve.

use super::bench::Trials;
use super::budget::TRUST;
use super::found::{Found, MOST_PARTIAL, changes_constant};
use super::sketched::Sketched;
use crate::baseline::Test;
use crate::costs::weight;
use crate::error::Result;
use crate::jvm::protocol::Ending;
use crate::synthesize::Placed;
use crate::term::program::Program;
use crate::workspace::{Slot, Variant};
use std::collections::BTreeSet;

impl Trials<'_> {
    /// Whether a test passes with a compiled variant.
    pub fn passes(&self, slot: &mut Slot<'_>, variant: &Variant, test: &Test) -> Result<bool> {
        let unchanged = vec![(0, Vec::new())];
        let trial = self.trial(Program::default(), unchanged, test, TRUST * TRUST, false);
        let decisions = self.run(slot, &variant.overlay, test, &trial)?;
        Ok(decisions
            .first()
            .is_some_and(|decision| decision.ending == Ending::Passed))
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
        let sites = sketched.sites_of(&candidate.changes);
        let mut passes = |test: &Test| self.passes(slot, &variant, test);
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
            is_complete,
            deviation: weight!("rank.compiled_deviation"),
            ..Found::new(sketched.id, sites, (candidate.clone(), *place), fixes)
        }))
    }
}
