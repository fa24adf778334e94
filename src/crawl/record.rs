//! The result of one commit: a line of `results.jsonl`. Fields are only ever added.

use super::history::Commit;
use super::maker::Maker;
use crate::outcome::Diagnosis;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

pub const SCHEMA: u32 = 1;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    Repaired,
    NoPatch,
    NoRevealingTest,
    DoesNotBuild,
    TimedOut,
    OutOfMemory,
    /// Something else ended the job: Slurm, the kernel or a user.
    Killed,
    NoCodeChange,
    NoParent,
    Error,
}

impl Status {
    pub fn name(self) -> String {
        let json = serde_json::to_value(self).unwrap_or_default();
        json.as_str().unwrap_or_default().to_owned()
    }
}

/// How NetRep's patch compares with the real fix.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Comparison {
    Identical,
    PassesTestsOnly,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Record {
    pub schema: u32,
    pub commit: String,
    pub status: Status,
    pub comparison: Option<Comparison>,
    pub reason: String,
    pub parent: Option<String>,
    pub date: String,
    pub subject: String,
    pub changed_lines: usize,
    /// Whether the parent's code was compiled with the commit's tests.
    pub built: bool,
    pub revealing_tests: Vec<String>,
    pub weak: Option<String>,
    pub warnings: Vec<String>,
    /// Wall-clock seconds of `reveal`, `repair` and `total`, and the `cpu` seconds of the job.
    pub seconds: BTreeMap<String, f64>,
    pub peak_memory_mb: u64,
}

/// A record as it is stored. [`Record`] is public and can gain no field, so new ones go here.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Row {
    #[serde(flatten)]
    pub record: Record,
    /// That of the patch, if the commit was repaired.
    pub confidence: Option<f64>,
    pub diagnosis: Option<Diagnosis>,
    #[serde(flatten)]
    pub maker: Maker,
}

impl Row {
    pub fn of(commit: &Commit) -> Self {
        Self {
            record: Record::of(commit),
            confidence: None,
            diagnosis: None,
            maker: Maker::running().clone(),
        }
    }

    #[must_use]
    pub fn ended(self, ending: Ending) -> Self {
        Self {
            confidence: (self.confidence).filter(|_| ending.status == Status::Repaired),
            record: self.record.ended(ending),
            ..self
        }
    }
}

/// How a job ended.
pub struct Ending {
    pub status: Status,
    pub reason: String,
}

impl Ending {
    pub fn new(status: Status, reason: impl Into<String>) -> Self {
        let reason = reason.into();
        Self { status, reason }
    }
}

impl Record {
    /// The record of a job that has not got anywhere yet.
    pub fn of(commit: &Commit) -> Self {
        Self {
            schema: SCHEMA,
            commit: commit.id.clone(),
            status: Status::Killed,
            comparison: None,
            reason: String::new(),
            parent: commit.parent.clone(),
            date: commit.date.clone(),
            subject: commit.subject().to_owned(),
            changed_lines: 0,
            built: false,
            revealing_tests: Vec::new(),
            weak: None,
            warnings: Vec::new(),
            seconds: BTreeMap::new(),
            peak_memory_mb: 0,
        }
    }

    #[must_use]
    pub fn ended(self, Ending { status, reason }: Ending) -> Self {
        Self {
            status,
            reason,
            comparison: self.comparison.filter(|_| status == Status::Repaired),
            ..self
        }
    }

    pub fn seconds(&self, part: &str) -> f64 {
        self.seconds.get(part).copied().unwrap_or(0.0)
    }

    pub fn set_seconds(&mut self, part: &str, seconds: f64) {
        let rounded = (seconds * 100.0).round() / 100.0;
        self.seconds.insert(part.into(), rounded);
    }

    /// The status, with the comparison if there is one.
    pub fn verdict(&self) -> String {
        match self.comparison {
            Some(Comparison::Identical) => "repaired, identical".into(),
            Some(Comparison::PassesTestsOnly) => "repaired, passes the tests only".into(),
            None => self.status.name(),
        }
    }
}
