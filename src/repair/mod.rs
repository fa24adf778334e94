//! One repair from start to end, over the stages.

mod patches;
mod released;
pub(crate) mod run;
mod voice;

pub use released::*;
