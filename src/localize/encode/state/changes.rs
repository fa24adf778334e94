//! The ways in which the guarded statements of a replay may differ from their code.

use crate::ir::{MethodRef, Type};
use crate::localize::formula::Term;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Value,
    Result,
    Key,
    Index,
    Length,
    Argument(usize),
}

#[derive(Debug, Clone)]
pub enum What {
    Jump,
    Value {
        role: Role,
        ty: Type,
        before: Term,
        after: Term,
    },
    /// It does not throw this exception.
    Spared(Term),
    Skipped(MethodRef),
    Receiver(MethodRef),
    Callee(MethodRef),
}

/// One way in which one execution of a statement may differ from what its code says.
#[derive(Debug, Clone)]
pub struct Change {
    /// The unknown that switches it on.
    pub switch: Term,
    /// When it takes effect.
    pub when: Term,
    /// Whether the recorded run executes the statement here.
    pub on_track: bool,
    pub what: What,
}

/// In the order in which the replay met them.
#[derive(Default)]
pub struct Changes {
    all: Vec<Change>,
    /// The hypotheses whose statements the recorded run has executed.
    exercised: u64,
}

impl Changes {
    pub fn all(&self) -> &[Change] {
        &self.all
    }

    pub fn add(&mut self, change: Change) {
        self.all.push(change);
    }

    pub fn exercise(&mut self, hypotheses: u64) {
        self.exercised |= hypotheses;
    }

    pub fn is_exercised(&self, hypothesis: usize) -> bool {
        self.exercised >> hypothesis & 1 == 1
    }
}
