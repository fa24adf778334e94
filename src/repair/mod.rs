//! The repair loop: build, take a baseline, localize, synthesize, validate.

mod options;
mod outcome;
mod progress;

pub use options::Options;
pub use outcome::*;
pub use progress::{Phase, Progress, Silent};
