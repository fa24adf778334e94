//! Runs side by side the test classes that have different JVMs.
//!
//! Such JVMs may get in each other's way, at a port for one. So a run here counts only if nothing
//! went wrong in it, and is otherwise repeated alone.

use super::jvms::{Forking, Lane, Starter};
use super::known::{InSuite, Known};
use super::tally::Tally;
use crate::error::Result;
use crate::platform::procfs;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

/// Tests that wait for a socket or a timer need no core, but their JVMs need memory.
const LANES_PER_JOB: usize = 4;
const LOOKS: usize = 4;
const BETWEEN_LOOKS: Duration = Duration::from_millis(40);

/// The classes that share a JVM, in their order.
pub type Share = Vec<InSuite>;

/// What a class did, and whether its JVM may have loaded the patch by then.
pub type Seen = (Tally, bool);

/// The shares of classes that are in the suites' order. They do not depend on `--jobs`.
pub fn shares(classes: &[InSuite], forking: &[Forking]) -> Vec<Share> {
    let mut shares = Vec::new();
    for suite in classes.chunk_by(|a, b| a.0 == b.0) {
        let Forking { every, at_once } = forking.get(suite[0].0).copied().unwrap_or_default();
        let hands = (at_once.unwrap_or(1) as usize).clamp(1, suite.len());
        for hand in 0..hands {
            let dealt: Share = suite.iter().skip(hand).step_by(hands).cloned().collect();
            let size = every.map_or(dealt.len(), |every| every.max(1) as usize);
            shares.extend(dealt.chunks(size).map(Vec::from));
        }
    }
    shares
}

/// Whether the machine had fewer threads at work than there are jobs, at each of a few looks.
fn has_idle_core(jobs: usize) -> bool {
    (0..LOOKS).all(|_| {
        thread::sleep(BETWEEN_LOOKS);
        procfs::other_threads_at_work().is_some_and(|busy| busy < jobs)
    })
}

pub struct Abreast<'a> {
    pub known: &'a Known,
    pub patch: &'a [PathBuf],
    pub width: usize,
}

impl Abreast<'_> {
    /// Runs the first shares, and begins no further one once something has gone wrong. Returns one
    /// item for each that it began: `None` if that one must be repeated.
    pub fn run(
        &self,
        starter: &mut Starter,
        shares: &[Share],
        mut class_done: impl FnMut(),
    ) -> Result<Vec<Option<Vec<Seen>>>> {
        let (next, is_troubled) = (&AtomicUsize::new(0), &AtomicBool::new(false));
        let take_shares = |starter: &mut Starter, done: mpsc::Sender<()>| {
            let mut results = Vec::new();
            while !is_troubled.load(Relaxed) {
                let index = next.fetch_add(1, Relaxed);
                let Some(share) = shares.get(index) else {
                    break;
                };
                let seen = self.run_share(starter, share, &done);
                is_troubled.fetch_or(!matches!(seen, Ok(Some(_))), Relaxed);
                results.push((index, seen));
            }
            results
        };
        let most = (self.width * LANES_PER_JOB).min(shares.len());
        let mut others = Vec::from_iter((1..most).map(|_| starter.twin()));
        let mut results = thread::scope(|scope| {
            let (done, news) = mpsc::channel();
            let mut lanes = ([&mut *starter].into_iter().chain(&mut others))
                .zip(std::iter::repeat(done))
                .map(|(starter, done)| scope.spawn(move || take_shares(starter, done)));
            let mut threads: Vec<_> = lanes.by_ref().take(self.width).collect();
            while threads.len() < most
                && next.load(Relaxed) < shares.len()
                && !is_troubled.load(Relaxed)
            {
                if has_idle_core(self.width) {
                    threads.extend(lanes.next());
                }
                news.try_iter().for_each(|()| class_done());
            }
            // With that, the news end when the threads do.
            drop(lanes);
            news.iter().for_each(|()| class_done());
            let joined = threads.into_iter().map(|thread| thread.join());
            Vec::from_iter(
                joined.flat_map(|it| it.unwrap_or_else(|panic| std::panic::resume_unwind(panic))),
            )
        });
        starter.runs += others.iter().map(|other| other.runs).sum::<u64>();
        results.sort_by_key(|(index, _)| *index);
        results.into_iter().map(|(_, seen)| seen).collect()
    }

    fn run_share(
        &self,
        starter: &mut Starter,
        share: &Share,
        done: &mpsc::Sender<()>,
    ) -> Result<Option<Vec<Seen>>> {
        let (mut lane, mut seen) = (Lane::new(self.patch), Vec::new());
        for class in share {
            let with = Tally::of(&lane.run_class(starter, class)?);
            let passed = self.known.passing.get(class).into_iter().flatten();
            let lost = passed.filter(|id| !with.passed.contains(*id));
            if lost
                .chain(&with.failed)
                .any(|id| !self.known.ignored.contains(id))
            {
                return Ok(None);
            }
            seen.push((with, lane.may_have_loaded_patch()));
            let _ = done.send(());
        }
        Ok(Some(seen))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn each_class_is_in_one_share_as_the_build_would_have_it(
            suites in prop::collection::vec((0..9usize, prop::option::of(0..4u32), prop::option::of(0..4u32)), 0..4)
        ) {
            let of_suite = |suite: usize| (0..suites[suite].0).map(move |class| (suite, class.to_string()));
            let classes = Vec::from_iter((0..suites.len()).flat_map(of_suite));
            let forking = Vec::from_iter(suites.iter().map(|&(_, every, at_once)| Forking { every, at_once }));
            let shares = shares(&classes, &forking);
            for share in &shares {
                let (size, every, at_once) = suites[share[0].0];
                prop_assert!(share.is_sorted() && share.iter().all(|class| class.0 == share[0].0));
                prop_assert!(every.is_none_or(|most| share.len() <= most.max(1) as usize));
                prop_assert!(every.is_some() || at_once.is_some() || share.len() == size);
            }
            let mut all = shares.concat();
            all.sort();
            prop_assert_eq!(all, classes);
        }
    }
}
