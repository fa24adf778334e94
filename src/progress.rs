//! How a running repair tells its caller what it is doing.

use crate::outcome::{FailingTest, Suspect};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Phase {
    Compile,
    Baseline,
    Localize,
    Search,
    Validate,
}

impl Phase {
    /// The key of this phase in the report's `stats.seconds`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Compile => "compile",
            Self::Baseline => "baseline",
            Self::Localize => "localize",
            Self::Search => "search",
            Self::Validate => "validate",
        }
    }
}

pub trait Progress: Sync {
    /// A phase begins. Any but the first may come again.
    fn phase(&self, _phase: Phase) {}
    /// `done` of `total` steps of the current phase are finished.
    fn step(&self, _done: usize, _total: usize) {}
    /// Something that every user wants to know, such as how many tests fail.
    fn note(&self, _text: &str) {}
    /// Something for `--verbose`.
    fn detail(&self, _text: &str) {}
    /// Something that is told even to those who want no progress.
    fn warning(&self, _text: &str) {}
    /// The tests that the run sets out to repair. A later call may know of more.
    fn failing(&self, _tests: &[FailingTest]) {}
    /// The suspects, best first, before a search begins.
    fn suspects(&self, _suspects: &[Suspect]) {}
    /// A patch passes the failing tests that run it. If its validation is quick, the answer is only a moment away.
    fn provisional(&self, _diff: &str, _is_quick: bool) {}
    /// The last provisional patch is confirmed, or else refuted or outranked.
    fn validated(&self, _is_sound: bool) {}
    /// The work is over, and its result is about to be printed.
    fn finish(&self) {}
}

pub struct Silent;

impl Progress for Silent {}
