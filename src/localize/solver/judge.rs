//! Asks Z3 whether a test can pass under one hypothesis.

use crate::localize::encode::{Change, Encoding, Reason};
use crate::localize::formula::{Answer, Problem, Switches, Term, Terms};

/// A formula with more terms than this is first tried with one change at a time.
const SMALL_FORMULA: usize = 150;
const HUGE_FORMULA: usize = 40_000;
const SINGLE_CHANGES: usize = 10;

/// After either way of passing, the problem holds the model.
pub enum Judgement<'a> {
    /// It passes on a path where nothing was approximated, whose condition this is.
    Passes(Term),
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
    if (SMALL_FORMULA..HUGE_FORMULA).contains(&problem.size())
        && let Some(change) = single_change(problem, terms, encoding, exactly)
    {
        return Judgement::PassesWith(change);
    }
    let answer = problem.check(terms, &[exactly]);
    if answer == Answer::Sat {
        return Judgement::Passes(exactly);
    }
    let perhaps = may_pass(problem, terms, encoding);
    match if perhaps == exactly || answer == Answer::Unknown {
        answer
    } else {
        problem.check(terms, &[perhaps])
    } {
        Answer::Unsat => Judgement::Fails,
        Answer::Unknown => Judgement::Unknown(Reason::Effort),
        Answer::Sat => {
            let approximations = encoding.approximations.iter();
            let relevant = approximations.filter(|entry| problem.mentions(entry.0));
            let mut caveats: Vec<_> = (encoding.escapes.iter().chain(&encoding.doubts))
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
        .iter()
        .map(|change| change.switch)
        .collect();
    let is_candidate = |change: &&Change| change.on_track && problem.mentions(change.switch);
    let candidates: Vec<_> = encoding.changes.iter().rev().filter(is_candidate).collect();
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
    let approximations = encoding.approximations.iter();
    let relevant = approximations.filter(|entry| problem.mentions(entry.0));
    for (when, _) in relevant.map(|entry| &entry.1).chain(&encoding.doubts) {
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
        .chain(encoding.escapes.iter().map(|escape| escape.0));
    (ways.filter(|&way| problem.allows(way))).fold(Term::FALSE, |any, way| terms.or(any, way))
}
