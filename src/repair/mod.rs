//! The repair loop: build, take a baseline, localize, synthesize, validate.

mod baseline;
mod budget;
mod build;
mod candidate_log;
mod clock;
mod discovery;
mod explore;
mod flakes;
mod folders;
mod hints;
mod incremental;
mod options;
mod originals;
mod outcome;
mod parts;
mod patches;
mod pool;
mod progress;
mod ranking;
mod search;
mod selection;
mod session;
mod sketched;
mod solving;
mod staleness;
mod suspects;
mod test_run;
mod trials;
mod turns;
mod unloadable;
mod variant;
mod workspace;

pub use options::Options;
pub use outcome::*;
pub use progress::{Phase, Progress, Silent};
pub use test_run::{TestRun, run_tests};

use crate::error::Result;
use crate::frontend::{Effects, View};
use crate::project::description::Project;
use crate::source::types::Member;
use baseline::{Baseline, Test};
use clock::Clock;
use explore::Explorer;
use pool::Pool;
use session::{Session, Shared};
use std::collections::BTreeSet;
use std::time::Instant;
use suspects::Site;
use variant::Variant;
use workspace::Workspace;

/// Looks for patches that make the failing tests pass. It changes none of the project's files.
pub fn repair(project: &Project, options: &Options, progress: &dyn Progress) -> Result<Outcome> {
    run(project, options, progress, true)
}

/// Ranks the statements that may be at fault.
pub fn localize(project: &Project, options: &Options, progress: &dyn Progress) -> Result<Outcome> {
    run(project, options, progress, false)
}

fn run(
    project: &Project,
    options: &Options,
    progress: &dyn Progress,
    wants_patch: bool,
) -> Result<Outcome> {
    let mut clock = Clock::start(progress);
    clock.enter(Phase::Compile);
    let mut workspace = Workspace::plan(project, options, progress)?;
    workspace.start_workers_ahead();
    workspace.compile()?;
    let mut pool = Pool::new(&workspace);

    clock.enter(Phase::Baseline);
    let baseline = Baseline::take(&workspace, &mut pool)?;
    let mut outcome = outcome_of(&workspace, &baseline);

    if !baseline.failing.is_empty() {
        progress.note(&format!(
            "{} of {} tests fail",
            baseline.failing.len(),
            baseline.size()
        ));
        clock.enter(Phase::Localize);
        let deadline = Instant::now() + options.timeout;
        let original = Variant::default();
        let mut sites = suspects::rank(&workspace, &original, &baseline)?;
        if wants_patch {
            return search(
                &workspace,
                baseline,
                sites,
                (pool, clock, deadline),
                outcome,
            );
        }
        outcome.stats.solver_queries = solving::solve(
            &workspace,
            pool.first(),
            &original,
            &baseline,
            &mut sites,
            deadline,
        )?;
        outcome.suspects = suspects::report(&workspace, &sites);
        outcome.status = Status::Localized;
    }

    outcome.stats.test_runs = pool.runs();
    outcome.stats.seconds = clock.stop();
    Ok(outcome)
}

/// Refines the sites with the solver, synthesizes and validates patches, and completes the outcome.
fn search(
    workspace: &Workspace<'_>,
    baseline: Baseline,
    sites: Vec<Site>,
    (pool, clock, deadline): (Pool<'_>, Clock<'_>, Instant),
    mut outcome: Outcome,
) -> Result<Outcome> {
    let (classes, classpath) = workspace.main_classpath();
    let view = View::new(&classpath, &workspace.jdk.home, workspace.jdk.version)?;
    let effects = Effects::new(&view, &classes);
    let effect_of = |member: &Member| effects.of(&member.owner, &member.name, &member.descriptor);

    let mut session = Session::new(workspace, &effect_of, &baseline, pool, clock, deadline);
    let mut explorer = Explorer::new(&session, Variant::default(), baseline, sites);
    explorer.localize(&mut session)?;
    outcome.suspects = suspects::report(workspace, &explorer.sites);

    let mut search = search::Search::new(explorer);
    let mut stopped = search.run(&mut session)?;
    // A test that has turned out to be flaky has steered the search, which starts again without it.
    while stopped != Stop::Interrupted
        && let Some(baseline) = search.explorer.baseline.without(&session.validator.flaky)
    {
        let sites = suspects::rank(workspace, &Variant::default(), &baseline)?;
        let mut explorer = Explorer::new(&session, Variant::default(), baseline, sites);
        explorer.localize(&mut session)?;
        search = search::Search::new(explorer);
        stopped = search.run(&mut session)?;
    }

    outcome.patches = patches::report(&mut session, &search)?;
    outcome.status = if outcome.patches.is_empty() {
        Status::NoPatch
    } else {
        Status::Repaired
    };
    let Explorer {
        searched, sites, ..
    } = &search.explorer;
    let files: BTreeSet<_> = searched.iter().map(|site| sites[*site].file).collect();
    outcome.search = Some(Search {
        statements: searched.len(),
        files: files.len(),
        stopped,
    });
    flakes::leave_out(&mut outcome, &session.validator.flaky);
    outcome.stats.candidates = session.candidates;
    outcome.stats.solver_queries = session.solver_queries;
    outcome.stats.test_runs = session.pool.runs() + session.validator.runs();
    outcome.stats.seconds = session.clock.stop();
    Ok(outcome)
}

/// The outcome if there is nothing to repair.
fn outcome_of(workspace: &Workspace<'_>, baseline: &Baseline) -> Outcome {
    let failing = |test: &Test| FailingTest {
        name: test.name().into(),
        message: test.result.message.clone(),
    };
    Outcome {
        schema: SCHEMA,
        status: Status::NothingToRepair,
        failing_tests: baseline.failing.iter().map(failing).collect(),
        flaky_tests: baseline.flaky.clone(),
        patches: Vec::new(),
        suspects: Vec::new(),
        search: None,
        warnings: [&workspace.warnings[..], &baseline.warnings].concat(),
        stats: Stats {
            tests: baseline.size(),
            ..Stats::default()
        },
    }
}
