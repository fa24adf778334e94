//! Fits the cost table to the fixes in git histories.
//!
//! [`Corpus`] mines the small fixes and sets each beside NetRep's candidates at its statement.
//! [`Fitted`] makes a table from those choices. No code of a repository is built or run.

mod cache;
mod case;
mod corpus;
mod difference;
mod fitted;
mod focus;
mod likeness;
mod logit;
mod mine;
mod neighbours;
mod outlines;
pub(crate) mod report;
mod shape;
mod skim;
mod statements;
mod stub;
mod weights;

pub(crate) use corpus::{Corpus, History};
pub(crate) use fitted::Fitted;
