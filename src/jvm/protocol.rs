//! What controller and worker say to each other, one JSON value a line.

use crate::localize::{Findings, Job};
use crate::term::program::{OpId, Program};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use serde_json::value::RawValue;
use std::path::PathBuf;

pub use crate::term::test_id::test_name;

/// The argument that makes the binary a worker. If it is to run in a private view, the file of its
/// plan follows, and then the files and folders that are this worker's own to write.
pub const ARGUMENT: &str = "--internal-worker";

/// The [`Event::Err`] of a worker that has done nothing, because it cannot undo what tests have
/// written or may not load classes again.
pub(crate) const SPENT: &str = "this worker is spent";

/// In a worker's message of a failed test, it comes before each path that could not be written.
pub(crate) const REFUSED_PATH: &str = "\0refused\0";

/// The `op` of a [`Request::Java`] that the worker answers itself, with a [`Census`] of its `trial`.
pub(crate) const CENSUS: &str = "census";

/// For each count of test lines at which a run visited a hole, in order: whether a second candidate
/// would have done something else on one of those visits.
pub(crate) type Census = Vec<(u64, bool)>;

/// The `op` of a [`Request::Java`] that the worker answers itself, with the [`Readings`] of its `trial`.
pub(crate) const READINGS: &str = "readings";

/// For each hole that a run visited, the values that its term read on the last visit.
pub(crate) type Readings = Vec<(u32, Vec<(OpId, String)>)>;

/// What the last `-Xss` among a JVM's options asks for, unless that is the default.
pub(crate) fn stack_bytes(options: &[String]) -> Option<usize> {
    last_size(options, "-Xss")
}

/// The heap's limit that the options set.
pub(crate) fn heap_bytes(options: &[String]) -> Option<usize> {
    last_size(options, "-Xmx")
}

fn last_size(options: &[String], flag: &str) -> Option<usize> {
    let size = (options.iter().rev()).find_map(|option| option.strip_prefix(flag))?;
    let digits = size.trim_end_matches(char::is_alphabetic);
    let units = ["", "k", "m", "g"];
    let unit = (units.iter()).position(|unit| unit.eq_ignore_ascii_case(&size[digits.len()..]))?;
    let bytes = digits.parse::<usize>().ok()?.checked_mul(1 << (10 * unit));
    bytes.filter(|bytes| *bytes > 0)
}

/// The first line that a worker reads.
#[derive(Debug, Serialize, Deserialize)]
pub struct Boot {
    pub libjvm: PathBuf,
    pub options: Vec<String>,
}

#[derive(Debug, Serialize, Deserialize)]
pub enum Request {
    /// Passed on to `dev.netrep.agent.Agent.call`.
    Java(Value),
    Trial(Trial),
    Solve(Box<Job>),
    /// Loads Z3 ahead of its use.
    LoadSolver,
}

/// Any number of events, then `Ok` or `Err`, answer a request.
#[derive(Debug, Serialize, Deserialize)]
pub enum Event {
    Started(String),
    Finished(TestResult),
    /// A run begins that follows this candidate, which is to blame if the worker dies.
    Following(u32),
    Decided(Decision),
    /// What the solver has found so far, which stands if the worker dies.
    Found(Findings),
    Ok(Box<RawValue>),
    Err(String),
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum TestVerdict {
    Passed,
    #[default]
    Failed,
    /// It used up its steps or its time.
    Runaway,
    Skipped,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct TestResult {
    /// The name that users see, a tab, and what finds the test again.
    pub id: String,
    pub verdict: TestVerdict,
    pub message: String,
    /// The class of the failure's root cause.
    pub exception: String,
    /// Where the root cause was thrown, innermost first, as source paths and lines.
    pub frames: Vec<(String, u32)>,
    pub micros: u64,
    /// Calls and loop rounds in the project's code.
    pub steps: u64,
    /// How many lines of test code ran, which tells how far a failing test got.
    pub test_lines: u64,
    /// The probe clock when the test method began, after its set-up.
    pub body_start: u64,
    pub coverage: Vec<MethodCoverage>,
}

impl TestResult {
    /// The clock ended it, and not its count of steps.
    pub(crate) fn has_hung(&self) -> bool {
        self.verdict == TestVerdict::Runaway && self.steps == 0
    }

    pub(crate) fn has_overflowed(&self) -> bool {
        self.exception.ends_with("StackOverflowError")
    }

    /// Only the first use of a class gets the error of its initializer.
    pub(crate) fn may_follow_failed_initializer(&self) -> bool {
        self.message.starts_with("java.lang.NoClassDefFoundError")
    }

    pub fn name(&self) -> &str {
        test_name(&self.id)
    }

    pub fn failed(&self) -> bool {
        matches!(self.verdict, TestVerdict::Failed | TestVerdict::Runaway)
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct MethodCoverage {
    /// The source file's path below its root.
    pub file: String,
    pub class: String,
    pub name: String,
    pub descriptor: String,
    /// Line, probe clock of its last run, and whether it has run in a static initializer.
    pub hits: Vec<(u32, u64, bool)>,
}

/// Decides one test for many candidates, in as few runs as their behaviour allows.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Trial {
    pub program: Program,
    /// For each candidate its number, and the term that it puts into each of its holes.
    pub candidates: Vec<(u32, Vec<(u32, OpId)>)>,
    pub test: String,
    pub steps: u64,
    /// How long a run may block.
    pub millis: u64,
    /// Initialize the classes anew for each run, because a hole is reached from a static initializer.
    pub fresh: bool,
    /// Also report whether the test writes to files or sockets, and where candidates part ways.
    pub observe: bool,
}

/// In the order of the agent's `Session.Ending`, and then what only the controller can see.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Ending {
    Passed,
    Failed,
    Starved,
    Blocked,
    PortTaken,
    Crashed,
}

/// One run of the test, and the candidates that behaved alike throughout it.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Decision {
    pub candidates: Vec<u32>,
    pub ending: Ending,
    pub test_lines: u64,
    pub wrote: bool,
    pub parting: Option<Parting>,
}

/// The first visit of a run on which two candidates differed.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Parting {
    pub hole: u32,
    /// The values of the terms that either of them read.
    pub values: Vec<(OpId, String)>,
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_last_stack_size_counts() {
        let size = |options: &str| {
            super::stack_bytes(&Vec::from_iter(options.split(' ').map(String::from)))
        };
        assert_eq!(size("-Xss1g -ea -Xss256M"), Some(256 << 20));
        assert_eq!(size("-Xss512k"), Some(512 << 10));
        assert_eq!(size("-Xss300000"), Some(300_000));
        assert_eq!(["-ea", "-Xss0", "-Xss1x", "-Xss"].map(size), [None; 4]);
    }
}
