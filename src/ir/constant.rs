//! The constants that bytecode can load.

use super::{CallKind, Descriptor, FieldRef, MethodRef, Name, Type};
use std::sync::Arc;

#[derive(Debug, Clone, PartialEq)]
pub enum Constant {
    Null,
    /// Also `boolean`, `byte`, `char` and `short`, as in the JVM.
    Int(i32),
    Long(i64),
    Float(f32),
    Double(f64),
    String(JavaString),
    Class(Type),
    MethodType(Descriptor),
    MethodHandle(MethodHandle),
    Dynamic(Arc<DynamicConstant>),
}

impl Constant {
    /// `null` counts as an `Object`.
    pub fn ty(&self) -> Type {
        match self {
            Self::Null => Type::object(),
            Self::Int(_) => Type::Int,
            Self::Long(_) => Type::Long,
            Self::Float(_) => Type::Float,
            Self::Double(_) => Type::Double,
            Self::String(_) => Type::string(),
            Self::Class(_) => Type::class("java/lang/Class"),
            Self::MethodType(_) => Type::class("java/lang/invoke/MethodType"),
            Self::MethodHandle(_) => Type::class("java/lang/invoke/MethodHandle"),
            Self::Dynamic(constant) => constant.ty.clone(),
        }
    }
}

/// UTF-16 code units. Unlike a Rust string it can hold unpaired surrogates.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct JavaString(Arc<[u16]>);

impl JavaString {
    pub fn new(units: impl Into<Arc<[u16]>>) -> Self {
        Self(units.into())
    }

    pub fn units(&self) -> &[u16] {
        &self.0
    }

    pub fn to_string_lossy(&self) -> String {
        String::from_utf16_lossy(&self.0)
    }
}

impl From<&str> for JavaString {
    fn from(text: &str) -> Self {
        Self(text.encode_utf16().collect())
    }
}

#[derive(Debug, Clone, PartialEq)]
pub enum MethodHandle {
    Field {
        field: Arc<FieldRef>,
        is_static: bool,
        writes: bool,
    },
    Method(CallKind, Arc<MethodRef>),
    /// Allocates an object and runs this constructor on it.
    Constructor(Arc<MethodRef>),
}

/// The method that links a dynamic call or computes a dynamic constant.
#[derive(Debug, Clone, PartialEq)]
pub struct Bootstrap {
    pub method: MethodHandle,
    pub arguments: Vec<Constant>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct DynamicConstant {
    pub name: Name,
    pub ty: Type,
    pub bootstrap: Bootstrap,
}
