//! A private view of the file system, in which tests may write without changing the user's files.
//!
//! The controller describes it in a [`Plan`]. A worker calls [`enter`] before it starts its JVM, and
//! [`reset`] between runs. `docs/isolation.md` says what each of the [`Means`] guarantees.

mod calls;
mod copy;
mod inside;
mod landlock;
mod layer;
mod mounts;
mod plan;
mod processes;
mod stamps;

pub use calls::{attach_sockets, take_refusals};
pub use inside::{Reset, cover_class_folders, enter, jvm_options, relocate, reset};
pub use landlock::{can_confine_signals, can_confine_writes};
pub use plan::{Means, Plan, foreign_entries, homes, may_write, temporary_folders};
pub(crate) use stamps::Stamp;
