//! A candidate that has come through the trials.

use crate::evidence::{Behaviour, Signs};
use crate::synthesize::{Candidate, Change, Placed};
use crate::workspace::FileId;
use std::collections::BTreeSet;

/// How many candidates of a batch are kept that repair only some tests, or only get further in one.
pub(super) const MOST_PARTIAL: usize = 4;

/// A candidate that breaks no passing test, and repairs a failing one or takes it further.
#[derive(Debug, Clone)]
pub struct Found {
    pub file: FileId,
    /// The sites that it touches.
    pub sites: Vec<usize>,
    pub candidate: Candidate,
    pub place: f64,
    /// Indexes into the baseline's failing tests.
    pub fixes: BTreeSet<usize>,
    /// It fixes every failing test that runs it.
    pub is_complete: bool,
    /// The share of the passing tests that run it in which it behaves differently.
    pub deviation: f64,
    /// It ran out of steps in a test that counts as fixed until the validation says otherwise.
    pub is_doubtful: bool,
    /// What speaks against it, or for it, beyond the tests' verdicts.
    pub doubts: Signs,
    /// It edits only code of the latest change. That has no record of working, so what a patch
    /// changes of its behaviour is no loss.
    pub is_in_new_code: bool,
    /// Known once it has been examined.
    pub behaviour: Option<Behaviour>,
}

impl Found {
    pub fn new(
        file: FileId,
        sites: Vec<usize>,
        (candidate, place): Placed,
        fixes: BTreeSet<usize>,
    ) -> Self {
        Self {
            file,
            sites,
            candidate,
            place,
            is_complete: !fixes.is_empty(),
            fixes,
            deviation: 0.0,
            is_doubtful: false,
            doubts: Signs::default(),
            is_in_new_code: false,
            behaviour: None,
        }
    }

    pub fn note_behaviour(&mut self, behaviour: Behaviour) {
        if behaviour.is_unknown || !self.is_in_new_code {
            self.doubts.0.extend(behaviour.doubts().0);
        }
        self.behaviour = Some(behaviour);
    }
}

pub(super) fn changes_constant(candidate: &Candidate) -> bool {
    candidate
        .changes
        .iter()
        .any(|change| matches!(change, Change::Constant { .. }))
}
