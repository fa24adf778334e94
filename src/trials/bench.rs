//! What every kind of trial needs: the tests that matter to a site, and runs of them in a warm worker.

use super::budget::{Budget, is_endless};
use super::sketched::Sketched;
use super::turns::Turns;
use crate::baseline::{Baseline, Test};
use crate::error::Result;
use crate::jvm::protocol::{Decision, Ending, Trial};
use crate::suspects::Site;
use crate::synthesize::{Change, Lowering, Terms};
use crate::term::program::Program;
use crate::workspace::{Slot, Variant, Workspace};
use rustc_hash::FxHashMap;
use std::path::PathBuf;
use std::time::{Duration, Instant};

/// The number of the unchanged code among the candidates of a trial.
pub(super) const ORIGINAL: u32 = u32::MAX;
const SLOW: Duration = Duration::from_secs(1);

pub struct Trials<'a> {
    pub workspace: &'a Workspace<'a>,
    pub baseline: &'a Baseline,
    pub sites: &'a [Site],
    pub variant: &'a Variant,
    /// The sketches, in front of the variant's classes.
    pub overlay: &'a [PathBuf],
    pub turns: &'a Turns,
}

/// Some candidates of one form of a file, lowered together.
pub(super) struct Lowered<'a> {
    pub lowering: Lowering<'a>,
    pub terms: Vec<(u32, Terms)>,
    pub fresh: bool,
    /// The classes that have their holes.
    pub overlay: Vec<PathBuf>,
}

impl Trials<'_> {
    /// The failing test that decides candidates at these sites most cheaply.
    pub fn focus(&self, sites: &[usize]) -> Option<usize> {
        let reaching = sites
            .iter()
            .flat_map(|site| &self.sites[*site].failing)
            .copied();
        reaching.min_by_key(|test| {
            (
                is_endless(&self.baseline.failing[*test]),
                self.baseline.failing[*test].result.steps,
                *test,
            )
        })
    }

    /// The passing tests that run any of the sites, quickest first.
    pub(super) fn passing(&self, sites: &[usize]) -> Vec<&Test> {
        let reaches = |test: &Test, site: &Site| {
            test.reaches(site.file, &site.lines)
                || self.is_initializer(site)
                    && test.lines.keys().any(|(file, _)| *file == site.file)
        };
        let tests = (self.baseline.passing.iter())
            .filter(|test| sites.iter().any(|site| reaches(test, &self.sites[*site])))
            .collect();
        let mut tests = self.baseline.quick_guards(tests);
        tests.sort_by_key(|test| test.result.micros / 20_000);
        tests
    }

    pub(super) fn is_initializer(&self, site: &Site) -> bool {
        site.lines.iter().any(|line| {
            self.baseline
                .initializer_lines
                .contains(&(site.file, *line))
        })
    }

    /// Whether a test gets to the site only in newly loaded classes.
    fn runs_once(&self, site: &Site) -> bool {
        let is_once = |line: &u32| self.baseline.once_lines.contains(&(site.file, *line));
        self.is_initializer(site) || site.lines.iter().any(is_once)
    }

    pub(super) fn lower<'s, 'c>(
        &self,
        sketched: &'s Sketched<'s>,
        candidates: impl Iterator<Item = &'c [Change]>,
    ) -> Lowered<'s> {
        let mut candidates = candidates.peekable();
        let further = (candidates.peek()).and_then(|changes| {
            sketched.form(self.workspace, self.variant, sketched.form_index(changes)?)
        });
        let front = further.and_then(|form| form.classes.as_ref());
        let overlay = front.into_iter().chain(self.overlay).cloned().collect();
        let sketch = &further.unwrap_or(&sketched.first).sketch;
        let mut lowering = Lowering::new(&sketched.file, sketch);
        let (mut terms, mut fresh) = (vec![(ORIGINAL, Terms::new())], false);
        let reloads = (self.baseline.failing.iter())
            .all(|test| !self.workspace.manners.of(test.class.suite).in_place);
        let mut checked: FxHashMap<_, bool> = FxHashMap::default();
        for (number, changes) in (0..).zip(candidates) {
            let in_initializer = || {
                sketched
                    .sites_of(changes)
                    .iter()
                    .any(|site| self.runs_once(&self.sites[*site]))
            };
            let runs_once = *checked
                .entry(changes.iter().flat_map(Change::nodes).collect::<Vec<_>>())
                .or_insert_with(in_initializer);
            if !runs_once || reloads {
                fresh |= runs_once;
                terms.extend(lowering.terms(changes).map(|own| (number, own)));
            }
        }
        lowering.complete(&mut terms);
        Lowered {
            lowering,
            terms,
            fresh,
            overlay,
        }
    }

    pub(super) fn decide(
        &self,
        slot: &mut Slot<'_>,
        lowered: &Lowered<'_>,
        test: &Test,
        trust: u64,
        wanted: impl Fn(u32) -> bool,
    ) -> Result<Vec<Decision>> {
        let candidates = lowered
            .terms
            .iter()
            .filter(|(number, _)| wanted(*number))
            .cloned()
            .collect();
        self.run(
            slot,
            &lowered.overlay,
            test,
            &self.trial(
                lowered.lowering.program.clone(),
                candidates,
                test,
                trust,
                lowered.fresh,
            ),
        )
    }

    pub(super) fn trial(
        &self,
        program: Program,
        candidates: Vec<(u32, Terms)>,
        test: &Test,
        trust: u64,
        fresh: bool,
    ) -> Trial {
        let Budget { steps, millis } =
            Budget::of(self.baseline, test, trust, !program.ops.is_empty());
        Trial {
            program,
            candidates,
            test: test.id().into(),
            steps,
            millis,
            fresh,
            observe: true,
        }
    }

    pub(super) fn run(
        &self,
        slot: &mut Slot<'_>,
        overlay: &[PathBuf],
        test: &Test,
        trial: &Trial,
    ) -> Result<Vec<Decision>> {
        let start = Instant::now();
        let runner = slot.runner(test.class.suite)?;
        runner.ensure_loaded(overlay)?;
        let decisions = self.turns.decide(self.workspace, runner, trial)?;
        if start.elapsed() > SLOW {
            let count = |ending| {
                decisions
                    .iter()
                    .filter(|decision| decision.ending == ending)
                    .count()
            };
            let [starved, blocked, crashed] =
                [Ending::Starved, Ending::Blocked, Ending::Crashed].map(count);
            self.workspace.progress.detail(&format!(
                "{} took {:.1?} for {} candidates in {} runs: {starved} out of steps, {blocked} blocked, {crashed} crashed",
                test.name(), start.elapsed(), trial.candidates.len(), decisions.len()
            ));
        }
        Ok(decisions)
    }
}
