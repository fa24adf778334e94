//! A statement that a failing test runs, with all that speaks for its being at fault.

use crate::baseline::Baseline;
use crate::costs::weight;
use crate::localize::spectrum::{self, Evidence};
use crate::localize::{Finding, Statement, Verdict};
use crate::source::{Source, Span};
use crate::workspace::FileId;
use std::collections::BTreeSet;
use std::sync::Arc;

#[derive(Debug, Clone)]
pub struct Site {
    pub file: FileId,
    pub source: Arc<Source>,
    pub span: Span,
    /// The statement without those that it holds, such as the `if (...)` of an `if`.
    pub header: Span,
    /// The lines whose coverage is this statement's.
    pub lines: Vec<u32>,
    /// The latest change in the history has touched it.
    pub is_changed: bool,
    /// Indexes into the baseline's failing tests.
    pub failing: Vec<usize>,
    pub evidence: Evidence,
    /// The classes of the exceptions whose stack traces it is on.
    pub exceptions: BTreeSet<String>,
    /// By coverage alone.
    pub cost: f64,
    pub finding: Finding,
}

impl Site {
    pub fn line(&self) -> u32 {
        self.source.line_of(self.header.start)
    }

    pub fn end_line(&self) -> u32 {
        self.source.line_of(self.header.end - 1)
    }

    pub fn statement(&self, baseline: &Baseline) -> Statement {
        let methods = self
            .lines
            .iter()
            .filter_map(|line| baseline.methods.get(&(self.file, *line)));
        Statement {
            methods: methods
                .flatten()
                .cloned()
                .collect::<BTreeSet<_>>()
                .into_iter()
                .collect(),
            line: self.line(),
            end_line: self.end_line(),
            score: spectrum::score(self.cost),
            passing: Vec::new(),
        }
    }

    /// By coverage, and with what it tells that no other value here can help.
    pub fn plausible_cost(&self) -> f64 {
        let is_refuted = self.finding.verdict == Verdict::Refuted;
        self.cost
            + if is_refuted {
                weight!("place.refuted")
            } else {
                0.0
            }
    }

    /// By coverage and the solver's verdict. A refuted statement may still need a neighbour inserted.
    pub fn refined_cost(&self) -> f64 {
        self.cost
            + if self.finding.verdict == Verdict::Feasible {
                0.0
            } else {
                weight!("place.not_feasible")
            }
    }
}
