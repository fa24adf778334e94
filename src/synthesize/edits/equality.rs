//! Objects compared by identity where their values were meant, and numbers compared by subtraction.

use super::Site;
use crate::jvm::program::Operator::{Equal, GreaterEqual, Less, NotEqual, Subtract};
use crate::source::types::TypeId;
use crate::synthesize::expr::{Expr, Form};

pub fn propose(site: &mut Site<'_>, expr: &Expr) {
    let types = site.types;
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
            site.idiom(
                "equals",
                expr,
                signed(site.scope.equal(left, right.bare())),
                0.7,
            );
            site.idiom("Objects.equals", expr, signed(null_safe), 1.1);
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
            site.idiom("Arrays", expr, by_content, 0.7);
        }
        (Form::Call(method), [left, right]) if types[*method].name == "equals" => {
            site.idiom(
                "Arrays",
                expr,
                Expr::call(types, TypeId::ARRAYS, None, "equals", &expr.operands),
                0.8,
            );
            let null_safe = Expr::call(
                types,
                TypeId::OBJECTS,
                None,
                "equals",
                &[left.bare().clone(), right.clone()],
            );
            site.idiom("Objects.equals", expr, null_safe, 1.6);
        }
        (Form::Binary(operator), [left, right])
            if (Less..=GreaterEqual).contains(operator) && left.ty.is_integral() =>
        {
            let against_zero =
                |order: Option<Expr>| Expr::binary(types, *operator, &order?, &Expr::int(0));
            site.idiom(
                "unsigned",
                expr,
                against_zero(ordering(site, "compareUnsigned", left, right)),
                2.2,
            );
            // Counters that wrap around are ordered by the sign of their distance.
            site.idiom(
                "wrapping",
                expr,
                against_zero(Expr::binary(types, Subtract, left, right))
                    .filter(|_| !right.is_literal()),
                2.3,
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
        let function = &site.outline[site
            .outline
            .function_of(expr.node.unwrap_or(site.statement))];
        let is_ordering = function.ty == Some(TypeId::INT)
            && (function.name.is_empty() || function.name.to_lowercase().contains("compar"));
        let cost = if is_ordering { 0.9 } else { 3.0 };
        site.idiom(
            "compare",
            expr,
            ordering(site, "compare", left, right),
            cost,
        );
        site.idiom(
            "unsigned",
            expr,
            ordering(site, "compareUnsigned", left, right),
            cost + 0.3,
        );
    }
}

fn ordering(site: &Site<'_>, name: &str, left: &Expr, right: &Expr) -> Option<Expr> {
    Expr::call(
        site.types,
        left.ty.promoted(right.ty).boxed(),
        None,
        name,
        &[left.bare().clone(), right.bare().clone()],
    )
}
