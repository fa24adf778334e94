//! Orders the candidates that pass, and says which of them deserve suspicion.

use crate::costs::weight;
use crate::synthesize::Weakness;
use crate::trials::Found;

/// What a change of behaviour in all the passing tests adds.
const DEVIATION: f64 = weight!("rank.deviation");
const DOUBT: f64 = weight!("rank.doubt");
/// The cost of the commonest mistakes: an operator, a missing check, a mixed-up name.
pub const SLIP: f64 = weight!("rank.slip");

/// Lower is better. Only evidence for a patch takes it below the cost.
pub fn score(one: &Found, weakness: Option<Weakness>) -> f64 {
    least_score(one, weakness) + deviation(one)
}

/// The least that the score can come to once the candidate has been examined.
pub fn least_score(one: &Found, weakness: Option<Weakness>) -> f64 {
    one.candidate.cost
        + one.place
        + suspicion(weakness)
        + one.doubts.sum()
        + if one.is_doubtful { DOUBT } else { 0.0 }
}

fn deviation(one: &Found) -> f64 {
    // Once the executions are counted, the share of tests that differ says nothing more.
    let is_counted = one.behaviour.as_ref().is_some_and(|it| it.executions > 0);
    if is_counted || one.is_in_new_code {
        0.0
    } else {
        DEVIATION * one.deviation
    }
}

pub fn suspicion(weakness: Option<Weakness>) -> f64 {
    match weakness {
        None | Some(Weakness::Pieced | Weakness::Incomplete) => 0.0,
        Some(Weakness::CopiesTest) => weight!("rank.copies_test"),
        Some(Weakness::Unconstrained) => weight!("rank.unconstrained"),
        Some(Weakness::Deletes) => weight!("rank.deletes"),
        Some(Weakness::ConstantCondition) => weight!("rank.constant_condition"),
        Some(Weakness::SwallowsException) => weight!("rank.swallows_exception"),
    }
}

/// Whether the candidate only adjusts a number in code that the tests run a single time. Some such
/// edit fits any expected value, a wrong one too.
pub fn is_fitted(one: &Found) -> bool {
    let runs_once = one.behaviour.as_ref().is_some_and(|it| it.executions == 1);
    runs_once && ["constants", "arithmetic"].contains(&one.candidate.kind())
}

pub fn switches_off(one: &Found) -> bool {
    matches!(
        one.candidate.weakness,
        Some(Weakness::Deletes | Weakness::ConstantCondition)
    )
}

/// The candidate's own weakness, or one that shows among the others that were found.
pub fn weakness<'a>(one: &Found, mut all: impl Iterator<Item = &'a Found>) -> Option<Weakness> {
    let replaces = |other: &Found| {
        switches_off(other)
            && other.file == one.file
            && other.fixes.is_superset(&one.fixes)
            && other.sites == one.sites
    };
    one.candidate.weakness.or_else(|| {
        (one.candidate.is_guess && all.any(replaces)).then_some(Weakness::Unconstrained)
    })
}

/// Whether a candidate is worth showing although tests that run it still fail.
pub fn is_plausible_alone(one: &Found) -> bool {
    one.candidate.cost <= SLIP && one.candidate.weakness.is_none() && !one.fixes.is_empty()
}
