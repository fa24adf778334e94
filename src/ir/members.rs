//! How instructions refer to fields and methods.

use super::{ClassName, Descriptor, Name, Type};

/// A field as an instruction names it. A supertype of `class` may be the one that declares it.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FieldRef {
    pub class: ClassName,
    pub name: Name,
    pub ty: Type,
}

/// A method as an instruction names it. A supertype of `class` may be the one that declares it.
///
/// For a method called on an array, such as `clone`, `class` is `java/lang/Object`.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct MethodRef {
    pub class: ClassName,
    pub name: Name,
    pub descriptor: Descriptor,
}

impl MethodRef {
    pub fn is_constructor(&self) -> bool {
        self.name == "<init>"
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum CallKind {
    Static,
    Virtual,
    Interface,
    /// A constructor, a private method or a `super` call: no dispatch.
    Special,
}
