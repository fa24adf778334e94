//! Shows a first patch before the baseline is taken, or before it waits for slow test classes.
//!
//! Whether this happens depends on measured times. So it has workers of its own, and the search that
//! follows takes nothing from it.

use super::patches;
use super::start::outcome_of;
use crate::baseline::Baseline;
use crate::clock::Clock;
use crate::diagnosis::without_hindered;
use crate::error::Result;
use crate::frontend::{Effects, View};
use crate::outcome::{Outcome, Patch, Stop};
use crate::progress::Phase;
use crate::search::{Explorer, Search, Session};
use crate::source::types::Member;
use crate::suspects;
use crate::workspace::{Pool, Variant, Workspace};
use std::time::{Duration, Instant};

/// An early search that finds nothing has only delayed the real one.
const LONGEST: Duration = Duration::from_secs(8);

const UNWEIGHED: &str =
    "it was found before all the tests had run, and was not weighed against others";

/// What an early search has come to.
#[derive(Default)]
pub struct Early {
    /// What it knew of the tests. `None` while no search has begun.
    pub known: Option<Outcome>,
    /// Its patch, with the score.
    found: Option<(Patch, f64)>,
}

impl Early {
    pub fn score(&self) -> Option<f64> {
        self.found.as_ref().map(|(_, score)| *score)
    }

    /// Searches unless that has been done, for no longer than the `wait` that it spares the user.
    pub fn search<'a>(
        &mut self,
        workspace: &'a Workspace<'a>,
        clock: &'a Clock<'a>,
        unfinished: &Baseline,
        wait: Duration,
    ) {
        if self.known.is_some() {
            return;
        }
        let deadline = Instant::now() + wait.min(LONGEST).min(workspace.options.timeout);
        let mut pool = Pool::new(workspace);
        pool.set_deadline(Some(deadline));
        let searched = unfinished.early(workspace, &mut pool).and_then(|baseline| {
            if let Some(baseline) = baseline {
                self.known = Some(outcome_of(workspace, &baseline));
                self.found = first_patch(workspace, clock, baseline, pool, deadline)?;
            }
            Ok(())
        });
        clock.enter(Phase::Baseline);
        // The rest of the run meets a signal, or any other trouble, by itself.
        if let Err(error) = searched {
            let why = format!("the early search has ended: {}", error.cause);
            workspace.progress.detail(&why);
        }
    }

    /// Reports the patch if the run was cut short before it knew better. Otherwise no patch is
    /// left standing that the outcome lacks.
    pub fn keep_or_withdraw(self, workspace: &Workspace<'_>, outcome: &mut Outcome) {
        let is_cut_short =
            (outcome.search.as_ref()).is_some_and(|it| it.stopped == Stop::Interrupted);
        // It has no confidence that could meet a least one.
        if is_cut_short && outcome.provisional.is_none() && workspace.options.min_confidence <= 0.0
        {
            let patch = self.found.map(|(patch, _)| patch);
            outcome.provisional = patch.filter(|patch| workspace.showing.has(&patch.diff));
        }
        if outcome.provisional.is_none() {
            workspace.showing.conclude(false);
        }
    }
}

fn first_patch<'a>(
    workspace: &'a Workspace<'a>,
    clock: &'a Clock<'a>,
    baseline: Baseline,
    pool: Pool<'a>,
    deadline: Instant,
) -> Result<Option<(Patch, f64)>> {
    workspace.progress.failing(&baseline.failing_tests());
    let baseline = without_hindered(workspace, &baseline).unwrap_or(baseline);
    clock.enter(Phase::Localize);
    let sites = suspects::rank(workspace, &Variant::default(), &baseline)?;
    (workspace.progress).suspects(&suspects::list(workspace, &sites));

    let (classes, classpath) = workspace.sources.main_classpath();
    let view = View::new(&classpath, &workspace.jdk.home, workspace.jdk.version)?;
    let effects = Effects::new(&view, &classes);
    let effect_of = |member: &Member| effects.of(&member.owner, &member.name, &member.descriptor);
    let mut session = Session::new(workspace, &effect_of, &baseline, pool, clock, deadline);
    let explorer = Explorer::new(&session, Variant::default(), baseline, sites);
    let mut search = Search::new(explorer.with_history(workspace), 1);
    let Some(solution) = search.glance(&mut session)? else {
        return Ok(None);
    };
    let mut patch = patches::patch(workspace, &search.oracle.baseline, &solution, 1)?;
    patch.weak = Some(UNWEIGHED.into());
    workspace.showing.show(patch.diff.clone(), false);
    Ok(Some((patch, solution.score)))
}
