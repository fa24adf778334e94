//! Finds the sources, classes, classpath and JVM options of a build, as one [`description::Project`].

pub mod description;
mod detection;
mod jars;
mod launch_options;
mod overrides;
mod plain;
mod relative;
mod released;
mod tools;

pub use description::SCHEMA;
pub use detection::describe;
pub(crate) use detection::runs_build_tool;
pub use overrides::Overrides;
pub use released::{Module, Project, find};
