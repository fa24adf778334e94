//! The repair loop: build, take a baseline, localize, synthesize, validate.

mod baseline;
mod build;
mod clock;
mod discovery;
mod folders;
mod incremental;
mod options;
mod outcome;
mod pool;
mod progress;
mod selection;
mod solving;
mod staleness;
mod suspects;
mod test_run;
mod unloadable;
mod variant;
mod workspace;

pub use options::Options;
pub use outcome::*;
pub use progress::{Phase, Progress, Silent};
pub use test_run::{TestRun, run_tests};

use crate::error::Result;
use crate::project::Project;
use baseline::Baseline;
use clock::Clock;
use pool::Pool;
use std::time::Instant;
use variant::Variant;
use workspace::Workspace;

/// Looks for patches that make the failing tests pass. It changes none of the project's files.
pub fn repair(project: &Project, options: &Options, progress: &dyn Progress) -> Result<Outcome> {
    run(project, options, progress, Status::NoPatch)
}

/// Ranks the statements that may be at fault.
pub fn localize(project: &Project, options: &Options, progress: &dyn Progress) -> Result<Outcome> {
    run(project, options, progress, Status::Localized)
}

fn run(
    project: &Project,
    options: &Options,
    progress: &dyn Progress,
    goal: Status,
) -> Result<Outcome> {
    let mut clock = Clock::start(progress);
    clock.enter(Phase::Compile);
    let workspace = Workspace::build(project, options, progress)?;
    let mut pool = Pool::new(&workspace);

    clock.enter(Phase::Baseline);
    let baseline = Baseline::take(&workspace, &mut pool)?;
    let failing = |test: &baseline::Test| FailingTest {
        name: test.name().into(),
        message: test.result.message.clone(),
    };
    let mut outcome = Outcome {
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
    };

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
        if options.solver.is_some() {
            outcome.stats.solver_queries =
                solving::solve(&workspace, &original, &baseline, &mut sites, deadline)?;
        }
        outcome.suspects = suspects::report(&workspace, &sites);
        outcome.status = goal;
    }

    outcome.stats.test_runs += pool.runs();
    outcome.stats.seconds = clock.stop();
    Ok(outcome)
}
