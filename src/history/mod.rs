//! What has just changed in the project's git work tree.

mod base;
mod past;

pub use past::Past;
