//! Reads class files, jars, folders and JDK images, and lifts their methods to the IR.

mod bytes;
mod class_file;
mod container;
mod declarations;
mod descriptor;
mod effects;
mod layout;
mod lift;
pub mod limits;
mod mentions;
mod pool;
mod surface;
mod view;

pub use bytes::Malformed;
pub use class_file::ClassFile;
pub use container::{Container, Entry};
pub(crate) use descriptor::provided_services;
pub use effects::Effects;
pub use mentions::Mentions;
pub use surface::Surface;
pub use view::{FieldDef, MethodDef, View};
