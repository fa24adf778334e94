//! Serves holes while a test runs: follows one candidate, and sets aside those that differ from it.
//!
//! A run ends with the candidates that never differed, and decides them all. Each group that was
//! set aside gets a run of its own, in which it may split further.

use super::evaluate::{Linker, Stop, Visit};
use super::java::{Java, Value};
use super::pristine;
use super::replies::emit;
use crate::jvm::protocol::{Census, Decision, Ending, Event, Parting, Readings, Trial};
use crate::platform::procfs::{threads_of, write_calls};
use crate::term::program::OpId;
use jni::sys::{JNIEnv, jclass, jint, jobject};
use std::collections::{BTreeMap, BTreeSet};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Tests that leave threads behind wear a worker out. Past this many it hands the rest back.
const MOST_THREADS: usize = 400;

/// To show the values of each visit is slow, so a hole with more visits gives no readings.
const MOST_READ: usize = 10_000;

/// Indexes into the trial's candidates, ascending. The first is the one that a run follows.
type Group = Vec<usize>;

struct Run {
    trial: Arc<Trial>,
    linker: Arc<Linker>,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    live: Group,
    set_aside: Vec<Group>,
    parting: Option<Parting>,
    /// If there is one, the trial's second candidate is only compared with the first.
    census: Option<Census>,
    /// If they are wanted: by hole, the number of visits and the values of the last.
    readings: Option<BTreeMap<u32, Reading>>,
}

#[derive(Default)]
struct Reading {
    visits: usize,
    values: Vec<(OpId, String)>,
}

static CURRENT: Mutex<Option<Arc<Run>>> = Mutex::new(None);

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Reports a [`Decision`] for each run. Returns false if the worker is worn out and should be replaced.
pub fn decide(java: Java, trial: Trial) -> Result<bool, String> {
    let known = java.known();
    let trial = Arc::new(trial);
    let test = java
        .string(&trial.test)
        .map_err(|_| "the JVM is out of memory")?;
    let mut waiting: Vec<Group> = vec![(0..trial.candidates.len()).collect()];
    let mut linker = Arc::new(Linker::new(&trial.program));
    let mut generation = None;
    let mut is_fit = true;
    let mut runs = 0;
    set_open(java, &trial, true);
    while is_fit && let Some(live) = waiting.pop() {
        if pristine::before_run(java).is_err() {
            is_fit = false;
            break;
        }
        if trial.fresh {
            let _ = java.call(&known.refresh, &[]);
        }
        let current = java.call(&known.generation, &[]).ok();
        if generation
            .replace(current)
            .is_some_and(|before| before != current)
        {
            release(
                java,
                std::mem::replace(&mut linker, Arc::new(Linker::new(&trial.program))),
            );
        }
        emit(&Event::Following(trial.candidates[live[0]].0));
        let run = Run {
            trial: Arc::clone(&trial),
            linker: Arc::clone(&linker),
            state: Mutex::new(State {
                live,
                ..State::default()
            }),
        };
        let decision = run_once(java, &Arc::new(run), test, &mut waiting);
        emit(&Event::Decided(decision));
        is_fit = runs % 16 != 0 || threads_of(std::process::id()) <= MOST_THREADS;
        runs += 1;
    }
    set_open(java, &trial, false);
    if trial.fresh {
        let _ = java.call(&known.end_refreshing, &[]);
    }
    release(java, linker);
    Ok(is_fit)
}

/// Makes one run, which follows the first of the trial's two candidates and sets nothing aside.
pub fn census(java: Java, trial: Trial) -> Result<Census, String> {
    if trial.candidates.len() != 2 {
        return Err("a census compares two candidates".into());
    }
    let state = State {
        census: Some(Census::new()),
        ..State::default()
    };
    Ok(watch(java, trial, state)?.census.unwrap_or_default())
}

/// Makes one run with the trial's only candidate, and tells what that read.
pub fn readings(java: Java, trial: Trial) -> Result<Readings, String> {
    if trial.candidates.len() != 1 {
        return Err("readings are those of one candidate".into());
    }
    let state = State {
        readings: Some(BTreeMap::new()),
        ..State::default()
    };
    let readings = watch(java, trial, state)?.readings.into_iter().flatten();
    Ok(readings.map(|(hole, last)| (hole, last.values)).collect())
}

/// Follows the first candidate through one run, and returns the state after it.
fn watch(java: Java, trial: Trial, state: State) -> Result<State, String> {
    let test = (java.string(&trial.test)).map_err(|_| "the JVM is out of memory")?;
    pristine::before_run(java)?;
    let (linker, trial) = (Arc::new(Linker::new(&trial.program)), Arc::new(trial));
    let switch = |open: bool| {
        set_open(java, &trial, open);
        if trial.fresh {
            let _ = java.call(&java.known().renew, &[]);
        }
    };
    let run = Arc::new(Run {
        trial: Arc::clone(&trial),
        linker: Arc::clone(&linker),
        state: Mutex::new(State {
            live: vec![0],
            ..state
        }),
    });
    switch(true);
    run_once(java, &run, test, &mut Vec::new());
    switch(false);
    let state = std::mem::take(&mut *lock(&run.state));
    drop(run);
    release(java, linker);
    Ok(state)
}

fn set_open(java: Java, trial: &Trial, open: bool) {
    let holes: BTreeSet<u32> = (trial.candidates.iter())
        .flat_map(|(_, terms)| terms.iter().map(|(hole, _)| *hole))
        .collect();
    for hole in holes {
        let arguments = [Value::Bits(hole.into()), Value::Bits(open.into())];
        let _ = java.call(&java.known().open, &arguments);
    }
}

fn test_lines(java: Java) -> u64 {
    (java.call(&java.known().test_lines, &[])).map_or(0, |lines| lines.bits().cast_unsigned())
}

/// A thread that a test left behind may still use the linker, which is then leaked.
fn release(java: Java, linker: Arc<Linker>) {
    if let Ok(linker) = Arc::try_unwrap(linker) {
        linker.release(java);
    }
}

fn run_once(java: Java, run: &Arc<Run>, test: Value, waiting: &mut Vec<Group>) -> Decision {
    const ENDINGS: [Ending; 5] = [
        Ending::Passed,
        Ending::Failed,
        Ending::Starved,
        Ending::Blocked,
        Ending::PortTaken,
    ];
    let (trial, known) = (&run.trial, java.known());
    let writes = || trial.observe.then(write_calls);
    *lock(&CURRENT) = Some(Arc::clone(run));
    let before = writes();
    let limits = [trial.steps, trial.millis].map(|limit| Value::Bits(limit.cast_signed()));
    let ending = java.in_frame(|| java.call(&known.run, &[test, limits[0], limits[1]]).ok());
    let wrote = writes() != before;
    *lock(&CURRENT) = None;
    let mut state = lock(&run.state);
    waiting.extend(state.set_aside.drain(..).rev());
    Decision {
        candidates: std::mem::take(&mut state.live)
            .iter()
            .map(|index| trial.candidates[*index].0)
            .collect(),
        ending: ending.map_or(Ending::Failed, |ordinal| ENDINGS[ordinal.bits() as usize]),
        test_lines: test_lines(java),
        wrote,
        parting: state.parting.take(),
    }
}

/// The native method `Hole.serve`.
pub extern "system" fn serve(
    env: *mut JNIEnv,
    _: jclass,
    hole: jint,
    variables: jobject,
    answer: jobject,
) -> jint {
    // SAFETY: the JVM passes the calling thread's environment.
    let java = unsafe { Java::new(env) };
    let Some(run) = lock(&CURRENT).clone() else {
        return 0;
    };
    let visit = || run.visit(java, hole.cast_unsigned(), Value::Object(variables));
    match catch_unwind(AssertUnwindSafe(visit)).unwrap_or(Stop::Fault("java/lang/InternalError")) {
        Stop::Act(action, value) => {
            let field = match value {
                Value::Bits(_) => &java.known().answer_bits,
                Value::Object(_) => &java.known().answer_reference,
            };
            java.put(field, Value::Object(answer), value);
            return action;
        }
        Stop::Thrown(exception) => java.throw(exception),
        Stop::Fault(class) => java.throw(java.exception(class)),
        Stop::Effect(_) => {}
    }
    0
}

/// The count only grows while a test runs, so only the last entry can be its own.
fn entry_for(census: &mut Census, test_lines: u64) -> usize {
    if census.last().is_none_or(|(last, _)| *last != test_lines) {
        census.push((test_lines, false));
    }
    census.len() - 1
}

impl Run {
    fn visit(&self, java: Java, hole: u32, variables: Value) -> Stop {
        let mut visit = Visit::new(java, &self.trial.program, &self.linker, variables);
        let mut entry = None;
        loop {
            // An effect may reach a hole again, here or on another thread, so it runs unlocked.
            let mut state = lock(&self.state);
            let next = self.follow(java, hole, &mut visit, &mut state);
            if let Some(census) = &mut state.census {
                let entry = *entry.get_or_insert_with(|| entry_for(census, test_lines(java)));
                let differs = &mut census[entry].1;
                if !*differs {
                    let other = visit.next(self.term(1, hole));
                    *differs = !visit.alike(next, other);
                }
            }
            if let Some(readings) = &mut state.readings
                && !matches!(next, Stop::Effect(_))
            {
                let last = readings.entry(hole).or_default();
                last.visits += 1;
                last.values = if last.visits <= MOST_READ {
                    visit.inputs()
                } else {
                    Vec::new()
                };
            }
            drop(state);
            match next {
                Stop::Effect(wanted) => visit.perform(wanted),
                stop => return stop,
            }
        }
    }

    fn term(&self, candidate: usize, hole: u32) -> Option<OpId> {
        let mut terms = self.trial.candidates[candidate].1.iter();
        terms.find(|(at, _)| *at == hole).map(|(_, term)| *term)
    }

    /// Returns what the followed candidate does next, and keeps only those that do the same.
    fn follow(&self, java: Java, hole: u32, visit: &mut Visit<'_>, state: &mut State) -> Stop {
        let term = |candidate: usize| self.term(candidate, hole);
        java.reserve(256 + 16 * state.live.len());
        let followed = visit.next(state.live.first().and_then(|first| term(*first)));
        if state.live.len() < 2 {
            return followed;
        }
        let mut others: BTreeMap<u64, Group> = BTreeMap::new();
        state.live.retain(|candidate| {
            let next = visit.next(term(*candidate));
            let stays = visit.alike(followed, next);
            if !stays {
                others
                    .entry(visit.fingerprint(next))
                    .or_default()
                    .push(*candidate);
            }
            stays
        });
        if self.trial.observe && !others.is_empty() && state.parting.is_none() {
            state.parting = Some(Parting {
                hole,
                values: visit.inputs(),
            });
        }
        let mut groups: Vec<Group> = others.into_values().collect();
        groups.sort();
        state.set_aside.append(&mut groups);
        followed
    }
}
