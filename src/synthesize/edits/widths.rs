//! Numbers in the wrong width: signed bytes, missing masks, narrowing casts, overflow and byte order.

use super::Site;
use crate::jvm::program::Operator::{self, BitAnd, Divide, Multiply, Remainder, ShiftLeft};
use crate::source::types::TypeId;
use crate::synthesize::expr::{Expr, Form, is_comparison};
use crate::synthesize::literal::spelled_like;

pub fn propose(site: &mut Site<'_>, expr: &Expr) {
    if !expr.ty.is_integral() {
        return;
    }
    if expr.value(site.types).is_some() {
        return fit_constant(site, expr);
    }
    let types = site.types;
    let user = site.user(expr);
    let target = user.map_or_else(
        || expr.node.and_then(|node| site.file.wanted(node)),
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
        site.idiom(
            "unsigned value",
            expr,
            masked(site, expr, own, false),
            if is_narrow {
                if expr.form == Form::Cast { 1.5 } else { 1.0 }
            } else if is_widened {
                1.3
            } else {
                3.2
            },
        );
        site.idiom(
            "unsigned long",
            expr,
            masked(site, expr, own, true),
            if is_narrow { 1.8 } else { 3.4 },
        );
        for mask in [0xff, 0xffff, 0x7fff_ffff, 0x0f]
            .into_iter()
            .filter(|mask| *mask < own)
        {
            site.replace(expr, masked(site, expr, mask, false), 3.0);
        }
    }
    match (&expr.form, &expr.operands[..]) {
        (Form::Cast, [operand]) if operand.ty.is_numeric() => {
            site.idiom("no cast", expr, Some(operand.bare().clone()), 1.3);
            for ty in [
                TypeId::SHORT,
                TypeId::INT,
                TypeId::LONG,
                TypeId::BYTE,
                TypeId::CHAR,
            ] {
                site.replace(
                    expr,
                    Some(operand.cast(ty)),
                    if ty > expr.ty { 1.5 } else { 2.4 },
                );
            }
            // The cast belongs before the arithmetic that overflows, not after it.
            if let (Form::Binary(operator), [left, right]) =
                (&operand.bare().form, &operand.bare().operands[..])
            {
                site.idiom(
                    "widen first",
                    expr,
                    Expr::binary(types, *operator, &left.cast(expr.ty), right),
                    1.2,
                );
            }
        }
        (Form::Binary(operator), [left, right])
            if expr.ty == TypeId::INT && (*operator <= Multiply || *operator == ShiftLeft) =>
        {
            let is_first = !matches!(left.bare().form, Form::Binary(inner) if inner <= Multiply);
            let cost = if matches!(operator, Multiply | ShiftLeft) {
                1.2
            } else {
                1.8
            } + if is_first { 0.0 } else { 0.3 };
            let widened = [
                (left, widen(left), 0.0),
                (
                    right,
                    widen(right),
                    if right.is_literal() { -0.05 } else { 0.4 },
                ),
            ];
            for (operand, new, extra) in
                widened
                    .into_iter()
                    .take(if *operator == ShiftLeft { 1 } else { 2 })
            {
                site.idiom("widen first", operand, new, cost + extra);
            }
        }
        (Form::Binary(Divide), [left, _]) if target.is_some_and(|ty| ty.kind().is_real()) => {
            site.idiom("real division", left, Some(left.cast(TypeId::DOUBLE)), 1.2);
        }
        (Form::Binary(Remainder), [left, right]) => {
            let operands = [left.bare().clone(), right.bare().clone()];
            site.idiom(
                "floorMod",
                expr,
                Expr::call(types, TypeId::MATH, None, "floorMod", &operands),
                1.4,
            );
        }
        _ => {}
    }
    site.idiom(
        "byte order",
        expr,
        Expr::call(
            types,
            expr.ty.boxed(),
            None,
            "reverseBytes",
            std::slice::from_ref(expr),
        ),
        3.1,
    );
    for ty in [TypeId::BYTE, TypeId::SHORT, TypeId::INT]
        .into_iter()
        .filter(|ty| *ty < expr.ty.unboxed())
    {
        site.replace(expr, Some(expr.cast(ty)), 3.3);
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

fn masked(site: &Site<'_>, expr: &Expr, mask: i64, as_long: bool) -> Option<Expr> {
    let text = &site.outline.source.text;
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
    Expr::binary(site.types, BitAnd, expr, &spelled_like(style, ty, mask)?)
}

/// A byte is never equal to 255, and `0xffffffff` is no mask for a long.
fn fit_constant(site: &mut Site<'_>, constant: &Expr) {
    let Some((user, value)) = site.user(constant).zip(constant.value(site.types)) else {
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
        narrow.filter(|ty| is_comparison(operator) && !constant.fits(site.types, *ty))
    {
        let cost = if matches!(operator, Operator::Equal | Operator::NotEqual) {
            0.9
        } else {
            2.5
        };
        site.idiom(
            "narrow constant",
            constant,
            Some(constant.cast(narrow)),
            cost,
        );
    }
    if let (Form::Literal(_, text), TypeId::INT, BitAnd) = (&constant.form, constant.ty, operator) {
        site.idiom(
            "long mask",
            constant,
            spelled_like(text, TypeId::LONG, value & 0xffff_ffff),
            1.2,
        );
    }
}
