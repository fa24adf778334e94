//! Decides a condition without running it, given the conditions that are known to hold.

use super::ranges::Bounds;
use crate::source::outline::Unary;
use crate::source::types::TypeId;
use crate::synthesize::expr::{Expr, Form};
use crate::synthesize::file::File;
use crate::term::program::Operator::{
    self, And, Equal, Greater, GreaterEqual, Less, LessEqual, NotEqual, Or,
};
use std::borrow::Cow;

/// How two values may stand to each other, as a set of bits.
type Orders = u8;
const BELOW: Orders = 1;
const SAME: Orders = 2;
const ABOVE: Orders = 4;
const ANY: Orders = BELOW | SAME | ABOVE;

/// Conditions without effects, each with its value.
pub type Known = Vec<(Expr, bool)>;

fn orders(operator: Operator) -> Option<Orders> {
    Some(match operator {
        Less => BELOW,
        LessEqual => BELOW | SAME,
        Equal => SAME,
        NotEqual => BELOW | ABOVE,
        GreaterEqual => SAME | ABOVE,
        Greater => ABOVE,
        _ => return None,
    })
}

/// The sides of a comparison, and the orders in which it has the value. Real numbers may have no order.
fn comparison(expr: &Expr, value: bool) -> Option<(&Expr, Orders, &Expr)> {
    let (Form::Binary(operator), [left, right]) = (&expr.form, &expr.operands[..]) else {
        return None;
    };
    let is_real = [left, right]
        .iter()
        .any(|side| side.ty.unboxed().kind().is_real());
    let holding = orders(*operator).filter(|_| !is_real)?;
    Some((left, if value { holding } else { ANY ^ holding }, right))
}

/// What is known of how the subject stands to other values.
fn relations<'a>(known: &'a Known, subject: &'a Expr) -> impl Iterator<Item = (Orders, &'a Expr)> {
    known.iter().filter_map(move |(condition, value)| {
        let (left, orders, right) = comparison(condition, *value)?;
        let mirrored = orders & SAME | (orders & BELOW) << 2 | (orders & ABOVE) >> 2;
        (left == subject)
            .then_some((orders, right))
            .or((right == subject).then_some((mirrored, left)))
    })
}

impl File<'_> {
    /// Notes what follows if a condition has the value.
    pub(super) fn assume(&self, condition: &Expr, value: bool, known: &mut Known) {
        let condition = condition.bare();
        match condition.form {
            Form::Unary(Unary::Not) => self.assume(&condition.operands[0], !value, known),
            Form::Binary(operator @ (And | Or)) if (operator == And) == value => {
                for operand in &condition.operands {
                    self.assume(operand, value, known);
                }
            }
            _ if self.is_pure(condition) => known.push((condition.clone(), value)),
            _ => known.retain(|(condition, _)| self.is_stable(condition)),
        }
    }

    /// Each operand, with what is known whenever it is evaluated.
    pub(super) fn operands_given<'e>(
        &'e self,
        expr: &'e Expr,
        known: &'e Known,
    ) -> impl Iterator<Item = (&'e Expr, Cow<'e, Known>)> {
        (expr.operands.iter().enumerate()).map(move |(index, operand)| {
            let decided = match expr.form {
                Form::Binary(operator @ (And | Or)) if index == 1 => Some(operator == And),
                Form::Conditional if index > 0 => Some(index == 1),
                _ => None,
            };
            let mut known = Cow::Borrowed(known);
            if let Some(value) = decided {
                self.assume(&expr.operands[0], value, known.to_mut());
            }
            (operand, known)
        })
    }

    /// Whether no statement can change its value.
    pub(super) fn is_stable(&self, expr: &Expr) -> bool {
        expr.parts().iter().all(|part| match part.form {
            Form::Local(local) => !self.outline.is_reassigned(local),
            Form::Field(field) => self.types()[field].is_static && self.types()[field].is_final,
            Form::Call(_) | Form::Index | Form::Opaque => false,
            _ => true,
        })
    }

    /// The value that the condition always has, if it has one.
    pub(super) fn truth(&self, condition: &Expr, known: &Known) -> Option<bool> {
        let condition = condition.bare();
        if let Some((_, value)) = known.iter().find(|(other, _)| other == condition) {
            return Some(*value);
        }
        if let Some((left, holding, right)) = comparison(condition, true) {
            let possible = self.possible(left.bare(), right.bare(), known);
            return (possible != 0 && (possible & holding == 0 || possible & !holding == 0))
                .then_some(possible & holding != 0);
        }
        match (&condition.form, &condition.operands[..]) {
            (Form::Unary(Unary::Not), [inner]) => self.truth(inner, known).map(|value| !value),
            (Form::Binary(operator @ (And | Or)), [left, right]) => {
                let (goes_on, mut later) = (*operator == And, known.clone());
                self.assume(left, goes_on, &mut later);
                match (self.truth(left, known), self.truth(right, &later)) {
                    (Some(value), _) | (_, Some(value)) if value != goes_on => Some(value),
                    (Some(_), Some(_)) => Some(goes_on),
                    _ => None,
                }
            }
            (Form::Call(method), [a, b])
                if self.types()[*method].name == "equals" && are_other_boxes(a.ty, b.ty) =>
            {
                Some(false)
            }
            (Form::Call(method), [a, b]) if a == b && self.is_pure(a) => {
                let name = &self.types()[*method].name;
                let is_reflexive = ["equals", "contains", "startsWith", "endsWith"]
                    .iter()
                    .any(|start| name.starts_with(start));
                (name == "equals" || is_reflexive && a.ty == TypeId::STRING).then_some(true)
            }
            _ => condition.value(self.types()).map(|bits| bits != 0),
        }
    }

    fn possible(&self, left: &Expr, right: &Expr, known: &Known) -> Orders {
        let mut possible = if left == right && self.is_pure(left) {
            SAME
        } else {
            ANY
        };
        for (orders, other) in relations(known, left) {
            if other == right {
                possible &= orders;
            } else if orders == SAME && self.are_distinct(other.bare(), right) {
                possible &= !SAME;
            }
        }
        if self.are_distinct(left, right) {
            possible &= !SAME;
        }
        if let Some((a, b)) = self.narrowed(left, known).zip(self.narrowed(right, known)) {
            let cases = [
                (a.0 < b.1, BELOW),
                (a.0 <= b.1 && b.0 <= a.1, SAME),
                (a.1 > b.0, ABOVE),
            ];
            possible &= cases
                .iter()
                .filter(|(may, _)| *may)
                .map(|(_, order)| order)
                .sum::<Orders>();
        }
        possible
    }

    /// Whether two references are never the same object.
    fn are_distinct(&self, a: &Expr, b: &Expr) -> bool {
        let types = self.types();
        let is_enum_constant = |expr: &Expr| matches!(expr.form, Form::Field(field) if types[field].is_static && types[field].is_final && types[expr.ty].is_enum && types[field].owner == types[expr.ty].internal_name());
        let exists = |expr: &Expr| {
            is_enum_constant(expr)
                || matches!(
                    expr.form,
                    Form::This { .. } | Form::Literal(..) | Form::NewArray | Form::ClassOf(_)
                )
                || expr
                    .member()
                    .is_some_and(|member| types[member].is_constructor())
        };
        a.form == Form::Null && exists(b)
            || b.form == Form::Null && exists(a)
            || is_enum_constant(a) && is_enum_constant(b) && a != b
    }

    fn narrowed(&self, expr: &Expr, known: &Known) -> Option<Bounds> {
        let (mut least, mut most) = self.bounds(expr)?;
        for (orders, other) in relations(known, expr) {
            let Some(other) = self.bounds(other) else {
                continue;
            };
            let step = i128::from(orders & SAME == 0);
            if orders & BELOW == 0 {
                least = least.max(other.0 + step);
            }
            if orders & ABOVE == 0 {
                most = most.min(other.1 - step);
            }
        }
        Some((least, most))
    }
}

/// A `Short` never equals an `Integer`, nor either of them a `String`.
fn are_other_boxes(a: TypeId, b: TypeId) -> bool {
    let is_box = |ty: TypeId| ty.unboxed().is_primitive() || ty == TypeId::STRING;
    is_box(a) && is_box(b) && a.unboxed() != b.unboxed()
}
