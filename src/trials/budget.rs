//! How many steps and how much time a candidate gets in one run of a test.

use crate::baseline::{Baseline, Test};
use crate::jvm::protocol::TestVerdict;

/// A candidate may take this many times the steps that the unchanged code takes, and at least so many.
const STEP_FACTOR: u64 = 20;
const LEAST_STEPS: u64 = 10_000;
/// That least budget grows by this factor for a candidate that has passed a test or gets a second chance.
pub const TRUST: u64 = 15;

/// A test that takes more steps is left to the validation, where no hole slows it.
const HEAVY: u64 = 200_000;

pub struct Budget {
    pub steps: u64,
    pub millis: u64,
}

impl Budget {
    /// Steps through holes are dear, so there `trust` raises only the least budget.
    pub fn of(baseline: &Baseline, test: &Test, trust: u64, has_holes: bool) -> Self {
        // A test that fails early, or never ends, says little about how long it should take.
        let peers = (baseline.passing.iter())
            .filter(|peer| peer.class == test.class)
            .map(|peer| peer.result.steps.min(LEAST_STEPS * 5));
        let (own, millis) = if is_endless(test) {
            (0, 0)
        } else {
            (test.result.steps, test.result.micros / 1000)
        };
        let usual = (own * STEP_FACTOR)
            .min(own * 3 + LEAST_STEPS * 3)
            .max(peers.max().unwrap_or(0) * 2)
            .max(LEAST_STEPS);
        Self {
            steps: if has_holes {
                usual.max(LEAST_STEPS * trust)
            } else {
                usual * trust
            },
            millis: 1500 + 10 * millis,
        }
    }
}

pub fn is_heavy(test: &Test) -> bool {
    test.result.steps > HEAVY && !is_endless(test)
}

pub fn is_endless(test: &Test) -> bool {
    test.result.verdict == TestVerdict::Runaway
        || ["StackOverflowError", "OutOfMemoryError"]
            .iter()
            .any(|error| test.result.exception.ends_with(error))
}

/// The code did its work and gave a wrong answer, so its steps are a fair guess at those of right code.
pub fn ran_through(test: &Test) -> bool {
    !is_endless(test)
        && ["Assertion", "Comparison"]
            .iter()
            .any(|kind| test.result.exception.contains(kind))
}
