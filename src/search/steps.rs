//! Patches of several steps: a candidate that only helps becomes the base of a further search.

use super::oracle::Oracle;
use super::ranking;
use super::solution::Solution;
use super::strategy::{Pick, Search};
use crate::costs::weight;
use crate::error::Result;
use crate::synthesize::Weakness;
use crate::trials::Found;
use std::collections::BTreeSet;

/// How much further single edits are searched before a patch of several steps is tried or taken.
const COMPLETE_PATIENCE: f64 = weight!("search.complete_patience");
const PARTIAL_PATIENCE: f64 = weight!("search.partial_patience");

/// How a search at some depth builds on edits that leave their own tests failing.
struct Speculation {
    per_band: usize,
    in_all: usize,
    patience: f64,
}

impl Speculation {
    fn at(depth: usize) -> Self {
        let (per_band, in_all, patience) = match depth {
            0 => (2, 4, PARTIAL_PATIENCE),
            1 | 2 => (1, 1, COMPLETE_PATIENCE),
            _ => (0, 0, COMPLETE_PATIENCE),
        };
        Self {
            per_band,
            in_all,
            patience,
        }
    }
}

impl<O: Oracle> Search<O> {
    /// Searches on from candidates that repair only some tests, or only take one further.
    pub(super) fn build_on(&mut self, means: &mut O::Means, level: f64) -> Result<()> {
        // A patch in one step that is yet to be taken has a head start, unless it is far behind.
        let is_promised =
            self.best(|one| self.repairs_all(one))
                .is_some_and(|(_, score, weakness)| {
                    weakness.is_none() && score <= level + COMPLETE_PATIENCE
                });
        if is_promised || self.chains.iter().any(|chain| chain.weakness.is_none()) {
            return Ok(());
        }
        let known: BTreeSet<String> = (self.partial.iter())
            .flat_map(|solution| solution.fixes.clone())
            .collect();
        let adds = |search: &Self, one: &Found| {
            (one.fixes.iter()).any(|test| !known.contains(&search.failing[*test]))
        };
        let complete = self.examined_best(means, |search, one| {
            one.is_complete
                && !search.repairs_all(one)
                && adds(search, one)
                && !search.is_outdone(one)
        })?;
        if let Some(pick) = complete.filter(|(_, score, _)| score + COMPLETE_PATIENCE <= level) {
            return self.extend(means, pick, self.is_speculative);
        }
        let speculation = Speculation::at(self.depth);
        for _ in 0..speculation.per_band {
            let incomplete = self.found.iter().filter(|one| !one.is_complete);
            let most = incomplete.map(|one| one.fixes.len()).max().unwrap_or(0);
            let helps = |one: &Found| {
                !one.is_complete
                    && one.candidate.weakness.is_none()
                    && !one.candidate.is_guess
                    && one.fixes.len() * 2 >= most
            };
            if let Some((index, score, _)) = self.best(helps)
                && score + speculation.patience <= level
                && self.speculated < speculation.in_all
                && self.chains.is_empty()
            {
                self.speculated += 1;
                self.extend(means, (index, score, None), true)?;
            }
        }
        Ok(())
    }

    /// Whether another step, plausible and no dearer, repairs all that this one does and more.
    fn is_outdone(&self, one: &Found) -> bool {
        let cost = |it: &Found| it.candidate.cost + it.place;
        self.found.iter().any(|other| {
            ranking::is_plausible_alone(other)
                && !self.repairs_all(other)
                && cost(other) <= cost(one)
                && other.fixes.len() > one.fixes.len()
                && other.fixes.is_superset(&one.fixes)
        })
    }

    fn extend(&mut self, means: &mut O::Means, pick: Pick, is_speculative: bool) -> Result<()> {
        let (index, _, weakness) = pick;
        let is_complete = self.found[index].is_complete;
        let stands_alone =
            is_complete || self.depth == 0 && ranking::is_plausible_alone(&self.found[index]);
        let Some(first) = self.realize(means, pick)? else {
            return Ok(());
        };
        if !first.fixes.is_empty() && stands_alone {
            self.partial.push(first.clone());
        }
        let first = Solution { weakness, ..first };
        let Some(oracle) = self.oracle.after(means, &first.variant, is_speculative)? else {
            let fixes = self.failing.iter().cloned().collect();
            self.chains.push(Solution { fixes, ..first });
            return Ok(());
        };
        let mut rest = self.nested(oracle, &first, is_speculative);
        rest.run(means)?;
        let left: BTreeSet<&String> = rest.failing.iter().collect();
        let step = Step {
            first: &first,
            fixes: self
                .failing
                .iter()
                .filter(|id| !left.contains(id))
                .cloned()
                .collect(),
            patience: if is_complete {
                COMPLETE_PATIENCE
            } else {
                PARTIAL_PATIENCE
            },
        };
        for second in &rest.accepted {
            let solution = Solution {
                smaller: self.smaller(means, &step, second)?.map(Box::new),
                ..step.join(second)
            };
            if second.fixes.len() == left.len() {
                self.chains.push(solution);
            } else if stands_alone {
                self.partial.push(solution);
            }
        }
        O::check_time(means)
    }

    /// The patch of a step and its rest, without what the rest makes needless.
    fn smaller(
        &self,
        means: &mut O::Means,
        step: &Step<'_>,
        rest: &Solution,
    ) -> Result<Option<Solution>> {
        let lean = rest.smaller.as_deref().unwrap_or(rest);
        let joined = step.join(lean);
        let alone = match self
            .oracle
            .without_step(means, &step.first.variant, &joined)
        {
            Err(error) if error.is_stop() => None,
            other => other?,
        };
        Ok(match alone {
            Some(variant) => Some(Solution {
                variant,
                weakness: lean.weakness,
                assessment: lean.assessment.clone(),
                clauses: lean.clauses.clone(),
                ..joined
            }),
            None => rest.smaller.is_some().then_some(joined),
        })
    }
}

struct Step<'a> {
    first: &'a Solution,
    /// The tests that pass after it.
    fixes: BTreeSet<String>,
    patience: f64,
}

impl Step<'_> {
    fn join(&self, second: &Solution) -> Solution {
        let first = self.first;
        let score = first.score + second.score;
        let is_pieced = first.fixes.is_empty() && score > 2.0 * ranking::SLIP;
        Solution {
            score,
            due: (first.score + self.patience).max(second.due),
            assessment: first.assessment.and(&second.assessment),
            is_fitted: first.is_fitted || second.is_fitted,
            rival: None,
            fixes: &self.fixes | &second.fixes,
            weakness: (first.weakness.or(second.weakness))
                .or(is_pieced.then_some(Weakness::Pieced)),
            clauses: [&first.clauses[..], &second.clauses].concat(),
            origin: None,
            variant: second.variant.clone(),
            smaller: None,
        }
    }
}
