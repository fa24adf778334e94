//! Refuses the changes that no person would write, such as `x * 1` or `a && true`. Another edit says the same better.

use super::change::Change;
use super::expr::{Expr, Form};
use super::file::File;
use crate::source::types::TypeId;
use crate::term::program::Operator::{self, *};

impl File<'_> {
    pub(super) fn is_clumsy(&self, changes: &[Change]) -> bool {
        changes.iter().any(|change| {
            let Change::Replace(node, new) = change else { return false };
            let in_context = self.user(*node).is_some_and(|user| match (&user.form, &user.operands[..]) {
                (Form::Binary(operator), [left, right]) if left.bare().node == Some(*node) => self.is_idle_operation(*operator, new, right) && !self.is_idle_operation(*operator, left, right),
                (Form::Binary(operator), [left, right]) => self.is_idle_operation(*operator, left, new) && !self.is_idle_operation(*operator, left, right),
                _ => false,
            });
            in_context || matches!((&new.form, &new.operands[..]), (Form::Binary(operator), [left, right]) if self.is_idle_operation(*operator, left, right))
        })
    }

    /// Whether the operation gives one of its operands or a constant, or has a plainer form.
    fn is_idle_operation(&self, operator: Operator, left: &Expr, right: &Expr) -> bool {
        let literal = |side: &Expr| {
            side.value(self.types()).filter(|_| {
                side.is_literal() && (side.ty == TypeId::INT || side.ty == TypeId::BOOLEAN)
            })
        };
        if left.ty == TypeId::STRING
            || right.ty == TypeId::STRING
            || left.is_literal() && right.is_literal()
        {
            return false;
        }
        match (operator, literal(left), literal(right)) {
            (And | Or, Some(_), _) | (And | Or, _, Some(_)) => true,
            (Add | Subtract, _, Some(..=0)) | (Add, Some(0), _) => true,
            (Multiply | Divide | Remainder, _, Some(0 | 1)) | (Multiply, Some(0 | 1), _) => true,
            (ShiftLeft | ShiftRight | ShiftUnsigned | BitAnd | BitOr | BitXor, _, Some(0)) => true,
            (Subtract | Divide | Remainder | BitAnd | BitOr | BitXor, ..) => {
                left == right && self.is_pure(left)
            }
            _ => false,
        }
    }
}
