//! Orders statements by coverage, and asks the solver which of them can be at fault.

mod query;
pub mod spectrum;

pub use query::{Finding, Query, SolverOptions, Statement, Verdict};
pub use query::{Findings, SolvedConstant};
