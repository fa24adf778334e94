//! Terms over Booleans and bit-vectors, and Z3's answers about them.

mod smt;
mod term;

pub use smt::{Answer, Problem, Smt};
pub use term::{Arithmetic, HYPOTHESES, Term, Terms};
