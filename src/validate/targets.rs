//! Runs the tests that a patch is meant to repair, with it and without it.

use super::jvms::{Lane, Starter};
use super::known::Known;
use crate::error::Result;
use std::collections::BTreeSet;
use std::path::PathBuf;
use std::time::{Duration, Instant};

/// A repaired test is repeated so often, or for so long, so that no flake passes for a repair.
const REPEATS: usize = 5;
const REPEAT_TIME: Duration = Duration::from_millis(200);

/// Once one repaired test is seen to still need the patch, the others are checked for so long.
const RECHECK_TIME: Duration = Duration::from_secs(2);

/// A test that by now passes without the patch too was not repaired by it.
pub fn drop_flakes(
    starter: &mut Starter,
    known: &mut Known,
    fixed: &mut BTreeSet<String>,
    flaky: &mut BTreeSet<String>,
) -> Result<()> {
    let (mut lane, mut start) = (Lane::new(&[]), None::<Instant>);
    for target in &known.targets {
        let id = &target.1;
        if start.is_some_and(|start| start.elapsed() > RECHECK_TIME) {
            break;
        }
        if !fixed.contains(id) || !known.quick.contains(id) {
            continue;
        }
        let mut passes = lane.passes(starter, target)?;
        if passes && start.is_some() {
            // The state that the tests before it have left may be why.
            lane.renew();
            passes = lane.passes(starter, target)?;
        }
        if passes {
            fixed.remove(id);
            flaky.insert(id.clone());
            known.ignored.insert(id.clone());
        } else {
            start.get_or_insert_with(Instant::now);
        }
    }
    (known.targets).retain(|(_, id)| !flaky.contains(id));
    Ok(())
}

/// The targets that pass again and again with a patch. They get a JVM of their own, whose static state must not reach the suite.
pub fn passing(
    starter: &mut Starter,
    known: &Known,
    patch: &[PathBuf],
    claimed: &BTreeSet<String>,
) -> Result<BTreeSet<String>> {
    let (mut lane, mut fixed, mut passed) = (Lane::new(patch), BTreeSet::new(), Vec::new());
    let mut is_refuted = false;
    for (index, target) in known.targets.iter().enumerate() {
        let mut passes = lane.passes(starter, target)?;
        if !passes && index > 0 && !is_refuted && claimed.contains(&target.1) {
            // The tests before it may have torn down for good what its class sets up once.
            lane.renew();
            passes = lane.passes(starter, target)?;
        }
        is_refuted |= !passes && claimed.contains(&target.1);
        passed.extend(passes.then_some(target));
    }
    let start = Instant::now();
    for target in passed {
        let mut is_steady = true;
        for _ in (0..REPEATS).take_while(|_| start.elapsed() < REPEAT_TIME) {
            // A test may fail on the state that it has left itself, so a failure must be seen afresh.
            if !lane.passes(starter, target)? {
                lane.renew();
                is_steady = lane.passes(starter, target)?;
                break;
            }
        }
        fixed.extend(is_steady.then(|| target.1.clone()));
    }
    Ok(fixed)
}
