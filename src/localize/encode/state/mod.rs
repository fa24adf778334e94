//! The parts of a replay's state. Each keeps its own invariants, and none executes a statement.

mod budget;
mod caveats;
mod changes;
mod contents;
mod frame;
mod heap;
mod history;
mod invocation;
mod lambda;
mod paths;
mod plan;
mod reason;
mod shortcuts;
mod sketch;
mod stack;
mod trail;

pub use budget::Budget;
pub use caveats::Caveats;
pub use changes::{Change, Changes, Role, What};
pub use contents::{Array, Below, Contents, Layer, Source};
pub use frame::Frame;
pub use heap::{CONTENT, Heap, NULL, Nature, Object, STATICS, reference};
pub use history::History;
pub use invocation::Invocation;
pub use lambda::Lambda;
pub use paths::{Mark, Paths};
pub use plan::{Plan, Planner};
pub use reason::Reason;
pub use shortcuts::{Prefix, Shortcuts};
pub use sketch::{Guard, Reach, Sketch, has_value};
pub use stack::{Protection, Stack};
pub use trail::{Caller, Cell, ELEMENTS, Event, Store, Trail, WORLD};
