//! A patch as the search holds it.

use crate::evidence::Assessment;
use crate::synthesize::{Change, Weakness};
use crate::workspace::{FileId, Variant};
use std::collections::BTreeSet;

#[derive(Debug, Clone)]
pub struct Solution {
    pub variant: Variant,
    pub score: f64,
    /// The level at which it may be taken.
    pub(super) due: f64,
    /// The ids of the tests that it repairs.
    pub fixes: BTreeSet<String>,
    pub weakness: Option<Weakness>,
    pub assessment: Assessment,
    /// Whether one value in one test is all that it was fitted to.
    pub is_fitted: bool,
    /// The changes of the next best candidate in its file.
    pub rival: Option<Vec<Change>>,
    /// What it does, a clause for each edit.
    pub clauses: Vec<String>,
    /// Its changes, if it was found in one step.
    pub origin: Option<(FileId, Vec<Change>)>,
    /// The same without the steps that its failing tests do not need. It may break other tests.
    pub(super) smaller: Option<Box<Solution>>,
}

impl Solution {
    /// One that was not put together from synthesized changes.
    pub fn whole(
        variant: Variant,
        score: f64,
        fixes: BTreeSet<String>,
        clauses: Vec<String>,
        assessment: Assessment,
    ) -> Self {
        Self {
            variant,
            score,
            due: score,
            fixes,
            weakness: None,
            assessment,
            is_fitted: false,
            rival: None,
            clauses,
            origin: None,
            smaller: None,
        }
    }
}
