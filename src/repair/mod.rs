//! One repair from start to end, over the stages.

mod causes;
mod early;
pub(crate) mod patches;
mod released;
pub(crate) mod run;
pub(crate) mod start;
mod unsought;
mod values;
pub(crate) mod voice;

pub use released::*;
