//! What speaks for and against a patch that passes, and the chance that it is right.
//!
//! `doubt.*` weights add to a patch's score, and so decide which patch comes first. `trust.*`
//! weights turn that score, its rivals and the strength of the tests into a confidence. Nothing
//! here runs code.

mod behaviour;
mod confidence;
mod signs;

pub use behaviour::Behaviour;
pub use confidence::{Assessment, Crowd, Place, RECOMMENDED, Standing};
pub use signs::Signs;
