//! Gives each statement of a target function its verdict, with one guard false and then with more.

use super::explain;
use super::hypotheses::Round;
use super::judge::{Judgement, judge, passes_exactly};
use super::state::Solver;
use crate::localize::Verdict;
use crate::localize::encode::{Reach, Reason, Test};
use crate::localize::formula::{Answer, HYPOTHESES};
use crate::localize::program::Code;

/// So many feasible statements are worth the queries that find their smallest change.
const EXPLAINED: usize = 25;
/// With two guards false, so many functions are tried.
const FUNCTIONS_FOR_PAIRS: usize = 6;

/// What the failing tests say about one hypothesis.
#[derive(Default, Clone)]
pub struct Tally {
    pub passing: usize,
    /// How the first of those passes.
    explanation: Option<String>,
    unknown: Option<String>,
    /// Whether any test gave its statements a value to change.
    is_exercised: bool,
    advances: bool,
}

impl Tally {
    pub fn is_refuted(&self) -> bool {
        self.is_exercised && self.passing == 0 && self.unknown.is_none()
    }
}

impl Solver<'_> {
    /// A statement is refuted only if it can mend none of the failing tests, neither with other
    /// values nor with another callee.
    pub(super) fn localize(&mut self, target: &[usize], settled: &[bool]) {
        let mut target: Vec<_> = (target.iter().copied())
            .filter(|&suspect| !settled[suspect])
            .collect();
        let useless = self.refute_function(&target);
        for &suspect in &useless {
            self.conclude_useless(suspect);
        }
        target.retain(|suspect| !useless.contains(suspect));
        self.try_last_runs(&mut target);
        let singles: Vec<_> = target.iter().map(|&suspect| vec![suspect]).collect();
        let mut refuted = Vec::new();
        for (tally, &suspect) in self.tally(&singles, Reach::Values).iter().zip(&target) {
            self.conclude(suspect, tally);
            refuted.extend(tally.is_refuted().then(|| vec![suspect]));
        }
        for (tally, single) in self.tally(&refuted, Reach::Everything).iter().zip(&refuted) {
            self.conclude(single[0], tally);
        }
    }

    /// A long test is mostly assertions that hold. With the guards left out of those, the replay
    /// can skip them, and what is feasible or out of reach even so needs no second look. Leaves
    /// the other statements in `target`.
    fn try_last_runs(&mut self, target: &mut Vec<usize>) {
        let tests = &self.tests[..self.failing];
        let mut codes = target.iter().flat_map(|&it| &self.suspects[it].codes);
        if !self.query.options.modular
            || !codes.any(|code| tests.iter().any(|test| test.is_long_and_repeats(code)))
        {
            return;
        }
        let singles: Vec<_> = target.drain(..).map(|suspect| vec![suspect]).collect();
        for (tally, single) in self.tally(&singles, Reach::LastValues).iter().zip(&singles) {
            match tally.passing == self.failing || tally.unknown.is_some() {
                true => self.conclude(single[0], tally),
                false => target.push(single[0]),
            }
        }
    }

    /// For a statement that a wider argument has shown to be of no help.
    pub(super) fn conclude_useless(&mut self, suspect: usize) {
        let tally = Tally {
            is_exercised: self.suspects[suspect].has_values(),
            ..Tally::default()
        };
        self.conclude(suspect, &tally);
    }

    fn conclude(&mut self, suspect: usize, tally: &Tally) {
        let (verdict, explanation) = match (&tally.explanation, &tally.unknown) {
            (Some(how), _) if tally.passing == self.failing => (Verdict::Feasible, how.clone()),
            (Some(how), _) => (
                Verdict::Unknown,
                explain::partial(how, tally.passing, self.failing),
            ),
            (None, Some(why)) => (Verdict::Unknown, explain::unknown(why)),
            _ if !tally.is_exercised && self.is_idle(suspect) => (
                Verdict::Refuted,
                "The failing tests do not run it when they run alone.".to_owned(),
            ),
            _ if !tally.is_exercised && self.suspects[suspect].has_values() => (
                Verdict::Unknown,
                explain::unknown("the runs that it replayed do not reach this statement"),
            ),
            _ if !tally.is_exercised => {
                (Verdict::Unknown, explain::unknown("it computes no value"))
            }
            _ if self.suspects[suspect].throws() => (
                Verdict::Unknown,
                explain::unknown("no other exception helps, but it might have to go on instead"),
            ),
            _ if self.suspects[suspect].might_repeat(|code, line| self.has_run(code, line)) => (
                Verdict::Unknown,
                explain::unknown("no other value helps, but it might have to be a loop"),
            ),
            _ if self.suspects[suspect].might_be_too_narrow() => (
                Verdict::Unknown,
                explain::unknown("no other value helps, but it might need a wider type"),
            ),
            _ => (
                Verdict::Refuted,
                explain::refuted(&self.tests[..self.failing]),
            ),
        };
        self.suspects[suspect].mends = tally.passing;
        self.suspects[suspect].is_decided = tally.passing > 0 || verdict == Verdict::Refuted;
        self.suspects[suspect].advances = tally.advances;
        self.findings[suspect].verdict = verdict;
        self.findings[suspect].explanation = explanation;
    }

    /// The suspects are all the statements that the failing tests run.
    fn has_run(&self, code: &Code, line: u32) -> bool {
        self.suspects.iter().any(|suspect| {
            suspect.lines.contains(&line) && suspect.codes.iter().any(|own| own.id == code.id)
        })
    }

    /// Whether a statement has values, and yet no failing test can have computed them.
    fn is_idle(&self, suspect: usize) -> bool {
        let suspect = &self.suspects[suspect];
        let is_missed = |test: &Test| suspect.codes.iter().any(|code| test.may_have_missed(code));
        let is_reached = |test: &Test| suspect.codes.iter().any(|code| test.reaches(code));
        let tests = &self.tests[..self.failing];
        self.failing == self.query.failing.len()
            && !tests.iter().any(is_missed)
            && (!tests.iter().any(is_reached) || suspect.has_values())
    }

    pub(super) fn blame_together(&mut self, group: &[usize], verdict: Verdict) {
        for &suspect in group {
            let others = group.iter().filter(|&&other| other != suspect);
            let lines: Vec<_> = others
                .map(|&other| *self.suspects[other].lines.start())
                .collect();
            self.findings[suspect].verdict = verdict;
            self.findings[suspect].explanation = explain::together(&lines);
        }
    }

    /// Judges hypotheses that each free some statements. An encoding that is too large is split.
    pub(super) fn tally(&mut self, hypotheses: &[Vec<usize>], reach: Reach) -> Vec<Tally> {
        let mut tallies = vec![Tally::default(); hypotheses.len()];
        for test in 0..self.failing {
            // What one test leaves unknown no other can settle.
            let mut round = Round::default();
            for (index, suspects) in hypotheses.iter().enumerate() {
                let holds = round.hypothesis(index);
                for &suspect in suspects.iter().filter(|_| tallies[index].unknown.is_none()) {
                    self.relax(&mut round, suspect, holds, reach);
                }
            }
            let encoding = match self.encode(&mut round, test) {
                None => continue,
                Some(Ok(encoding)) => encoding,
                Some(Err(Reason::Budget)) if self.can_split(hypotheses.len()) => {
                    let costly = round.terms.costly_hypotheses();
                    drop(round);
                    return self.tally_in_parts(hypotheses, costly, reach);
                }
                Some(Err(reason)) => {
                    for tally in &mut tallies {
                        tally.unknown.get_or_insert_with(|| reason.to_string());
                    }
                    continue;
                }
            };
            for (index, tally) in tallies.iter_mut().enumerate() {
                tally.is_exercised |= encoding.changes.is_exercised(index);
                if tally.unknown.is_some() {
                    continue;
                }
                let mut problem = self.smt.assuming(index);
                match judge(&mut problem, &mut round.terms, &encoding) {
                    Judgement::Passes(how) => {
                        tally.passing += 1;
                        tally.explanation.get_or_insert_with(|| {
                            self.explained += 1;
                            let goal = how.filter(|_| self.explained <= EXPLAINED);
                            let test = &mut self.tests[test];
                            explain::feasible(&mut problem, &mut round.terms, test, &encoding, goal)
                        });
                    }
                    Judgement::PassesWith(change) => {
                        tally.passing += 1;
                        tally.explanation.get_or_insert_with(|| {
                            let test = &mut self.tests[test];
                            explain::feasible_with(
                                &mut problem,
                                &round.terms,
                                test,
                                &encoding,
                                change,
                            )
                        });
                    }
                    Judgement::Unknown(why) => {
                        tally.advances = matches!(why, Reason::Progress(_));
                        tally.unknown = Some(why.to_string());
                    }
                    Judgement::Fails => {}
                }
            }
        }
        tallies
    }

    /// Gives up the `costly` hypotheses, which would outgrow an encoding of their own too, or be
    /// too large to solve. If there are none, each half gets an encoding.
    fn tally_in_parts(
        &mut self,
        hypotheses: &[Vec<usize>],
        costly: u64,
        reach: Reach,
    ) -> Vec<Tally> {
        let given_up = Tally {
            unknown: Some(Reason::Budget.to_string()),
            ..Tally::default()
        };
        let mut tallies = vec![given_up; hypotheses.len()];
        let rest: Vec<_> = (0..hypotheses.len())
            .filter(|&index| costly >> index & 1 == 0)
            .collect();
        let parts = if rest.len() == hypotheses.len() { 2 } else { 1 };
        for part in rest.chunks(rest.len().div_ceil(parts).max(1)) {
            if self.has_budget() {
                let own: Vec<_> = part
                    .iter()
                    .map(|&index| hypotheses[index].clone())
                    .collect();
                for (&index, tally) in part.iter().zip(self.tally(&own, reach)) {
                    tallies[index] = tally;
                }
            }
        }
        tallies
    }

    fn can_split(&self, hypotheses: usize) -> bool {
        hypotheses > 1 && self.query.options.modular && self.has_budget()
    }

    /// When no statement can mend all the tests, K grows: first each test may have a fault of its
    /// own, and then one test may have two.
    pub(super) fn allow_more_faults(&mut self, functions: &[Vec<usize>]) {
        let is_blamed = |solver: &Self| {
            solver
                .findings
                .iter()
                .any(|f| f.verdict == Verdict::Feasible)
        };
        if (self.suspects.iter()).any(|suspect| suspect.mends == self.failing) {
            return;
        }
        for (finding, suspect) in self.findings.iter_mut().zip(&self.suspects) {
            if suspect.mends > 0 {
                finding.verdict = Verdict::Feasible;
            }
        }
        if !is_blamed(self) {
            self.smt.renew_allowance();
            for function in functions
                .iter()
                .filter(|f| f.len() > 1)
                .take(FUNCTIONS_FOR_PAIRS)
            {
                if self.has_budget() {
                    self.blame_pairs(function);
                }
            }
        }
    }

    /// Exactly two of the function's guards are false, the same two in every test.
    fn blame_pairs(&mut self, function: &[usize]) {
        let mut round = Round::default();
        let guards: Vec<_> = (function.iter().take(HYPOTHESES))
            .map(|&suspect| {
                let is_false = round.terms.free(1, 1);
                self.relax(&mut round, suspect, is_false, Reach::Values);
                is_false
            })
            .collect();
        let encodings = (0..self.failing).filter_map(|test| self.encode(&mut round, test));
        let Ok(encodings) = encodings.collect::<Result<Vec<_>, _>>() else {
            return;
        };
        let terms = &mut round.terms;
        let mut problem = self.smt.assuming(0);
        problem.require_exactly(terms, 2, &guards);
        for encoding in &encodings {
            let passes = passes_exactly(&mut problem, terms, encoding);
            if !problem.require(terms, passes) {
                return;
            }
        }
        let mut pairs: Vec<Vec<usize>> = Vec::new();
        for (&guard, suspect) in guards
            .iter()
            .zip(function)
            .filter(|_| !encodings.is_empty())
        {
            let is_known = pairs.iter().any(|pair| pair.contains(suspect));
            if !is_known && problem.check(terms, &[guard]) == Answer::Sat {
                let chosen = guards
                    .iter()
                    .zip(function)
                    .filter(|g| problem.holds(terms, *g.0));
                pairs.push(chosen.map(|chosen| *chosen.1).collect());
            }
        }
        drop(problem);
        for pair in pairs {
            self.blame_together(&pair, Verdict::Feasible);
        }
    }
}
