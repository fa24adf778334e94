//! Candidates in the form that a worker evaluates: terms with all conversions spelled out, each
//! stored once however many candidates share it.

use serde::{Deserialize, Serialize};

pub type OpId = u32;

/// How the JVM holds a value.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Kind {
    Boolean,
    Byte,
    Short,
    Char,
    Int,
    Long,
    Float,
    Double,
    Void,
    Reference,
}

impl Kind {
    /// The kind of the type that `descriptor` begins with.
    pub fn of(descriptor: &str) -> Self {
        match descriptor.as_bytes().first() {
            Some(b'Z') => Self::Boolean,
            Some(b'B') => Self::Byte,
            Some(b'S') => Self::Short,
            Some(b'C') => Self::Char,
            Some(b'I') => Self::Int,
            Some(b'J') => Self::Long,
            Some(b'F') => Self::Float,
            Some(b'D') => Self::Double,
            Some(b'V') => Self::Void,
            _ => Self::Reference,
        }
    }

    pub fn is_real(self) -> bool {
        matches!(self, Self::Float | Self::Double)
    }

    pub fn is_integral(self) -> bool {
        (Self::Byte..=Self::Long).contains(&self)
    }

    pub fn is_numeric(self) -> bool {
        self.is_integral() || self.is_real()
    }
}

/// Splits a method descriptor into those of its parameters and its result. A field has no parameters.
pub fn signature(descriptor: &str) -> (Vec<&str>, &str) {
    let Some((mut rest, result)) = descriptor.strip_prefix('(').and_then(|d| d.split_once(')'))
    else {
        return (Vec::new(), descriptor);
    };
    let mut parameters = Vec::new();
    while !rest.is_empty() {
        let element = rest.trim_start_matches('[');
        let length = if element.starts_with('L') {
            element.find(';').map_or(element.len(), |end| end + 1)
        } else {
            1
        };
        let (parameter, tail) =
            rest.split_at((rest.len() - element.len() + length).min(rest.len()));
        parameters.push(parameter);
        rest = tail;
    }
    (parameters, result)
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    ShiftLeft,
    ShiftRight,
    ShiftUnsigned,
    BitAnd,
    BitOr,
    BitXor,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Equal,
    NotEqual,
    And,
    Or,
}

/// A field, a method, or with an empty name the class itself.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Symbol {
    /// An internal name, or the descriptor of an array class.
    pub owner: String,
    pub name: String,
    pub descriptor: String,
    pub is_static: bool,
}

/// Primitives are 64 bits: integers extended by their own sign rule, reals as the bits of a double.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Op {
    Bits(i64),
    Null,
    Text(String),
    /// An element of the array that the hole was given.
    Variable(u32, Kind),
    Class(u32),
    /// A symbol, and the object unless it is static.
    Get(u32, Option<OpId>),
    /// A symbol and its operands, receiver first. A pure call may be made on speculation.
    Call {
        symbol: u32,
        operands: Vec<OpId>,
        pure: bool,
    },
    Length(OpId),
    Element(Kind, OpId, OpId),
    /// The kind of the elements, their class if they are references, and the length.
    NewArray(Kind, Option<u32>, OpId),
    ArrayOf(Kind, Option<u32>, Vec<OpId>),
    Negate(Kind, OpId),
    /// The kind is that of both operands; for a shift, of the left one.
    Binary(Operator, Kind, OpId, OpId),
    Convert(Kind, Kind, OpId),
    Cast(u32, OpId),
    InstanceOf(u32, OpId),
    Choose(OpId, OpId, OpId),
    /// A field's symbol, the object unless it is static, and the value.
    Put(u32, Vec<OpId>),
    /// The array, the index and the value.
    Store(Kind, Vec<OpId>),
    Then(OpId, OpId),
    Throw(OpId),
    /// Ends the visit with an action for the sketch. A term that ends otherwise has action 0.
    Act(i32, OpId),
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Program {
    pub ops: Vec<Op>,
    pub symbols: Vec<Symbol>,
}

#[cfg(test)]
mod tests {
    use super::signature;

    #[test]
    fn splits_descriptors() {
        assert_eq!(
            signature("(I[[Lx/L;[BJ)V"),
            (vec!["I", "[[Lx/L;", "[B", "J"], "V")
        );
        assert_eq!(signature("[I"), (vec![], "[I"));
    }
}
