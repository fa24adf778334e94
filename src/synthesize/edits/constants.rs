//! Another constant: a literal's neighbours, a named constant's siblings, or what the solver found.

use super::spot::Spot;
use super::text::Text;
use crate::costs::{Cost, cost};
use crate::source::Edit;
use crate::source::outline::{Role, Syntax};
use crate::source::types::{Constant, MemberId, TypeId};
use crate::synthesize::change::{Candidate, Change, Weakness};
use crate::synthesize::expr::{Expr, Form};
use crate::synthesize::literal::{factors, real_like, spelled_like};
use crate::synthesize::print::Printer;
use crate::synthesize::words;
use crate::term::arithmetic::{self, convert};
use crate::term::program::Operator::{BitAnd, BitOr, BitXor, Equal, NotEqual};

/// Small numbers, such as sizes, offsets and protocol numbers, are simply tried.
const SMALL: std::ops::RangeInclusive<i64> = -1..=64;
const MOST_SIBLINGS: usize = 300;

pub fn propose(spot: &mut Spot<'_>, expr: &Expr) {
    let types = spot.types;
    match &expr.form {
        Form::Literal(Constant::Bits(value), _) if expr.ty == TypeId::BOOLEAN => spot.replace(
            expr,
            Some(Expr::boolean(*value == 0)),
            cost!(spot, "literal.truth"),
        ),
        Form::Literal(Constant::Bits(old), text) if expr.ty.is_integral() => {
            let names = named_numbers(spot);
            for (value, cost, weakness) in numbers(spot, expr, *old) {
                let name = name_for(spot, &names, expr, value);
                let new = name.or_else(|| spelled_like(text, expr.ty, value));
                spot.replace_with(expr, new, cost, |candidate| {
                    candidate.weak(weakness).pattern(format!("{old} {value}"))
                });
            }
        }
        Form::Literal(Constant::Bits(old), text) => {
            let old = arithmetic::real(*old);
            for value in [
                old * 2.0,
                old / 2.0,
                old * 10.0,
                old / 10.0,
                old + 1.0,
                old - 1.0,
                0.0,
                1.0,
            ] {
                spot.replace(
                    expr,
                    real_like(text, expr.ty, value),
                    cost!(spot, "literal.real"),
                );
            }
        }

        Form::Field(field) if types[*field].is_static && types[*field].is_final => {
            for (sibling, cost) in siblings(spot, *field) {
                spot.replace(
                    expr,
                    Some(sibling.like(expr)),
                    cost + spot.repetition(expr, &sibling),
                );
            }
            if let (Some(Constant::Bits(old)), true) =
                (&types[*field].constant, expr.ty.is_integral())
            {
                redefine(spot, expr, *field, *old);
            }
        }
        _ => {}
    }
}

/// The values to try for an integer, each with its cost.
fn numbers(spot: &Spot<'_>, expr: &Expr, old: i64) -> Vec<(i64, Cost, Option<Weakness>)> {
    let outline = spot.outline;
    let is_mask = spot
        .user(expr)
        .is_some_and(|user| matches!(user.form, Form::Binary(BitAnd | BitOr | BitXor)));
    let step = if is_mask {
        cost!(spot, "number.mask_neighbour")
    } else {
        cost!(spot, "number.neighbour")
    };
    let mut values = vec![
        (old.wrapping_add(1), step.clone()),
        (old.wrapping_sub(1), step),
        (0, cost!(spot, "number.zero")),
        (1, cost!(spot, "number.one")),
        (-1, cost!(spot, "number.minus_one")),
        (old.wrapping_mul(2), cost!(spot, "number.double")),
        (old / 2, cost!(spot, "number.half")),
        (old.wrapping_neg(), cost!(spot, "number.negated")),
        (old.wrapping_add(8), cost!(spot, "number.byte_apart")),
        (old.wrapping_sub(8), cost!(spot, "number.byte_apart")),
        (
            old.wrapping_mul(2) | 1,
            if is_mask {
                cost!(spot, "number.wider_mask")
            } else {
                cost!(spot, "number.one_more_bit")
            },
        ),
        (old.wrapping_mul(10), cost!(spot, "number.decade")),
        (old / 10, cost!(spot, "number.decade")),
    ];
    values.extend([2, -2].map(|step| (old.wrapping_add(step), cost!(spot, "number.two_apart"))));
    if is_mask && old.count_ones() == 1 {
        let bits = (0..16).map(|bit| 1 << bit);
        values.extend(bits.map(|bit| (bit, cost!(spot, "number.other_bit"))));
    }
    // Digits that were meant in the other radix.
    values.extend(
        i64::from_str_radix(&old.to_string(), 16)
            .ok()
            .map(|value| (value, cost!(spot, "number.as_hexadecimal"))),
    );
    values.extend(
        format!("{old:x}")
            .parse()
            .ok()
            .map(|value| (value, cost!(spot, "number.as_decimal"))),
    );
    let usual = if is_mask {
        cost!(spot, "number.usual_mask")
    } else {
        cost!(spot, "number.mask_elsewhere")
    };
    values.extend([0xff, 0xffff, 0x7f, 0x0f, 0xf0].map(|mask| (mask, usual.clone())));
    let method = outline.member_of(spot.statement);
    for id in outline
        .all()
        .filter(|id| outline[*id].ty.is_some_and(TypeId::is_integral))
    {
        if let Some(Constant::Bits(value)) = outline[id].constant {
            values.push((
                value,
                if outline.contains(method, id) {
                    cost!(spot, "number.in_method")
                } else {
                    cost!(spot, "number.in_file")
                },
            ));
        }
    }
    values.extend(SMALL.map(|value| {
        (
            value,
            cost!(spot, "number.small")
                + cost!(spot, "number.distance", value.abs_diff(old).min(100) as f64),
        )
    }));
    values.extend(
        named_numbers(spot)
            .iter()
            .filter_map(|name| Some((name.value(spot.types)?, cost!(spot, "number.named")))),
    );
    let is_natural = |value: i64| values.iter().any(|(known, _)| *known == value);
    let copied = |value: i64| {
        (!is_natural(value) && spot.clues.hints.test_numbers.contains(&value))
            .then_some(Weakness::CopiesTest)
    };
    let is_old = |solved: i64| {
        solved == old || solved == i64::from(old as i8) || solved == i64::from(old as i16)
    };
    let solved = spot
        .clues
        .hints
        .solved
        .iter()
        .filter(|solved| is_old(solved.old));
    let mut all: Vec<_> = solved
        .enumerate()
        .map(|(rank, solved)| {
            (
                solved.new,
                cost!(spot, "number.solved") + cost!(spot, "number.solved_rank", rank),
                copied(solved.new),
            )
        })
        .collect();
    all.extend(
        spot.clues
            .hints
            .test_numbers
            .iter()
            .map(|value| (*value, cost!(spot, "number.in_test"), copied(*value))),
    );
    all.extend(
        values
            .iter()
            .map(|(value, cost)| (*value, cost.clone(), None)),
    );
    all.retain(|(value, cost, _)| *value != old && spot.affords(cost));
    all
}

/// The integer constants of the enclosing classes, and of those whose constants the method uses.
fn named_numbers(spot: &Spot<'_>) -> Vec<Expr> {
    let mut classes = spot.scope.classes();
    for field in spot
        .scope
        .method_nodes()
        .filter_map(|id| spot.outline[id].member)
        .map(|member| &spot.types[member])
    {
        if field.constant.is_some() && !classes.contains(&field.receiver) {
            classes.push(field.receiver);
        }
    }
    let constants = classes
        .into_iter()
        .flat_map(|class| spot.scope.constants(class));
    constants
        .filter(|name| name.ty.is_integral() && name.value(spot.types).is_some())
        .take(MOST_SIBLINGS)
        .collect()
}

/// The constant that has the value, if that is no accident: the value is rare, or the names agree.
fn name_for(spot: &Spot<'_>, names: &[Expr], literal: &Expr, value: i64) -> Option<Expr> {
    let context = words::words(spot.outline.text(spot.file.top(literal.node?)));
    let context = [
        context,
        words::words(spot.outline.text(spot.statement).lines().next()?),
    ]
    .concat();
    let shared = |name: &&Expr| {
        spot.scope
            .meaning(name)
            .iter()
            .filter(|word| context.contains(word))
            .count()
    };
    let same = names.iter().filter(|name| {
        name.value(spot.types) == Some(value) && name.ty <= literal.ty.max(TypeId::INT)
    });
    same.max_by_key(shared)
        .filter(|name| {
            value.unsigned_abs() > 8 && (value.unsigned_abs() > 64 || value.count_ones() > 1)
                || value.unsigned_abs() > 1 && shared(name) > 0
        })
        .cloned()
}

pub fn siblings(spot: &Spot<'_>, field: MemberId) -> Vec<(Expr, Cost)> {
    let (types, old) = (spot.types, &spot.types[field]);
    let name = words::meaning(&old.name);
    let all: Vec<Expr> = spot
        .scope
        .constants(old.receiver)
        .filter(|other| other.member() != Some(field) && types.are_related(other.ty, old.ty))
        .collect();
    // Among a handful of values any may be meant; among hundreds, only those with a like name.
    let crowd = cost!(spot, "constant.crowd", (all.len().max(1) as f64).ln());
    let values = values_of_variables(spot);
    let are_alternatives = |other: &Expr| {
        let mut own = values.iter().filter(|(_, constant)| *constant == field);
        own.any(|(variable, _)| {
            other
                .member()
                .is_some_and(|other| values.contains(&(*variable, other)))
        })
    };
    let cost = |other: &Expr| {
        let likeness = words::similarity(
            &name,
            &words::meaning(spot.file.name_of(other).unwrap_or_default()),
            true,
        );
        let unlikeness = match likeness {
            _ if types[old.ty].is_enum => cost!(spot, "constant.enum_distance", 1.0 - likeness),
            0.0 if are_alternatives(other) => cost!(spot, "constant.alternative"),
            // A number of an unrelated name that happens to have the right value.
            0.0 if old.ty.is_numeric()
                && old.receiver == *spot.scope.classes().first().unwrap_or(&TypeId::VOID) =>
            {
                cost!(spot, "constant.unrelated")
            }
            _ => cost!(spot, "constant.distance", 1.0 - likeness),
        };
        cost!(spot, "constant.sibling")
            + &crowd
            + unlikeness
            + cost!(spot, "type.related", other.ty != old.ty)
    };
    all.into_iter()
        .take(MOST_SIBLINGS)
        .map(|other| (other.clone(), cost(&other)))
        .collect()
}

/// Each field that the file assigns a constant to, with each constant that it is given or compared with.
fn values_of_variables(spot: &Spot<'_>) -> Vec<(MemberId, MemberId)> {
    let (outline, file) = (spot.outline, spot.file);
    let (mut pairs, mut assigned) = (Vec::new(), Vec::new());
    for node in outline.all().map(|id| &outline[id]) {
        let (variable, value) = match (node.syntax, &node.children[..]) {
            (Syntax::Assign(None) | Syntax::Binary(Equal | NotEqual), [variable, value]) => {
                (variable, value)
            }
            (Syntax::Variable, [.., value]) => (value, value),
            _ => continue,
        };
        let variable = match node.syntax {
            Syntax::Variable => node.member,
            _ => outline[*variable].member,
        };
        let constant = (file.expr(*value).and_then(|value| value.bare().member()))
            .filter(|member| spot.types[*member].constant.is_some());
        if let Some(pair) = variable.zip(constant) {
            pairs.push(pair);
            assigned.extend((!matches!(node.syntax, Syntax::Binary(_))).then_some(pair.0));
        }
    }
    pairs.retain(|(variable, _)| assigned.contains(variable));
    pairs
}

/// The use is right, and the constant's declaration is wrong.
fn redefine(spot: &mut Spot<'_>, expr: &Expr, field: MemberId, old: i64) {
    let (outline, types) = (spot.outline, spot.types);
    if types[field].owner.starts_with("java/") {
        return;
    }
    let is_same = |other: MemberId| {
        types[other].owner == types[field].owner && types[other].name == types[field].name
    };
    let uses: Vec<_> = outline
        .all()
        .filter(|id| {
            spot.file
                .expr(*id)
                .and_then(Expr::member)
                .is_some_and(is_same)
                && outline[*id].role != Role::Label
        })
        .collect();
    let mut values = numbers(spot, expr, old);
    for factor in factors(outline, &types[field].owner, &types[field].name) {
        let rest = old.checked_div(factor).unwrap_or(0);
        let others = numbers(spot, expr, factor).into_iter();
        values.extend(
            others.map(|(value, cost, weakness)| (value.wrapping_mul(rest), cost, weakness)),
        );
    }
    values.sort_by(|a, b| a.1.total().total_cmp(&b.1.total()));
    for (value, cost, weakness) in values {
        let value = convert(TypeId::LONG.kind(), expr.ty.kind(), value);
        spot.offer(
            Candidate::of(
                Change::Constant {
                    field,
                    value,
                    uses: uses.clone(),
                },
                cost + cost!(spot, "constant.redefined"),
            )
            .weak(weakness),
        );
    }
}

/// A wrong `case` label. Labels are constants, so no hole can serve them.
pub fn propose_labels(spot: &mut Spot<'_>) {
    let outline = spot.outline;
    let labels: Vec<&Expr> = (spot.file.own_nodes(spot.statement).into_iter())
        .filter(|id| {
            outline
                .ancestors(*id)
                .take(2)
                .any(|above| outline[above].role == Role::Label)
        })
        .filter_map(|id| spot.file.expr(id))
        .collect();
    for label in &labels {
        let (Some(node), Form::Field(field)) = (label.node, &label.form) else {
            continue;
        };
        for (sibling, cost) in siblings(spot, *field)
            .into_iter()
            .filter(|(sibling, _)| !labels.contains(&sibling))
        {
            let bare = spot
                .file
                .name_of(&sibling)
                .filter(|_| outline[node].children.is_empty());
            let text = bare.map_or_else(
                || Printer::new(spot.file, node).expr(&sibling.like(label)),
                String::from,
            );
            let summary = format!("replaces `case {}` with `case {text}`", outline.text(node));
            let edits = vec![Edit::replace(outline[node].span(), text)];
            spot.compiled(
                Text::new(summary, edits),
                cost + cost!(spot, "constant.label"),
            );
        }
    }
}
