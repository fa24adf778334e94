//! Java source files: their text, their typed outline, edits and diffs.

mod diff;
mod text;

pub use diff::{line_map, replacements, unified_diff};
pub use text::{Edit, Source, Span};
