//! One check: apply the patch in memory, validate it, and then weigh it.

use super::hunks::{self, Hunk};
use super::placing::{self, Changes};
use super::{findings, staging};
use crate::baseline::{Baseline, leave_out_flakes};
use crate::clock::Clock;
use crate::diagnosis::diagnose;
use crate::error::Result;
use crate::evidence::Assessment;
use crate::frontend::{Effects, View};
use crate::options::Options;
use crate::outcome::{Check, CheckVerdict, Evidence, Outcome, Patch, Status};
use crate::progress::{Phase, Progress};
use crate::project::description::Project;
use crate::repair::run::search_deadline;
use crate::repair::start::outcome_of;
use crate::repair::{patches, voice};
use crate::report::words::{count, first_few};
use crate::search::{Explorer, Search, Session, Solution, evidence_log};
use crate::source::types::Member;
use crate::source::unified_diff;
use crate::suspects;
use crate::term::test_id::test_name;
use crate::validate::Verdict;
use crate::workspace::{Pool, Variant, Workspace};
use std::collections::BTreeSet;
use std::time::{Duration, Instant};

/// The most time that goes into the evidence on a sound patch.
const WEIGHING: Duration = Duration::from_secs(30);

/// Checks a unified diff without writing it. The outcome has the verdict in `check`, and the patch
/// with its evidence in `patches` if it is sound.
pub fn check(
    project: &Project,
    diff: &[u8],
    options: &Options,
    progress: &dyn Progress,
) -> Result<Outcome> {
    let changes = &placing::changes(&project.root, diff)?;
    let clock = &Clock::start(progress);
    clock.enter(Phase::Compile);
    let workspace = &Workspace::for_repair(project, options, progress)?;
    let left_out = staging::survey(workspace, changes)?;
    let mut pool = Pool::new(workspace);
    clock.enter(Phase::Baseline);
    let mut baseline = Baseline::take(workspace, &mut pool)?;
    baseline
        .classes
        .extend(staging::new_tests(workspace, changes));
    let mut outcome = outcome_of(workspace, &baseline);
    outcome.warnings.extend(left_out);
    progress.failing(&outcome.failing_tests);

    let (classes, classpath) = workspace.sources.main_classpath();
    let view = View::new(&classpath, &workspace.jdk.home, workspace.jdk.version)?;
    let effects = Effects::new(&view, &classes);
    let effect_of = |member: &Member| effects.of(&member.owner, &member.name, &member.descriptor);
    let session = &mut Session::new(
        workspace,
        &effect_of,
        &baseline,
        pool,
        clock,
        search_deadline(options, clock),
    );
    let mut variant = staging::variant(workspace, changes)?;
    let (verdict, text, fixes) = validate(session, &baseline, &mut variant)?;
    let hunks = hunks::of(workspace, changes)?;
    let objections = findings::objections(&baseline, &hunks);
    outcome.check = Some(Check { verdict, text });
    if verdict == CheckVerdict::Sound {
        let clauses = vec![format!("changes {}", count(changes.len(), "file"))];
        let solution = Solution::whole(variant, 0.0, fixes, clauses, Assessment::default());
        let mut patch = patches::patch(workspace, &baseline, &solution, 1)?;
        patch.diff_bytes = normal_form(changes);
        patch.diff = String::from_utf8_lossy(&patch.diff_bytes).into();
        objections
            .into_iter()
            .for_each(|objection| warn(&mut patch, objection));
        let weighed = Weighed {
            changes,
            hunks: &hunks,
            variant: &solution.variant,
        };
        match weighed.weigh(session, baseline, &mut patch, &mut outcome) {
            Err(error) if error.is_stop() => outcome
                .warnings
                .push("the evidence is incomplete: the time ran out".into()),
            other => other?,
        }
        outcome.patches.push(patch);
    } else {
        outcome
            .warnings
            .extend(objections.into_iter().map(|objection| objection.text));
    }
    leave_out_flakes(&mut outcome, &session.validator.flaky);
    outcome.status = match outcome.patches.first() {
        None => Status::NoPatch,
        Some(patch) if patch.fixes.is_empty() => Status::NothingToRepair,
        Some(_) => Status::Repaired,
    };
    outcome.stats.candidates = session.candidates;
    outcome.stats.test_runs = session.pool.runs() + session.validator.runs();
    outcome.stats.seconds = clock.stop();
    Ok(outcome)
}

/// The verdict, its reason, and the ids of the tests that the patch repairs.
fn validate(
    session: &mut Session<'_>,
    baseline: &Baseline,
    variant: &mut Variant,
) -> Result<(CheckVerdict, String, BTreeSet<String>)> {
    let refuted = |verdict, text| Ok((verdict, text, BTreeSet::new()));
    if let Some(error) = variant.compile_all(session.workspace)? {
        return refuted(CheckVerdict::DoesNotCompile, error);
    }
    let targets: BTreeSet<String> = baseline
        .targets()
        .map(|test| test.id().to_owned())
        .collect();
    match session.run_validation(variant, &targets)? {
        Verdict::Unfixed(test) => {
            let mut text = format!("{} does not pass with it", test_name(&test));
            if targets.len() > 1 {
                text +=
                    "; if it is meant for only some of the failing tests, name them with --test";
            }
            refuted(CheckVerdict::StillFails, text)
        }
        Verdict::Breaks { test, .. } => {
            let text = format!("with it {} fails, is skipped or is gone", test_name(&test));
            refuted(CheckVerdict::BreaksTest, text)
        }
        Verdict::Sound(fixes) => {
            let text = match fixes.len() {
                0 => "no test fails without it, or with it".into(),
                fixed => format!("it repairs {} and breaks none", count(fixed, "test")),
            };
            Ok((CheckVerdict::Sound, text, fixes))
        }
    }
}

/// The patch as `git apply` takes it in the project's root.
fn normal_form(changes: &Changes) -> Vec<u8> {
    let mut all = Vec::new();
    for (path, file) in changes {
        let [before, after] = [&file.before, &file.after].map(Option::as_deref);
        let diff = unified_diff(
            &path.to_string_lossy(),
            before.unwrap_or_default(),
            after.unwrap_or_default(),
        );
        for (index, line) in diff.split_inclusive(|byte| *byte == b'\n').enumerate() {
            all.extend(match (index, before, after) {
                (0, None, _) => b"--- /dev/null\n",
                (1, _, None) => b"+++ /dev/null\n",
                _ => line,
            });
        }
    }
    all
}

fn warn(patch: &mut Patch, objection: Evidence) {
    patch.weak.get_or_insert_with(|| objection.text.clone());
    patch.evidence.push(objection);
}

/// A sound patch.
struct Weighed<'w> {
    changes: &'w Changes,
    hunks: &'w [Hunk<'w>],
    variant: &'w Variant,
}

impl Weighed<'_> {
    fn weigh<'a>(
        &self,
        session: &mut Session<'a>,
        baseline: Baseline,
        patch: &mut Patch,
        outcome: &mut Outcome,
    ) -> Result<()> {
        let workspace = session.workspace;
        session.clock.enter(Phase::Search);
        session.limit_to(Instant::now() + WEIGHING);
        let sites = suspects::rank(workspace, &Variant::default(), &baseline)?;
        let mut explorer = Explorer::new(session, Variant::default(), baseline, sites);
        self.weigh_hunks(session, &explorer, patch)?;
        if explorer.baseline.failing.is_empty() {
            return Ok(());
        }
        session
            .pool
            .first()
            .runner(explorer.baseline.failing[0].class.suite)?
            .load(&[], true)?;
        outcome.diagnosis = diagnose(workspace, session.pool.first(), &explorer.baseline)?;
        let behaviour = explorer
            .trials(&session.shared)
            .watch(session.pool.first(), self.variant)?;
        explorer.localize(session)?;
        let mut search = Search::new(explorer, 1);
        let mut appraisal = search.appraise(session, self.variant)?;
        let mut rival = None;
        if let Some(own) = &mut appraisal.own {
            evidence_log::write_checked(workspace, own)?;
            own.assessment = own.assessment.seconded();
            voice::judge(
                patch,
                own,
                &search.oracle.baseline,
                outcome.diagnosis.as_ref(),
            );
            patch.summary = patches::patch(workspace, &search.oracle.baseline, own, 1)?.summary;
            rival = patches::rival(session, &search.oracle, own);
        } else {
            if let Some(weakness) = appraisal.weakness.filter(|_| patch.weak.is_none()) {
                warn(patch, Evidence::new("weakness", false, weakness.reason()));
            }
            for sign in behaviour.doubts().0 {
                let evidence = Evidence::new("switches-off", false, &sign.text);
                if behaviour.loses_working_code {
                    warn(patch, evidence);
                } else {
                    patch.evidence.push(evidence);
                }
            }
        }
        patch.evidence.extend(rival.or_else(|| {
            let text = format!(
                "a patch that {} passes the failing tests too",
                appraisal.rival?.clauses.join(" and ")
            );
            Some(Evidence::new("rival", false, &text))
        }));
        Ok(())
    }

    fn weigh_hunks<'a>(
        &self,
        session: &mut Session<'a>,
        explorer: &Explorer<'a>,
        patch: &mut Patch,
    ) -> Result<()> {
        let (trials, slot) = (explorer.trials(&session.shared), session.pool.first());
        let places = |hunks: Vec<&Hunk<'_>>| {
            first_few(&Vec::from_iter(hunks.iter().map(|hunk| hunk.place())))
        };
        let (edited, added): (Vec<_>, Vec<_>) = (self.hunks.iter().filter(|hunk| hunk.is_test))
            .partition(|hunk| !hunk.undo.restored.is_empty());
        let has_targets = !explorer.baseline.failing.is_empty();
        if has_targets
            && edited.len() + added.len() > 0
            && !hunks::repairs_unedited_tests(&trials, slot, self.changes)?
        {
            let text = format!(
                "the tests pass only because it edits them, at {}",
                places([edited, added].concat())
            );
            warn(patch, Evidence::new("edits-tests", false, &text));
        } else if !edited.is_empty() {
            warn(
                patch,
                Evidence::new(
                    "edits-tests",
                    false,
                    &format!("it edits tests, at {}", places(edited)),
                ),
            );
        } else if !added.is_empty() {
            patch.evidence.push(Evidence::new(
                "adds-tests",
                true,
                &format!("it adds to the tests, at {}", places(added)),
            ));
        }
        if has_targets {
            let needless = hunks::needless(&trials, slot, self.changes, self.hunks)?;
            let texts = needless
                .iter()
                .map(|hunk| format!("the failing tests do not need the hunk at {}", hunk.place()));
            patch
                .evidence
                .extend(texts.map(|text| Evidence::new("needless-hunk", false, &text)));
        }
        Ok(())
    }
}
