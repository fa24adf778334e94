//! Makes of an unfinished baseline one that is good enough for a first search.

use super::tests::{Baseline, ISOLATED};
use crate::error::Result;
use crate::jvm::protocol::TestVerdict;
use crate::workspace::{Pool, Workspace};
use std::time::Duration;

/// The neighbours that take less guard even that search.
const QUICK: Duration = Duration::from_millis(250);

impl Baseline {
    /// `None` unless the tests plainly fail again in the pool's worker. Unlike the confirmation,
    /// this leaves the workspace's manners as they are.
    pub fn early<'a>(
        &self,
        workspace: &'a Workspace<'a>,
        pool: &mut Pool<'a>,
    ) -> Result<Option<Self>> {
        let mut early = self.clone();
        early.sample_failing();
        early.limit_steering();
        for (index, test) in std::mem::take(&mut early.failing).iter().enumerate() {
            if test.result.verdict != TestVerdict::Failed {
                return Ok(None);
            }
            let runner = pool.first().runner(test.class.suite)?;
            if index < ISOLATED {
                runner.load(&[], true)?;
            }
            let again = runner.run_test(test.id())?;
            if again.verdict != TestVerdict::Failed || again.exception != test.result.exception {
                return Ok(None);
            }
            let again = early.record(workspace, &test.class, again);
            early.failing.push(again);
        }
        let mut quick = early.neighbours(workspace);
        quick.retain(|class| class.last_time(workspace).is_some_and(|time| time < QUICK));
        let targets = early.failing.len();
        early.run(workspace, pool, &quick)?;
        early.failing.truncate(targets);
        Ok(Some(early))
    }
}
