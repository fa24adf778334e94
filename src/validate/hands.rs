//! Deals the classes of one slow JVM out to several, where none can notice the others' absence.

use super::abreast::Share;
use std::collections::BTreeMap;
use std::time::Duration;

/// A further JVM is worth starting for so much time of tests.
const LEAST_TIME: Duration = Duration::from_secs(2);
const MOST_HANDS: usize = 8;

/// How many JVMs are worth starting for tests that take so long.
pub fn worth(time: Duration) -> usize {
    let hands = (time.div_duration_f64(LEAST_TIME) as usize).clamp(1, MOST_HANDS);
    // In coarse steps, so that a clock seldom changes it.
    1 << hands.ilog2()
}

/// Classes with the same number in `groups` stay together, and in their order.
pub fn deal(share: Share, groups: &[usize], hands: usize) -> Vec<Share> {
    let (mut dealt, mut hand_of) = (vec![Share::new(); hands], BTreeMap::new());
    for (class, group) in share.into_iter().zip(groups) {
        let next = hand_of.len() % hands;
        dealt[*hand_of.entry(group).or_insert(next)].push(class);
    }
    dealt.retain(|share| !share.is_empty());
    dealt
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn no_class_is_lost_and_no_group_is_parted(groups in prop::collection::vec(0..12usize, 0..30), seconds in 0..40u64) {
            let share = Vec::from_iter((groups.iter().enumerate()).map(|(at, group)| (at, group.to_string())));
            let hands = worth(Duration::from_secs(seconds));
            let dealt = deal(share.clone(), &groups, hands);
            prop_assert!(dealt.len() <= hands && dealt.iter().all(|hand| hand.is_sorted()));
            for (_, group) in &share {
                let holders = dealt.iter().filter(|hand| hand.iter().any(|class| class.1 == *group));
                prop_assert_eq!(holders.count(), 1);
            }
            let mut all = dealt.concat();
            all.sort();
            prop_assert_eq!(all, share);
        }
    }
}
