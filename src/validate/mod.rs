//! The last word on a patch: its classes, compiled from source, run the tests in fresh JVMs.

mod abreast;
mod hands;
mod jvms;
mod known;
mod reach;
mod regressions;
mod state;
mod tally;
mod targets;
mod validator;

pub(crate) use jvms::Forking;
pub use known::{InSuite, Known, Verdict};
pub use validator::Validator;
