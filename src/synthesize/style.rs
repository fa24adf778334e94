//! Refuses the changes that no person would write, such as `x * 1` or `a && true`. Another edit says the same better.

use super::change::Change;
use super::expr::{Expr, Form};
use super::file::File;
use crate::source::outline::NodeId;
use crate::source::types::TypeId;
use crate::term::program::Operator::{self, *};
use std::iter::successors;

impl File<'_> {
    pub(super) fn is_clumsy(&self, changes: &[Change]) -> bool {
        changes.iter().any(|change| {
            let mut parts = change.exprs().into_iter().flat_map(Expr::parts);
            parts.any(|part| self.is_self_call(part))
                || matches!(change, Change::Replace(node, new) if self.is_idle_replacement(*node, new))
        })
    }

    /// A new call such as `list.containsAll(list)`. In a loop it also takes cubic time that no step counts.
    fn is_self_call(&self, expr: &Expr) -> bool {
        let types = self.types();
        matches!(expr.form, Form::Call(method) if types[method].owner.starts_with("java/util/"))
            && expr.node.is_none()
            && (expr.receiver(types))
                .is_some_and(|receiver| expr.arguments(types).contains(receiver))
    }

    fn is_idle_replacement(&self, node: NodeId, new: &Expr) -> bool {
        let in_context = self.user(node).is_some_and(|user| {
            let (Form::Binary(operator), [left, right]) = (&user.form, &user.operands[..]) else {
                return false;
            };
            let is_left = left.bare().node == Some(node);
            let (a, b) = if is_left { (new, right) } else { (left, new) };
            self.is_idle_operation(*operator, a, b)
                && !self.is_idle_operation(*operator, left, right)
        });
        match (&new.bare().form, &new.bare().operands[..]) {
            (Form::Binary(operator), [left, right]) => {
                in_context
                    || self.is_idle_operation(*operator, left, right)
                    || *operator == Subtract
                        && Some(left) == self.expr(node)
                        && self.is_added(right, node)
            }
            _ => in_context,
        }
    }

    /// Whether the sum that a node is, or is a term of, has this term. To drop it is plainer than to subtract it.
    fn is_added(&self, term: &Expr, node: NodeId) -> bool {
        let is_sum = |expr: &&Expr| expr.form == Form::Binary(Add) && expr.ty.is_numeric();
        let around = successors(self.user(node).filter(is_sum), |inner| {
            self.user(inner.node?).filter(is_sum)
        });
        let mut sums = Vec::from_iter(around.last().or(self.expr(node).filter(is_sum)));
        while let Some(sum) = sums.pop() {
            if sum.operands.contains(term) {
                return self.is_pure(term);
            }
            sums.extend(sum.operands.iter().map(Expr::bare).filter(is_sum));
        }
        false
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
