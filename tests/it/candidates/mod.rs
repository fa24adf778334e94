//! Which candidates a statement gets, and at what cost.

mod costs;
mod facts;
mod javac;
mod ranked;
mod repairs;
mod writing;
