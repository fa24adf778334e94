//! Answers the search's questions by compiling code and running tests.

use super::explore::Explorer;
use super::oracle::{Draft, Oracle, Ruling};
use super::session::Session;
use super::solution::Solution;
use super::strategy::RIVAL_GAP;
use crate::costs::NATS;
use crate::error::Result;
use crate::evidence::Place;
use crate::progress::Phase;
use crate::suspects::{self, Site};
use crate::synthesize::{Change, are_equivalent};
use crate::trials::Found;
use crate::validate::Verdict;
use crate::workspace::Variant;
use std::ops::Range;
use std::time::{Duration, Instant};

/// How long after the time limit candidates are still examined.
const EXAMINING: Duration = Duration::from_secs(5);

impl<'a> Oracle for Explorer<'a> {
    type Means = Session<'a>;

    fn failing(&self) -> Vec<String> {
        let tests = self.baseline.failing.iter();
        tests.map(|test| test.id().to_owned()).collect()
    }

    fn explore(
        &mut self,
        session: &mut Session<'a>,
        band: &Range<f64>,
        found: &mut Vec<Found>,
    ) -> Result<()> {
        session.clock.enter(Phase::Search);
        self.try_band(session, band, found)?;
        session.workspace.progress.detail(&format!(
            "cost {}{}: {} statements, {} candidates, {} test runs, {} promising",
            band.end,
            if self.variant.files.is_empty() {
                ""
            } else {
                " for a further step"
            },
            self.searched.len(),
            session.candidates,
            session.pool.runs(),
            found.len()
        ));
        Ok(())
    }

    fn undo(&mut self, session: &mut Session<'a>, level: f64) -> Result<Option<Solution>> {
        let mut undoing = std::mem::take(&mut self.undoing);
        let known = undoing.outdated.is_some();
        let found = undoing.next(&self.trials(&session.shared), session.pool.first(), level);
        if !known && undoing.outdated.is_some() {
            // Tests that contradict each other would keep the search going to its limit.
            session.limit_to(Instant::now() + session.workspace.options.timeout / 10);
        }
        self.undoing = undoing;
        found
    }

    fn catch_up(&mut self, session: &mut Session<'a>, found: &mut Vec<Found>) -> Result<()> {
        self.compile_cheapest(session, usize::MAX, f64::INFINITY, found)
    }

    fn examine(&self, session: &mut Session<'a>, one: &mut Found) -> Result<bool> {
        let (workspace, sketched) = (session.workspace, &self.files[&one.file]);
        // The search may have used up its time, and its best candidates must still be looked at.
        session
            .pool
            .set_deadline(Some(session.deadline + EXAMINING));
        let examined = session.pool.first().check_time().and_then(|()| {
            let Some(mut patched) =
                sketched.apply(workspace, &self.variant, &one.candidate.changes)?
            else {
                return Ok(false);
            };
            if patched.compile(workspace)?.is_some() {
                return Ok(false);
            }
            let trials = self.trials(&session.shared);
            trials.examine(session.pool.first(), sketched, one, &patched)?;
            Ok(true)
        });
        session.pool.set_deadline(Some(session.deadline));
        examined
    }

    fn preview(&self, session: &mut Session<'a>, one: &Found) -> Result<()> {
        let (workspace, changes) = (session.workspace, &one.candidate.changes);
        if session.has_searched_long()
            && let Some(variant) = self.files[&one.file].apply(workspace, &self.variant, changes)?
        {
            workspace.showing.show(variant.diff(workspace)?, false);
        }
        Ok(())
    }

    fn preview_steps(&self, session: &mut Session<'a>) -> Result<()> {
        let workspace = session.workspace;
        if session.has_searched_long() {
            workspace.showing.show(self.variant.diff(workspace)?, false);
        }
        Ok(())
    }

    fn miss(&self, session: &mut Session<'a>, level: f64) {
        if (session
            .early_score
            .take_if(|score| *score + RIVAL_GAP <= level))
        .is_some()
        {
            session.workspace.showing.conclude(false);
        }
    }

    fn place(&self, one: &Found) -> Place {
        let own = || one.sites.iter().map(|site| &self.sites[*site]);
        let chance = |site: &Site| (-NATS * site.plausible_cost()).exp();
        let all: f64 = self.sites.iter().map(chance).sum();
        Place {
            surprise: (all / own().map(chance).fold(f64::MIN_POSITIVE, f64::max)).ln(),
            is_changed: own().any(|site| site.is_changed),
        }
    }

    fn suspects_change(&self) -> bool {
        self.sites.iter().any(|site| site.is_changed)
    }

    fn are_equivalent(&self, a: &Found, b: &Found) -> bool {
        let changes = [a, b].map(|one| &one.candidate.changes);
        a.file == b.file && are_equivalent(&self.files[&a.file].file, changes[0], changes[1])
    }

    fn draft(
        &self,
        session: &Session<'a>,
        one: &Found,
        known: &[Solution],
    ) -> Result<Option<Draft>> {
        let workspace = session.workspace;
        let (sketched, changes) = (&self.files[&one.file], &one.candidate.changes);
        let clauses: Vec<String> = (changes.iter())
            .map(|change| sketched.file.describe(change))
            .collect();
        let nodes = |changes: &[Change]| Vec::from_iter(changes.iter().flat_map(Change::nodes));
        let is_same = |known: &Solution| {
            known.origin.as_ref().is_some_and(|(file, other)| {
                *file == one.file
                    && (known.clauses == clauses && nodes(other) == nodes(changes)
                        || are_equivalent(&sketched.file, other, changes))
            })
        };
        if known.iter().any(is_same) {
            return Ok(None);
        }
        let Some(mut variant) = sketched.apply(workspace, &self.variant, changes)? else {
            return Ok(None);
        };
        workspace.progress.detail(&format!(
            "cost {:.2}, repairing {} tests: {}",
            one.candidate.cost + one.place,
            one.fixes.len(),
            clauses.join("; ")
        ));
        if let Some(error) = variant.compile(workspace)? {
            workspace.progress.detail(&error);
            return Ok(None);
        }
        Ok(Some(Draft { variant, clauses }))
    }

    fn validate(
        &mut self,
        session: &mut Session<'a>,
        solution: &Solution,
        found: &mut Vec<Found>,
    ) -> Result<Ruling> {
        if session.is_too_late_to_validate() {
            return Ok(Ruling::Unfinished);
        }
        let verdict = match session.validate(&solution.variant, &solution.fixes) {
            Err(error) if error.is_stop() => return Ok(Ruling::Unfinished),
            other => other?,
        };
        if !session.validator.has_targets() {
            return Ok(Ruling::Moot);
        }
        match verdict {
            Some(Verdict::Sound(fixes)) => return Ok(Ruling::Sound(fixes)),
            Some(Verdict::Breaks { class, test }) => {
                if (self.baseline).learn(session.workspace, &mut session.pool, &class, &test)? {
                    self.recheck(session, found)?;
                }
            }
            Some(Verdict::Unfixed(_)) | None => {}
        }
        Ok(Ruling::Refuted)
    }

    fn after(
        &self,
        session: &mut Session<'a>,
        step: &Variant,
        is_speculative: bool,
    ) -> Result<Option<Self>> {
        let workspace = session.workspace;
        let baseline = (self.baseline).after(workspace, &mut session.pool, &self.variant, step)?;
        if baseline.failing.is_empty() {
            return Ok(None);
        }
        let sites = suspects::rank(workspace, step, &baseline)?;
        let mut explorer = Self::new(session, step.clone(), baseline, sites);
        if !is_speculative {
            explorer.localize(session)?;
        }
        Ok(Some(explorer))
    }

    fn without_step(
        &self,
        session: &mut Session<'a>,
        step: &Variant,
        solution: &Solution,
    ) -> Result<Option<Variant>> {
        let (workspace, base) = (session.workspace, &self.variant);
        let Some(variant) = solution.variant.without(workspace, base, step)? else {
            return Ok(None);
        };
        let after = (self.baseline).after(workspace, &mut session.pool, base, &variant)?;
        let is_needed = (after.failing.iter()).any(|test| solution.fixes.contains(test.id()));
        Ok((!is_needed).then_some(variant))
    }

    fn check_time(session: &mut Session<'a>) -> Result<()> {
        session.pool.first().check_time()
    }
}
