//! The search: which candidates are tried when, and which of those that pass becomes the patch.
//!
//! [`Search`] holds the strategy and runs no code. It asks an [`oracle::Oracle`], which in a repair
//! is an [`Explorer`] with warm workers and a validator behind it.

mod appraisal;
mod candidate_log;
mod disguises;
pub mod evidence_log;
mod explore;
mod glance;
mod hints;
mod jobs;
mod live;
mod oracle;
mod ranking;
#[cfg(test)]
mod scripted;
mod session;
mod solution;
mod steps;
mod strategy;
mod undoing;
mod witnesses;

pub use explore::Explorer;
pub use session::Session;
pub use solution::Solution;
pub use strategy::Search;
