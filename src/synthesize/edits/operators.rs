//! Another operator, a negation more or less, or another grouping.

use super::spot::Spot;
use crate::costs::{Cost, cost};
use crate::source::outline::{OPERATORS, Unary, token};
use crate::source::types::TypeId;
use crate::synthesize::expr::{Expr, Form, is_comparison, is_shift};
use crate::term::program::Operator::{self, *};

pub fn propose(spot: &mut Spot<'_>, expr: &Expr) {
    match (&expr.form, &expr.operands[..]) {
        (Form::Binary(old), [left, right]) => {
            for (new, ..) in OPERATORS {
                // Whoever writes `(flags & BIT) != 0` knows the operator.
                let is_bit_test = *old == BitAnd
                    && spot
                        .user(expr)
                        .is_some_and(|user| matches!(user.form, Form::Binary(Equal | NotEqual)));
                // Two objects that are compared part by part are asked whether they agree, not which is greater.
                let is_lopsided = left.member().is_some()
                    && left.member() == right.member()
                    && matches!(old, Equal | NotEqual)
                    && (Less..=GreaterEqual).contains(&new);
                let surcharge = cost!(spot, "operator.bit_test", is_bit_test)
                    + cost!(spot, "operator.lopsided", is_lopsided)
                    + cost!(
                        spot,
                        "operator.real_remainder",
                        new == Remainder && expr.ty.kind().is_real()
                    );
                if let Some(cost) = confusion(spot, *old, new).map(|cost| cost + surcharge) {
                    let changed = Expr::binary(spot.types, new, left, right)
                        .map(|changed| changed.like(expr));
                    spot.idiom(
                        &format!("{} {}", token(*old), token(new)),
                        expr,
                        changed,
                        cost,
                    );
                }
            }
            regroup(spot, expr, *old, left, right);
            if is_comparison(*old)
                && let Some(value) = right
                    .value(spot.types)
                    .and_then(|value| i32::try_from(value).ok())
                    .filter(|_| right.is_literal())
            {
                shift_bound(spot, expr, *old, value);
            }
        }
        (Form::Unary(_), [operand]) => spot.replace(
            expr,
            Some(operand.bare().clone()),
            cost!(spot, "unary.dropped"),
        ),
        _ => {}
    }
    let is_negated = spot
        .user(expr)
        .is_some_and(|user| matches!(user.form, Form::Unary(_)));
    if expr.is_literal() || is_negated || matches!(expr.form, Form::Unary(_)) {
        return;
    }
    match expr.form {
        Form::Binary(operator) if is_comparison(operator) => {}
        Form::Binary(And | Or) => {
            spot.replace(expr, Some(expr.not()), cost!(spot, "unary.not_compound"))
        }
        // A question of the project's own is as likely to be answered wrongly as asked wrongly.
        Form::Call(method)
            if expr.ty.is_boolean()
                && !spot.types[method].owner.starts_with("java/")
                && spot.types[method].name != "equals" =>
        {
            spot.replace(expr, Some(expr.not()), cost!(spot, "unary.not_own_call"));
        }
        _ if expr.ty.is_boolean() => spot.replace(expr, Some(expr.not()), cost!(spot, "unary.not")),
        _ => {
            let is_masked = spot
                .user(expr)
                .is_some_and(|user| matches!(user.form, Form::Binary(BitAnd | BitOr)));
            spot.replace(
                expr,
                Expr::unary(Unary::Complement, expr),
                if is_masked {
                    cost!(spot, "unary.complement_mask")
                } else {
                    cost!(spot, "unary.complement")
                },
            );
            spot.replace(
                expr,
                Expr::unary(Unary::Negate, expr),
                cost!(spot, "unary.minus"),
            );
        }
    }
}

/// How easily one operator is written for another.
pub fn confusion(spot: &Spot<'_>, old: Operator, new: Operator) -> Option<Cost> {
    let is_bitwise = |operator| matches!(operator, BitAnd | BitOr | BitXor);
    Some(match (old.min(new), old.max(new)) {
        _ if old == new => return None,
        (Less, LessEqual) | (Greater, GreaterEqual) => cost!(spot, "operator.boundary"),
        (Equal, NotEqual) => cost!(spot, "operator.equality"),
        (Add, Subtract) => cost!(spot, "operator.sign"),
        (And, Or) => cost!(spot, "operator.junction"),
        (ShiftRight, ShiftUnsigned) => cost!(spot, "operator.signed_shift"),
        (Less, Greater) | (LessEqual, GreaterEqual) => cost!(spot, "operator.mirrored"),
        (Less, GreaterEqual) | (LessEqual, Greater) => cost!(spot, "operator.opposite"),
        (BitAnd, BitOr) => cost!(spot, "operator.bit_junction"),
        (a, b) if is_comparison(a) && is_comparison(b) => cost!(spot, "operator.comparison"),
        (a, b) if is_shift(a) && is_shift(b) || is_bitwise(a) && is_bitwise(b) => {
            cost!(spot, "operator.bit_family")
        }
        (BitAnd, And) | (BitOr, Or) if old < new => cost!(spot, "operator.short_circuit"),
        (Multiply, Divide) | (Divide, Remainder) => cost!(spot, "operator.division"),
        (_, b) if b <= Remainder => cost!(spot, "operator.arithmetic"),
        (Add, BitOr) | (Remainder, BitAnd) => cost!(spot, "operator.bit_twin"),
        (_, b) if b <= BitXor => cost!(spot, "operator.other"),
        _ => return None,
    })
}

/// `a + b * c` for `(a + b) * c`, and the other way round.
fn regroup(spot: &mut Spot<'_>, expr: &Expr, outer: Operator, left: &Expr, right: &Expr) {
    let binary =
        |operator, left: &Expr, right: &Expr| Expr::binary(spot.types, operator, left, right);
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
        spot.replace(expr, new, cost!(spot, "operator.regrouped"));
    }
}

/// `x == 0` for `x <= 1`: the operator and its bound are wrong together.
fn shift_bound(spot: &mut Spot<'_>, expr: &Expr, old: Operator, bound: i32) {
    if matches!(old, Equal | NotEqual) {
        let wider = if old == Equal { LessEqual } else { Greater };
        let new = Expr::binary(
            spot.types,
            wider,
            &expr.operands[0],
            &Expr::int(bound.saturating_add(1)),
        );
        spot.replace(
            expr,
            new.map(|new| new.like(expr)),
            cost!(spot, "operator.with_bound"),
        );
    }
}
