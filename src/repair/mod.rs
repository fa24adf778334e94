//! The repair loop: build, take a baseline, localize, synthesize, validate.

mod options;
mod outcome;
mod progress;

pub use options::Options;
pub use outcome::*;
pub use progress::{Phase, Progress, Silent};

use crate::error::{Error, Result};
use crate::project::Project;

/// The verdicts of one run of the selected tests.
#[derive(Debug, Clone, Default)]
pub struct TestRun {
    pub passed: Vec<String>,
    pub failed: Vec<FailingTest>,
    pub warnings: Vec<String>,
}

pub fn repair(_: &Project, _: &Options, _: &dyn Progress) -> Result<Outcome> {
    Err(Error::internal("repair is not built yet"))
}

pub fn localize(_: &Project, _: &Options, _: &dyn Progress) -> Result<Outcome> {
    Err(Error::internal("localize is not built yet"))
}

/// Compiles the project and runs the selected tests once, in a fresh JVM.
pub fn run_tests(_: &Project, _: &Options, _: &dyn Progress) -> Result<TestRun> {
    Err(Error::internal("running tests is not built yet"))
}
