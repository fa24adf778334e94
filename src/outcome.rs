//! The result of a repair. Its JSON form is the contract's, so fields are only ever added.

use crate::localize::Verdict;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

pub const SCHEMA: u32 = 1;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    Repaired,
    NoPatch,
    NothingToRepair,
    Localized,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outcome {
    pub schema: u32,
    pub status: Status,
    /// The tests that the run set out to repair.
    pub failing_tests: Vec<FailingTest>,
    /// The failing tests by where they fail.
    #[serde(default)]
    pub causes: Vec<Cause>,
    /// Tests that both passed and failed on unchanged code, and were left out.
    pub flaky_tests: Vec<String>,
    /// Alternatives, best first. Each is complete by itself.
    pub patches: Vec<Patch>,
    /// The best patch whose validation did not finish. It is never among `patches`.
    #[serde(default)]
    pub provisional: Option<Patch>,
    /// Why the cause seems to lie outside the main code.
    #[serde(default)]
    pub diagnosis: Option<Diagnosis>,
    /// The name of the change in the git history that guided the run.
    #[serde(default)]
    pub change: Option<String>,
    /// The verdict on a patch that the user gave.
    #[serde(default)]
    pub check: Option<Check>,
    /// Best first, refuted ones last.
    pub suspects: Vec<Suspect>,
    /// Absent when there was no search.
    pub search: Option<Search>,
    pub warnings: Vec<String>,
    pub stats: Stats,
}

impl Outcome {
    pub(crate) fn new(status: Status) -> Self {
        Self {
            schema: SCHEMA,
            status,
            failing_tests: Vec::new(),
            flaky_tests: Vec::new(),
            patches: Vec::new(),
            provisional: None,
            diagnosis: None,
            causes: Vec::new(),
            change: None,
            check: None,
            suspects: Vec::new(),
            search: None,
            warnings: Vec::new(),
            stats: Stats::default(),
        }
    }

    /// Notes that the run was stopped before it had searched anything.
    pub(crate) fn stop_early(&mut self, stopped: Stop) {
        self.status = Status::NoPatch;
        self.search = Some(Search {
            statements: 0,
            files: 0,
            stopped,
        });
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Diagnosis {
    /// A short name, such as `missing-file` or `time-zone`.
    pub kind: String,
    pub text: String,
}

impl Diagnosis {
    pub(crate) fn new(kind: &str, text: String) -> Self {
        Self {
            kind: kind.into(),
            text,
        }
    }
}

/// Failing tests that end in the same exception at the same line.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Cause {
    pub tests: Vec<String>,
    /// That of the first test, as are the other fields.
    pub message: String,
    /// The project's own lines on the stack trace as `file:line`, innermost first.
    pub frames: Vec<String>,
    pub expected: Option<String>,
    pub actual: Option<String>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Check {
    pub verdict: CheckVerdict,
    /// The test or the error that decides it.
    pub text: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum CheckVerdict {
    /// The targeted tests pass with the patch, and it breaks nothing.
    Sound,
    DoesNotCompile,
    StillFails,
    BreaksTest,
}

/// One reason to trust a patch, or to doubt it.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Evidence {
    /// A short name, such as `common-edit` or `switches-off`.
    pub kind: String,
    pub supports: bool,
    pub text: String,
}

impl Evidence {
    pub(crate) fn new(kind: &str, supports: bool, text: &str) -> Self {
        Self {
            kind: kind.into(),
            supports,
            text: text.into(),
        }
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct FailingTest {
    /// `pkg.Class#method`, followed by the invocation for parameterized and dynamic tests.
    pub name: String,
    /// The exception and its message.
    pub message: String,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Patch {
    pub rank: usize,
    /// A unified diff as text. For a file that is not UTF-8, only `diff_bytes` applies.
    pub diff: String,
    /// The diff in the encodings of its files, for `git apply` in the project's root.
    #[serde(skip)]
    pub diff_bytes: Vec<u8>,
    /// One sentence on what changes and which tests it fixes.
    pub summary: String,
    pub fixes: Vec<String>,
    pub still_failing: Vec<String>,
    /// Why the patch is not recommended although it passes, such as "it deletes behaviour".
    pub weak: Option<String>,
    /// From 0 to 1: the chance that the patch is right. A report of release 0.1 has none.
    #[serde(default)]
    pub confidence: Option<f64>,
    /// The weightiest first.
    #[serde(default)]
    pub evidence: Vec<Evidence>,
    /// An input on which this patch and the next one disagree.
    pub differs_from_next: Option<String>,
    pub files: Vec<FileChange>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct FileChange {
    /// Relative to the project's root, with forward slashes.
    pub file: String,
    pub replacements: Vec<Replacement>,
    /// The whole file as it was read.
    #[serde(skip)]
    pub before: Vec<u8>,
    /// The whole file with the patch.
    #[serde(skip)]
    pub after: Vec<u8>,
}

/// Lines and columns count from 1, columns in UTF-16 units; the end column is exclusive.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Replacement {
    pub line: u32,
    pub column: u32,
    pub end_line: u32,
    pub end_column: u32,
    pub text: String,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Suspect {
    pub file: String,
    pub line: u32,
    pub end_line: u32,
    pub verdict: Verdict,
    /// From 0 to 1.
    pub score: f64,
    pub explanation: String,
    /// The statement's text.
    pub code: String,
    /// Decoded lines of the file around the statement, for the best suspects.
    pub excerpt: Option<Excerpt>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Excerpt {
    pub first_line: u32,
    pub lines: Vec<String>,
}

/// What was searched, and why the search stopped.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Search {
    pub statements: usize,
    pub files: usize,
    pub stopped: Stop,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Stop {
    /// A patch was found, and everything that could outrank it was tried.
    Found,
    /// Every candidate within the bounds was tried.
    Exhausted,
    Timeout,
    Interrupted,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Stats {
    pub tests: usize,
    pub candidates: u64,
    pub test_runs: u64,
    pub solver_queries: u64,
    /// Wall-clock seconds of each phase, and `total`.
    pub seconds: BTreeMap<String, f64>,
}
