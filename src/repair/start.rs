//! What an outcome says before any search.

use super::causes;
use crate::baseline::Baseline;
use crate::outcome::{Outcome, Status};
use crate::workspace::Workspace;

/// The outcome if there is nothing to repair.
pub(crate) fn outcome_of(workspace: &Workspace<'_>, baseline: &Baseline) -> Outcome {
    let mut outcome = Outcome::new(Status::NothingToRepair);
    outcome.failing_tests = baseline.failing_tests();
    outcome.causes = causes::of(workspace, baseline);
    outcome.change = workspace.past.as_ref().map(|past| past.name.clone());
    outcome.flaky_tests = baseline.flaky_names();
    outcome.warnings = [&workspace.warnings[..], &baseline.warnings].concat();
    outcome.stats.tests = baseline.size();
    outcome
}
