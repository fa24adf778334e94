//! A number that lacks a term: off by one, a missing offset or factor, or a missing bound.

use super::spot::Spot;
use super::text::Text;
use crate::costs::cost;
use crate::source::Edit;
use crate::source::outline::Syntax;
use crate::source::types::TypeId;
use crate::synthesize::expr::{Expr, Form, is_comparison};
use crate::synthesize::scope::Term;
use crate::synthesize::words;
use crate::term::program::Operator::{
    Add, BitAnd, BitOr, Divide, Multiply, Remainder, ShiftLeft, ShiftRight, Subtract,
};

const MOST_TERMS: usize = 30;

pub fn propose(spot: &mut Spot<'_>, expr: &Expr) {
    let types = spot.types;
    let syntax = expr.node.map(|node| spot.outline[node].syntax);
    if let Some(Syntax::Increment(_)) = syntax {
        return other_fixity(spot, expr);
    }
    if !expr.ty.is_numeric() || expr.is_literal() || matches!(syntax, Some(Syntax::Assign(_))) {
        return;
    }
    let user = spot.user(expr).map(|user| &user.form);
    // One operand of a sum is as good as the sum, and reads worse.
    let in_sum = matches!(user, Some(Form::Binary(Add | Subtract)))
        && spot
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
        let is_left = spot
            .user(expr)
            .is_some_and(|user| user.operands[0].node == expr.node);
        let is_compared = matches!(user, Some(Form::Binary(operator)) if is_comparison(*operator));
        for (operator, name) in [(Add, "one more"), (Subtract, "one less")] {
            spot.idiom(
                name,
                expr,
                narrow(Expr::binary(types, operator, expr, &Expr::int(1))),
                if is_bits {
                    cost!(spot, "offset.in_bits")
                } else if is_compared {
                    if is_left {
                        cost!(spot, "offset.compared")
                    } else {
                        cost!(spot, "offset.bound")
                    }
                } else {
                    cost!(spot, "offset.one")
                },
            );
        }
    }
    let bases = [
        cost!(spot, "arithmetic.sum"),
        cost!(spot, "arithmetic.product"),
        cost!(spot, "arithmetic.quotient"),
        cost!(spot, "arithmetic.remainder"),
        cost!(spot, "arithmetic.bits"),
        cost!(spot, "arithmetic.first_bits"),
        cost!(spot, "arithmetic.abs"),
        cost!(spot, "arithmetic.subtracted"),
        cost!(spot, "arithmetic.bounded"),
        cost!(spot, "arithmetic.bounded_operand"),
    ];
    if !bases
        .into_iter()
        .any(|base| spot.affords(base + cost!(spot, "operand.likeness")))
    {
        return;
    }
    spot.replace(
        expr,
        Expr::call(types, TypeId::MATH, None, "abs", std::slice::from_ref(expr)),
        cost!(spot, "arithmetic.abs"),
    );
    let literals = [
        (0, cost!(spot, "operand.zero")),
        (1, cost!(spot, "operand.one")),
        (2, cost!(spot, "operand.two")),
        (4, cost!(spot, "operand.four")),
        (8, cost!(spot, "operand.eight")),
    ]
    .map(|(value, cost)| Term {
        expr: Expr::int(value),
        cost,
    });
    let terms = spot
        .scope
        .terms
        .iter()
        .filter(|term| term.expr.ty.is_numeric())
        .take(MOST_TERMS);
    let has_bits = spot.scope.method_nodes().any(|id| matches!(spot.outline[id].syntax, Syntax::Binary(operator) | Syntax::Assign(Some(operator)) if (ShiftLeft..=BitOr).contains(&operator)));
    let bits = if has_bits {
        cost!(spot, "arithmetic.bits")
    } else {
        cost!(spot, "arithmetic.first_bits")
    };
    let own = spot.scope.meaning(expr);
    for term in terms.chain(&literals) {
        let is_zero = term.expr.value(types) == Some(0);
        let likeness = words::similarity(&own, &spot.scope.meaning(&term.expr), true)
            * f64::from(term.expr != *expr);
        let extra = &term.cost + cost!(spot, "operand.likeness", likeness);
        let operators = [
            (Add, cost!(spot, "arithmetic.sum")),
            (Subtract, cost!(spot, "arithmetic.sum")),
            (Multiply, cost!(spot, "arithmetic.product")),
            (Divide, cost!(spot, "arithmetic.quotient")),
            (Remainder, cost!(spot, "arithmetic.remainder")),
            (BitAnd, bits.clone()),
            (BitOr, &bits + cost!(spot, "arithmetic.bit_or")),
            (ShiftLeft, &bits + cost!(spot, "arithmetic.shift")),
            (ShiftRight, &bits + cost!(spot, "arithmetic.shift")),
        ];
        for (operator, cost) in operators
            .into_iter()
            .filter(|(operator, _)| !(is_zero || in_sum && *operator <= Subtract))
        {
            if spot.affords(cost.total() + extra.total())
                && (term.expr != *expr || operator == Multiply)
            {
                spot.replace(
                    expr,
                    narrow(Expr::binary(types, operator, expr, &term.expr)),
                    cost + &extra,
                );
            }
        }
        if term.expr == *expr {
            continue;
        }
        spot.replace(
            expr,
            narrow(Expr::binary(types, Subtract, &term.expr, expr)).filter(|_| !is_zero),
            cost!(spot, "arithmetic.subtracted") + &extra,
        );
        for name in ["max", "min"] {
            let bounded = Expr::call(
                types,
                TypeId::MATH,
                None,
                name,
                &[term.expr.clone(), expr.clone()],
            );
            spot.replace(
                expr,
                narrow(bounded),
                if spot.user(expr).is_none() {
                    cost!(spot, "arithmetic.bounded")
                } else {
                    cost!(spot, "arithmetic.bounded_operand")
                } + &extra,
            );
        }
    }
}

/// `++depth` for `depth++`, where a person would not write `depth++ + 1`.
fn other_fixity(spot: &mut Spot<'_>, step: &Expr) {
    let Some(node) = step.node.filter(|_| !spot.is_dropped(step)) else {
        return;
    };
    let old = spot.outline.text(node);
    let is_sign = |c| matches!(c, '+' | '-');
    let Some((first, second)) = old.split_at_checked(if old.starts_with(is_sign) {
        2
    } else {
        old.len() - 2
    }) else {
        return;
    };
    let new = format!("{}{}", second.trim(), first.trim());
    let edit = Edit::replace(spot.outline[node].span(), &new);
    spot.compiled(
        Text::new(format!("replaces `{old}` with `{new}`"), [edit]),
        cost!(spot, "offset.fixity"),
    );
}
