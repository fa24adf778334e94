//! Tests run in a private view of the file system.
