//! Says when the cause of a failure seems to lie outside the main code.

mod defaults;
mod surroundings;

use crate::baseline::{Baseline, Test};
use crate::error::Result;
use crate::outcome::Diagnosis;
use crate::workspace::{Slot, Workspace};

/// A cause in the tests' surroundings that explains every failure.
pub fn diagnose(
    workspace: &Workspace<'_>,
    slot: &mut Slot<'_>,
    baseline: &Baseline,
) -> Result<Option<Diagnosis>> {
    let all: Option<Vec<_>> = (baseline.failing.iter())
        .map(|test| surroundings::blamed_by(&test.result))
        .collect();
    match all.and_then(|all| all.into_iter().next()) {
        None => defaults::that_passes(workspace, slot, baseline),
        found => Ok(found),
    }
}

/// The baseline in which the failures that the surroundings explain do not steer the search.
/// `None` unless there are such and others too, and the user has selected no tests.
pub fn without_hindered(workspace: &Workspace<'_>, baseline: &Baseline) -> Option<Baseline> {
    let is_hindered = |test: &Test| surroundings::blamed_by(&test.result).is_some();
    let count = (baseline.failing.iter())
        .filter(|test| is_hindered(test))
        .count();
    if !workspace.options.tests.is_empty() || !(1..baseline.failing.len()).contains(&count) {
        return None;
    }
    let mut next = baseline.clone();
    for tests in [&mut next.failing, &mut next.followers] {
        (next.hindered).extend(tests.extract_if(.., |test| is_hindered(test)));
    }
    Some(next)
}

/// Why a test was not searched for.
pub fn hindrance(test: &Test) -> Option<String> {
    Some(surroundings::blamed_by(&test.result)?.text)
}
