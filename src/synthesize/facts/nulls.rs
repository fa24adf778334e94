//! Finds the candidates that use an object where they have just found it to be null.

use super::truth::Known;
use crate::source::outline::{NodeId, Role, Syntax};
use crate::synthesize::change::{Change, Statement};
use crate::synthesize::expr::{Expr, Form};
use crate::synthesize::file::File;
use crate::term::program::Operator::{Equal, NotEqual};

/// The variables that are known to be null.
fn nulls(known: &Known) -> impl Iterator<Item = &Expr> {
    known.iter().filter_map(|(condition, value)| {
        let (Form::Binary(operator @ (Equal | NotEqual)), [left, right]) =
            (&condition.form, &condition.operands[..])
        else {
            return None;
        };
        let variable = match (&left.bare().form, &right.bare().form) {
            (Form::Local(_) | Form::Field(_), Form::Null) => left,
            (Form::Null, Form::Local(_) | Form::Field(_)) => right,
            _ => return None,
        };
        ((*operator == Equal) == *value).then_some(variable.bare())
    })
}

fn mentions_null(expr: &Expr) -> bool {
    expr.parts().iter().any(|part| part.form == Form::Null)
}

impl File<'_> {
    /// Whether the changes open a way that can only end in a `NullPointerException`.
    pub(in crate::synthesize) fn uses_null(&self, changes: &[Change]) -> bool {
        let is_new = |(at, old, new): (NodeId, Option<&Expr>, Expr)| {
            let throws = |expr: &Expr| {
                self.throws_within(expr, &Known::new())
                    || old.is_some() && self.throws_in_branch(at, expr)
            };
            mentions_null(&new) && throws(&new) && !old.is_some_and(throws)
        };
        let guards_wrongly = |change: &Change| match change {
            Change::Guard(nodes, condition) => self.throws_after(condition, true, nodes),
            Change::Insert(place, Statement::If(condition, exit))
                if exit.is_jump() && mentions_null(condition) =>
            {
                let own = (!place.after).then_some(place.node).into_iter();
                let rest = Vec::from_iter(own.chain(self.outline.siblings(place.node).1));
                self.throws_after(condition, false, &rest)
            }
            _ => false,
        };
        changes.iter().any(guards_wrongly) || self.written(changes).into_iter().any(is_new)
    }

    fn dereferences(&self, expr: &Expr, variable: &Expr) -> bool {
        let object = match expr.form {
            Form::Length | Form::Index => expr.operands.first(),
            _ => expr.receiver(self.types()),
        };
        object == Some(variable)
    }

    fn throws_within(&self, expr: &Expr, known: &Known) -> bool {
        nulls(known).any(|variable| self.dereferences(expr, variable))
            || (self.operands_given(expr, known))
                .any(|(operand, known)| self.throws_within(operand, &known))
    }

    /// For a condition that takes the place of the node, if that is the condition of an `if`.
    fn throws_in_branch(&self, at: NodeId, condition: &Expr) -> bool {
        let outline = &self.outline;
        let Some(check) = outline[at].parent else {
            return false;
        };
        if outline[at].role != Role::Condition || outline[check].syntax != Syntax::If {
            return false;
        }
        let statements = |body: NodeId| match outline[body].syntax {
            Syntax::Block => outline.children(body, Role::Statement).collect(),
            _ => vec![body],
        };
        let then = outline[check].children[1];
        let otherwise = match outline[check].children.get(2) {
            Some(body) => statements(*body),
            None if outline.completes_normally(then) => Vec::new(),
            None => outline.siblings(check).1,
        };
        self.throws_after(condition, true, &statements(then))
            || self.throws_after(condition, false, &otherwise)
    }

    /// Whether the statements, run once the condition has had the value, use a null before it can be replaced.
    fn throws_after(&self, condition: &Expr, value: bool, statements: &[NodeId]) -> bool {
        let mut known = Known::new();
        self.assume(condition, value, &mut known);
        nulls(&known).any(|variable| {
            for &statement in statements {
                let mut values = self.values(statement).into_iter();
                let used = values.find(|value| self.dereferences(value, variable));
                let replaced = self.first_replacement(statement, variable);
                if let Some(used) = used.and_then(|used| used.node) {
                    return replaced.is_none_or(|end| self.outline[used].end <= end);
                }
                if replaced.is_some() {
                    break;
                }
            }
            false
        })
    }

    /// The earliest offset at which the statement may have given the variable another value.
    fn first_replacement(&self, statement: NodeId, variable: &Expr) -> Option<usize> {
        let outline = &self.outline;
        let is_field = matches!(variable.form, Form::Field(_));
        let replaces = |id: &NodeId| match outline[*id].syntax {
            Syntax::Assign(_) => self.expr(outline[*id].children[0]) == Some(variable),
            Syntax::Call | Syntax::New => is_field,
            _ => false,
        };
        let ends = outline.descendants(statement).filter(replaces);
        let first = ends.map(|id| outline[id].end).min()?;
        // The head of a loop runs again after its body.
        Some(match outline[statement].syntax {
            Syntax::While | Syntax::DoWhile | Syntax::For => outline[statement].start,
            _ => first,
        })
    }
}
