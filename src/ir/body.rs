//! The lifted code of one method.

use super::{ClassName, Name, Operand, Statement, StatementId, Type, Var};
use std::ops::Index;

/// Execution starts at the first statement and never runs past the last.
#[derive(Debug, Clone, PartialEq)]
pub struct Body {
    /// The parameters come first, led by `this` unless the method is static.
    pub variables: Vec<Variable>,
    /// How many of `variables` are parameters, `this` included.
    pub parameter_count: usize,
    pub statements: Vec<Statement>,
    /// In the order in which the JVM tries them.
    pub handlers: Vec<Handler>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Variable {
    /// Its name in the source, when the class records it. Names need not be unique.
    pub name: Option<Name>,
    /// Where values of different classes meet and none is declared, this is `Object`.
    pub ty: Type,
    /// Its slot in the JVM's frame; `None` for a temporary.
    pub slot: Option<u16>,
}

/// Catches what the statements from `start` up to, but without, `end` throw.
#[derive(Debug, Clone, PartialEq)]
pub struct Handler {
    pub start: StatementId,
    pub end: StatementId,
    pub target: StatementId,
    /// `None` catches everything, as `finally` does.
    pub class: Option<ClassName>,
}

impl Handler {
    pub fn covers(&self, id: StatementId) -> bool {
        (self.start..self.end).contains(&id)
    }
}

impl Body {
    pub fn parameters(&self) -> impl Iterator<Item = Var> + use<> {
        (0..).map(Var).take(self.parameter_count)
    }

    pub fn iter(&self) -> impl Iterator<Item = (StatementId, &Statement)> {
        (0..).map(StatementId).zip(&self.statements)
    }

    pub fn type_of(&self, operand: &Operand) -> Type {
        match operand {
            Operand::Var(var) => self[*var].ty.clone(),
            Operand::Constant(constant) => constant.ty(),
        }
    }

    /// The handlers that cover a statement, in the order in which they are tried.
    pub fn handlers_at(&self, id: StatementId) -> impl Iterator<Item = &Handler> {
        self.handlers
            .iter()
            .filter(move |handler| handler.covers(id))
    }
}

impl Index<Var> for Body {
    type Output = Variable;

    fn index(&self, var: Var) -> &Variable {
        &self.variables[var.index()]
    }
}

impl Index<StatementId> for Body {
    type Output = Statement;

    fn index(&self, id: StatementId) -> &Statement {
        &self.statements[id.index()]
    }
}
