//! Shows a first patch before the baseline waits for slow test classes.
//!
//! When this happens depends on the clock. So it has workers of its own, and the search that
//! follows takes nothing from it.

use super::patches;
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

pub struct Early {
    pub patch: Patch,
    pub score: f64,
}

/// Takes no longer than the `wait` for the rest of the baseline.
pub fn search<'a>(
    workspace: &'a Workspace<'a>,
    clock: &'a Clock<'a>,
    unfinished: &Baseline,
    wait: Duration,
) -> Option<Early> {
    let deadline = Instant::now() + wait.min(LONGEST).min(workspace.options.timeout);
    let found = first_patch(workspace, clock, unfinished, deadline);
    clock.enter(Phase::Baseline);
    // The rest of the run meets a signal, or any other trouble, by itself.
    found.unwrap_or_else(|error| {
        let why = format!("the early search has ended: {}", error.cause);
        workspace.progress.detail(&why);
        None
    })
}

fn first_patch<'a>(
    workspace: &'a Workspace<'a>,
    clock: &'a Clock<'a>,
    unfinished: &Baseline,
    deadline: Instant,
) -> Result<Option<Early>> {
    let mut pool = Pool::new(workspace);
    pool.set_deadline(Some(deadline));
    let Some(baseline) = unfinished.early(workspace, &mut pool)? else {
        return Ok(None);
    };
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
    Ok(Some(Early {
        patch,
        score: solution.score,
    }))
}

/// Reports the early patch if the run was cut short before it knew better. Otherwise no patch is
/// left standing that the outcome lacks.
pub fn keep_or_withdraw(workspace: &Workspace<'_>, early: Option<Early>, outcome: &mut Outcome) {
    let is_cut_short = (outcome.search.as_ref()).is_some_and(|it| it.stopped == Stop::Interrupted);
    // It has no confidence that could meet a least one.
    if is_cut_short && outcome.provisional.is_none() && workspace.options.min_confidence <= 0.0 {
        let patch = early.map(|early| early.patch);
        outcome.provisional = patch.filter(|patch| workspace.showing.has(&patch.diff));
    }
    if outcome.provisional.is_none() {
        workspace.showing.conclude(false);
    }
}
