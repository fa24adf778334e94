//! The warm workers of one repair, and how work is spread over them.

use super::Workspace;
use crate::error::{Error, Result};
use crate::jvm::{Purpose, Runner};
use std::collections::btree_map::{BTreeMap, Entry};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::thread;
use std::time::{Duration, Instant};

/// A further worker is started only for work that one has not finished by then.
const ALONE: Duration = Duration::from_millis(120);
const POLL: Duration = Duration::from_millis(4);

/// One job's workers, a suite each, started when they are first needed.
pub struct Slot<'a> {
    workspace: &'a Workspace<'a>,
    runners: BTreeMap<usize, Runner>,
    deadline: Option<Instant>,
    past_runs: u64,
    /// How many test classes each suite's worker has run with coverage.
    classes: BTreeMap<usize, u32>,
}

impl<'a> Slot<'a> {
    pub fn new(workspace: &'a Workspace<'a>) -> Self {
        Self {
            workspace,
            runners: BTreeMap::new(),
            deadline: None,
            past_runs: 0,
            classes: BTreeMap::new(),
        }
    }

    /// Moves the workers into a new slot, which can be put back in place of this one.
    pub fn lend(&mut self) -> Self {
        let stand_in = Self {
            deadline: self.deadline,
            ..Self::new(self.workspace)
        };
        std::mem::replace(self, stand_in)
    }

    /// Whether a job would find a worker ready. If there is none, one is started for the suite.
    fn is_ready(&mut self, suite: usize) -> bool {
        if self.runners.is_empty() {
            // The job that needs the worker reports why it cannot start.
            let runner = Runner::ahead(
                self.workspace.instrumented(suite).into(),
                Purpose::Instrumented,
            );
            self.runners
                .extend(runner.ok().map(|runner| (suite, runner)));
        }
        !self.runners.values_mut().any(Runner::is_warming_up)
    }

    pub fn runner(&mut self, suite: usize) -> Result<&mut Runner> {
        let runner = match self.runners.entry(suite) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => entry.insert(
                self.workspace
                    .launcher
                    .runner(self.workspace.instrumented(suite).into())?,
            ),
        };
        runner.deadline = self.deadline;
        Ok(runner)
    }

    /// Before a class runs with coverage: replaces the worker where the build starts a new JVM.
    pub fn begin_class(&mut self, suite: usize) -> Result<()> {
        let most = self.workspace.module_of(suite).fork_every;
        if most.is_some_and(|most| self.classes.get(&suite).is_some_and(|ran| *ran >= most)) {
            self.retire(suite);
            self.runner(suite)?.load(&[], true)?;
        }
        *self.classes.entry(suite).or_default() += 1;
        Ok(())
    }

    /// Fails after a signal, and once the time is up.
    pub fn check_time(&self) -> Result<()> {
        let is_late = self
            .deadline
            .is_some_and(|deadline| Instant::now() > deadline);
        if crate::platform::signals::interrupted() {
            Err(Error::interrupted())
        } else if is_late {
            Err(Error::out_of_time())
        } else {
            Ok(())
        }
    }

    /// Ends a suite's worker, with whatever threads and ports its tests have left.
    fn retire(&mut self, suite: usize) {
        self.classes.remove(&suite);
        self.past_runs += self.runners.remove(&suite).map_or(0, |runner| runner.runs);
    }
}

pub struct Pool<'a> {
    slots: Vec<Slot<'a>>,
}

impl<'a> Pool<'a> {
    pub fn new(workspace: &'a Workspace<'a>) -> Self {
        let slot = |_| Slot::new(workspace);
        Self {
            slots: (0..workspace.options.jobs.max(1)).map(slot).collect(),
        }
    }

    pub fn first(&mut self) -> &mut Slot<'a> {
        &mut self.slots[0]
    }

    pub fn set_deadline(&mut self, deadline: Option<Instant>) {
        for slot in &mut self.slots {
            slot.deadline = deadline;
        }
    }

    pub fn runs(&self) -> u64 {
        let runs = |slot: &Slot<'_>| {
            slot.past_runs + slot.runners.values().map(|runner| runner.runs).sum::<u64>()
        };
        self.slots.iter().map(runs).sum()
    }

    /// Ends every worker. They start again when they are needed.
    pub fn retire_all(&mut self) {
        for slot in &mut self.slots {
            while let Some(suite) = slot.runners.keys().next().copied() {
                slot.retire(suite);
            }
        }
    }

    /// Does the jobs, and returns the results in their order. After an error the rest are not begun.
    pub fn map<J: Sync, T: Send>(
        &mut self,
        jobs: &[J],
        work: impl Fn(&mut Slot<'a>, &J) -> Result<T> + Sync,
    ) -> Vec<Result<T>> {
        let (next, failed) = (AtomicUsize::new(0), AtomicBool::new(false));
        let take_jobs = |slot: &mut Slot<'a>| {
            let mut results = Vec::new();
            while !failed.load(Ordering::Relaxed) {
                let index = next.fetch_add(1, Ordering::Relaxed);
                let Some(job) = jobs.get(index) else { break };
                slot.workspace.progress.step(index, jobs.len());
                let result = work(slot, job);
                failed.fetch_or(result.is_err(), Ordering::Relaxed);
                results.push((index, result));
            }
            results
        };
        let (start, suite) = (Instant::now(), self.slots[0].runners.keys().next().copied());
        // A worker that is still starting would hold up a job that a warm one could do at once.
        let join_in = |slot: &mut Slot<'a>| {
            while let Some(suite) = suite
                && next.load(Ordering::Relaxed) < jobs.len()
                && !failed.load(Ordering::Relaxed)
                && (slot.runners.is_empty() && start.elapsed() < ALONE || !slot.is_ready(suite))
            {
                thread::sleep(POLL);
            }
            take_jobs(slot)
        };
        let width = jobs.len().clamp(1, self.slots.len());
        let (first, others) = self.slots[..width].split_at_mut(1);
        let mut results = thread::scope(|scope| {
            let threads: Vec<_> = others
                .iter_mut()
                .map(|slot| scope.spawn(|| join_in(slot)))
                .collect();
            let mut results = take_jobs(&mut first[0]);
            for thread in threads {
                results.extend(
                    thread
                        .join()
                        .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
                );
            }
            results
        });
        results.sort_by_key(|(index, _)| *index);
        results.into_iter().map(|(_, result)| result).collect()
    }
}
