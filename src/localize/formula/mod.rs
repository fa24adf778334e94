//! Terms over Booleans and bit-vectors, and Z3's answers about them.

mod arithmetic;
mod circuit;
mod guess;
mod range;
mod restrict;
mod smt;
mod term;

pub use arithmetic::Arithmetic;
pub use restrict::Switches;
pub use smt::{Answer, Problem, Smt};
pub use term::{HYPOTHESES, Term, Terms};
