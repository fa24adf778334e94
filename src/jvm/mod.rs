//! Worker processes that host the project's JVM: they compile, run tests and serve holes.
//!
//! The controller's side is [`Worker`]. The worker's side starts in [`host`], and only it uses JNI.

mod agent;
pub mod arithmetic;
mod compiler;
mod evaluate;
pub mod host;
mod java;
mod jdk;
pub mod libz3;
mod locale;
mod observer;
pub mod program;
pub mod protocol;
mod runner;
mod serve;
pub mod trail;
mod worker;

pub use agent::Agent;
pub use compiler::{Compilation, CompileError, Compiler, SourceInput};
pub use jdk::Jdk;
pub use locale::utf8_locale;
pub use runner::{Purpose, Runner, Suite};
pub use worker::{Launch, Lost, Worker};
