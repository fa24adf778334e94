//! Finds out whether a test can pass under one hypothesis.

use crate::localize::encode::{Change, Encoding, Reason};
use crate::localize::formula::{Answer, Problem, Switches, Term, Terms};

/// A formula with more terms than this is first tried with a guess and with single changes.
const SMALL_FORMULA: usize = 150;
const HUGE_FORMULA: usize = 40_000;
const SINGLE_CHANGES: usize = 10;

/// After either way of passing, the problem holds the model.
pub enum Judgement<'a> {
    /// It passes on a path where nothing was approximated. If the model may hold needless changes,
    /// this is the condition of such paths.
    Passes(Option<Term>),
    /// It does so with this change alone.
    PassesWith(&'a Change),
    Fails,
    Unknown(Reason),
}

pub fn judge<'a>(
    problem: &mut Problem,
    terms: &mut Terms,
    encoding: &'a Encoding,
) -> Judgement<'a> {
    let exactly = passes_exactly(problem, terms, encoding);
    let is_small = problem.size() < SMALL_FORMULA;
    if !is_small && problem.guess(terms, exactly) {
        return Judgement::Passes(None);
    }
    if !is_small
        && problem.size() < HUGE_FORMULA
        && let Some(change) = single_change(problem, terms, encoding, exactly)
    {
        return Judgement::PassesWith(change);
    }
    let mut answer = problem.check(terms, &[exactly]);
    match answer {
        Answer::Sat => return Judgement::Passes(Some(exactly)),
        Answer::Unknown if is_small && problem.guess(terms, exactly) => {
            return Judgement::Passes(None);
        }
        _ => {}
    }
    let perhaps = may_pass(problem, terms, encoding);
    if perhaps != exactly {
        answer = match answer {
            _ if problem.guess(terms, perhaps) => Answer::Sat,
            Answer::Unsat => problem.check(terms, &[perhaps]),
            _ => answer,
        };
    }
    match answer {
        Answer::Unsat => Judgement::Fails,
        Answer::Unknown => Judgement::Unknown(Reason::Effort),
        Answer::Sat => {
            let approximations = encoding.caveats.approximations().iter();
            let relevant = approximations.filter(|entry| problem.mentions(entry.0));
            let mut caveats: Vec<_> = (encoding
                .caveats
                .escapes()
                .iter()
                .chain(encoding.caveats.doubts()))
            .chain(relevant.map(|entry| &entry.1))
            .collect();
            caveats.sort_by_key(|caveat| matches!(caveat.1, Reason::Progress(_)));
            let cause = caveats
                .into_iter()
                .find(|caveat| problem.holds(terms, caveat.0));
            Judgement::Unknown(cause.map_or(Reason::Effort, |cause| cause.1.clone()))
        }
    }
}

/// Tries the changes on the recorded path, those nearest to the failure first.
fn single_change<'a>(
    problem: &mut Problem,
    terms: &mut Terms,
    encoding: &'a Encoding,
    goal: Term,
) -> Option<&'a Change> {
    let switches: Switches = encoding
        .changes
        .all()
        .iter()
        .map(|change| change.switch)
        .collect();
    let is_candidate = |change: &&Change| change.on_track && problem.mentions(change.switch);
    let candidates: Vec<_> = encoding
        .changes
        .all()
        .iter()
        .rev()
        .filter(is_candidate)
        .collect();
    candidates.into_iter().take(SINGLE_CHANGES).find(|change| {
        let goal = terms.with_only(goal, problem.hypothesis(), &switches, change.switch);
        problem.check_quickly(terms, goal) == Answer::Sat
    })
}

/// The test passes, and that owes nothing to a value or a call which the encoding does not know.
pub fn passes_exactly(problem: &mut Problem, terms: &mut Terms, encoding: &Encoding) -> Term {
    let mut exactly = encoding.passes;
    if !problem.allows(exactly) {
        return Term::FALSE;
    }
    problem.introduce(terms, exactly);
    let approximations = encoding.caveats.approximations().iter();
    let relevant = approximations.filter(|entry| problem.mentions(entry.0));
    for (when, _) in relevant
        .map(|entry| &entry.1)
        .chain(encoding.caveats.doubts())
    {
        if problem.allows(*when) {
            exactly = terms.and_not(exactly, *when);
        }
    }
    exactly
}

/// The test passes, or takes a path that was not followed to its end.
pub fn may_pass(problem: &Problem, terms: &mut Terms, encoding: &Encoding) -> Term {
    let ways = [encoding.passes]
        .into_iter()
        .chain(encoding.caveats.escapes().iter().map(|escape| escape.0));
    (ways.filter(|&way| problem.allows(way))).fold(Term::FALSE, |any, way| terms.or(any, way))
}
