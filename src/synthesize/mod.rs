//! Candidate edits for a suspect statement, each with a cost that says how unlikely it is.
//!
//! An edit is one file under `edits`. Nothing here reads files or runs code.

mod change;
mod clues;
mod combine;
mod compare;
mod conditions;
mod edits;
mod expr;
mod facts;
mod file;
mod harm;
mod labels;
mod literal;
mod lower;
mod mismatch;
mod natural;
mod print;
mod proof;
mod quote;
mod readers;
mod rewrite;
mod scope;
mod states;
mod style;
mod tokens;
mod transplant;
mod words;

pub use change::{Candidate, Change, Weakness};
pub use clues::{Clues, Hints};
pub use combine::{Placed, REPETITION, groups, pairs};
pub(crate) use compare::are_equivalent;
pub use compare::{Comparison, compare};
pub use edits::{candidates, propose};
pub use facts::Fact;
pub use file::{EffectOf, File};
pub use literal::constant_edit;
pub use lower::{Lowering, Terms};
pub use mismatch::Mismatch;
pub(crate) use quote::{quote, quote_difference};
pub(crate) use words::stems;
