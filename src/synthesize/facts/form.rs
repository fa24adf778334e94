//! Recognizes by their form the changes that turn a condition round or exchange operands.

use crate::source::outline::{NodeId, Role, Syntax};
use crate::synthesize::change::{Change, Statement};
use crate::synthesize::expr::{Expr, Form};
use crate::synthesize::file::File;
use crate::term::program::Operator::{Add, Greater, GreaterEqual, Less, LessEqual, Subtract};

fn is_exchanged(old: &Expr, new: &Expr) -> bool {
    let mut moved = old
        .operands
        .iter()
        .zip(&new.operands)
        .filter(|(a, b)| a != b);
    old.form == new.form
        && matches!((moved.next(), moved.next(), moved.next()), (Some((a, b)), Some((c, d)), None) if a == d && b == c)
}

impl File<'_> {
    /// The text of the first replaced expression of which the test holds.
    fn replaced(&self, changes: &[Change], test: impl Fn(&Expr, &Expr) -> bool) -> Option<&str> {
        changes.iter().find_map(|change| match change {
            Change::Replace(node, new) if test(self.expr(*node)?.bare(), new.bare()) => {
                Some(self.outline.text(*node))
            }
            _ => None,
        })
    }

    pub(super) fn inverts(&self, changes: &[Change]) -> Option<String> {
        let is_below = |expr: &Expr| match expr.form {
            Form::Binary(Less | LessEqual) => Some(true),
            Form::Binary(Greater | GreaterEqual) => Some(false),
            _ => None,
        };
        let old = self.replaced(changes, |old, new| {
            let is_mirrored = old.operands == new.operands
                && is_below(old)
                    .zip(is_below(new))
                    .is_some_and(|(a, b)| a != b);
            old.ty.is_boolean() && (*new == old.not() || is_mirrored)
                || old.form == Form::Conditional && is_exchanged(old, new)
        })?;
        Some(format!("it turns `{old}` round"))
    }

    /// Code with such a check the wrong way round would have refused all its ordinary input.
    pub(super) fn inverts_check(&self, changes: &[Change]) -> Option<String> {
        let outline = &self.outline;
        let is_check = |change: &&Change| {
            let Change::Replace(node, _) = change else {
                return false;
            };
            let statement = outline
                .ancestors(*node)
                .find(|id| outline.is_statement(*id));
            let body = statement
                .filter(|id| outline[*id].syntax == Syntax::If)
                .and_then(|id| outline.child(id, Role::Body));
            body.and_then(|body| {
                outline
                    .descendants(body)
                    .find(|id| outline[*id].syntax != Syntax::Block)
            })
            .is_some_and(|first| outline[first].syntax == Syntax::Throw)
        };
        let mut checks = changes.iter().filter(is_check);
        checks.find_map(|change| self.inverts(std::slice::from_ref(change)))?;
        Some("it throws for the values that passed the check".into())
    }

    pub(super) fn exchanges(&self, changes: &[Change]) -> Option<String> {
        let old = self.replaced(changes, |old, new| {
            old.form != Form::Conditional && is_exchanged(old, new)
        })?;
        Some(format!("it exchanges two operands of `{old}`"))
    }

    pub(super) fn compensates(&self, changes: &[Change]) -> Option<String> {
        let may_be_wrong = |call: &Expr| matches!(call.form, Form::Call(method) if !self.types()[method].owner.starts_with("java"));
        let old = self.replaced(changes, |old, new| {
            let is_negated = old.ty.is_boolean() && *new == old.not();
            is_negated && (may_be_wrong(old) || may_be_wrong(new))
                || is_exchanged(old, new) && may_be_wrong(old)
        })?;
        Some(format!(
            "it turns `{old}` round, though the method that is called may be what is wrong"
        ))
    }

    /// The term that a sum loses if `new` takes its place, unless that is a plain number.
    pub(crate) fn dropped_term(&self, sum: NodeId, new: &Expr) -> Option<NodeId> {
        let sum = self.expr(sum).filter(|sum| sum.ty.is_numeric())?;
        let lost = match (&sum.form, &sum.operands[..]) {
            (Form::Binary(Add | Subtract), [kept, lost]) if kept == new => lost,
            (Form::Binary(Add), [lost, kept]) if kept == new => lost,
            _ => return None,
        };
        lost.node.filter(|_| !lost.is_literal())
    }

    /// Whether one name takes the place of another, as a part of a condition.
    pub(crate) fn renames_in_condition(&self, node: NodeId, new: &Expr) -> bool {
        let is_name = |expr: &Expr| matches!(expr.form, Form::Local(_) | Form::Field(_));
        is_name(new)
            && self.expr(node).is_some_and(is_name)
            && self.outline[self.top(node)].role == Role::Condition
    }

    /// Whether the changes only delete a statement that stands twice in a row.
    pub(crate) fn deletes_repeat(&self, changes: &[Change]) -> bool {
        matches!(changes, [Change::Delete(statement)] if self.is_repeat(*statement))
    }

    pub(in crate::synthesize) fn is_repeat(&self, statement: NodeId) -> bool {
        let (outline, (before, _)) = (&self.outline, self.outline.siblings(statement));
        (before.first()).is_some_and(|previous| outline.text(*previous) == outline.text(statement))
    }

    pub(super) fn keeps_result(&self, changes: &[Change]) -> Option<String> {
        changes.iter().find_map(|change| match change {
            Change::Substitute(node, Statement::Assign(_, _, value)) => {
                let call = value.node.filter(|call| {
                    self.outline[*call].parent == Some(*node)
                        && self.outline[*node].syntax == Syntax::Evaluate
                })?;
                Some(format!(
                    "it keeps the result of `{}`, which was dropped",
                    self.outline.text(call)
                ))
            }
            _ => None,
        })
    }
}
