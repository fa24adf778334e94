//! Turns one method's bytecode into three-address statements, a pass at a time.

mod cleanup;
mod code;
mod decode;
mod dynamic;
mod flow;
mod stack;
mod typing;
mod webs;

use super::bytes::{Parsed, malformed};
use super::pool::Pool;
use crate::ir::{Body, Handler, Method, Name, Statement, Type, Var};
use code::Code;
use dynamic::Linker;
use std::cell::Cell;

pub(super) fn lift(
    pool: &Pool,
    bootstraps: &[usize],
    method: &Method,
    attribute: &[u8],
) -> Parsed<Body> {
    let budget = Budget::new(attribute.len());
    let code = Code::parse(pool, attribute)?;
    let instructions = decode::decode(code.bytes)?;
    let linker = Linker {
        pool,
        bootstraps,
        budget: &budget,
    };
    let draft = flow::simulate(&code, &instructions, method, &linker)?;
    let draft = webs::split(draft, &code, &instructions, &budget)?;
    typing::infer(cleanup::simplify(draft), method, &budget)
}

/// How the JVM computes with a value.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
enum Kind {
    Int,
    Long,
    Float,
    Double,
    Reference,
    /// What `jsr` pushes. In the IR it is an `int`: the offset to return to.
    ReturnAddress,
}

impl Kind {
    fn of(ty: &Type) -> Self {
        match ty {
            Type::Long => Self::Long,
            Type::Float => Self::Float,
            Type::Double => Self::Double,
            Type::Class(_) | Type::Array(_) => Self::Reference,
            _ => Self::Int,
        }
    }

    fn widest_type(self) -> Type {
        match self {
            Self::Int | Self::ReturnAddress => Type::Int,
            Self::Long => Type::Long,
            Self::Float => Type::Float,
            Self::Double => Type::Double,
            Self::Reference => Type::object(),
        }
    }

    fn slots(self) -> usize {
        1 + usize::from(matches!(self, Self::Long | Self::Double))
    }
}

/// A body whose variables may still lack types.
struct Draft {
    variables: Vec<DraftVariable>,
    parameter_count: usize,
    statements: Vec<Statement>,
    handlers: Vec<Handler>,
}

#[derive(Clone)]
struct DraftVariable {
    kind: Kind,
    name: Option<Name>,
    ty: Option<Type>,
    slot: Option<u16>,
}

fn push_variable(variables: &mut Vec<DraftVariable>, variable: DraftVariable) -> Var {
    variables.push(variable);
    Var(variables.len() as u32 - 1)
}

/// Bounds the work that is not linear in a method's size, so that no input takes long.
struct Budget(Cell<usize>);

impl Budget {
    fn new(code_size: usize) -> Self {
        Self(Cell::new(20_000 + 100 * code_size.min(1 << 16)))
    }

    fn spend(&self, steps: usize) -> Parsed<()> {
        let Some(left) = self.0.get().checked_sub(steps) else {
            return malformed("it is too intricate for its size");
        };
        self.0.set(left);
        Ok(())
    }
}
