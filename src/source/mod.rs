//! Java source files: their text, their typed outline, edits and diffs.

mod diff;
mod flow;
mod layout;
pub mod outline;
pub(crate) mod revision;
mod sketch;
mod text;
pub(crate) mod tokens;
pub mod types;

pub use diff::{line_map, replacements, revert, unified_diff};
pub use flow::{Place, Variable};
pub use layout::Layout;
pub use sketch::{Action, Hole, HoleAt, Sketch};
pub use text::{Edit, Source, Span};
