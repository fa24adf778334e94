//! Explores ever dearer bands of candidates, and stops when the best patch has no rival left untried.

use super::oracle::{Draft, Oracle, Ruling};
use super::ranking;
use super::solution::Solution;
use crate::costs::weight;
use crate::error::Result;
use crate::evidence::{Assessment, Behaviour, Crowd, RECOMMENDED, Standing};
use crate::outcome::Stop;
use crate::platform::signals;
use crate::synthesize::Weakness;
use crate::trials::Found;
use std::collections::BTreeSet;
use std::time::Duration;

/// The ends of the bands.
pub(super) const LEVELS: [f64; 14] = [
    1.6, 2.2, 2.8, 3.4, 4.0, 4.6, 5.2, 5.9, 6.6, 7.4, 8.3, 9.3, 10.5, 12.0,
];
/// How far the rest of a patch is searched: after an edit that repairs all the tests that run it,
/// and after one that only helps.
const REST_LEVEL: f64 = weight!("search.rest_level");
const SPECULATIVE_LEVEL: f64 = weight!("search.speculative_level");
/// How many independent faults one patch repairs.
const MOST_STEPS: usize = 64;
/// After so many candidates of a search, those like an examined one are taken to behave as it does.
const MOST_EXAMINED: usize = 12;
/// So many rivals of a patch are compared with it, which may take the solver.
const MOST_RIVALS: usize = 12;
/// So many patches that leave tests failing are validated at most.
const PARTIAL_ATTEMPTS: usize = 4;
/// How far past the best patch alternatives are looked for.
const ALTERNATIVES: f64 = weight!("search.alternatives");
pub(super) const RIVAL_GAP: f64 = weight!("trust.rival_gap");
/// How long the best candidate may take to validate after a signal. Whoever sent it may soon kill.
const GRACE: Duration = Duration::from_secs(2);

/// A candidate by its index, with its score and its weakness.
pub(super) type Pick = (usize, f64, Option<Weakness>);

pub struct Search<O> {
    pub oracle: O,
    /// Best first.
    pub accepted: Vec<Solution>,
    /// The patch whose validation was cut short.
    pub provisional: Option<Solution>,
    wanted: usize,
    is_over: bool,
    /// The solver has not been asked, so only a recommended patch is taken.
    is_hasty: bool,
    examined: usize,
    pub(super) failing: Vec<String>,
    /// How many steps led to the variant. Only the first search validates.
    pub(super) depth: usize,
    pub(super) is_speculative: bool,
    /// None of the steps that led to it is weak, or leaves a test of its own failing.
    has_fair_steps: bool,
    pub(super) found: Vec<Found>,
    /// Candidates that have been taken or built on, which still tell about the others.
    used: Vec<Found>,
    /// Patches of several steps, and those from the history.
    pub(super) chains: Vec<Solution>,
    /// Patches that leave tests failing, for when no other is found.
    pub(super) partial: Vec<Solution>,
    pub(super) speculated: usize,
}

impl<O: Oracle> Search<O> {
    /// A search for so many alternatives.
    pub fn new(oracle: O, wanted: usize) -> Self {
        Self {
            failing: oracle.failing(),
            oracle,
            accepted: Vec::new(),
            provisional: None,
            wanted: wanted.max(1),
            is_over: false,
            is_hasty: false,
            examined: 0,
            depth: 0,
            is_speculative: false,
            has_fair_steps: true,
            found: Vec::new(),
            used: Vec::new(),
            chains: Vec::new(),
            partial: Vec::new(),
            speculated: 0,
        }
    }

    /// The search for the rest of a patch.
    pub(super) fn nested(&self, oracle: O, step: &Solution, is_speculative: bool) -> Self {
        Self {
            depth: self.depth + 1,
            is_speculative,
            has_fair_steps: self.has_fair_steps && !is_speculative && step.weakness.is_none(),
            ..Self::new(oracle, 1)
        }
    }

    /// Tries what only mends a slip in the latest change. Returns whether that was all the search needs.
    pub fn mend_slip(&mut self, means: &mut O::Means) -> Result<bool> {
        let level = weight!("search.undo_slip");
        self.is_hasty = true;
        let mut tried = self
            .undo(means, level)
            .and_then(|()| self.take(means, level));
        if tried.is_ok()
            && self.accepted.is_empty()
            && !self.is_over
            && self.oracle.suspects_change()
        {
            tried = self.deepen(means, weight!("search.change_first")).map(drop);
        }
        self.is_hasty = false;
        match tried {
            Err(error) if error.is_stop() => Ok(false),
            other => {
                self.found.clear();
                self.examined = 0;
                other.map(|()| self.accepted.len() >= self.wanted)
            }
        }
    }

    fn undo(&mut self, means: &mut O::Means, level: f64) -> Result<()> {
        if self.chains.is_empty() && self.accepted.len() < self.wanted {
            self.chains.extend(self.oracle.undo(means, level)?);
        }
        Ok(())
    }

    /// Fills [`Self::accepted`], and says why it stopped.
    pub fn run(&mut self, means: &mut O::Means) -> Result<Stop> {
        let last = match (self.depth, self.is_speculative) {
            (0, _) => f64::INFINITY,
            (_, false) => REST_LEVEL,
            (_, true) => SPECULATIVE_LEVEL,
        };
        let stop = match self.deepen(means, last) {
            Err(error) if error.is_stop() => Stop::Timeout,
            other => other?,
        };
        let settled = match (signals::interrupted(), self.depth) {
            (false, _) => self.settle(means),
            (true, 0) => signals::with_grace(GRACE, || self.settle(means)),
            (true, _) => Ok(()),
        };
        match settled {
            _ if signals::interrupted() => Ok(Stop::Interrupted),
            Err(error) if error.is_stop() => Ok(Stop::Timeout),
            other => other.map(|()| if self.is_over { Stop::Timeout } else { stop }),
        }
    }

    fn deepen(&mut self, means: &mut O::Means, last: f64) -> Result<Stop> {
        let mut start = 0.0;
        for level in LEVELS.into_iter().take_while(|level| *level <= last) {
            self.oracle
                .explore(means, &(start..level), &mut self.found)?;
            start = level;
            self.undo(means, level)?;
            self.take(means, level)?;
            let may_step = !self.is_over && !self.is_hasty && self.depth + 1 < MOST_STEPS;
            if self.accepted.is_empty() && may_step {
                self.build_on(means, level)?;
                self.take(means, level)?;
            }
            let is_enough = |best: &Solution| {
                self.accepted.len() >= self.wanted || level >= best.due + ALTERNATIVES
            };
            // What a partial patch leaves failing has been searched for by itself.
            let is_settled = level >= REST_LEVEL && !self.partial.is_empty();
            if self.is_over || is_settled || self.accepted.first().is_some_and(is_enough) {
                return Ok(Stop::Found);
            }
            if self.accepted.is_empty() {
                self.preview(means, level)?;
            }
        }
        if self.depth == 0 && self.accepted.is_empty() && !self.is_hasty {
            self.oracle.catch_up(means, &mut self.found)?;
        }
        Ok(Stop::Exhausted)
    }

    /// Offers the best there is so far: a candidate for all tests, or else for all that run it.
    fn preview(&self, means: &mut O::Means, level: f64) -> Result<()> {
        if self.depth > 0 {
            if self.has_fair_steps {
                self.oracle.preview_steps(means)?;
            }
            return Ok(());
        }
        let is_first_part =
            |one: &Found| self.partial.is_empty() && one.is_complete && !one.fixes.is_empty();
        match (self.best(|one| self.repairs_all(one))).or_else(|| self.best(is_first_part)) {
            Some((index, _, None)) => self.oracle.preview(means, &self.found[index])?,
            _ if self.partial.is_empty() => self.oracle.miss(means, level),
            _ => {}
        }
        Ok(())
    }

    pub(super) fn repairs_all(&self, one: &Found) -> bool {
        one.fixes.len() == self.failing.len()
    }

    /// The best of the candidates that `wanted` picks.
    pub(super) fn best(&self, wanted: impl Fn(&Found) -> bool) -> Option<Pick> {
        let judged = (self.found.iter().enumerate())
            .filter(|(_, one)| wanted(one))
            .map(|(index, one)| {
                let weakness = ranking::weakness(one, self.found.iter().chain(&self.used));
                (index, ranking::score(one, weakness), weakness)
            });
        judged.min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// As [`Self::best`], once that candidate has been examined and is still the best.
    pub(super) fn examined_best(
        &mut self,
        means: &mut O::Means,
        wanted: impl Fn(&Self, &Found) -> bool,
    ) -> Result<Option<Pick>> {
        while let Some(pick) = self.best(|one| wanted(self, one)) {
            let next = match self.found[pick.0].behaviour {
                None => Some(pick.0),
                Some(_) => self.challenger(pick.1, |one| wanted(self, one)),
            };
            let Some(index) = next else {
                return Ok(Some(pick));
            };
            self.examine(means, index)?;
        }
        Ok(None)
    }

    /// A candidate that may turn out to be better than the score once it is examined.
    fn challenger(&self, score: f64, wanted: impl Fn(&Found) -> bool) -> Option<usize> {
        let all = || self.found.iter().chain(&self.used);
        let may_win = |one: &Found| {
            one.behaviour.is_none()
                && wanted(one)
                && ranking::least_score(one, ranking::weakness(one, all())) < score
        };
        (self.examined < MOST_EXAMINED).then(|| self.found.iter().position(may_win))?
    }

    pub(super) fn examine(&mut self, means: &mut O::Means, index: usize) -> Result<()> {
        let one = &self.found[index];
        let is_like = |other: &&Found| {
            other.sites == one.sites
                && other.candidate.kind() == one.candidate.kind()
                && other.fixes == one.fixes
        };
        let model = (self.found.iter().chain(&self.used).filter(is_like))
            .find_map(|other| other.behaviour.clone())
            .filter(|_| self.examined >= MOST_EXAMINED);
        let behaviour = match model {
            Some(behaviour) => behaviour,
            None => {
                self.examined += 1;
                match self.oracle.examine(means, &mut self.found[index]) {
                    Ok(true) => return Ok(()),
                    Ok(false) => {
                        self.found.remove(index);
                        return Ok(());
                    }
                    Err(error) if error.is_stop() => Behaviour::unknown(),
                    Err(error) => return Err(error),
                }
            }
        };
        self.found[index].note_behaviour(behaviour);
        Ok(())
    }

    /// The other candidates that repair as much and may do something else, each with its score.
    fn rivals<'s>(&'s self, one: &'s Found, most: f64) -> impl Iterator<Item = (&'s Found, f64)> {
        let all = || self.found.iter().chain(&self.used);
        (self.found.iter())
            .filter(move |other| !std::ptr::eq(*other, one) && other.fixes.is_superset(&one.fixes))
            .map(move |other| {
                (
                    other,
                    ranking::score(other, ranking::weakness(other, all())),
                )
            })
            .filter(move |(other, score)| *score <= most && !self.oracle.are_equivalent(one, other))
    }

    fn crowd(&self, one: &Found) -> Crowd {
        let others = (self.found.iter())
            .filter(|other| !std::ptr::eq(*other, one) && other.fixes.is_superset(&one.fixes));
        let (here, elsewhere): (Vec<&Found>, Vec<&Found>) =
            others.clone().partition(|other| other.sites == one.sites);
        Crowd {
            here: here.len(),
            places: BTreeSet::from_iter(elsewhere.iter().map(|other| &other.sites)).len(),
            has_deletion: others.clone().any(ranking::switches_off),
        }
    }

    fn assess(&self, (index, score, weakness): Pick) -> Assessment {
        let one = &self.found[index];
        let rivals = self
            .rivals(one, score + RIVAL_GAP)
            .take(MOST_RIVALS)
            .map(|(other, theirs)| (theirs - score, other.sites == one.sites));
        let better = self
            .accepted
            .iter()
            .map(|patch| (patch.score - score, false));
        let standing = Standing {
            cost: one.candidate.cost,
            place: self.oracle.place(one),
            crowd: self.crowd(one),
            suspicion: ranking::suspicion(weakness),
            doubts: &one.doubts,
            behaviour: one.behaviour.as_ref(),
            is_guess: one.candidate.is_guess,
            fixes: one.fixes.len(),
            rivals: rivals.chain(better).collect(),
        };
        standing.assess()
    }

    /// How far past its score the search goes before a candidate is taken.
    fn patience(&self, pick: Pick) -> f64 {
        if !self.accepted.is_empty() {
            return 0.0;
        }
        if self.depth > 0 {
            return RIVAL_GAP;
        }
        let confidence = self.assess(pick).confidence;
        if self.is_hasty && (confidence < RECOMMENDED || pick.2.is_some()) {
            f64::INFINITY
        } else if confidence >= weight!("search.convinced") {
            RIVAL_GAP
        } else {
            weight!("search.unconvinced")
        }
    }

    /// Accepts, best first, the patches for all tests that nothing above the level can outrank.
    fn take(&mut self, means: &mut O::Means, level: f64) -> Result<()> {
        while self.accepted.len() < self.wanted && !self.is_over {
            let single = self.examined_best(means, Self::repairs_all)?;
            let chain = (0..self.chains.len())
                .min_by(|a, b| self.chains[*a].score.total_cmp(&self.chains[*b].score));
            let solution = match (single, chain) {
                (_, Some(chain))
                    if single.is_none_or(|(_, score, _)| self.chains[chain].score < score)
                        && self.chains[chain].due <= level
                        && (!self.is_hasty
                            || self.chains[chain].assessment.confidence >= RECOMMENDED) =>
                {
                    Some(self.chains.remove(chain))
                }
                (Some(pick), _) if pick.1 + self.patience(pick) <= level => {
                    self.realize(means, pick)?
                }
                _ => break,
            };
            if let Some(solution) = solution {
                self.accept(means, solution)?;
            }
        }
        Ok(())
    }

    /// The search is over, so the best there is will do.
    fn settle(&mut self, means: &mut O::Means) -> Result<()> {
        if self.accepted.is_empty() {
            self.take(means, f64::INFINITY)?;
        }
        // A guess that leaves tests of its own code failing is no help to anyone.
        self.found
            .retain(|one| one.is_complete || ranking::is_plausible_alone(one));
        for _ in 0..PARTIAL_ATTEMPTS {
            let most = self
                .found
                .iter()
                .map(|one| one.fixes.len())
                .max()
                .unwrap_or(0);
            let sizes = || self.partial.iter().map(|solution| solution.fixes.len());
            let known = sizes().max().unwrap_or(0);
            if !self.accepted.is_empty()
                || self.is_over
                || self.is_speculative
                || most.max(known) == 0
            {
                break;
            }
            let solution = match sizes().position(|size| size == known) {
                Some(index) if known >= most || self.partial[index].weakness.is_none() => {
                    Some(self.partial.remove(index))
                }
                _ => match self.examined_best(means, |_, one| one.fixes.len() == most)? {
                    Some(pick) => self.realize(means, pick)?,
                    None => None,
                },
            };
            if let Some(solution) = solution {
                self.accept(means, solution)?;
            }
        }
        Ok(())
    }

    /// Writes a candidate into the source and compiles it. `None` if javac refuses, or it is nothing new.
    pub(super) fn realize(
        &mut self,
        means: &O::Means,
        (index, score, weakness): Pick,
    ) -> Result<Option<Solution>> {
        let draft = self
            .oracle
            .draft(means, &self.found[index], &self.accepted)?;
        let assessment = self.assess((index, score, weakness));
        let rivals = self.rivals(&self.found[index], score + weight!("search.named_rival"));
        let rival = (rivals.filter(|(other, _)| other.file == self.found[index].file))
            .take(MOST_RIVALS)
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .map(|(other, _)| other.candidate.changes.clone());
        let one = self.found.remove(index);
        self.used.push(one.clone());
        Ok(draft.map(|Draft { variant, clauses }| Solution {
            variant,
            score,
            due: score,
            assessment,
            rival,
            is_fitted: ranking::is_fitted(&one),
            fixes: (one.fixes.iter().map(|test| self.failing[*test].clone())).collect(),
            weakness: weakness.or((!one.is_complete).then_some(Weakness::Incomplete)),
            clauses,
            origin: Some((one.file, one.candidate.changes)),
            smaller: None,
        }))
    }

    fn accept(&mut self, means: &mut O::Means, mut solution: Solution) -> Result<()> {
        if self.depth > 0 {
            self.accepted.push(solution);
            return Ok(());
        }
        if (self.accepted.iter()).any(|known| known.variant.has_same_code(&solution.variant)) {
            return Ok(());
        }
        if let Some(smaller) = solution.smaller.take() {
            let known = self.accepted.len();
            self.accept(means, *smaller)?;
            if self.accepted.len() > known || self.is_over {
                return Ok(());
            }
        }
        match self.oracle.validate(means, &solution, &mut self.found)? {
            Ruling::Sound(fixes) => self.accepted.push(Solution { fixes, ..solution }),
            Ruling::Refuted => {}
            Ruling::Moot => self.is_over = true,
            Ruling::Unfinished => {
                self.is_over = true;
                self.provisional = Some(solution);
            }
        }
        Ok(())
    }
}
