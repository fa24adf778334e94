//! Reports the tests whose verdict does not depend on the code.

use crate::outcome::{Outcome, Status};
use crate::term::test_id::test_name;
use std::collections::BTreeSet;

pub fn warning(names: &[String]) -> String {
    format!(
        "left out as flaky or dependent on the order of tests: {}",
        names.join(", ")
    )
}

/// Takes the tests with these ids, which were found out only after the baseline, off the outcome.
pub fn leave_out_flakes(outcome: &mut Outcome, ids: &BTreeSet<String>) {
    let names: Vec<String> = ids.iter().map(|id| test_name(id).into()).collect();
    if names.is_empty() {
        return;
    }
    outcome
        .failing_tests
        .retain(|test| !names.contains(&test.name));
    for cause in &mut outcome.causes {
        cause.tests.retain(|name| !names.contains(name));
    }
    outcome.causes.retain(|cause| !cause.tests.is_empty());
    for patch in &mut outcome.patches {
        patch.still_failing.retain(|name| !names.contains(name));
    }
    if outcome.failing_tests.is_empty() {
        outcome.status = Status::NothingToRepair;
        outcome.search = None;
        outcome.suspects.clear();
    }
    outcome.warnings.push(warning(&names));
    outcome.flaky_tests.extend(names);
}
