//! What the failing tests and the solver tell about a statement.

use super::mismatch::Mismatch;
use crate::localize::SolvedConstant;
use crate::source::outline::NodeId;

/// What the tests and the solver have told about a statement.
#[derive(Debug, Clone, Default)]
pub struct Hints {
    /// The statements of this file on a failure's stack trace, each with the exception's class.
    pub throwing: Vec<(NodeId, String)>,
    pub solved: Vec<SolvedConstant>,
    /// The literals in the failing tests.
    pub test_numbers: Vec<i64>,
    pub test_strings: Vec<String>,
}

/// The hints, and what the failures themselves say.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Clues {
    pub hints: Hints,
    pub mismatches: Vec<Mismatch>,
    /// The qualified names of the exceptions that a failing test waits for in vain.
    pub awaited: Vec<String>,
    /// The strings on the lines of the tests where they fail.
    pub inputs: Vec<String>,
}

impl From<Hints> for Clues {
    fn from(hints: Hints) -> Self {
        Self {
            hints,
            ..Self::default()
        }
    }
}
