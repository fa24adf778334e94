//! Worker processes that host the JVM of the project.
