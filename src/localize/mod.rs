//! Orders statements by coverage, and asks the solver which of them can be at fault.
//!
//! The solver's parts build on each other in this order: `formula`, `observe`, `program`, `encode`,
//! `slice` and `solver`. `docs/localization.md` explains the whole.

mod encode;
mod formula;
pub mod models;
mod observe;
mod program;
mod query;
mod slice;
mod solver;
pub mod spectrum;

pub use observe::Observer;
pub use query::{Finding, Job, Query, SolverOptions, Statement, Verdict};
pub use query::{Findings, SolvedConstant};
pub use solver::solve;
