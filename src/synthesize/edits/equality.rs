//! Objects compared by identity where their values were meant, and numbers compared by subtraction.

use super::spot::Spot;
use crate::costs::cost;
use crate::source::types::TypeId;
use crate::synthesize::expr::{Expr, Form};
use crate::term::program::Operator::{Equal, GreaterEqual, Less, NotEqual, Subtract};

pub fn propose(spot: &mut Spot<'_>, expr: &Expr) {
    let types = spot.types;
    match (&expr.form, &expr.operands[..]) {
        (Form::Binary(operator @ (Equal | NotEqual)), [left, right])
            if [left, right].iter().all(|side| {
                side.ty.is_reference() && side.ty != TypeId::NULL && !types[side.ty].is_enum
            }) =>
        {
            let signed = |equal: Option<Expr>| {
                equal.map(|equal| {
                    if *operator == Equal {
                        equal
                    } else {
                        equal.not()
                    }
                })
            };
            let null_safe = Expr::call(
                types,
                TypeId::OBJECTS,
                None,
                "equals",
                &[left.bare().clone(), right.bare().clone()],
            );
            spot.idiom(
                "equals",
                expr,
                signed(spot.scope.equal(left, right.bare())),
                cost!(spot, "equality.equals"),
            );
            spot.idiom(
                "Objects.equals",
                expr,
                signed(null_safe),
                cost!(spot, "equality.objects"),
            );
        }
        (Form::Call(method), [array, rest @ ..])
            if types[array.ty].element.is_some() && !types[*method].is_static =>
        {
            let by_content = Expr::call(
                types,
                TypeId::ARRAYS,
                None,
                &types[*method].name,
                &[std::slice::from_ref(array), rest].concat(),
            );
            spot.idiom(
                "Arrays",
                expr,
                by_content,
                cost!(spot, "equality.array_method"),
            );
        }
        (Form::Call(method), [left, right]) if types[*method].name == "equals" => {
            spot.idiom(
                "Arrays",
                expr,
                Expr::call(types, TypeId::ARRAYS, None, "equals", &expr.operands),
                cost!(spot, "equality.arrays"),
            );
            let null_safe = Expr::call(
                types,
                TypeId::OBJECTS,
                None,
                "equals",
                &[left.bare().clone(), right.clone()],
            );
            spot.idiom(
                "Objects.equals",
                expr,
                null_safe,
                cost!(spot, "equality.null_safe"),
            );
            // The JDK's classes are values, or else have no `equals` of their own.
            let is_own = |side: &Expr| !types[side.ty].name.starts_with("java.");
            let same = Expr::binary(types, Equal, left.bare(), right);
            spot.idiom(
                "identity",
                expr,
                same.filter(|_| is_own(left) && is_own(right)),
                cost!(spot, "equality.identity"),
            );
        }
        (Form::Binary(operator), [left, right])
            if (Less..=GreaterEqual).contains(operator) && left.ty.is_integral() =>
        {
            let against_zero =
                |order: Option<Expr>| Expr::binary(types, *operator, &order?, &Expr::int(0));
            spot.idiom(
                "unsigned",
                expr,
                against_zero(ordering(spot, "compareUnsigned", left, right)),
                cost!(spot, "order.unsigned"),
            );
            // Counters that wrap around are ordered by the sign of their distance.
            spot.idiom(
                "wrapping",
                expr,
                against_zero(Expr::binary(types, Subtract, left, right))
                    .filter(|_| !right.is_literal()),
                cost!(spot, "order.wrapping"),
            );
        }
        _ => {}
    }
    let difference = if expr.form == Form::Cast {
        expr.operands[0].bare()
    } else {
        expr
    };
    if let (Form::Binary(Subtract), [left, right], TypeId::INT) =
        (&difference.form, &difference.operands[..], expr.ty)
    {
        let function = &spot.outline[spot
            .outline
            .function_of(expr.node.unwrap_or(spot.statement))];
        let is_ordering = function.ty == Some(TypeId::INT)
            && (function.name.is_empty() || function.name.to_lowercase().contains("compar"));
        let cost = if is_ordering {
            cost!(spot, "order.in_comparator")
        } else {
            cost!(spot, "order.elsewhere")
        };
        spot.idiom(
            "compare",
            expr,
            ordering(spot, "compare", left, right),
            cost.clone(),
        );
        spot.idiom(
            "unsigned",
            expr,
            ordering(spot, "compareUnsigned", left, right),
            cost + cost!(spot, "order.as_unsigned"),
        );
    }
}

fn ordering(spot: &Spot<'_>, name: &str, left: &Expr, right: &Expr) -> Option<Expr> {
    Expr::call(
        spot.types,
        left.ty.promoted(right.ty).boxed(),
        None,
        name,
        &[left.bare().clone(), right.bare().clone()],
    )
}
