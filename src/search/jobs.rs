//! One job of a band: which candidates it holds, and their trials.

use super::hints;
use crate::costs::weight;
use crate::error::Result;
use crate::localize::Verdict;
use crate::suspects::Site;
use crate::synthesize::{self, Change, Clues, Placed, REPETITION};
use crate::trials::{Batch, Sketched, Trials};
use crate::workspace::Slot;
use std::collections::BTreeMap;
use std::ops::Range;

/// No edit costs less, and none that costs more is tried.
pub(super) const EDIT_COSTS: Range<f64> =
    weight!("search.cheapest_edit")..weight!("search.dearest_edit");
/// What the solver's refutation adds to a change of value. It is not final, as a second edit may be needed.
const REFUTED: f64 = weight!("search.refuted");
/// Edits are combined from so many statements of a file, up to this cost each.
const COMBINED_SITES: usize = 60;
const COMBINED_COST: f64 = weight!("search.combined_edit");

pub(super) enum Work {
    /// The edits of one site, for one failing test, at a cost on top of the site's.
    Site {
        site: usize,
        focus: usize,
        surcharge: f64,
    },
    Combined,
    Given {
        candidates: Vec<Placed>,
        trust: u64,
    },
    Compile(Placed),
}

/// What all jobs of a variant read.
pub(super) struct Jobs<'a> {
    pub sites: &'a [Site],
    /// For each site, the cost of its being at fault.
    pub places: &'a [f64],
    pub hints: &'a Clues,
}

impl Jobs<'_> {
    /// Does one job of a band. Also returns its lines for the log of candidates.
    pub(super) fn run(
        &self,
        trials: &Trials<'_>,
        slot: &mut Slot<'_>,
        sketched: &Sketched<'_>,
        work: &Work,
        band: &Range<f64>,
    ) -> Result<(Batch, String)> {
        slot.check_time()?;
        let in_band = |surcharge: f64| {
            move |placed: &Placed| {
                total(placed) + surcharge > band.start && total(placed) + surcharge <= band.end
            }
        };
        let (mut candidates, focus, trust) = match work {
            Work::Site {
                site,
                focus,
                surcharge,
            } => {
                let limit = band.end - surcharge - self.places[*site];
                let is_done =
                    band.start - surcharge - self.places[*site] - REFUTED > EDIT_COSTS.end;
                let all = if is_done {
                    Vec::new()
                } else {
                    self.singles(sketched, *site, limit.min(EDIT_COSTS.end))
                };
                (
                    all.into_iter().filter(in_band(*surcharge)).collect(),
                    Some(*focus),
                    1,
                )
            }
            Work::Combined => (
                self.combined(sketched, band.end)
                    .into_iter()
                    .filter(in_band(0.0))
                    .collect(),
                None,
                1,
            ),
            Work::Given { candidates, trust } => (candidates.clone(), None, *trust),
            Work::Compile(placed) => {
                let found = trials
                    .compile(slot, sketched, placed)?
                    .into_iter()
                    .collect();
                return Ok((
                    Batch {
                        found,
                        decided: 1,
                        ..Batch::default()
                    },
                    String::new(),
                ));
            }
        };
        candidates.sort_by(|a, b| total(a).total_cmp(&total(b)));
        let log = super::candidate_log::lines(trials.workspace, sketched, &candidates);
        let mut by_focus: BTreeMap<_, Vec<Placed>> = BTreeMap::new();
        for placed in candidates {
            if let Some(focus) =
                focus.or_else(|| trials.focus(&sketched.sites_of(&placed.0.changes)))
            {
                let form = sketched.form_index(&placed.0.changes);
                by_focus.entry((form, focus)).or_default().push(placed);
            }
        }
        let mut all = Batch::default();
        for ((_, focus), candidates) in by_focus {
            let mut batch = trials.serve(slot, sketched, &candidates, focus, trust)?;
            if matches!(work, Work::Combined) {
                trials.shrink(slot, sketched, &mut batch.found)?;
                batch.unserved.clear();
                // The edit at the likeliest statement may be among those that went.
                for one in &mut batch.found {
                    one.place = one
                        .sites
                        .iter()
                        .map(|site| self.places[*site])
                        .fold(f64::INFINITY, f64::min);
                }
            }
            all.found.append(&mut batch.found);
            all.starved.append(&mut batch.starved);
            all.unserved.append(&mut batch.unserved);
            all.witnesses.append(&mut batch.witnesses);
            all.decided += batch.decided;
        }
        Ok((all, log))
    }

    fn singles(&self, sketched: &Sketched<'_>, site: usize, limit: f64) -> Vec<Placed> {
        if limit < EDIT_COSTS.start {
            return Vec::new();
        }
        let hints = hints::for_site(self.hints, sketched, self.sites, site);
        let is_refuted = self.sites[site].finding.verdict == Verdict::Refuted;
        let candidates =
            synthesize::propose(&sketched.file, sketched.statements[&site], &hints, limit)
                .into_iter();
        let surcharge = |changes: &[Change]| {
            if is_refuted
                && changes.iter().all(Change::is_value_only)
                && sketched.sites_of(changes) == [site]
            {
                REFUTED
            } else {
                0.0
            }
        };
        candidates
            .map(|candidate| (surcharge(&candidate.changes), candidate))
            .map(|(surcharge, candidate)| (candidate, self.places[site] + surcharge))
            .collect()
    }

    fn combined(&self, sketched: &Sketched<'_>, level: f64) -> Vec<Placed> {
        let sites: Vec<usize> = sketched
            .statements
            .keys()
            .copied()
            .take(COMBINED_SITES)
            .collect();
        let best = sites
            .iter()
            .map(|site| self.places[*site])
            .fold(f64::INFINITY, f64::min);
        let limit = (level - best - REPETITION).min(COMBINED_COST);
        // No refutation holds for a statement that is changed together with another.
        let unrefuted = |site: &usize| {
            self.singles(sketched, *site, limit)
                .into_iter()
                .map(|(candidate, _)| (candidate, self.places[*site]))
                .collect::<Vec<_>>()
        };
        let singles: Vec<Placed> = sites.iter().flat_map(unrefuted).collect();
        [
            synthesize::groups(&sketched.file, &singles),
            synthesize::pairs(&sketched.file, &singles),
        ]
        .concat()
    }
}

pub(super) fn total((candidate, place): &Placed) -> f64 {
    candidate.cost + place
}
