//! A number in the wrong unit or at the wrong offset, guided by how far off the failing tests find it.

use super::spot::Spot;
use crate::costs::{Cost, cost};
use crate::source::types::{Constant, TypeId};
use crate::synthesize::expr::{Expr, Form};
use crate::synthesize::literal::{real_like, spelled_like};
use crate::synthesize::mismatch::Mismatch;
use crate::term::arithmetic::real;
use crate::term::program::Operator::{Add, Divide, Multiply, Subtract};

/// Factors between units that are tried in any case, and those tried only where a failure shows them.
const USUAL: [i32; 3] = [10, 100, 1000];
const RARER: [i32; 12] = [
    2, 4, 8, 16, 24, 60, 256, 1024, 3600, 10_000, 100_000, 1_000_000,
];
/// Two numbers are the same if they differ by at most one part in so many.
const PRECISION: i32 = 2000;

pub fn propose(spot: &mut Spot<'_>, expr: &Expr) {
    move_range(spot, expr);
    if !expr.ty.is_numeric() || expr.ty == TypeId::CHAR || spot.is_dropped(expr) {
        return;
    }
    match (&expr.form, spot.user(expr).map(|user| &user.form)) {
        (Form::Literal(Constant::Bits(old), text), Some(Form::Binary(Multiply | Divide))) => {
            rescale(spot, expr, *old, text)
        }
        (Form::Literal(Constant::Bits(old), text), Some(Form::Binary(Add | Subtract)))
            if expr.ty.is_integral() =>
        {
            shift(spot, expr, *old, text)
        }
        (
            Form::Call(_) | Form::Local(_) | Form::Field(_) | Form::Index,
            None | Some(Form::Call(_)),
        ) if expr.value(spot.types).is_none() => scale(spot, expr),
        _ => {}
    }
}

/// The expected and the actual number of each failure that has them.
fn shown(spot: &Spot<'_>) -> Vec<(f64, f64)> {
    let numbers = spot.clues.mismatches.iter().filter_map(|failure| {
        failure
            .expected
            .parse()
            .ok()
            .zip(failure.actual.parse().ok())
    });
    numbers.collect()
}

/// Each factor, whether it multiplies or divides, and whether a failure shows it.
fn factors(spot: &Spot<'_>) -> Vec<(i32, bool, bool)> {
    let (shown, mut factors) = (shown(spot), Vec::new());
    for (factor, grows) in USUAL
        .into_iter()
        .chain(RARER)
        .flat_map(|factor| [(factor, true), (factor, false)])
    {
        let is_shown = shown.iter().any(|&(expected, actual)| {
            let (large, small) = if grows {
                (expected, actual)
            } else {
                (actual, expected)
            };
            small != 0.0
                && (large - small * f64::from(factor)).abs() * f64::from(PRECISION) <= large.abs()
        });
        if is_shown || USUAL.contains(&factor) {
            factors.push((factor, grows, is_shown));
        }
    }
    factors
}

/// `x * 1000` or `x / 10.0` for `x`.
fn scale(spot: &mut Spot<'_>, expr: &Expr) {
    let cost = |is_shown| {
        if is_shown {
            cost!(spot, "shown.new_factor")
        } else {
            cost!(spot, "scale.new_factor")
        }
    };
    let factors: Vec<(i32, bool, Cost)> = factors(spot)
        .into_iter()
        .map(|(factor, grows, is_shown)| (factor, grows, cost(is_shown)))
        .filter(|(.., cost)| spot.affords(cost))
        .collect();
    for (factor, grows, cost) in factors {
        let mut ways = Vec::new();
        if !grows && USUAL.contains(&factor) && spot.outline.source.text.contains("* 0.") {
            ways.push((
                Multiply,
                real_like("", TypeId::DOUBLE, 1.0 / f64::from(factor)),
            ));
        } else if !grows {
            ways.push((Divide, real_like("", TypeId::DOUBLE, factor.into())));
        }
        if grows || expr.ty.is_integral() {
            ways.push((
                if grows { Multiply } else { Divide },
                Some(Expr::int(factor)),
            ));
        }
        for (operator, by) in ways {
            let new = by.and_then(|by| Expr::binary(spot.types, operator, expr, &by));
            spot.idiom(&format!("scale {factor} {grows}"), expr, new, cost.clone());
        }
    }
}

/// Another factor for one that is there. It may divide, or stand in a divisor, so both directions are tried.
fn rescale(spot: &mut Spot<'_>, literal: &Expr, old: i64, text: &str) {
    for (factor, _, is_shown) in factors(spot) {
        let cost = if is_shown {
            cost!(spot, "shown.factor")
        } else {
            cost!(spot, "scale.factor")
        };
        let values = if literal.ty.is_integral() {
            let whole = [
                old.checked_mul(factor.into()),
                (old % i64::from(factor) == 0).then(|| old / i64::from(factor)),
            ];
            whole.map(|value| spelled_like(text, literal.ty, value?))
        } else {
            [real(old) * f64::from(factor), real(old) / f64::from(factor)]
                .map(|value| real_like(text, literal.ty, value))
        };
        for value in values {
            spot.replace(literal, value, cost.clone());
        }
    }
}

/// An offset or an epoch that is off by just what a failing test finds.
fn shift(spot: &mut Spot<'_>, literal: &Expr, old: i64, text: &str) {
    let numbers = (shown(spot).into_iter())
        .filter(|(expected, actual)| (expected - actual).fract() == 0.0)
        .map(|(expected, actual)| ((expected - actual) as i64, cost!(spot, "shown.offset")));
    let times = (spot.clues.mismatches.iter())
        .filter_map(Mismatch::seconds_apart)
        .flat_map(|seconds| [seconds, seconds * 1000])
        .map(|difference| (difference, cost!(spot, "shown.epoch")));
    for (difference, cost) in numbers.chain(times).collect::<Vec<_>>() {
        for value in [old.wrapping_add(difference), old.wrapping_sub(difference)] {
            spot.replace(literal, spelled_like(text, literal.ty, value), cost.clone());
        }
    }
}

/// `substring(6, 8)` for `substring(4, 6)`: both ends of a range move together.
fn move_range(spot: &mut Spot<'_>, call: &Expr) {
    let types = spot.types;
    let (Form::Call(_), [.., from, to]) = (&call.form, &call.operands[..]) else {
        return;
    };
    let bound = |side: &Expr| {
        side.value(types)
            .and_then(|value| i32::try_from(value).ok())
            .filter(|_| side.is_literal() && side.ty == TypeId::INT)
    };
    let Some((start, end)) = bound(from)
        .zip(bound(to))
        .filter(|(start, end)| (0..*end).contains(start) && *end < i32::from(i16::MAX))
    else {
        return;
    };
    for step in [end - start, start - end, 1, -1, 2, -2]
        .into_iter()
        .filter(|step| start + step >= 0)
    {
        let operands = [
            &call.operands[..call.operands.len() - 2],
            &[Expr::int(start + step), Expr::int(end + step)],
        ]
        .concat();
        spot.replace(
            call,
            spot.file.rebuild(call, &operands),
            cost!(spot, "scale.range"),
        );
    }
}
