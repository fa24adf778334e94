//! The released paths of what is now in [`crate::platform`].

pub use crate::platform::network::{can_isolate_network, isolate_network};
pub use crate::platform::process::{Child, finish, output, spawn};
pub use crate::platform::signals::{interrupted, watch_signals, with_grace};
