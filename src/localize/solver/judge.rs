//! Asks Z3 whether a test can pass under one hypothesis.

use crate::localize::encode::Encoding;
use crate::localize::formula::{Answer, Problem, Term, Terms};

pub enum Judgement {
    /// It passes on a path where nothing was approximated, whose condition this is. The problem
    /// holds the model.
    Passes(Term),
    Fails,
    Unknown(String),
}

pub fn judge(problem: &mut Problem, terms: &mut Terms, encoding: &Encoding) -> Judgement {
    let exactly = passes_exactly(problem, terms, encoding);
    let answer = problem.check(terms, &[exactly]);
    if answer == Answer::Sat {
        return Judgement::Passes(exactly);
    }
    let perhaps = may_pass(problem, terms, encoding);
    match if perhaps == exactly {
        answer
    } else {
        problem.check(terms, &[perhaps])
    } {
        Answer::Unsat => Judgement::Fails,
        Answer::Unknown => Judgement::Unknown("Z3 reached its resource limit".to_owned()),
        Answer::Sat => {
            let approximations = encoding.approximations.iter();
            let relevant = approximations.filter(|entry| problem.mentions(entry.0));
            let caveats: Vec<_> = (encoding.escapes.iter().chain(&encoding.doubts))
                .chain(relevant.map(|entry| &entry.1))
                .collect();
            let cause = caveats
                .into_iter()
                .find(|caveat| problem.holds(terms, caveat.0));
            let limit = || "Z3 reached its resource limit".to_owned();
            Judgement::Unknown(cause.map_or_else(limit, |cause| cause.1.to_string()))
        }
    }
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
