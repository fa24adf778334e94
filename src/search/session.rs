//! What all the searches of one repair share: the workers, the validator, the clock and the counts.

use super::candidate_log;
use crate::baseline::{Baseline, Test};
use crate::clock::Clock;
use crate::error::Result;
use crate::jvm::protocol::TestVerdict;
use crate::progress::Phase;
use crate::synthesize::EffectOf;
use crate::term::test_id::test_name;
use crate::trials::Turns;
use crate::validate::{Forking, InSuite, Known, Validator, Verdict};
use crate::workspace::{Pool, Variant, Workspace};
use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io::Write;
use std::time::{Duration, Instant};

/// A failing test that took longer is not run again just to see whether it still fails.
const QUICK_MICROS: u64 = 2_500_000;

/// A suite whose passing tests take less is not worth selecting from.
const CHEAP_MICROS: u64 = 1_000_000;

/// A search that ends within this time shows no patch before its validation.
const MOMENT: Duration = Duration::from_secs(2);

/// The part that the threads of a band read.
pub struct Shared<'a> {
    pub workspace: &'a Workspace<'a>,
    pub effect_of: EffectOf<'a>,
    pub turns: Turns,
}

pub struct Session<'a> {
    pub shared: Shared<'a>,
    pub pool: Pool<'a>,
    pub clock: &'a Clock<'a>,
    pub deadline: Instant,
    pub validator: Validator,
    pub candidates: u64,
    pub solver_queries: u64,
    log: Option<File>,
    began: Instant,
    /// The score of the patch that an early search has shown.
    pub early_score: Option<f64>,
}

impl<'a> std::ops::Deref for Session<'a> {
    type Target = Shared<'a>;

    fn deref(&self) -> &Shared<'a> {
        &self.shared
    }
}

impl<'a> Session<'a> {
    pub fn new(
        workspace: &'a Workspace<'a>,
        effect_of: EffectOf<'a>,
        baseline: &Baseline,
        mut pool: Pool<'a>,
        clock: &'a Clock<'a>,
        deadline: Instant,
    ) -> Self {
        let suites = 0..workspace.launcher.suites.len();
        let forking = |suite| Forking {
            every: workspace.module_of(suite).fork_every,
            at_once: workspace.module_of(suite).forks,
        };
        let width = if workspace.launcher.keeps_apart {
            workspace.options.jobs
        } else {
            1
        };
        let validator = Validator::new(
            &Vec::from_iter(suites.clone().map(|suite| workspace.plain(suite))),
            workspace.scratch.path(),
            known(baseline),
        )
        .forking(suites.map(forking).collect(), width)
        .with_times(times(workspace, baseline))
        .with_unsteady(
            baseline
                .unsteady
                .iter()
                .map(|test| (class_of(test), test.id().into()))
                .collect(),
        );
        pool.set_deadline(Some(deadline));
        let shared = Shared {
            workspace,
            effect_of,
            turns: Turns::default(),
        };
        Self {
            shared,
            pool,
            clock,
            deadline,
            validator,
            candidates: 0,
            solver_queries: 0,
            log: candidate_log::open(),
            began: Instant::now(),
            early_score: None,
        }
    }

    pub fn has_searched_long(&self) -> bool {
        self.began.elapsed() > MOMENT
    }

    /// Brings the time limit forward.
    pub fn limit_to(&mut self, deadline: Instant) {
        self.deadline = self.deadline.min(deadline);
        self.pool.set_deadline(Some(self.deadline));
    }

    pub fn log_candidates(&mut self, lines: &str) {
        if let Some(log) = &mut self.log {
            let _ = log.write_all(lines.as_bytes());
        }
    }

    /// The first validation always begins, and further ones up to half the time limit late.
    pub fn is_too_late_to_validate(&self) -> bool {
        self.validator.runs() > 0
            && Instant::now() > self.deadline + self.workspace.options.timeout / 2
    }

    /// A validation that has begun is finished, and one that succeeds does not count towards the
    /// time limit. `None` if the project no longer compiles.
    pub fn validate(
        &mut self,
        variant: &Variant,
        claimed: &BTreeSet<String>,
    ) -> Result<Option<Verdict>> {
        let workspace = self.workspace;
        self.clock.enter(Phase::Validate);
        workspace
            .showing
            .show(variant.diff(workspace)?, self.validator.is_quick());
        let mut variant = variant.clone();
        if let Some(error) = variant.compile_dependents(workspace)? {
            workspace
                .progress
                .detail(&format!("it breaks the build: {error}"));
            workspace.showing.conclude(false);
            return Ok(None);
        }
        let verdict = self.run_validation(&variant, claimed)?;
        workspace
            .showing
            .conclude(matches!(verdict, Verdict::Sound(_)));
        Ok(Some(verdict))
    }

    /// Validates a variant whose dependents are compiled too.
    pub fn run_validation(
        &mut self,
        variant: &Variant,
        claimed: &BTreeSet<String>,
    ) -> Result<Verdict> {
        let (workspace, start) = (self.workspace, Instant::now());
        self.clock.enter(Phase::Validate);
        // A warm worker may hold ports and files that the tests need.
        self.pool.retire_all();
        if workspace.options.works_ahead() {
            self.validator.prepare();
        }
        let verdict = self
            .validator
            .validate(&variant.overlay, claimed, &|done, total| {
                workspace.progress.step(done, total)
            })?;

        let jvms = std::mem::take(&mut self.validator.jvms);
        if jvms > 1 {
            (workspace.progress).detail(&format!("the test classes were put in {jvms} JVMs"));
        }
        match &verdict {
            Verdict::Sound(_) => {
                let (selected, all) = self.validator.selected;
                workspace.progress.detail(&format!(
                    "it is sound, after running {selected} of {all} test classes"
                ));
                self.deadline += start.elapsed();
            }
            Verdict::Unfixed(test) => workspace
                .progress
                .detail(&format!("in a fresh JVM {} still fails", test_name(test))),
            Verdict::Breaks { test, .. } => workspace
                .progress
                .detail(&format!("it breaks {}", test_name(test))),
        }
        self.pool.set_deadline(Some(self.deadline));
        Ok(verdict)
    }
}

fn class_of(test: &Test) -> InSuite {
    (test.class.suite, test.class.name.clone())
}

/// What the baseline tells the validator.
fn known(baseline: &Baseline) -> Known {
    let is_quick = |test: &&Test| {
        test.result.verdict == TestVerdict::Failed && test.result.micros < QUICK_MICROS
    };
    let failing = || baseline.targets();
    let mut known = Known {
        classes: (baseline.classes.iter())
            .map(|class| (class.suite, class.name.clone()))
            .collect(),
        targets: failing()
            .map(|test| (test.class.suite, test.id().into()))
            .collect(),
        ignored: baseline.ignored.clone(),
        quick: failing()
            .filter(is_quick)
            .map(|test| test.id().into())
            .collect(),
        is_cheap: baseline.ran.len() == baseline.classes.len()
            && baseline
                .passing
                .iter()
                .map(|test| test.result.micros)
                .sum::<u64>()
                < CHEAP_MICROS,
        passing: (baseline.ran.iter())
            .map(|class| ((class.suite, class.name.clone()), BTreeSet::new()))
            .collect(),
    };
    for test in &baseline.passing {
        known
            .passing
            .entry(class_of(test))
            .or_default()
            .insert(test.id().into());
    }
    known
}

/// How long the classes take by the build's reports, or else in the baseline.
fn times(workspace: &Workspace<'_>, baseline: &Baseline) -> BTreeMap<InSuite, Duration> {
    let mut times = BTreeMap::<InSuite, Duration>::new();
    for test in &baseline.passing {
        *times.entry(class_of(test)).or_default() += Duration::from_micros(test.result.micros);
    }
    for class in &baseline.classes {
        if let Some(time) = class.last_time(workspace) {
            times.insert((class.suite, class.name.clone()), time);
        }
    }
    times
}
