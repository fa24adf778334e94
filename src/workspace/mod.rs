//! A project made ready to work on: its folders, its sources, their classes, and JVMs for its tests.

mod build;
mod dependents;
mod folders;
mod javac;
mod launching;
mod manner;
mod originals;
mod pool;
mod privacy;
mod ready;
mod selection;
mod services;
mod showing;
mod sources;
mod variant;

pub use manner::Manner;
pub use pool::{Pool, Slot};
pub use ready::Workspace;
pub use selection::Selection;
pub use sources::FileId;
pub use variant::Variant;
