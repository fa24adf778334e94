//! The one place that starts and ends processes, so that none outlives the command.
