//! Compiles what the project's own build has not.

mod cache;
mod incremental;
mod parts;
mod staleness;

pub use cache::Builder;
pub use incremental::affected;
pub use parts::plan;
