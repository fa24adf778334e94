//! Tells the part of a failing test that failed from the parts whose assertions passed before it.

use crate::workspace::FileId;
use rustc_hash::{FxHashMap, FxHashSet};

type Line = (FileId, u32);

/// The failed part runs at least one in so many of the test's lines. A smaller one only reads what an earlier part computed.
const LEAST_SHARE: usize = 4;

/// Empty where nothing is known.
#[derive(Debug, Clone, Default)]
pub struct Stretches {
    /// For each line, in how many of the stretches that passed it ran.
    passed: FxHashMap<Line, usize>,
    failed: FxHashSet<Line>,
}

impl Stretches {
    /// From the lines that ran between each two assertions, in order.
    pub(super) fn new(mut stretches: Vec<Vec<Line>>) -> Self {
        let all = FxHashSet::from_iter(stretches.iter().flatten()).len();
        let mut parts = Self::default();
        while parts.failed.len() * LEAST_SHARE < all {
            parts.failed.extend(stretches.pop().unwrap_or_default());
        }
        for line in stretches.into_iter().flat_map(FxHashSet::from_iter) {
            *parts.passed.entry(line).or_default() += 1;
        }
        parts
    }

    /// How many stretches that passed ran one of the lines, and whether only those did.
    pub fn passes(&self, lines: impl Iterator<Item = Line> + Clone) -> (usize, bool) {
        let counts = lines.clone().filter_map(|line| self.passed.get(&line));
        let count = counts.max().copied().unwrap_or(0);
        let is_in_failed = lines.into_iter().any(|line| self.failed.contains(&line));
        (count, count > 0 && !is_in_failed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn passes(stretches: &[&[u32]], line: u32) -> (usize, bool) {
        let lines = |numbers: &&[u32]| {
            numbers
                .iter()
                .map(|number| (FileId::default(), *number))
                .collect()
        };
        Stretches::new(stretches.iter().map(lines).collect())
            .passes([(FileId::default(), line)].into_iter())
    }

    #[test]
    fn a_line_of_earlier_cases_has_passed() {
        let cases: [&[u32]; 3] = [&[1, 2, 2], &[1, 3], &[1, 4]];
        let found = [1, 2, 4, 9].map(|line| passes(&cases, line));
        assert_eq!(found, [(2, false), (1, true), (0, false), (0, false)]);
    }

    #[test]
    fn a_getter_fails_together_with_what_computed_its_value() {
        let stretches: [&[u32]; 4] = [&[20], &[1, 2, 3, 4, 5, 6, 7], &[8], &[9]];
        assert_eq!(passes(&stretches, 3), (0, false));
        assert_eq!(passes(&stretches, 20), (1, true));
    }
}
