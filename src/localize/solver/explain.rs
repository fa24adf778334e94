//! Puts verdicts into the user's terms: which test, what a statement gave, and what would pass.

use crate::ir::Type;
use crate::localize::encode::{Change, Encoding, Role, Test, What};
use crate::localize::formula::{Answer, Problem, Term, Terms};

/// How many times the search for a small change may allow one more.
const ATTEMPTS: usize = 6;
const CHANGES_NAMED: usize = 2;

pub const SHARED_CONSTANT: &str = "it shares a constant with another suspect";

pub fn unknown(reason: &str) -> String {
    format!("The solver cannot tell: {reason}.")
}

pub fn refuted(tests: &[Test]) -> String {
    match tests {
        [test] => format!("No other value here makes {} pass.", test.name),
        _ => "No other value here makes any of the failing tests pass.".to_owned(),
    }
}

pub fn independent(tests: &[Test]) -> String {
    match tests {
        [test] => format!(
            "Nothing that it does can reach the failure of {}.",
            test.name
        ),
        _ => "Nothing that it does can reach the failure of any test.".to_owned(),
    }
}

pub fn partial(how: &str, passing: usize, failing: usize) -> String {
    format!("{how} A change here is known to mend only {passing} of {failing} failing tests.")
}

pub fn together(lines: &[u32]) -> String {
    let numbers: Vec<_> = lines.iter().map(u32::to_string).collect();
    let noun = if lines.len() == 1 { "line" } else { "lines" };
    let numbers = numbers.join(", ");
    format!("A change here is not enough alone, but can be with one on {noun} {numbers}.")
}

/// Describes the problem's model. With the `goal` that it satisfies, a smaller one is sought first.
pub fn feasible(
    problem: &mut Problem,
    terms: &mut Terms,
    test: &mut Test,
    encoding: &Encoding,
    goal: Option<Term>,
) -> String {
    let changes: Vec<_> = (encoding.changes.all().iter())
        .filter(|change| problem.mentions(change.switch))
        .collect();
    if let Some(goal) = goal {
        keep_most(problem, terms, goal, &changes);
    }
    let mut made = Vec::new();
    for change in changes {
        if made.len() <= CHANGES_NAMED && problem.holds(terms, change.when) {
            made.extend(describe(problem, terms, test, encoding, &change.what));
        }
    }
    sentence(test, made)
}

/// Describes the problem's model, in which this is the only change.
pub fn feasible_with(
    problem: &mut Problem,
    terms: &Terms,
    test: &mut Test,
    encoding: &Encoding,
    change: &Change,
) -> String {
    let mut what = change.what.clone();
    if let What::Value { before, .. } | What::Spared(before) = &mut what {
        *before = before.recorded();
    }
    let made = describe(problem, terms, test, encoding, &what);
    sentence(test, made.into_iter().collect())
}

fn sentence(test: &Test, mut made: Vec<String>) -> String {
    let more = if made.len() > CHANGES_NAMED {
        ", and so on"
    } else {
        ""
    };
    made.truncate(CHANGES_NAMED);
    made.dedup();
    match made.is_empty() {
        true => format!("{} would pass with another value here.", test.name),
        false => format!("{} would pass if {}{more}.", test.name, made.join(", and ")),
    }
}

/// Starts with no change at all, and allows the latest of those that a conflict involves.
fn keep_most(problem: &mut Problem, terms: &mut Terms, goal: Term, changes: &[&Change]) {
    let mut assumptions = vec![goal];
    assumptions.extend(changes.iter().map(|change| terms.not(change.switch)));
    for attempt in 1..=ATTEMPTS {
        if problem.check(terms, &assumptions) != Answer::Unsat {
            return;
        }
        let conflict = problem.conflict(terms, &assumptions);
        let allowed = if attempt < ATTEMPTS / 2 {
            1
        } else {
            conflict.len()
        };
        for &position in conflict.iter().rev().take(allowed).filter(|&&p| p > 0) {
            assumptions.remove(position);
        }
    }
}

fn describe(
    problem: &mut Problem,
    terms: &Terms,
    test: &mut Test,
    encoding: &Encoding,
    what: &What,
) -> Option<String> {
    let mut show = |term: Term, ty: &Type| {
        let value = problem.value(terms, term)?;
        Some(match ty {
            Type::Boolean => (value != 0).to_string(),
            Type::Float => f32::from_bits(value as u32).to_string(),
            Type::Double => f64::from_bits(value as u64).to_string(),
            _ if ty.is_reference() => test.describe(encoding, value, |t| problem.value(terms, t)),
            _ => value.to_string(),
        })
    };
    Some(match what {
        What::Jump => "a condition here came out the other way".to_owned(),
        What::Spared(exception) => {
            format!("it did not throw {}", show(*exception, &Type::object())?)
        }
        What::Skipped(method) if method.is_constructor() => {
            format!("it made another {}", method.class.simple())
        }
        What::Skipped(method) => format!("it did not call {}", method.name.as_str()),
        What::Receiver(method) => format!("it called {} on another object", method.name.as_str()),
        What::Callee(method) if method.is_constructor() => {
            format!("it called another constructor of {}", method.class.simple())
        }
        What::Callee(method) => format!("it called {} instead", method.name.as_str()),
        What::Value {
            role,
            ty,
            before,
            after,
        } => {
            let (old, new) = (show(*before, ty)?, show(*after, ty)?);
            let subject = match role {
                Role::Value => "it gave".to_owned(),
                Role::Result => "it returned".to_owned(),
                Role::Key => "it switched on".to_owned(),
                Role::Index => "the index were".to_owned(),
                Role::Length => "the length were".to_owned(),
                Role::Argument(position) => format!("argument {} were", position + 1),
            };
            match old == new {
                true if problem.value(terms, *before) == problem.value(terms, *after) => {
                    return None;
                }
                true => format!("{subject} another object"),
                false => format!("{subject} {new} instead of {old}"),
            }
        }
    })
}
