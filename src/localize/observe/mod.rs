//! What one real run of a test showed: its tape, and the objects that it left in the JVM.

mod recording;
mod tape;

pub use recording::{Observer, Recording};
pub use tape::{Activation, CallStep, Outcome, Step, Tape, tag};
