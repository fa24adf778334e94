//! Prints names, types and constants.

use crate::ir::{
    Bootstrap, ClassName, Constant, Descriptor, FieldRef, JavaString, MethodHandle, MethodRef,
    Name, Type,
};
use std::fmt::{self, Display, Write};

pub(super) fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    let items: Vec<_> = items.into_iter().map(|item| item.to_string()).collect();
    items.join(", ")
}

/// The binary name, with dots. [`ClassName::as_str`] gives the internal one.
impl Display for ClassName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.binary())
    }
}

impl Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self)
    }
}

impl Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Boolean => "boolean",
            Self::Byte => "byte",
            Self::Char => "char",
            Self::Short => "short",
            Self::Int => "int",
            Self::Long => "long",
            Self::Float => "float",
            Self::Double => "double",
            Self::Class(name) => return name.fmt(f),
            Self::Array(element) => return write!(f, "{element}[]"),
        })
    }
}

impl Display for Descriptor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

impl Display for FieldRef {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.class, self.name)
    }
}

impl Display for MethodRef {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}{}", self.class, self.name, self.descriptor)
    }
}

/// A string literal in ASCII.
impl Display for JavaString {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        for &unit in self.units() {
            match u8::try_from(unit) {
                Ok(b'\n') => f.write_str("\\n"),
                Ok(b'\t') => f.write_str("\\t"),
                Ok(byte @ (b'"' | b'\\')) => write!(f, "\\{}", char::from(byte)),
                Ok(byte @ b' '..=b'~') => f.write_char(byte.into()),
                _ => write!(f, "\\u{unit:04x}"),
            }?;
        }
        f.write_char('"')
    }
}

impl Display for Constant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => f.write_str("null"),
            Self::Int(value) => write!(f, "{value}"),
            Self::Long(value) => write!(f, "{value}L"),
            Self::Float(value) => write!(f, "{value:?}f"),
            Self::Double(value) => write!(f, "{value:?}"),
            Self::String(text) => text.fmt(f),
            Self::Class(ty) => write!(f, "{ty}.class"),
            Self::MethodType(descriptor) => descriptor.fmt(f),
            Self::MethodHandle(handle) => handle.fmt(f),
            Self::Dynamic(constant) => {
                write!(f, "dynamic {} {}", constant.name, constant.bootstrap)
            }
        }
    }
}

impl Display for MethodHandle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Field { field, writes, .. } => {
                write!(f, "{} {field}", if *writes { "set" } else { "get" })
            }
            Self::Method(kind, method) => write!(f, "{kind} {method}"),
            Self::Constructor(method) => write!(f, "new {method}"),
        }
    }
}

impl Display for Bootstrap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.method {
            MethodHandle::Method(_, method) => write!(f, "{}.{}", method.class, method.name),
            other => other.fmt(f),
        }?;
        write!(f, "[{}]", list(&self.arguments))
    }
}
