//! Erased Java types and method descriptors, with their parsers.

use super::ClassName;
use std::sync::Arc;

/// The JVM allows no array type with more dimensions.
const MAX_DIMENSIONS: usize = 255;

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Type {
    Boolean,
    Byte,
    Char,
    Short,
    Int,
    Long,
    Float,
    Double,
    Class(ClassName),
    Array(Arc<Type>),
}

impl Type {
    pub fn class(internal_name: &str) -> Self {
        Self::Class(ClassName::new(internal_name))
    }

    pub fn object() -> Self {
        // One for each thread, so that threads do not contend for its reference count.
        thread_local!(static OBJECT: Type = Type::class("java/lang/Object"));
        OBJECT.with(Self::clone)
    }

    pub fn string() -> Self {
        thread_local!(static STRING: Type = Type::class("java/lang/String"));
        STRING.with(Self::clone)
    }

    /// Parses a field descriptor, such as `[Ljava/lang/String;`.
    pub fn parse(descriptor: &str) -> Option<Self> {
        match Self::parse_prefix(descriptor)? {
            (ty, "") => Some(ty),
            _ => None,
        }
    }

    fn parse_prefix(text: &str) -> Option<(Self, &str)> {
        let element = text.trim_start_matches('[');
        let dimensions = text.len() - element.len();
        if dimensions > MAX_DIMENSIONS {
            return None;
        }
        let (tag, mut rest) = element.split_at_checked(1)?;
        let mut ty = match tag.as_bytes()[0] {
            b'Z' => Self::Boolean,
            b'B' => Self::Byte,
            b'C' => Self::Char,
            b'S' => Self::Short,
            b'I' => Self::Int,
            b'J' => Self::Long,
            b'F' => Self::Float,
            b'D' => Self::Double,
            b'L' => {
                let (name, after) = rest.split_once(';').filter(|(name, _)| !name.is_empty())?;
                rest = after;
                Self::class(name)
            }
            _ => return None,
        };
        for _ in 0..dimensions {
            ty = ty.array();
        }
        Some((ty, rest))
    }

    pub fn descriptor(&self) -> String {
        match self {
            Self::Boolean => "Z".into(),
            Self::Byte => "B".into(),
            Self::Char => "C".into(),
            Self::Short => "S".into(),
            Self::Int => "I".into(),
            Self::Long => "J".into(),
            Self::Float => "F".into(),
            Self::Double => "D".into(),
            Self::Class(name) => format!("L{};", name.as_str()),
            Self::Array(element) => format!("[{}", element.descriptor()),
        }
    }

    /// The type of arrays of this type.
    #[must_use]
    pub fn array(self) -> Self {
        Self::Array(Arc::new(self))
    }

    pub fn element(&self) -> Option<&Self> {
        match self {
            Self::Array(element) => Some(element),
            _ => None,
        }
    }

    pub fn class_name(&self) -> Option<&ClassName> {
        match self {
            Self::Class(name) => Some(name),
            _ => None,
        }
    }

    pub fn is_reference(&self) -> bool {
        matches!(self, Self::Class(_) | Self::Array(_))
    }

    /// Whether the JVM computes with it as a 32-bit `int`.
    pub fn is_int_like(&self) -> bool {
        matches!(
            self,
            Self::Boolean | Self::Byte | Self::Char | Self::Short | Self::Int
        )
    }

    /// Whether it takes two slots of a frame.
    pub fn is_wide(&self) -> bool {
        matches!(self, Self::Long | Self::Double)
    }
}

/// A method's parameter and result types. It is cheap to clone.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Descriptor(Arc<Parsed>);

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Parsed {
    text: Box<str>,
    parameters: Vec<Type>,
    result: Option<Type>,
}

impl Descriptor {
    /// Parses a method descriptor, such as `(IJ)V`.
    pub fn parse(text: &str) -> Option<Self> {
        let mut rest = text.strip_prefix('(')?;
        let mut parameters = Vec::new();
        while !rest.starts_with(')') {
            let (ty, after) = Type::parse_prefix(rest)?;
            parameters.push(ty);
            rest = after;
        }
        let result = match &rest[1..] {
            "V" => None,
            result => Some(Type::parse(result)?),
        };
        Some(Self(Arc::new(Parsed {
            text: text.into(),
            parameters,
            result,
        })))
    }

    pub fn as_str(&self) -> &str {
        &self.0.text
    }

    /// The declared parameters, without the receiver.
    pub fn parameters(&self) -> &[Type] {
        &self.0.parameters
    }

    /// `None` for `void`.
    pub fn result(&self) -> Option<&Type> {
        self.0.result.as_ref()
    }
}
