//! Asks the solver about the suspects, in a worker whose loss only leaves verdicts unknown.

use super::site::Site;
use crate::baseline::{Baseline, Test};
use crate::error::{Error, Result};
use crate::folder::java_files;
use crate::jvm::protocol::{Event, Request};
use crate::jvm::{Compilation, Lost, Runner, SourceInput};
use crate::localize::{Findings, Job, Query, SolverOptions, Statement, models};
use crate::platform::signals;
use crate::workspace::{Slot, Variant, Workspace};
use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::path::PathBuf;
use std::time::{Duration, Instant};

/// How long the worker may be silent. Its budgets end its work on one function long before.
const PATIENCE: Duration = Duration::from_secs(60);

const HUNG: &str = "The solver was not asked, as the failing tests never end.";

/// Fills in each site's finding, and returns the number of solver queries.
pub fn solve(
    workspace: &Workspace<'_>,
    slot: &mut Slot<'_>,
    variant: &Variant,
    baseline: &Baseline,
    sites: &mut [Site],
    deadline: Instant,
) -> Result<u64> {
    let Some(options) = &workspace.options.solver else {
        return Ok(0);
    };
    let suite_of = |site: &Site| baseline.failing[site.failing[0]].class.suite;
    let mut queries = 0;
    for suite in sites.iter().map(suite_of).collect::<BTreeSet<_>>() {
        let manner = workspace.manners.of(suite);
        // The solver records a test in classes of its own, and its models are of a recent JDK.
        if manner.in_place
            || manner.own_loader
            || workspace.launcher.suites[suite].launch.jdk != workspace.jdk
        {
            continue;
        }
        let mut own: Vec<_> = sites
            .iter_mut()
            .filter(|site| suite_of(site) == suite)
            .collect();
        // Recording a test that waits for ever would take its whole time limit, and show nothing.
        let mut failing = (baseline.failing.iter()).filter(|test| test.class.suite == suite);
        if failing.all(|test| test.result.has_hung()) {
            (own.iter_mut()).for_each(|site| site.finding.explanation = HUNG.into());
            continue;
        }
        let runner = slot.runner(suite)?;
        // What those threads run would end up on the tape.
        runner.shed_threads();
        runner.forget_loaded();
        runner.deadline = Some(deadline);
        let tests = &workspace.launcher.suites[suite];
        let job = Job {
            query: query(baseline, suite, &own, options),
            models: model_folders(workspace, suite, options)?,
            overlay: variant.overlay.clone(),
            folders: [&tests.test_classes[..], &tests.classes].concat(),
            classpath: tests.launch.classpath.clone(),
            java_home: workspace.jdk.home.clone(),
            release: workspace.jdk.version,
            millis: workspace.options.test_timeout.as_millis() as u64,
        };
        let findings = ask(workspace, runner, job)?;
        for (site, finding) in own.iter_mut().zip(findings.statements) {
            site.finding = finding;
        }
        queries += findings.queries;
    }
    Ok(queries)
}

fn ask(workspace: &Workspace<'_>, runner: &mut Runner, job: Job) -> Result<Findings> {
    let mut so_far = Findings::default();
    let patience = PATIENCE + workspace.options.test_timeout;
    let reply = runner.ask(&Request::Solve(Box::new(job)), patience, |event| {
        if let Event::Found(findings) = event {
            so_far = findings;
        }
    });
    let cause = match reply {
        Ok(Ok(findings)) => return Ok(findings),
        _ if signals::interrupted() => return Err(Error::interrupted()),
        Ok(Err(Lost::Stopped | Lost::Silent)) => "its time ran out".to_owned(),
        Ok(Err(Lost::Died(how) | Lost::Failed(how))) => how,
        Err(error) => error.cause,
    };
    let note = format!("the solver stopped early, so some verdicts are unknown: {cause}");
    workspace.progress.note(&note);
    Ok(so_far)
}

fn query(baseline: &Baseline, suite: usize, sites: &[&mut Site], options: &SolverOptions) -> Query {
    let reaches = |test: &Test, site: &Site| test.reaches(site.file, &site.lines);
    let reached = |test: &Test| sites.iter().filter(|site| reaches(test, site)).count();
    let passing = (baseline.passing.iter())
        .filter(|test| test.class.suite == suite && reached(test) > 0)
        .collect();
    let mut passing = baseline.quick_guards(passing);
    passing.sort_by_cached_key(|test| Reverse(reached(test)));
    let statement = |site: &&mut Site| Statement {
        passing: (0..passing.len())
            .filter(|&i| reaches(passing[i], site))
            .collect(),
        ..site.statement(baseline)
    };
    // The solver replays only the first few, so the best suspects' own tests go first.
    let mut failing: Vec<usize> = Vec::new();
    for site in sites {
        if !site.failing.iter().any(|test| failing.contains(test)) {
            failing.push(site.failing[0]);
        }
    }
    let others = (0..baseline.failing.len()).filter(|test| !failing.contains(test));
    let failing = failing
        .iter()
        .copied()
        .chain(others)
        .map(|test| &baseline.failing[test]);
    let id = |test: &Test| test.id().to_owned();
    Query {
        failing: failing
            .filter(|test| test.class.suite == suite)
            .map(id)
            .collect(),
        statements: sites.iter().map(statement).collect(),
        passing: passing.into_iter().map(id).collect(),
        options: options.clone(),
    }
}

/// The shipped models, and the user's own compiled against them and the project.
fn model_folders(
    workspace: &Workspace<'_>,
    suite: usize,
    options: &SolverOptions,
) -> Result<Vec<PathBuf>> {
    let shipped = workspace.scratch.new_folder()?;
    models::unpack(&shipped)?;
    if options.models.is_empty() {
        return Ok(vec![shipped]);
    }
    let roots: Vec<_> = options
        .models
        .iter()
        .map(|path| workspace.sources.root.join(path))
        .collect();
    if let Some(missing) = roots.iter().find(|root| !root.exists()) {
        let cause = format!("there is no model at {}", missing.display());
        return Err(Error::new(cause, "Correct `models` in netrep.toml."));
    }
    let input = |path| SourceInput { path, text: None };
    let mut classpath = workspace.launcher.suites[suite].launch.classpath.clone();
    classpath.push(shipped.clone());
    let compilation = Compilation {
        files: java_files(&roots).into_iter().map(input).collect(),
        classpath,
        options: vec!["-proc:none".to_owned()],
        encoding: None,
        out: workspace.scratch.new_folder()?,
    };
    let errors = workspace.javac.lock().compile(&compilation)?;
    match errors.first() {
        None => Ok(vec![shipped, compilation.out]),
        Some(error) => Err(Error::new(
            format!("a model does not compile:\n{}", error.text),
            "Mend the model, or take it out of `models` in netrep.toml.",
        )),
    }
}
