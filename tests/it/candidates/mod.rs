//! Which candidates a statement gets, and at what cost.

mod costs;
mod javac;
mod ranked;
