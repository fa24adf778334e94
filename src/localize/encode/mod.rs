//! Encodes a recorded test as a formula, by replaying it with guards on the suspect statements.
//!
//! The replay follows the tape wherever the recorded run went, and executes the IR symbolically
//! wherever a changed statement could lead instead. Paths are merged as soon as they meet.
//!
//! `state` holds the parts of a replay's state, and `machine` puts them together. Each other file
//! teaches the machine one part of Java, and `replay` runs it.

mod arrays;
mod assertions;
mod calls;
mod checks;
mod control;
mod dynamic;
mod expressions;
mod fields;
mod guards;
mod initializers;
mod intrinsics;
mod machine;
mod observed;
mod references;
mod replay;
mod roots;
mod skipping;
mod state;
mod summaries;

pub use replay::{Encoding, Test};
pub use state::{Caller, Cell, ELEMENTS, Event, Trail, WORLD};
pub use state::{Change, Reach, Reason, Role, Sketch, What, has_value};
