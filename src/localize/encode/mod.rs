//! Encodes a recorded test as a formula, by replaying it with guards on the suspect statements.
//!
//! The replay follows the tape wherever the recorded run went, and executes the IR symbolically
//! wherever a changed statement could lead instead. Paths are merged as soon as they meet.

mod arrays;
mod assertions;
mod calls;
mod checks;
mod control;
mod dynamic;
mod expressions;
mod fields;
mod guards;
mod heap;
mod initializers;
mod intrinsics;
mod machine;
mod observed;
mod reason;
mod references;
mod replay;
mod sketch;
mod summaries;
mod trail;

pub use control::has_value;
pub use guards::{Change, Role, What};
pub use reason::Reason;
pub use replay::{Encoding, Test};
pub use sketch::{Reach, Sketch};
pub use trail::{Caller, Cell, ELEMENTS, Event, Trail, WORLD};
