//! The controller's handle on the JVMs that compile, run tests and serve holes.
//!
//! Each JVM lives in a process of its own, a [`Worker`]. Only [`protocol`] is common to both sides.

mod agent;
mod compiler;
mod jdk;
mod launch;
pub mod protocol;
mod refusal;
mod released;
mod runner;
mod suite;
pub mod trail;
pub(crate) mod view;
mod worker;

pub use agent::Agent;
pub use compiler::{Compilation, CompileError, Compiler, SourceInput};
pub use jdk::Jdk;
pub use launch::Launch;
pub use released::{arithmetic, host, libz3, program, utf8_locale};
pub use runner::{Purpose, Runner};
pub use suite::Suite;
pub use worker::{Lost, Worker};
