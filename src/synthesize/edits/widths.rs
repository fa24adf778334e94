//! Numbers in the wrong width: signed bytes, missing masks, narrowing casts, overflow and byte order.

use super::spot::Spot;
use crate::costs::{Cost, cost};
use crate::source::types::TypeId;
use crate::synthesize::expr::{Expr, Form, is_comparison};
use crate::synthesize::literal::spelled_like;
use crate::term::program::Operator::{self, BitAnd, Divide, Multiply, Remainder, ShiftLeft};

pub fn propose(spot: &mut Spot<'_>, expr: &Expr) {
    if !expr.ty.is_integral() {
        return;
    }
    if expr.value(spot.types).is_some() {
        return fit_constant(spot, expr);
    }
    let types = spot.types;
    let user = spot.user(expr);
    let target = user.map_or_else(
        || expr.node.and_then(|node| spot.file.wanted(node)),
        |user| Some(user.ty),
    );
    let is_masked = user.is_some_and(|user| {
        user.form == Form::Binary(BitAnd) && user.operands.iter().any(Expr::is_literal)
    });
    if !is_masked {
        let is_narrow = matches!(expr.ty.unboxed(), TypeId::BYTE | TypeId::SHORT);
        let own = match expr.ty.unboxed() {
            TypeId::BYTE => 0xff,
            TypeId::SHORT => 0xffff,
            _ => 0xffff_ffff,
        };
        let is_widened = target.is_some_and(|ty| ty.unboxed() == TypeId::LONG)
            && expr.ty.unboxed() == TypeId::INT;
        spot.idiom(
            "unsigned value",
            expr,
            masked(spot, expr, own, false),
            if is_narrow {
                if expr.form == Form::Cast {
                    cost!(spot, "mask.after_cast")
                } else {
                    cost!(spot, "mask.narrow")
                }
            } else if is_widened {
                cost!(spot, "mask.widened")
            } else {
                cost!(spot, "mask.wide")
            },
        );
        spot.idiom(
            "unsigned long",
            expr,
            masked(spot, expr, own, true),
            if is_narrow {
                cost!(spot, "mask.narrow_as_long")
            } else {
                cost!(spot, "mask.wide_as_long")
            },
        );
        for mask in [0xff, 0xffff, 0x7fff_ffff, 0x0f]
            .into_iter()
            .filter(|mask| *mask < own)
        {
            spot.replace(
                expr,
                masked(spot, expr, mask, false),
                cost!(spot, "mask.smaller"),
            );
        }
    }
    match (&expr.form, &expr.operands[..]) {
        (Form::Cast, [operand]) if operand.ty.is_numeric() => {
            spot.idiom(
                "no cast",
                expr,
                Some(operand.bare().clone()),
                cost!(spot, "cast.dropped"),
            );
            for ty in [
                TypeId::SHORT,
                TypeId::INT,
                TypeId::LONG,
                TypeId::BYTE,
                TypeId::CHAR,
            ] {
                spot.replace(
                    expr,
                    Some(operand.cast(ty)),
                    if ty > expr.ty {
                        cost!(spot, "cast.wider")
                    } else {
                        cost!(spot, "cast.narrower")
                    },
                );
            }
            // The cast belongs before the arithmetic that overflows, not after it.
            if let (Form::Binary(operator), [left, right]) =
                (&operand.bare().form, &operand.bare().operands[..])
            {
                spot.idiom(
                    "widen first",
                    expr,
                    Expr::binary(types, *operator, &left.cast(expr.ty), right),
                    cost!(spot, "cast.first"),
                );
            }
        }
        (Form::Binary(operator), [left, right])
            if expr.ty == TypeId::INT && (*operator <= Multiply || *operator == ShiftLeft) =>
        {
            let is_first = !matches!(left.bare().form, Form::Binary(inner) if inner <= Multiply);
            let cost = if matches!(operator, Multiply | ShiftLeft) {
                cost!(spot, "cast.long_product")
            } else {
                cost!(spot, "cast.long_sum")
            } + cost!(spot, "cast.late", !is_first);
            let widened = [
                (left, widen(left), Cost::FREE),
                (
                    right,
                    widen(right),
                    if right.is_literal() {
                        cost!(spot, "cast.long_literal")
                    } else {
                        cost!(spot, "cast.right")
                    },
                ),
            ];
            for (operand, new, extra) in
                widened
                    .into_iter()
                    .take(if *operator == ShiftLeft { 1 } else { 2 })
            {
                spot.idiom("widen first", operand, new, &cost + extra);
            }
        }
        (Form::Binary(Divide), [left, _]) if target.is_some_and(|ty| ty.kind().is_real()) => {
            spot.idiom(
                "real division",
                left,
                Some(left.cast(TypeId::DOUBLE)),
                cost!(spot, "cast.real_division"),
            );
        }
        (Form::Binary(Remainder), [left, right]) => {
            let operands = [left.bare().clone(), right.bare().clone()];
            spot.idiom(
                "floorMod",
                expr,
                Expr::call(types, TypeId::MATH, None, "floorMod", &operands),
                cost!(spot, "arithmetic.floor_mod"),
            );
        }
        _ => {}
    }
    spot.idiom(
        "byte order",
        expr,
        Expr::call(
            types,
            expr.ty.boxed(),
            None,
            "reverseBytes",
            std::slice::from_ref(expr),
        ),
        cost!(spot, "arithmetic.reversed_bytes"),
    );
    for ty in [TypeId::BYTE, TypeId::SHORT, TypeId::INT]
        .into_iter()
        .filter(|ty| *ty < expr.ty.unboxed())
    {
        spot.replace(expr, Some(expr.cast(ty)), cost!(spot, "cast.added"));
    }
}

fn widen(operand: &Expr) -> Option<Expr> {
    match &operand.form {
        Form::Literal(crate::source::types::Constant::Bits(value), text)
            if operand.ty == TypeId::INT =>
        {
            spelled_like(text, TypeId::LONG, *value)
        }
        _ => Some(operand.cast(TypeId::LONG)),
    }
}

fn masked(spot: &Spot<'_>, expr: &Expr, mask: i64, as_long: bool) -> Option<Expr> {
    let text = &spot.outline.source.text;
    let style = if text.matches("0xFF").count() > text.matches("0xff").count() {
        "0xFF"
    } else {
        "0xff"
    };
    let ty = if as_long || mask > i32::MAX.into() {
        TypeId::LONG
    } else {
        TypeId::INT
    };
    Expr::binary(spot.types, BitAnd, expr, &spelled_like(style, ty, mask)?)
}

/// A byte is never equal to 255, and `0xffffffff` is no mask for a long.
fn fit_constant(spot: &mut Spot<'_>, constant: &Expr) {
    let Some((user, value)) = spot.user(constant).zip(constant.value(spot.types)) else {
        return;
    };
    let Form::Binary(operator) = user.form else {
        return;
    };
    let narrow = user
        .operands
        .iter()
        .map(|side| side.ty.unboxed())
        .find(|ty| matches!(*ty, TypeId::BYTE | TypeId::SHORT));
    if let Some(narrow) =
        narrow.filter(|ty| is_comparison(operator) && !constant.fits(spot.types, *ty))
    {
        let cost = if matches!(operator, Operator::Equal | Operator::NotEqual) {
            cost!(spot, "cast.equal_constant")
        } else {
            cost!(spot, "cast.ordered_constant")
        };
        spot.idiom(
            "narrow constant",
            constant,
            Some(constant.cast(narrow)),
            cost,
        );
    }
    if let (Form::Literal(_, text), TypeId::INT, BitAnd) = (&constant.form, constant.ty, operator) {
        spot.idiom(
            "long mask",
            constant,
            spelled_like(text, TypeId::LONG, value & 0xffff_ffff),
            cost!(spot, "mask.long"),
        );
    }
}
