//! The program as the encoder sees it: linked classes and methods, with models in their places.

mod code;
mod harmless;
mod kind;
mod kinds;
mod library;
mod linked;
mod resolve;
mod tables;

pub use kind::{Kind, Origin};
pub use library::{ANSWERS, Intrinsic, Manner};
pub use linked::{Code, Field, Signature, Target};
pub use tables::Program;
