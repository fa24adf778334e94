//! The released paths of what has moved out of this folder.

pub use crate::platform::libz3;
pub use crate::platform::locale::utf8_locale;
pub use crate::term::{arithmetic, program};

pub mod host {
    pub use crate::jvm::protocol::ARGUMENT;
    pub use crate::worker::main;
}
