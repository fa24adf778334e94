//! A body between two passes of the lifter.

use crate::ir::{Handler, Name, Statement, Type, Var};

/// How the JVM computes with a value.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Int,
    Long,
    Float,
    Double,
    Reference,
    /// What `jsr` pushes. In the IR it is an `int`: the offset to return to.
    ReturnAddress,
}

impl Kind {
    pub(super) fn of(ty: &Type) -> Self {
        match ty {
            Type::Long => Self::Long,
            Type::Float => Self::Float,
            Type::Double => Self::Double,
            Type::Class(_) | Type::Array(_) => Self::Reference,
            _ => Self::Int,
        }
    }

    pub(super) fn widest_type(self) -> Type {
        match self {
            Self::Int | Self::ReturnAddress => Type::Int,
            Self::Long => Type::Long,
            Self::Float => Type::Float,
            Self::Double => Type::Double,
            Self::Reference => Type::object(),
        }
    }

    pub(super) fn slots(self) -> usize {
        1 + usize::from(matches!(self, Self::Long | Self::Double))
    }
}

/// A body whose variables may still lack types.
pub(super) struct Draft {
    pub(super) variables: Vec<DraftVariable>,
    pub(super) parameter_count: usize,
    pub(super) statements: Vec<Statement>,
    pub(super) handlers: Vec<Handler>,
}

#[derive(Clone)]
pub(super) struct DraftVariable {
    pub(super) kind: Kind,
    pub(super) name: Option<Name>,
    pub(super) ty: Option<Type>,
    pub(super) slot: Option<u16>,
}

pub(super) fn push_variable(variables: &mut Vec<DraftVariable>, variable: DraftVariable) -> Var {
    variables.push(variable);
    Var(variables.len() as u32 - 1)
}
