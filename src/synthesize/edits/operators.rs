//! Another operator, a negation more or less, or another grouping.

use super::Site;
use crate::jvm::program::Operator::{self, *};
use crate::source::outline::{OPERATORS, Unary, token};
use crate::source::types::TypeId;
use crate::synthesize::expr::{Expr, Form, is_comparison, is_shift};

pub fn propose(site: &mut Site<'_>, expr: &Expr) {
    match (&expr.form, &expr.operands[..]) {
        (Form::Binary(old), [left, right]) => {
            for (new, ..) in OPERATORS {
                // Whoever writes `(flags & BIT) != 0` knows the operator.
                let is_bit_test = *old == BitAnd
                    && site
                        .user(expr)
                        .is_some_and(|user| matches!(user.form, Form::Binary(Equal | NotEqual)));
                // An `equals` must be symmetric, so it has no use for an order.
                let in_equals =
                    site.outline[site.outline.member_of(site.statement)].name == "equals";
                let is_lopsided = in_equals
                    && matches!(old, Equal | NotEqual)
                    && (Less..=GreaterEqual).contains(&new);
                let surcharge = if is_bit_test { 1.5 } else { 0.0 };
                if let Some(cost) = confusion(*old, new)
                    .filter(|_| !is_lopsided)
                    .map(|cost| cost + surcharge)
                {
                    let changed = Expr::binary(site.types, new, left, right)
                        .map(|changed| changed.like(expr));
                    site.idiom(
                        &format!("{} {}", token(*old), token(new)),
                        expr,
                        changed,
                        cost,
                    );
                }
            }
            regroup(site, expr, *old, left, right);
            if is_comparison(*old)
                && let Some(value) = right
                    .value(site.types)
                    .and_then(|value| i32::try_from(value).ok())
                    .filter(|_| right.is_literal())
            {
                shift_bound(site, expr, *old, value);
            }
        }
        (Form::Unary(_), [operand]) => site.replace(expr, Some(operand.bare().clone()), 1.1),
        _ => {}
    }
    let is_negated = site
        .user(expr)
        .is_some_and(|user| matches!(user.form, Form::Unary(_)));
    if expr.is_literal() || is_negated || matches!(expr.form, Form::Unary(_)) {
        return;
    }
    match expr.form {
        Form::Binary(operator) if is_comparison(operator) => {}
        Form::Binary(And | Or) => site.replace(expr, Some(expr.not()), 1.9),
        // A question of the project's own is as likely to be answered wrongly as asked wrongly.
        Form::Call(method)
            if expr.ty.is_boolean()
                && !site.types[method].owner.starts_with("java/")
                && site.types[method].name != "equals" =>
        {
            site.replace(expr, Some(expr.not()), 1.9);
        }
        _ if expr.ty.is_boolean() => site.replace(expr, Some(expr.not()), 1.2),
        _ => {
            let is_masked = site
                .user(expr)
                .is_some_and(|user| matches!(user.form, Form::Binary(BitAnd | BitOr)));
            site.replace(
                expr,
                Expr::unary(Unary::Complement, expr),
                if is_masked { 1.9 } else { 3.4 },
            );
            site.replace(expr, Expr::unary(Unary::Negate, expr), 3.0);
        }
    }
}

/// How easily one operator is written for another.
pub fn confusion(old: Operator, new: Operator) -> Option<f64> {
    let is_bitwise = |operator| matches!(operator, BitAnd | BitOr | BitXor);
    Some(match (old.min(new), old.max(new)) {
        _ if old == new => return None,
        (Less, LessEqual) | (Greater, GreaterEqual) | (Equal, NotEqual) => 1.0,
        (Add, Subtract) | (And, Or) | (ShiftRight, ShiftUnsigned) => 1.2,
        (Less, Greater) | (LessEqual, GreaterEqual) => 1.3,
        (Less, GreaterEqual) | (LessEqual, Greater) | (BitAnd, BitOr) => 1.4,
        (a, b) if is_comparison(a) && is_comparison(b) => 1.7,
        (a, b) if is_shift(a) && is_shift(b) || is_bitwise(a) && is_bitwise(b) => 1.5,
        (BitAnd, And) | (BitOr, Or) if old < new => 1.2,
        (Multiply, Divide) | (Divide, Remainder) => 1.6,
        (_, b) if b <= Remainder => 2.0,
        (Add, BitOr) | (Remainder, BitAnd) => 2.2,
        (_, b) if b <= BitXor => 3.2,
        _ => return None,
    })
}

/// `a + b * c` for `(a + b) * c`, and the other way round.
fn regroup(site: &mut Site<'_>, expr: &Expr, outer: Operator, left: &Expr, right: &Expr) {
    let binary =
        |operator, left: &Expr, right: &Expr| Expr::binary(site.types, operator, left, right);
    let mut regrouped = Vec::new();
    if let (Form::Binary(inner), [a, b]) = (&left.bare().form, &left.bare().operands[..]) {
        regrouped.push(
            binary(outer, b, right)
                .and_then(|tail| binary(*inner, a, &tail))
                .filter(|_| *inner != outer || outer == Subtract),
        );
    }
    if let (Form::Binary(inner), [b, c]) = (&right.bare().form, &right.bare().operands[..]) {
        regrouped.push(
            binary(outer, left, b)
                .and_then(|head| binary(*inner, &head, c))
                .filter(|_| *inner != outer || outer == Subtract),
        );
    }
    for new in regrouped.into_iter().filter(|_| expr.ty != TypeId::STRING) {
        site.replace(expr, new, 2.1);
    }
}

/// `x == 0` for `x <= 1`: the operator and its bound are wrong together.
fn shift_bound(site: &mut Site<'_>, expr: &Expr, old: Operator, bound: i32) {
    if matches!(old, Equal | NotEqual) {
        let wider = if old == Equal { LessEqual } else { Greater };
        let new = Expr::binary(
            site.types,
            wider,
            &expr.operands[0],
            &Expr::int(bound.saturating_add(1)),
        );
        site.replace(expr, new.map(|new| new.like(expr)), 2.2);
    }
}
