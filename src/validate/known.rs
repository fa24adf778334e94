//! What a validation is given, and what it answers.

use std::collections::{BTreeMap, BTreeSet};

/// A test class or a test's id, with its suite.
pub type InSuite = (usize, String);

pub enum Verdict {
    /// The ids of the targets that now pass. No test that passed before fails.
    Sound(BTreeSet<String>),
    /// A test that the patch was meant to repair still fails.
    Unfixed(String),
    Breaks {
        class: InSuite,
        test: String,
    },
}

/// What the tests do without a patch, as far as they have run.
#[derive(Default)]
pub struct Known {
    /// Every test class, in the order in which they run.
    pub classes: Vec<InSuite>,
    pub targets: Vec<InSuite>,
    /// The ids of the tests that pass, by class.
    pub passing: BTreeMap<InSuite, BTreeSet<String>>,
    /// The ids of those that fail or flake.
    pub ignored: BTreeSet<String>,
    /// The targets that fail by an assertion or an exception, rather than by taking long.
    pub quick: BTreeSet<String>,
    /// All classes together take so little time that none is left out.
    pub is_cheap: bool,
}
