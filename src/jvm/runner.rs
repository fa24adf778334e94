//! Runs the tests of one module in a worker, and replaces the worker whenever a test costs it.

use super::protocol::{
    CENSUS, Census, Decision, Ending, Event, READINGS, Readings, Request, SPENT, TestResult,
    TestVerdict, Trial,
};
use super::refusal;
use super::suite::Suite;
use super::trail::Trail;
use super::worker::{Lost, Worker};
use crate::error::Result;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// For what runs none of the project's tests, such as starting the JVM on a busy machine.
const PATIENCE: Duration = Duration::from_secs(120);
/// Calls and loop rounds that one instrumented test may take outside a search.
const STEPS: u64 = 30_000_000;

/// More threads than a JVM and a test framework have of their own.
const IDLE_THREADS: usize = 24;

/// What a worker is warmed up for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Plain,
    Instrumented,
    Solving,
}

#[derive(Debug, Default, Deserialize)]
pub struct Discovery {
    pub classes: Vec<String>,
    pub problems: Vec<String>,
}

/// Until [`Self::load`] is called, the classes come unchanged from the classpath.
pub struct Runner {
    suite: Arc<Suite>,
    worker: Option<Worker>,
    is_open: bool,
    loaded: Option<Value>,
    trail: Trail,
    pub deadline: Option<Instant>,
    /// How many tests it has run.
    pub runs: u64,
}

impl Runner {
    pub fn start(suite: Arc<Suite>) -> Result<Self> {
        let trail = Trail::create(&suite.launch.scratch)?;
        let worker = Some(Worker::start_with(&suite.launch, Some(trail.path()))?);
        Ok(Self {
            trail,
            suite,
            worker,
            is_open: false,
            loaded: None,
            deadline: None,
            runs: 0,
        })
    }

    /// Starts a worker that warms up while the caller goes on.
    pub fn ahead(suite: Arc<Suite>, purpose: Purpose) -> Result<Self> {
        let mut runner = Self::start(suite)?;
        if let Some(worker) = &mut runner.worker {
            worker.tell(&Request::Java(
                json!({"op": "warm-up", "instrumented": purpose != Purpose::Plain}),
            ));
            if purpose == Purpose::Solving {
                worker.tell(&Request::LoadSolver);
            }
        }
        Ok(runner)
    }

    pub fn is_warming_up(&mut self) -> bool {
        self.worker.as_mut().is_some_and(Worker::is_busy)
    }

    /// Notes that a request has put other classes in place of those that were loaded.
    pub fn forget_loaded(&mut self) {
        self.loaded = None;
    }

    pub fn suite(&self) -> &Suite {
        &self.suite
    }

    /// Loads the project anew, instrumented, with the classes of the overlay folders in front.
    pub fn load(&mut self, overlay: &[PathBuf], coverage: bool) -> Result<()> {
        self.loaded = None;
        let request = json!({"op": "load", "overlay": overlay, "coverage": coverage,
            "trail": self.trail.path()});
        self.ask::<()>(&Request::Java(request.clone()), PATIENCE, drop)??;
        self.loaded = Some(request);
        Ok(())
    }

    /// As [`Self::load`] for a search, unless just that is loaded.
    pub fn ensure_loaded(&mut self, overlay: &[PathBuf]) -> Result<()> {
        match &self.loaded {
            Some(loaded) if loaded["coverage"] == false && loaded["overlay"] == json!(overlay) => {
                Ok(())
            }
            _ => self.load(overlay, false),
        }
    }

    /// Replaces the worker if tests have left many threads running in it.
    pub fn shed_threads(&mut self) {
        self.worker
            .take_if(|worker| worker.threads() > IDLE_THREADS);
    }

    pub fn discover(&mut self, classes: &[String]) -> Result<Discovery> {
        let request = Request::Java(json!({"op": "discover", "classes": classes}));
        Ok(self.ask(&request, PATIENCE, drop)??)
    }

    /// Runs a class's tests. One that costs the worker fails, and the rest go on in a new one.
    pub fn run_class(&mut self, class: &str) -> Result<Vec<TestResult>> {
        let mut results: Vec<TestResult> = Vec::new();
        loop {
            let skip: Vec<&str> = results.iter().map(|result| result.id.as_str()).collect();
            let request = json!({"op": "run-class", "class": class, "skip": skip,
                "include": self.suite.include, "exclude": self.suite.exclude});
            let Some(mut lost) = self.run(request, &mut results)? else {
                return Ok(results);
            };
            // Lost between tests, or in one that cannot be skipped, such as a dynamic test.
            let is_stuck = lost.id.is_empty() || results.iter().any(|result| result.id == lost.id);
            if lost.id.is_empty() {
                lost.id = format!("{class}#(class)\t{class}");
            }
            results.push(lost);
            if is_stuck {
                return Ok(results);
            }
        }
    }

    /// Runs one test by itself.
    pub fn run_test(&mut self, id: &str) -> Result<TestResult> {
        let mut results = Vec::new();
        let lost = self.run(json!({"op": "run-test", "id": id}), &mut results)?;
        let worst = (results.iter().position(TestResult::failed)).or_else(|| {
            results
                .iter()
                .position(|result| result.verdict == TestVerdict::Passed)
        });
        let result = lost.or(worst.map(|index| results.swap_remove(index)));
        let skipped = || TestResult {
            verdict: TestVerdict::Skipped,
            ..TestResult::default()
        };
        Ok(TestResult {
            id: id.into(),
            ..result.unwrap_or_else(skipped)
        })
    }

    /// Runs one test, and tells the source paths and lines that ran between each two of its
    /// assertions. Empty if it did not fail.
    pub(crate) fn stretches(&mut self, id: &str) -> Result<Vec<Vec<(String, u32)>>> {
        let request = Request::Java(json!({"op": "stretches", "id": id, "steps": STEPS}));
        let mut has_failed = false;
        self.runs += 1;
        let reply = self.ask(&request, self.suite.test_timeout, |event| {
            has_failed |= matches!(event, Event::Finished(result) if result.failed());
        })?;
        match reply {
            Err(Lost::Stopped) => Err(Lost::Stopped.into()),
            reply => Ok(reply.ok().filter(|_| has_failed).unwrap_or_default()),
        }
    }

    /// Returns the failure of the test that was running if the worker was lost.
    fn run(
        &mut self,
        mut request: Value,
        results: &mut Vec<TestResult>,
    ) -> Result<Option<TestResult>> {
        request["steps"] = STEPS.into();
        let (mut running, before) = (String::new(), results.len());
        let reply =
            self.ask::<()>(
                &Request::Java(request),
                self.suite.test_timeout,
                |event| match event {
                    Event::Started(id) => running = id,
                    Event::Finished(mut result) => {
                        refusal::explain(&mut result);
                        running.clear();
                        results.push(result);
                    }
                    _ => {}
                },
            )?;
        self.runs += (results.len() - before) as u64;
        let (verdict, message) = match reply {
            Ok(()) => return Ok(None),
            Err(Lost::Stopped) => return Err(Lost::Stopped.into()),
            Err(Lost::Silent) => {
                let seconds = self.suite.test_timeout.as_secs();
                (
                    TestVerdict::Runaway,
                    format!("the test did not end within {seconds} s (--test-timeout)"),
                )
            }
            Err(Lost::Died(how)) => (
                TestVerdict::Failed,
                format!("the test ended the JVM with {how}"),
            ),
            Err(Lost::Failed(trace)) => (TestVerdict::Failed, trace),
        };
        let covering = (self.loaded.as_ref()).filter(|loaded| loaded["coverage"] == true);
        Ok(Some(TestResult {
            id: running,
            verdict,
            message,
            coverage: covering.map_or_else(Vec::new, |_| self.trail.coverage()),
            ..TestResult::default()
        }))
    }

    /// Decides every candidate of the trial. One that costs the worker counts as crashed.
    pub fn decide(&mut self, mut trial: Trial) -> Result<Vec<Decision>> {
        let mut decisions: Vec<Decision> = Vec::new();
        let patience = patience_for(&trial);
        while !trial.candidates.is_empty() {
            let (mut followed, before) = (trial.candidates[0].0, decisions.len());
            let request = Request::Trial(trial);
            let reply = self.ask::<bool>(&request, patience, |event| match event {
                Event::Following(candidate) => followed = candidate,
                Event::Decided(decision) => decisions.push(decision),
                _ => {}
            })?;
            match reply {
                Ok(true) => {}
                Ok(false) => self.worker = None,
                Err(Lost::Stopped) => return Err(Lost::Stopped.into()),
                Err(_) => decisions.push(Decision {
                    candidates: vec![followed],
                    ending: Ending::Crashed,
                    test_lines: 0,
                    wrote: false,
                    parting: None,
                }),
            }
            self.runs += (decisions.len() - before) as u64;
            let Request::Trial(sent) = request else { break };
            trial = sent;
            let decided: rustc_hash::FxHashSet<u32> = decisions[before..]
                .iter()
                .flat_map(|decision| decision.candidates.iter().copied())
                .collect();
            trial
                .candidates
                .retain(|(number, _)| !decided.contains(number));
        }
        Ok(decisions)
    }

    /// Runs the test once with the first of the trial's two candidates, and tells where the second
    /// would have differed. `None` if that cost the worker.
    pub fn census(&mut self, trial: &Trial) -> Result<Option<Census>> {
        self.watch(CENSUS, trial)
    }

    /// Runs the test once with the trial's only candidate, and tells what that read. `None` if that
    /// cost the worker.
    pub(crate) fn readings(&mut self, trial: &Trial) -> Result<Option<Readings>> {
        self.watch(READINGS, trial)
    }

    fn watch<T: DeserializeOwned>(&mut self, op: &str, trial: &Trial) -> Result<Option<T>> {
        let request = Request::Java(json!({"op": op, "trial": trial}));
        self.runs += 1;
        match self.ask(&request, patience_for(trial), drop)? {
            Err(Lost::Stopped) => Err(Lost::Stopped.into()),
            reply => Ok(reply.ok()),
        }
    }

    /// Sends any request. The outer error means that no worker could be brought up for it.
    pub fn ask<T: DeserializeOwned>(
        &mut self,
        request: &Request,
        patience: Duration,
        mut on_event: impl FnMut(Event),
    ) -> Result<std::result::Result<T, Lost>> {
        match self.ask_once(request, patience, &mut on_event)? {
            Err(Lost::Failed(why)) if why == SPENT => self.ask_once(request, patience, on_event),
            reply => Ok(reply),
        }
    }

    fn ask_once<T: DeserializeOwned>(
        &mut self,
        request: &Request,
        patience: Duration,
        on_event: impl FnMut(Event),
    ) -> Result<std::result::Result<T, Lost>> {
        let mut worker = match self.worker.take() {
            Some(worker) => worker,
            None => {
                self.is_open = false;
                Worker::start_with(&self.suite.launch, Some(self.trail.path()))?
            }
        };
        worker.deadline = self.deadline;
        if !self.is_open {
            let suite = &self.suite;
            let open = json!({"op": "open", "classes": suite.classes, "test_classes": suite.test_classes,
                "include_tags": suite.include_tags, "exclude_tags": suite.exclude_tags});
            for request in [open].into_iter().chain(self.loaded.clone()) {
                worker.request::<()>(&Request::Java(request), PATIENCE, drop)?;
            }
            self.is_open = true;
        }
        let reply = worker.request(request, patience, on_event);
        if reply.is_ok() {
            self.worker = Some(worker);
        }
        Ok(reply)
    }
}

fn patience_for(trial: &Trial) -> Duration {
    Duration::from_millis(trial.millis) + Duration::from_secs(20)
}
