//! Ranks statements by which tests run them, and by what a failure says about where to look.

use crate::costs::weight;

/// What is known about one statement that a failing test runs.
#[derive(Debug, Clone, Default)]
pub struct Evidence {
    pub failing: usize,
    pub passing: usize,
    /// The depth of its frame among the project's frames of a failure's stack trace.
    pub frame: Option<usize>,
    /// Its method has a frame there.
    pub in_thrower: bool,
    /// It runs in a test's own method, not only in the set-up.
    pub in_test_body: bool,
    /// Its class is the one that a failing test is named after.
    pub is_under_test: bool,
    pub only_logs: bool,
    /// It is in `equals`, `hashCode` or `toString`, by which the test itself judges results.
    pub is_yardstick: bool,
}

impl Evidence {
    /// From 0 to 1, which it is if all the failing tests run the statement and no other test does.
    pub(crate) fn ochiai(&self, failing_tests: usize) -> f64 {
        self.failing as f64 / ((failing_tests * (self.failing + self.passing)).max(1) as f64).sqrt()
    }
}

/// Turns a cost into a score from 0 to 1.
pub fn score(cost: f64) -> f64 {
    (-cost / weight!("place.score_scale")).exp()
}

/// For each statement how unlikely it is to be at fault, in the units of an edit's cost. The best has 0.
pub fn costs(statements: &[Evidence], failing_tests: usize) -> Vec<f64> {
    let ochiai = |statement: &Evidence| statement.ochiai(failing_tests);
    let best = statements
        .iter()
        .map(ochiai)
        .fold(f64::MIN_POSITIVE, f64::max);
    let any_thrown = statements.iter().any(|statement| statement.frame.is_some());
    let any_under_test = statements.iter().any(|statement| statement.is_under_test);
    let cost = |statement: &Evidence| {
        let stack = match statement.frame {
            Some(0) => 0.0,
            Some(_) => weight!("place.outer_frame"),
            None if statement.in_thrower => weight!("place.in_thrower"),
            None if any_thrown => weight!("place.off_stack"),
            None => 0.0,
        };
        let penalties = [
            (!statement.in_test_body, weight!("place.set_up_only")),
            (
                statement.is_yardstick && !statement.is_under_test,
                weight!("place.yardstick"),
            ),
            (
                any_under_test && !statement.is_under_test,
                weight!("place.other_class"),
            ),
            (
                statement.only_logs && statement.frame.is_none(),
                weight!("place.only_logs"),
            ),
        ];
        let penalty: f64 = penalties
            .iter()
            .filter(|(applies, _)| *applies)
            .map(|(_, cost)| cost)
            .sum();
        (-weight!("place.coverage") * (ochiai(statement) / best).ln())
            .min(weight!("place.coverage_most"))
            + stack
            + penalty
    };
    let costs: Vec<f64> = statements.iter().map(cost).collect();
    let least = costs.iter().copied().fold(f64::INFINITY, f64::min);
    costs.into_iter().map(|cost| cost - least).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn prefers_what_only_failing_tests_run_and_where_they_throw() {
        let plain = Evidence {
            failing: 2,
            in_test_body: true,
            ..Evidence::default()
        };
        let statements = [
            Evidence {
                frame: Some(0),
                ..plain.clone()
            },
            plain.clone(),
            Evidence {
                passing: 9,
                ..plain.clone()
            },
            Evidence {
                only_logs: true,
                ..plain
            },
        ];
        let costs = costs(&statements, 2);
        assert_eq!(score(costs[0]), 1.0);
        assert!(costs.windows(2).all(|pair| pair[0] < pair[1]), "{costs:?}");
    }
}
