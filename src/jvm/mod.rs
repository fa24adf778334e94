//! Worker processes that host the JVM of the project.

mod jdk;

pub use jdk::Jdk;

pub mod libz3;
