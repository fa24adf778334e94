//! Finds the sources, classes, classpath and JVM options of a build, as one [`Project`].

mod description;

pub use description::{Module, Project, SCHEMA};
