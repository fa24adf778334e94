//! Automatic repair for Java network programs.
//!
//! The interface is what this page re-exports: [`find_project`] describes a Maven project, a Gradle
//! project or a plain tree, and [`repair()`], [`localize()`] or [`check()`] gives an [`Outcome`] for it.
//! The modules are the stages behind that, which `docs/architecture.md` maps.
//!
//! ```no_run
#![doc = include_str!("../examples/repair.rs")]
//! ```

mod baseline;
pub mod cli;
mod clock;
pub mod costs;
pub mod crawl;
mod diagnosis;
pub mod error;
mod evidence;
pub mod folder;
pub mod frontend;
mod git;
mod history;
pub mod ir;
pub mod jvm;
pub mod localize;
pub mod options;
pub mod outcome;
pub mod platform;
pub mod prior;
pub mod process;
pub mod progress;
pub mod project;
pub mod repair;
pub mod report;
mod review;
mod search;
pub mod source;
mod suspects;
pub mod synthesize;
pub mod term;
pub mod text_file;
mod trials;
pub mod validate;
pub mod worker;
mod workspace;

pub use error::{Error, Result};
pub use options::Options;
pub use outcome::{Outcome, Patch};
pub use progress::{Progress, Silent};
pub use project::description::Project;
pub use project::{Overrides, describe as find_project};
pub use repair::run::{localize, repair};
pub use review::check;

/// Call this first in `main`. NetRep hosts each JVM in another process of the running program, and
/// in such a process this function does not return.
pub fn serve_if_worker() {
    if std::env::args_os()
        .nth(1)
        .is_some_and(|first| first == jvm::protocol::ARGUMENT)
    {
        worker::main();
    }
}
