//! Lets a few tests stand for many that are alike, until a validation shows that they do not.

use super::tests::{Baseline, Line, Test};
use crate::term::test_id::method_of;
use std::collections::{BTreeMap, BTreeSet};

/// So many tests stand for one cause of failure, or for the rows of one method.
const SAMPLE: usize = 12;

/// So many failing tests of all causes steer a search at first, since each candidate may have to run them all.
const STEERING: usize = 24;

/// How long the passing tests of one method may take each time that the search runs them.
const MICROS_PER_METHOD: u64 = 2_000_000;

/// Whether the item at an index is among `wanted` that are evenly spread over so many.
fn is_sampled(index: usize, wanted: usize, of: usize) -> bool {
    index == 0 || index * wanted / of != (index - 1) * wanted / of
}

/// For each item, whether it is in the sample of those with its key.
fn sampled<K: Ord + Clone>(keys: impl Iterator<Item = K>) -> Vec<bool> {
    let mut sizes: BTreeMap<K, usize> = BTreeMap::new();
    let mut rank = |key: K| {
        let size = sizes.entry(key.clone()).or_default();
        *size += 1;
        (*size - 1, key)
    };
    let ranked: Vec<(usize, K)> = keys.map(&mut rank).collect();
    ranked
        .iter()
        .map(|(index, key)| is_sampled(*index, SAMPLE, sizes[key]))
        .collect()
}

/// For each item, whether its time fits into what the earlier ones with its key have left.
fn affordable<K: Ord>(items: impl Iterator<Item = (K, u64)>) -> Vec<bool> {
    let mut budgets: BTreeMap<K, u64> = BTreeMap::new();
    let fits = |(key, micros)| {
        let left = budgets.entry(key).or_insert(MICROS_PER_METHOD);
        left.checked_sub(micros).map(|rest| *left = rest).is_some()
    };
    items.map(fits).collect()
}

/// Tests have one cause if they run the same lines and end in the same exception.
pub(super) type Cause = (usize, String, BTreeSet<Line>);

pub(super) fn cause(test: &Test) -> Cause {
    let lines = test.lines.keys().copied().collect();
    (test.class.suite, test.result.exception.clone(), lines)
}

impl Baseline {
    pub(super) fn sample_failing(&mut self) {
        let mut kept = sampled(self.failing.iter().map(cause)).into_iter();
        self.followers = self
            .failing
            .extract_if(.., |_| kept.next() == Some(false))
            .collect();
    }

    pub(super) fn limit_steering(&mut self) {
        let all = self.failing.len();
        let mut kept = (0..all).map(|index| is_sampled(index, STEERING, all));
        let rest = self.failing.extract_if(.., |_| kept.next() == Some(false));
        self.followers.extend(rest);
    }

    /// The passing tests without most rows of large parameterized ones.
    pub fn guards<'t>(&self, passing: Vec<&'t Test>) -> Vec<&'t Test> {
        let kept = sampled(passing.iter().map(|test| method_of(test.id())));
        self.with_refuters(passing, kept)
    }

    /// As [`Self::guards`], without the slow ones, which only the validation can afford.
    pub(crate) fn quick_guards<'t>(&self, passing: Vec<&'t Test>) -> Vec<&'t Test> {
        let guards = self.guards(passing);
        let times = (guards.iter()).map(|test| (method_of(test.id()), test.result.micros));
        let kept = affordable(times);
        self.with_refuters(guards, kept)
    }

    fn with_refuters<'t>(&self, mut passing: Vec<&'t Test>, kept: Vec<bool>) -> Vec<&'t Test> {
        let mut kept = kept.into_iter();
        passing.retain(|test| kept.next() == Some(true) || self.refuters.contains(test.id()));
        passing
    }

    /// The baseline in which some of the followers that a patch leaves failing steer the search too.
    /// `None` unless it repairs all that do so now.
    pub fn with_followers(&self, fixes: &BTreeSet<String>) -> Option<Self> {
        let is_left = |test: &Test| !fixes.contains(test.id());
        if self.failing.iter().any(is_left) || !self.followers.iter().any(is_left) {
            return None;
        }
        let (mut next, mut room) = (self.clone(), 0..SAMPLE);
        let joining =
            (next.followers).extract_if(.., |test| is_left(test) && room.next().is_some());
        next.failing.extend(joining);
        Some(next)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn each_group_keeps_all_its_items_or_a_full_sample(keys in prop::collection::vec(0..3u8, 0..200)) {
            let kept = sampled(keys.iter().copied());
            for key in 0..3 {
                let own = || keys.iter().zip(&kept).filter(move |(other, _)| **other == key);
                prop_assert_eq!(own().filter(|(_, is_kept)| **is_kept).count(), own().count().min(SAMPLE));
            }
        }

        #[test]
        fn each_group_keeps_what_fits_into_its_time(items in prop::collection::vec((0..3u8, 0..MICROS_PER_METHOD * 3 / 2), 0..30)) {
            let kept = affordable(items.iter().copied());
            for key in 0..3 {
                let times = |wanted: bool| (items.iter().zip(&kept))
                    .filter(move |(item, is_kept)| item.0 == key && **is_kept == wanted)
                    .map(|(item, _)| item.1);
                let spent: u64 = times(true).sum();
                prop_assert!(spent <= MICROS_PER_METHOD);
                prop_assert!(times(false).all(|micros| spent + micros > MICROS_PER_METHOD));
            }
        }
    }
}
