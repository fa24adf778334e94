//! Says when the cause of a failure seems to lie outside the main code.

mod defaults;
mod surroundings;

use crate::baseline::Baseline;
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
