//! The paper's loop: build, take a baseline, localize, synthesize, validate.

use super::patches;
use crate::baseline::{Baseline, Test, leave_out_flakes};
use crate::clock::Clock;
use crate::error::Result;
use crate::frontend::{Effects, View};
use crate::options::Options;
use crate::outcome::{self, FailingTest, Outcome, Status, Stop};
use crate::progress::{Phase, Progress};
use crate::project::description::Project;
use crate::search::{Explorer, Search, Session};
use crate::source::types::Member;
use crate::suspects::{self, Site};
use crate::workspace::{Pool, Variant, Workspace};
use std::collections::BTreeSet;
use std::time::Instant;

/// Looks for patches that make the failing tests pass. It changes none of the project's files.
pub fn repair(project: &Project, options: &Options, progress: &dyn Progress) -> Result<Outcome> {
    run(project, options, progress, synthesize)
}

/// Ranks the statements that may be at fault.
pub fn localize(project: &Project, options: &Options, progress: &dyn Progress) -> Result<Outcome> {
    run(project, options, progress, only_localize)
}

/// What is known once the suspects are ranked by coverage.
struct Case<'a> {
    workspace: &'a Workspace<'a>,
    pool: Pool<'a>,
    clock: Clock<'a>,
    deadline: Instant,
    baseline: Baseline,
    sites: Vec<Site>,
}

fn run(
    project: &Project,
    options: &Options,
    progress: &dyn Progress,
    conclude: fn(Case<'_>, Outcome) -> Result<Outcome>,
) -> Result<Outcome> {
    let mut clock = Clock::start(progress);
    clock.enter(Phase::Compile);
    let workspace = &Workspace::for_repair(project, options, progress)?;
    let mut pool = Pool::new(workspace);

    clock.enter(Phase::Baseline);
    let baseline = Baseline::take(workspace, &mut pool)?;
    let mut outcome = outcome_of(workspace, &baseline);
    if baseline.failing.is_empty() {
        outcome.stats.test_runs = pool.runs();
        outcome.stats.seconds = clock.stop();
        return Ok(outcome);
    }
    let (failing, all) = (baseline.failing.len(), baseline.size());
    progress.note(&format!("{failing} of {all} tests fail"));

    clock.enter(Phase::Localize);
    let deadline = Instant::now() + options.timeout;
    let sites = suspects::rank(workspace, &Variant::default(), &baseline)?;
    conclude(
        Case {
            workspace,
            pool,
            clock,
            deadline,
            baseline,
            sites,
        },
        outcome,
    )
}

fn only_localize(mut case: Case<'_>, mut outcome: Outcome) -> Result<Outcome> {
    outcome.stats.solver_queries = suspects::solve(
        case.workspace,
        case.pool.first(),
        &Variant::default(),
        &case.baseline,
        &mut case.sites,
        case.deadline,
    )?;
    outcome.suspects = suspects::list(case.workspace, &case.sites);
    outcome.status = Status::Localized;
    outcome.stats.test_runs = case.pool.runs();
    outcome.stats.seconds = case.clock.stop();
    Ok(outcome)
}

/// Refines the sites with the solver, then searches for patches and validates them.
fn synthesize(case: Case<'_>, mut outcome: Outcome) -> Result<Outcome> {
    let Case {
        workspace,
        pool,
        clock,
        deadline,
        mut baseline,
        mut sites,
    } = case;
    let (classes, classpath) = workspace.sources.main_classpath();
    let view = View::new(&classpath, &workspace.jdk.home, workspace.jdk.version)?;
    let effects = Effects::new(&view, &classes);
    let effect_of = |member: &Member| effects.of(&member.owner, &member.name, &member.descriptor);
    let mut session = Session::new(workspace, &effect_of, &baseline, pool, clock, deadline);

    let (search, stopped) = loop {
        let mut explorer = Explorer::new(&session, Variant::default(), baseline, sites);
        explorer.localize(&mut session)?;
        outcome.suspects = suspects::list(workspace, &explorer.sites);
        let mut search = Search::new(explorer, workspace.options.max_patches);
        let stopped = search.run(&mut session)?;
        // A test that has turned out to be flaky has steered the search, which starts again without it.
        match search.oracle.baseline.without(&session.validator.flaky) {
            Some(steady) if stopped != Stop::Interrupted => {
                sites = suspects::rank(workspace, &Variant::default(), &steady)?;
                baseline = steady;
            }
            _ => break (search, stopped),
        }
    };

    patches::report(&mut session, &search, &mut outcome)?;
    let Explorer {
        searched, sites, ..
    } = &search.oracle;
    let files: BTreeSet<_> = searched.iter().map(|site| sites[*site].file).collect();
    outcome.search = Some(outcome::Search {
        statements: searched.len(),
        files: files.len(),
        stopped,
    });
    leave_out_flakes(&mut outcome, &session.validator.flaky);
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
    let mut outcome = Outcome::new(Status::NothingToRepair);
    outcome.failing_tests = baseline.failing.iter().map(failing).collect();
    outcome.flaky_tests = baseline.flaky_names();
    outcome.warnings = [&workspace.warnings[..], &baseline.warnings].concat();
    outcome.stats.tests = baseline.size();
    outcome
}
