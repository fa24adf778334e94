//! The search: explores ever dearer bands of candidates, and stops when the best patch so far has no
//! rival left untried. A patch that repairs only some tests becomes the base of a further search.

use super::explore::Explorer;
use super::ranking;
use super::trials::Found;
use super::variant::Variant;
use super::workspace::FileId;
use super::{Phase, Session, Stop, suspects};
use crate::error::{Kind, Result};
use crate::synthesize::{Change, Comparison, Weakness, compare};
use crate::validate::Verdict;
use std::collections::BTreeSet;
use std::time::Duration;

/// The ends of the bands.
const LEVELS: [f64; 14] = [
    1.6, 2.2, 2.8, 3.4, 4.0, 4.6, 5.2, 5.9, 6.6, 7.4, 8.3, 9.3, 10.5, 12.0,
];
/// How far the rest of a patch is searched: after an edit that repairs all the tests that run it,
/// and after one that only helps.
const REST_LEVEL: f64 = 7.4;
const SPECULATIVE_LEVEL: f64 = 4.0;
/// How much further single edits are searched before a patch of several steps is tried or taken.
const COMPLETE_PATIENCE: f64 = 1.2;
const PARTIAL_PATIENCE: f64 = 2.8;
const SPECULATIVE_STEPS: usize = 4;
const MOST_STEPS: usize = 6;
/// How far past the best patch alternatives are looked for.
const ALTERNATIVES: f64 = 1.2;
/// How long the best candidate may take to validate after Ctrl-C.
const GRACE: Duration = Duration::from_secs(10);

#[derive(Debug, Clone)]
pub struct Solution {
    pub variant: Variant,
    pub score: f64,
    /// The level at which it may be taken.
    due: f64,
    /// The ids of the tests that it repairs.
    pub fixes: BTreeSet<String>,
    pub weakness: Option<Weakness>,
    /// What it does, a clause for each edit.
    pub clauses: Vec<String>,
    /// Its changes, if it was found in one step.
    pub origin: Option<(FileId, Vec<Change>)>,
    /// The same without the steps that its failing tests do not need. It may break other tests.
    smaller: Option<Box<Solution>>,
}

pub struct Search<'a> {
    pub explorer: Explorer<'a>,
    /// How many steps led to the variant. Only the first search validates.
    depth: usize,
    is_speculative: bool,
    found: Vec<Found>,
    /// Candidates that have been taken or built on, which still tell about the others.
    used: Vec<Found>,
    chains: Vec<Solution>,
    /// Patches that leave tests failing, for when no other is found.
    partial: Vec<Solution>,
    speculated: usize,
    pub accepted: Vec<Solution>,
}

impl<'a> Search<'a> {
    pub fn new(explorer: Explorer<'a>) -> Self {
        Self {
            explorer,
            depth: 0,
            is_speculative: false,
            found: Vec::new(),
            used: Vec::new(),
            chains: Vec::new(),
            partial: Vec::new(),
            speculated: 0,
            accepted: Vec::new(),
        }
    }

    /// Fills [`Self::accepted`], best first, and says why it stopped.
    pub fn run(&mut self, session: &mut Session<'a>) -> Result<Stop> {
        let last = match (self.depth, self.is_speculative) {
            (0, _) => f64::INFINITY,
            (_, false) => REST_LEVEL,
            (_, true) => SPECULATIVE_LEVEL,
        };
        let stop = match self.deepen(session, last) {
            Err(error) if error.kind == Kind::Interrupted => Stop::Timeout,
            other => other?,
        };
        let settled = match (crate::process::interrupted(), self.depth) {
            (false, _) => self.settle(session),
            (true, 0) => crate::process::with_grace(GRACE, || self.settle(session)),
            (true, _) => Ok(()),
        };
        match settled {
            _ if crate::process::interrupted() => Ok(Stop::Interrupted),
            Err(error) if error.kind == Kind::Interrupted => Ok(Stop::Timeout),
            other => other.map(|()| stop),
        }
    }

    fn deepen(&mut self, session: &mut Session<'a>, last: f64) -> Result<Stop> {
        let mut start = 0.0;
        for level in LEVELS.into_iter().take_while(|level| *level <= last) {
            session.clock.enter(Phase::Search);
            self.explorer
                .explore(session, &(start..level), &mut self.found)?;
            start = level;
            session.workspace.progress.detail(&format!(
                "cost {level} at step {}: {} statements, {} candidates, {} test runs, {} promising",
                self.depth + 1,
                self.explorer.searched.len(),
                session.candidates,
                session.pool.runs(),
                self.found.len()
            ));
            self.take(session, level)?;
            if self.accepted.is_empty() && self.depth + 1 < MOST_STEPS {
                self.build_on(session, level)?;
                self.take(session, level)?;
            }
            let is_enough = |best: &Solution| {
                self.accepted.len() >= self.wanted(session) || level >= best.due + ALTERNATIVES
            };
            if self.accepted.first().is_some_and(is_enough) {
                return Ok(Stop::Found);
            }
            // What is left failing has been searched for by itself. Only a fix of all at once is still wanted.
            if level >= REST_LEVEL && !self.partial.is_empty() {
                return Ok(Stop::Found);
            }
        }
        Ok(Stop::Exhausted)
    }

    fn wanted(&self, session: &Session<'_>) -> usize {
        if self.depth == 0 {
            session.workspace.options.max_patches.max(1)
        } else {
            1
        }
    }

    fn repairs_all(&self, one: &Found) -> bool {
        one.fixes.len() == self.explorer.baseline.failing.len()
    }

    /// The best of the candidates that `wanted` picks, with its score and weakness.
    fn best(&self, wanted: impl Fn(&Found) -> bool) -> Option<(usize, f64, Option<Weakness>)> {
        let all = [&self.found[..], &self.used].concat();
        let judged = self
            .found
            .iter()
            .enumerate()
            .filter(|(_, one)| wanted(one))
            .map(|(index, one)| {
                let weakness = ranking::weakness(&self.explorer, one, &all);
                (index, ranking::score(one, weakness), weakness)
            });
        judged.min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// Accepts, best first, the patches for all tests that nothing above the level can outrank.
    fn take(&mut self, session: &mut Session<'a>, level: f64) -> Result<()> {
        while self.accepted.len() < self.wanted(session) {
            let single = self.best(|one| self.repairs_all(one));
            let chain = (0..self.chains.len())
                .min_by(|a, b| self.chains[*a].score.total_cmp(&self.chains[*b].score));
            let solution = match (single, chain) {
                (_, Some(chain))
                    if single.is_none_or(|(_, score, _)| self.chains[chain].score < score)
                        && self.chains[chain].due <= level =>
                {
                    Some(self.chains.remove(chain))
                }
                (Some((index, score, weakness)), _) if score <= level => {
                    self.realize(session, index, score, weakness)?
                }
                _ => break,
            };
            if let Some(solution) = solution {
                self.accept(session, solution)?;
            }
        }
        Ok(())
    }

    /// The search is over, so the best there is will do.
    fn settle(&mut self, session: &mut Session<'a>) -> Result<()> {
        if self.accepted.is_empty() {
            self.take(session, f64::INFINITY)?;
        }
        // A guess that leaves tests of its own code failing is no help to anyone.
        self.found
            .retain(|one| one.is_complete || ranking::is_plausible_alone(one));
        for _ in 0..SPECULATIVE_STEPS {
            let most = self
                .found
                .iter()
                .map(|one| one.fixes.len())
                .max()
                .unwrap_or(0);
            let known = self
                .partial
                .iter()
                .map(|solution| solution.fixes.len())
                .max()
                .unwrap_or(0);
            if !self.accepted.is_empty() || self.is_speculative || most.max(known) == 0 {
                break;
            }
            let solution = match self
                .partial
                .iter()
                .position(|solution| solution.fixes.len() == known)
            {
                Some(index) if known >= most || self.partial[index].weakness.is_none() => {
                    Some(self.partial.remove(index))
                }
                _ => match self.best(|one| one.fixes.len() == most) {
                    Some((index, score, weakness)) => {
                        self.realize(session, index, score, weakness)?
                    }
                    None => None,
                },
            };
            if let Some(solution) = solution {
                self.accept(session, solution)?;
            }
        }
        Ok(())
    }

    /// Writes a candidate into the source and compiles it. `None` if javac refuses, or it is nothing new.
    fn realize(
        &mut self,
        session: &Session<'a>,
        index: usize,
        score: f64,
        weakness: Option<Weakness>,
    ) -> Result<Option<Solution>> {
        let one = self.found.remove(index);
        self.used.push(one.clone());
        let (sketched, changes) = (&self.explorer.files[&one.file], &one.candidate.changes);
        let clauses: Vec<String> = changes
            .iter()
            .map(|change| sketched.file.describe(change))
            .collect();
        let is_equivalent = |(file, other): &(FileId, Vec<Change>)| {
            *file == one.file && compare(&sketched.file, other, changes) == Comparison::Equivalent
        };
        if self.accepted.iter().any(|known| {
            known.clauses == clauses || known.origin.as_ref().is_some_and(is_equivalent)
        }) {
            return Ok(None);
        }
        let Some(mut variant) =
            sketched.apply(session.workspace, &self.explorer.variant, changes)?
        else {
            return Ok(None);
        };
        session.workspace.progress.detail(&format!(
            "score {score:.2}, repairing {} tests: {}",
            one.fixes.len(),
            clauses.join("; ")
        ));
        if let Some(error) = variant.compile(session.workspace)? {
            session.workspace.progress.detail(&error);
            return Ok(None);
        }
        Ok(Some(Solution {
            variant,
            score,
            due: score,
            fixes: one
                .fixes
                .iter()
                .map(|test| self.explorer.baseline.failing[*test].id().to_owned())
                .collect(),
            weakness: weakness.or((!one.is_complete).then_some(Weakness::Incomplete)),
            clauses,
            origin: Some((one.file, one.candidate.changes)),
            smaller: None,
        }))
    }

    fn accept(&mut self, session: &mut Session<'a>, mut solution: Solution) -> Result<()> {
        if self.depth == 0 {
            if let Some(smaller) = solution.smaller.take() {
                let known = self.accepted.len();
                self.accept(session, *smaller)?;
                if self.accepted.len() > known {
                    return Ok(());
                }
            }
            match session.validate(&solution.variant, &solution.fixes)? {
                Verdict::Sound(fixes) => solution.fixes = fixes,
                Verdict::Unfixed(_) => return Ok(()),
                Verdict::Breaks { class, .. } => {
                    if self
                        .explorer
                        .baseline
                        .learn(session.workspace, &mut session.pool, &class)?
                    {
                        self.explorer.recheck(session, &mut self.found)?;
                    }
                    return Ok(());
                }
            }
        }
        self.accepted.push(solution);
        Ok(())
    }

    /// Searches on from candidates that repair only some tests, or only take one further.
    fn build_on(&mut self, session: &mut Session<'a>, level: f64) -> Result<()> {
        let is_promised = self
            .best(|one| self.repairs_all(one))
            .is_some_and(|(_, _, weakness)| weakness.is_none());
        if is_promised || self.chains.iter().any(|chain| chain.weakness.is_none()) {
            return Ok(());
        }
        let known: BTreeSet<&String> = self
            .partial
            .iter()
            .flat_map(|solution| &solution.fixes)
            .collect();
        let adds = |one: &Found| {
            one.fixes
                .iter()
                .any(|test| !known.contains(&self.explorer.baseline.failing[*test].result.id))
        };
        let complete = self.best(|one| one.is_complete && !self.repairs_all(one) && adds(one));
        if let Some((index, score, weakness)) =
            complete.filter(|(_, score, _)| score + COMPLETE_PATIENCE <= level)
        {
            return self.extend(session, index, score, weakness, self.is_speculative);
        }
        for _ in 0..if self.depth == 0 {
            2
        } else {
            usize::from(self.depth < 3)
        } {
            let most = self
                .found
                .iter()
                .filter(|one| !one.is_complete)
                .map(|one| one.fixes.len())
                .max()
                .unwrap_or(0);
            let helps = |one: &Found| {
                !one.is_complete
                    && one.candidate.weakness.is_none()
                    && !one.candidate.is_guess
                    && one.fixes.len() * 2 >= most
            };
            let patience = if self.depth == 0 {
                PARTIAL_PATIENCE
            } else {
                COMPLETE_PATIENCE
            };
            let budget = if self.depth == 0 {
                SPECULATIVE_STEPS
            } else {
                1
            };
            if let Some((index, score, _)) = self.best(helps).filter(|(_, score, _)| {
                score + patience <= level && self.speculated < budget && self.chains.is_empty()
            }) {
                self.speculated += 1;
                self.extend(session, index, score, None, true)?;
            }
        }
        Ok(())
    }

    fn extend(
        &mut self,
        session: &mut Session<'a>,
        index: usize,
        score: f64,
        weakness: Option<Weakness>,
        is_speculative: bool,
    ) -> Result<()> {
        let is_complete = self.found[index].is_complete;
        let stands_alone =
            is_complete || self.depth == 0 && ranking::is_plausible_alone(&self.found[index]);
        let Some(first) = self.realize(session, index, score, weakness)? else {
            return Ok(());
        };
        if !first.fixes.is_empty() && stands_alone {
            self.partial.push(first.clone());
        }
        let (workspace, before) = (session.workspace, &self.explorer.baseline);
        let baseline = before.after(
            workspace,
            &mut session.pool,
            &self.explorer.variant,
            &first.variant,
        )?;
        if baseline.failing.is_empty() {
            let fixes = before
                .failing
                .iter()
                .map(|test| test.id().to_owned())
                .collect();
            self.chains.push(Solution {
                fixes,
                weakness,
                ..first
            });
            return Ok(());
        }
        let sites = suspects::rank(workspace, &first.variant, &baseline)?;
        let left: BTreeSet<String> = baseline
            .failing
            .iter()
            .map(|test| test.id().to_owned())
            .collect();
        let mut explorer = Explorer::new(session, first.variant.clone(), baseline, sites);
        if !is_speculative {
            explorer.localize(session)?;
        }
        let mut rest = Self {
            depth: self.depth + 1,
            is_speculative,
            ..Self::new(explorer)
        };
        rest.run(session)?;
        let patience = if is_complete {
            COMPLETE_PATIENCE
        } else {
            PARTIAL_PATIENCE
        };
        let join = |second: &Solution| {
            let fixed_first = before
                .failing
                .iter()
                .map(|test| test.id().to_owned())
                .filter(|id| !left.contains(id));
            let is_pieced =
                first.fixes.is_empty() && first.score + second.score > 2.0 * ranking::SLIP;
            Solution {
                score: first.score + second.score,
                due: first.score.max(second.score) + patience,
                fixes: fixed_first.chain(second.fixes.iter().cloned()).collect(),
                weakness: weakness
                    .or(second.weakness)
                    .or(is_pieced.then_some(Weakness::Pieced)),
                clauses: [&first.clauses[..], &second.clauses].concat(),
                origin: None,
                variant: second.variant.clone(),
                smaller: None,
            }
        };
        for second in rest.accepted {
            let mut solution = join(&second);
            let lean = second.smaller.as_deref().unwrap_or(&second);
            let joined = join(lean);
            let alone = match self.without_step(session, &first.variant, &joined) {
                Err(error) if error.kind == Kind::Interrupted => None,
                other => other?,
            };
            solution.smaller = match alone {
                Some(variant) => Some(Box::new(Solution {
                    variant,
                    weakness: lean.weakness,
                    clauses: lean.clauses.clone(),
                    ..joined
                })),
                None => second.smaller.is_some().then(|| Box::new(joined)),
            };
            if second.fixes.len() == left.len() {
                self.chains.push(solution);
            } else if stands_alone {
                self.partial.push(solution);
            }
        }
        session.pool.first().check_time()
    }

    /// The solution's variant without its first step, if it repairs the same tests.
    fn without_step(
        &self,
        session: &mut Session<'a>,
        step: &Variant,
        solution: &Solution,
    ) -> Result<Option<Variant>> {
        let (workspace, base) = (session.workspace, &self.explorer.variant);
        let Some(variant) = solution.variant.without(workspace, base, step)? else {
            return Ok(None);
        };
        let after = (self.explorer.baseline).after(workspace, &mut session.pool, base, &variant)?;
        let is_needed = (after.failing.iter()).any(|test| solution.fixes.contains(test.id()));
        Ok((!is_needed).then_some(variant))
    }
}
