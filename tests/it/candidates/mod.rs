//! The candidates that statements get.
