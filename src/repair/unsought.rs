//! Names the failing tests that the search has left aside, and that its best patch leaves failing.

use crate::baseline::{Baseline, Test};
use crate::diagnosis::hindrance;
use crate::outcome::Outcome;
use crate::report::words::first_few;

pub fn warn(baseline: &Baseline, outcome: &mut Outcome) {
    let fixes = outcome.patches.first().map_or(&[][..], |best| &best.fixes);
    let is_left = |test: &&Test| !fixes.iter().any(|name| name == test.name());
    let names = |tests: &[Test]| {
        let left = Vec::from_iter(
            tests
                .iter()
                .filter(is_left)
                .map(|test| test.name().to_owned()),
        );
        (!left.is_empty()).then(|| first_few(&left))
    };
    if let Some((names, change)) = names(&baseline.older).zip(outcome.change.as_ref()) {
        outcome.warnings.push(format!(
            "did not search for {names}, which failed alike with the sources from before {change}; \
             --test or --no-history takes up such tests"
        ));
    }
    let why = baseline.hindered.iter().filter(is_left).find_map(hindrance);
    if let Some((names, why)) = names(&baseline.hindered).zip(why) {
        outcome.warnings.push(format!(
            "did not search for {names}: {why}; --test takes up such tests"
        ));
    }
}
