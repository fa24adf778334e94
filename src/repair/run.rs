//! The paper's loop: build, take a baseline, localize, synthesize, validate.

use super::early::Early;
use super::start::outcome_of;
use super::{patches, unsought, values};
use crate::baseline::{Baseline, Test, leave_out_flakes};
use crate::clock::Clock;
use crate::diagnosis::{diagnose, without_hindered};
use crate::error::Result;
use crate::frontend::{Effects, View};
use crate::options::Options;
use crate::outcome::{self, Outcome, Status, Stop};
use crate::progress::{Phase, Progress};
use crate::project::description::Project;
use crate::search::{Explorer, Search, Session, evidence_log};
use crate::source::types::Member;
use crate::suspects::{self, Site};
use crate::workspace::{Pool, Variant, Workspace};
use std::collections::BTreeSet;
use std::time::Instant;

/// The part of the time to a deadline that the search may use. The rest is for the validation.
const SEARCH_SHARE: f64 = 0.7;

/// Looks for patches that make the failing tests pass. It changes none of the project's files.
pub fn repair(project: &Project, options: &Options, progress: &dyn Progress) -> Result<Outcome> {
    run(project, options, progress, Goal::Patches)
}

/// Ranks the statements that may be at fault.
pub fn localize(project: &Project, options: &Options, progress: &dyn Progress) -> Result<Outcome> {
    run(project, options, progress, Goal::Suspects)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Goal {
    Suspects,
    Patches,
}

/// What is known once the suspects are ranked by coverage.
struct Case<'a> {
    workspace: &'a Workspace<'a>,
    pool: Pool<'a>,
    clock: &'a Clock<'a>,
    deadline: Instant,
    baseline: Baseline,
    sites: Vec<Site>,
}

fn run(
    project: &Project,
    options: &Options,
    progress: &dyn Progress,
    goal: Goal,
) -> Result<Outcome> {
    let clock = &Clock::start(progress);
    clock.enter(Phase::Compile);
    let workspace = &Workspace::for_repair(project, options, progress)?;
    let mut early = Early::default();
    if goal == Goal::Patches
        && let Some((reported, suite_time)) = Baseline::by_reports(workspace)
    {
        clock.enter(Phase::Baseline);
        early.search(workspace, clock, &reported, suite_time);
    }
    let mut outcome = loop {
        let mut pool = Pool::new(workspace);
        clock.enter(Phase::Baseline);
        let taken = Baseline::take_with_pause(workspace, &mut pool, |unfinished, wait| {
            if goal == Goal::Patches {
                early.search(workspace, clock, unfinished, wait);
            }
        });
        let baseline = match (taken, early.known.clone()) {
            (Err(error), Some(mut outcome)) if error.is_stop() => {
                outcome.stop_early(Stop::Interrupted);
                break outcome;
            }
            (taken, _) => taken?,
        };
        let targets: Vec<Test> = baseline.targets().cloned().collect();
        let outcome = attempt(
            workspace,
            pool,
            clock,
            baseline,
            |case, outcome| match goal {
                Goal::Suspects => only_localize(case, outcome),
                Goal::Patches => synthesize(case, &early, outcome),
            },
        )?;
        let flaky = targets
            .iter()
            .filter(|test| outcome.flaky_tests.iter().any(|name| name == test.name()));
        if flaky.filter(|test| test.merge_rows(workspace)).count() == 0 {
            break outcome;
        }
    };
    early.keep_or_withdraw(workspace, &mut outcome);
    outcome.stats.seconds = clock.stop();
    Ok(outcome)
}

fn attempt<'a>(
    workspace: &'a Workspace<'a>,
    mut pool: Pool<'a>,
    clock: &'a Clock<'a>,
    baseline: Baseline,
    conclude: impl FnOnce(Case<'a>, &mut Outcome) -> Result<()>,
) -> Result<Outcome> {
    let (options, progress) = (workspace.options, workspace.progress);
    let mut outcome = outcome_of(workspace, &baseline);
    if baseline.failing.is_empty() {
        outcome.stats.test_runs = pool.runs();
        return Ok(outcome);
    }
    let (failing, all) = (baseline.targets().count(), baseline.size());
    progress.note(&format!("{failing} of {all} tests fail"));

    progress.failing(&outcome.failing_tests);

    clock.enter(Phase::Localize);
    let deadline = search_deadline(options, clock);
    let concluded = suspects::rank(workspace, &Variant::default(), &baseline).and_then(|sites| {
        outcome.suspects = suspects::list(workspace, &sites);
        outcome.diagnosis = diagnose(workspace, pool.first(), &baseline)?;
        conclude(
            Case {
                workspace,
                pool,
                clock,
                deadline,
                baseline,
                sites,
            },
            &mut outcome,
        )
    });
    match concluded {
        Err(error) if error.is_stop() => outcome.stop_early(Stop::Interrupted),
        other => other?,
    }
    Ok(outcome)
}

/// When a search that begins now must end.
pub(crate) fn search_deadline(options: &Options, clock: &Clock<'_>) -> Instant {
    let left =
        (options.deadline).map(|all| all.saturating_sub(clock.elapsed()).mul_f64(SEARCH_SHARE));
    Instant::now() + left.map_or(options.timeout, |left| left.min(options.timeout))
}

fn only_localize(mut case: Case<'_>, outcome: &mut Outcome) -> Result<()> {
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
    Ok(())
}

/// Refines the sites with the solver, then searches for patches and validates them.
fn synthesize(case: Case<'_>, early: &Early, outcome: &mut Outcome) -> Result<()> {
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
    session.early_score = early.score();

    if let Some(own) = without_hindered(workspace, &baseline) {
        sites = suspects::rank(workspace, &Variant::default(), &own)?;
        outcome.suspects = suspects::list(workspace, &sites);
        baseline = own;
    }
    let mut has_looked_back = false;
    let (mut search, stopped) = loop {
        let explorer = Explorer::new(&session, Variant::default(), baseline, sites);
        let mut search = Search::new(
            explorer.with_history(workspace),
            workspace.options.max_patches,
        );
        let stopped = if search.mend_slip(&mut session)? {
            Stop::Found
        } else if !std::mem::replace(&mut has_looked_back, true)
            && let Some(own) = without_older(&mut session, &search.oracle.baseline)?
        {
            sites = suspects::rank(workspace, &Variant::default(), &own)?;
            outcome.suspects = suspects::list(workspace, &sites);
            baseline = own;
            continue;
        } else {
            localize_further(&mut session, &mut search, outcome)?;
            search.run(&mut session)?
        };
        // A test that has turned out to be flaky has steered the search, which starts again without it.
        let known = &search.oracle.baseline;
        // So it does if its patch repairs the sample of the failing tests, but not all that they stand for.
        let wider = (search.accepted.first())
            .filter(|_| stopped == Stop::Found)
            .and_then(|best| known.with_followers(&best.fixes));
        match known.without(&session.validator.flaky).or(wider) {
            Some(steady) if stopped != Stop::Interrupted => {
                sites = suspects::rank(workspace, &Variant::default(), &steady)?;
                baseline = steady;
            }
            _ => break (search, stopped),
        }
    };

    patches::report(&mut session, &search, outcome)?;
    unsought::warn(&search.oracle.baseline, outcome);
    if workspace.options.solver.is_some() {
        search.oracle.heed_witnesses();
        outcome.suspects = suspects::list(workspace, &search.oracle.sites);
    }
    if outcome
        .patches
        .first()
        .is_none_or(|best| best.weak.is_some())
    {
        outcome.suspects = values::suspects(&mut session, &search.oracle);
    }
    let Explorer {
        searched, sites, ..
    } = &search.oracle;
    let files: BTreeSet<_> = searched.iter().map(|site| sites[*site].file).collect();
    outcome.search = Some(outcome::Search {
        statements: searched.len(),
        files: files.len(),
        stopped,
    });
    leave_out_flakes(outcome, &session.validator.flaky);
    evidence_log::write(&mut session, &mut search)?;
    outcome.stats.candidates = session.candidates;
    outcome.stats.solver_queries = session.solver_queries;
    outcome.stats.test_runs = session.pool.runs() + session.validator.runs();
    Ok(())
}

/// A stop is left to the search.
fn without_older(session: &mut Session<'_>, baseline: &Baseline) -> Result<Option<Baseline>> {
    match baseline.without_older(session.workspace, session.pool.first()) {
        Err(error) if error.is_stop() => Ok(None),
        other => other,
    }
}

/// A stop is left to the search, which may have a provisional patch to report.
fn localize_further<'a>(
    session: &mut Session<'a>,
    search: &mut Search<Explorer<'a>>,
    outcome: &mut Outcome,
) -> Result<()> {
    match search.oracle.localize(session) {
        Err(error) if error.is_stop() => return Ok(()),
        other => other?,
    }
    outcome.suspects = suspects::list(session.workspace, &search.oracle.sites);
    session.workspace.progress.suspects(&outcome.suspects);
    Ok(())
}
