//! Shows an outcome in the terminal and writes it as JSON, SARIF, HTML, Markdown and suggested changes.

pub mod diff;
pub mod file;
mod folder;
mod html;
pub(crate) mod markdown;
pub mod page;
mod released;
mod sarif;
pub(crate) mod sentences;
pub(crate) mod suggestions;
pub mod terminal;
pub mod text;
pub mod words;

pub use folder::{clear, json, write};
pub use released::write_all;
