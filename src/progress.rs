//! How a running repair tells its caller what it is doing.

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
    /// A phase begins. Search and validation may alternate.
    fn phase(&self, _phase: Phase) {}
    /// `done` of `total` steps of the current phase are finished.
    fn step(&self, _done: usize, _total: usize) {}
    /// Something that every user wants to know, such as how many tests fail.
    fn note(&self, _text: &str) {}
    /// Something for `--verbose`.
    fn detail(&self, _text: &str) {}
}

pub struct Silent;

impl Progress for Silent {}
