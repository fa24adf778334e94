//! All that a port to another operating system would replace.

pub mod libz3;
pub mod locale;
mod namespace;
pub mod network;
pub mod process;
pub mod procfs;
pub mod signals;
pub mod tree;
pub(crate) mod view;
pub mod watch;
