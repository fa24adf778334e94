//! The last word on a patch: its classes, compiled from source, run the tests in fresh JVMs.

mod jvms;
mod known;
mod reach;
mod regressions;
mod state;
mod tally;
mod targets;
mod validator;

pub use known::{InSuite, Known, Verdict};
pub use validator::Validator;
