//! A number that lacks a term: off by one, a missing offset or factor, or a missing bound.

use super::Site;
use crate::jvm::program::Operator::{
    Add, BitAnd, BitOr, Divide, Multiply, Remainder, ShiftLeft, ShiftRight, Subtract,
};
use crate::source::outline::Syntax;
use crate::source::types::TypeId;
use crate::synthesize::expr::{Expr, Form, is_comparison};
use crate::synthesize::scope::Term;
use crate::synthesize::words;

const MOST_TERMS: usize = 30;

pub fn propose(site: &mut Site<'_>, expr: &Expr) {
    let types = site.types;
    if !expr.ty.is_numeric() || expr.is_literal() {
        return;
    }
    let user = site.user(expr).map(|user| &user.form);
    // One operand of a sum is as good as the sum, and reads worse.
    let in_sum = matches!(user, Some(Form::Binary(Add | Subtract)))
        && site
            .user(expr)
            .is_some_and(|user| user.ty != TypeId::STRING);
    let has_offset =
        matches!(expr.form, Form::Binary(Add | Subtract)) && expr.operands[1].is_literal();
    let narrow = |new: Option<Expr>| {
        new.map(|new| {
            if expr.ty < TypeId::INT && !matches!(user, Some(Form::Binary(_) | Form::Cast)) {
                new.cast(expr.ty)
            } else {
                new
            }
        })
    };
    if !in_sum && !has_offset {
        let is_bits = matches!(user, Some(Form::Binary(BitAnd | BitOr)));
        let is_left = site
            .user(expr)
            .is_some_and(|user| user.operands[0].node == expr.node);
        let is_compared = matches!(user, Some(Form::Binary(operator)) if is_comparison(*operator));
        for (operator, name) in [(Add, "one more"), (Subtract, "one less")] {
            site.idiom(
                name,
                expr,
                narrow(Expr::binary(types, operator, expr, &Expr::int(1))),
                if is_bits {
                    3.2
                } else if is_compared {
                    if is_left { 2.2 } else { 2.1 }
                } else {
                    1.9
                },
            );
        }
    }
    if !site.affords(2.4) {
        return;
    }
    site.replace(
        expr,
        Expr::call(types, TypeId::MATH, None, "abs", std::slice::from_ref(expr)),
        2.9,
    );
    let literals = [(0, 0.1), (1, 0.5), (2, 0.5), (4, 0.9), (8, 0.8)].map(|(value, cost)| Term {
        expr: Expr::int(value),
        cost,
    });
    let terms = site
        .scope
        .terms
        .iter()
        .filter(|term| term.expr.ty.is_numeric())
        .take(MOST_TERMS);
    let has_bits = site.scope.method_nodes().any(|id| matches!(site.outline[id].syntax, Syntax::Binary(operator) | Syntax::Assign(Some(operator)) if (ShiftLeft..=BitOr).contains(&operator)));
    let bits = if has_bits { 3.1 } else { 4.0 };
    let own = site.scope.meaning(expr);
    for term in terms.chain(&literals) {
        let is_zero = term.expr.value(types) == Some(0);
        let extra = term.cost
            - 0.3
                * words::similarity(&own, &site.scope.meaning(&term.expr), true)
                * f64::from(u8::from(term.expr != *expr));
        let operators = [
            (Add, 2.7),
            (Subtract, 2.7),
            (Multiply, 3.0),
            (Divide, 3.3),
            (Remainder, 3.4),
            (BitAnd, bits),
            (BitOr, bits + 0.2),
            (ShiftLeft, bits + 0.3),
            (ShiftRight, bits + 0.3),
        ];
        for (operator, cost) in operators
            .into_iter()
            .filter(|(operator, _)| !(is_zero || in_sum && *operator <= Subtract))
        {
            if site.affords(cost + extra) && (term.expr != *expr || operator == Multiply) {
                site.replace(
                    expr,
                    narrow(Expr::binary(types, operator, expr, &term.expr)),
                    cost + extra,
                );
            }
        }
        if term.expr == *expr || !site.affords(2.8 + extra) {
            continue;
        }
        site.replace(
            expr,
            narrow(Expr::binary(types, Subtract, &term.expr, expr)).filter(|_| !is_zero),
            3.3 + extra,
        );
        for name in ["max", "min"] {
            let bounded = Expr::call(
                types,
                TypeId::MATH,
                None,
                name,
                &[term.expr.clone(), expr.clone()],
            );
            site.replace(
                expr,
                narrow(bounded),
                if site.user(expr).is_none() { 2.8 } else { 3.2 } + extra,
            );
        }
    }
}
