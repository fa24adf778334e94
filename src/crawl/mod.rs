//! Git history to repair jobs, run locally or on Slurm.

mod attempt;
mod commits_file;
mod extra_tests;
pub(crate) mod history;
pub mod job;
pub(crate) mod layout;
mod local;
mod maker;
mod observer;
pub(crate) mod plan;
mod plot;
mod record;
mod released;
mod resume;
pub(crate) mod run;
mod select;
mod slurm;
mod stand_in;
mod store;
mod submodules;
mod summary;
mod tally;
mod tokens;
mod versions;
mod workspace;

pub use crate::git::Repository;
pub use observer::Observer;
pub use plan::Limits;
pub use record::{Record, Status};
pub use released::{Crawl, Settings};
pub use resume::Resume;
pub use run::{Executor, Results};
pub use select::{Rule, Selected, Selection, select};
pub use slurm::SlurmOptions;
pub use summary::{funnel, statuses};
