//! Keeps two workers from running a test at once that writes to files or sockets.

use crate::error::Result;
use crate::jvm::Runner;
use crate::jvm::protocol::{Decision, Ending, Trial};
use crate::term::test_id::test_name;
use crate::workspace::Workspace;
use rustc_hash::FxHashSet;
use std::sync::{PoisonError, RwLock};

#[derive(Default)]
pub struct Turns {
    /// The ids of the tests that were seen to write.
    exclusive: RwLock<FxHashSet<String>>,
    floor: RwLock<()>,
}

impl Turns {
    /// Decides a trial, and does so again while no other runs if its test turns out to write.
    pub fn decide(
        &self,
        workspace: &Workspace<'_>,
        runner: &mut Runner,
        trial: &Trial,
    ) -> Result<Vec<Decision>> {
        let Self { exclusive, floor } = self;
        if workspace.options.jobs < 2 {
            return runner.decide(trial.clone());
        }
        if !(exclusive.read().unwrap_or_else(PoisonError::into_inner)).contains(&trial.test) {
            let shared = floor.read().unwrap_or_else(PoisonError::into_inner);
            let decisions = runner.decide(trial.clone())?;
            drop(shared);
            if !(decisions.iter())
                .any(|decision| decision.wrote || decision.ending == Ending::PortTaken)
            {
                return Ok(decisions);
            }
            workspace.progress.detail(&format!(
                "{} uses files or sockets, so it runs in one worker at a time",
                test_name(&trial.test)
            ));
            (exclusive.write().unwrap_or_else(PoisonError::into_inner)).insert(trial.test.clone());
        }
        let _alone = floor.write().unwrap_or_else(PoisonError::into_inner);
        runner.decide(trial.clone())
    }
}
