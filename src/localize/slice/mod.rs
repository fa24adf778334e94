//! Finds the statements that a failure depends on, by one walk back along the test's trail.
//!
//! Whatever the other statements do instead, the same failure happens, or an earlier one. That
//! holds for paths that the run did not take too: a jump is in the slice if any way from it could
//! write what the failure needs.

mod effects;
mod needs;
mod ownership;
mod regions;
mod walk;
mod writes;

pub use walk::Slice;
