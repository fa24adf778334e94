//! Another constant: a literal's neighbours, a named constant's siblings, or what the solver found.

use super::Site;
use crate::jvm::arithmetic::{self, convert};
use crate::jvm::program::Operator::{BitAnd, BitOr, BitXor};
use crate::source::Edit;
use crate::source::outline::{Role, Syntax};
use crate::source::types::{Constant, MemberId, TypeId};
use crate::synthesize::change::{Candidate, Change, Weakness};
use crate::synthesize::expr::{Expr, Form};
use crate::synthesize::literal::{spelled_like, string};
use crate::synthesize::print::Printer;
use crate::synthesize::words;

/// Small numbers, such as sizes, offsets and protocol numbers, are simply tried.
const SMALL: std::ops::RangeInclusive<i64> = -1..=64;
const MOST_SIBLINGS: usize = 300;

pub fn propose(site: &mut Site<'_>, expr: &Expr) {
    let types = site.types;
    match &expr.form {
        Form::Literal(Constant::Bits(value), _) if expr.ty == TypeId::BOOLEAN => {
            site.replace(expr, Some(Expr::boolean(*value == 0)), 1.3)
        }
        Form::Literal(Constant::Bits(old), text) if expr.ty.is_integral() => {
            let names = named_numbers(site);
            for (value, cost, weakness) in numbers(site, expr, *old) {
                let name = name_for(site, &names, expr, value);
                let new = name.or_else(|| spelled_like(text, expr.ty, value));
                site.replace_with(expr, new, cost, |candidate| {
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
                let suffix = if text.ends_with(['f', 'F']) { "f" } else { "" };
                let bits = convert(
                    TypeId::DOUBLE.kind(),
                    expr.ty.kind(),
                    arithmetic::bits(value),
                );
                site.replace(
                    expr,
                    Some(Expr::new(
                        Form::Literal(Constant::Bits(bits), format!("{value:?}{suffix}")),
                        expr.ty,
                        Vec::new(),
                    )),
                    2.6,
                );
            }
        }
        Form::Literal(Constant::Text(old), _) => strings(site, expr, old),
        Form::Field(field) if types[*field].is_static && types[*field].is_final => {
            for (sibling, cost) in siblings(site, *field) {
                site.replace(
                    expr,
                    Some(sibling.like(expr)),
                    cost + site.repetition(expr, &sibling),
                );
            }
            if let (Some(Constant::Bits(old)), true) =
                (&types[*field].constant, expr.ty.is_integral())
            {
                redefine(site, expr, *field, *old);
            }
        }
        _ => {}
    }
}

/// The values to try for an integer, each with its cost.
fn numbers(site: &Site<'_>, expr: &Expr, old: i64) -> Vec<(i64, f64, Option<Weakness>)> {
    let outline = site.outline;
    let is_mask = site
        .user(expr)
        .is_some_and(|user| matches!(user.form, Form::Binary(BitAnd | BitOr | BitXor)));
    let step = if is_mask { 2.6 } else { 1.7 };
    let mut values = vec![
        (old.wrapping_add(1), step),
        (old.wrapping_sub(1), step),
        (0, 2.1),
        (1, 2.15),
        (-1, 2.4),
    ];
    values.extend([
        (old.wrapping_mul(2), 2.1),
        (old / 2, 2.2),
        (old.wrapping_neg(), 2.4),
        (old.wrapping_add(8), 2.9),
        (old.wrapping_sub(8), 2.9),
    ]);
    values.extend([
        (old.wrapping_mul(2) | 1, if is_mask { 2.0 } else { 3.2 }),
        (old.wrapping_mul(10), 3.0),
        (old / 10, 3.0),
    ]);
    // Digits that were meant in the other radix.
    values.extend(
        i64::from_str_radix(&old.to_string(), 16)
            .ok()
            .map(|value| (value, 2.3)),
    );
    values.extend(format!("{old:x}").parse().ok().map(|value| (value, 2.4)));
    values.extend(
        [0xff, 0xffff, 0x7f, 0x0f, 0xf0].map(|mask| (mask, if is_mask { 2.3 } else { 3.3 })),
    );
    let method = outline.member_of(site.statement);
    for id in outline
        .all()
        .filter(|id| outline[*id].ty.is_some_and(TypeId::is_integral))
    {
        if let Some(Constant::Bits(value)) = outline[id].constant {
            values.push((
                value,
                if outline.contains(method, id) {
                    2.4
                } else {
                    2.8
                },
            ));
        }
    }
    values.extend(SMALL.map(|value| (value, 3.3 + 0.004 * value.abs_diff(old).min(100) as f64)));
    values.extend(
        named_numbers(site)
            .iter()
            .filter_map(|name| Some((name.value(site.types)?, 3.4))),
    );
    let is_natural = |value: i64| values.iter().any(|(known, _)| *known == value);
    let copied = |value: i64| {
        (!is_natural(value) && site.hints.test_numbers.contains(&value))
            .then_some(Weakness::CopiesTest)
    };
    let is_old = |solved: i64| {
        solved == old || solved == i64::from(old as i8) || solved == i64::from(old as i16)
    };
    let solved = site.hints.solved.iter().filter(|solved| is_old(solved.old));
    let mut all: Vec<_> = (0..)
        .zip(solved)
        .map(|(rank, solved)| (solved.new, 2.6 + 0.1 * f64::from(rank), copied(solved.new)))
        .collect();
    all.extend(
        site.hints
            .test_numbers
            .iter()
            .map(|value| (*value, 3.1, copied(*value))),
    );
    all.extend(values.iter().map(|(value, cost)| (*value, *cost, None)));
    all.retain(|(value, cost, _)| *value != old && site.affords(*cost));
    all
}

/// The integer constants of the enclosing classes, and of those whose constants the method uses.
fn named_numbers(site: &Site<'_>) -> Vec<Expr> {
    let mut classes = site.scope.classes();
    for field in site
        .scope
        .method_nodes()
        .filter_map(|id| site.outline[id].member)
        .map(|member| &site.types[member])
    {
        if field.constant.is_some() && !classes.contains(&field.receiver) {
            classes.push(field.receiver);
        }
    }
    let constants = classes
        .into_iter()
        .flat_map(|class| site.scope.constants(class));
    constants
        .filter(|name| name.ty.is_integral() && name.value(site.types).is_some())
        .take(MOST_SIBLINGS)
        .collect()
}

/// The constant that has the value, if that is no accident: the value is rare, or the names agree.
fn name_for(site: &Site<'_>, names: &[Expr], literal: &Expr, value: i64) -> Option<Expr> {
    let context = words::words(site.outline.text(site.file.top(literal.node?)));
    let context = [
        context,
        words::words(site.outline.text(site.statement).lines().next()?),
    ]
    .concat();
    let shared = |name: &&Expr| {
        site.scope
            .meaning(name)
            .iter()
            .filter(|word| context.contains(word))
            .count()
    };
    let same = names.iter().filter(|name| {
        name.value(site.types) == Some(value) && name.ty <= literal.ty.max(TypeId::INT)
    });
    same.max_by_key(shared)
        .filter(|name| {
            value.abs() > 8 && (value.abs() > 64 || value.count_ones() > 1)
                || value.abs() > 1 && shared(name) > 0
        })
        .cloned()
}

fn siblings(site: &Site<'_>, field: MemberId) -> Vec<(Expr, f64)> {
    let (types, old) = (site.types, &site.types[field]);
    let name = words::words(&old.name);
    let all: Vec<Expr> = site
        .scope
        .constants(old.receiver)
        .filter(|other| other.member() != Some(field) && types.are_related(other.ty, old.ty))
        .collect();
    // Among a handful of values any may be meant; among hundreds, only those with a like name.
    let crowd = 0.15 * (all.len().max(1) as f64).ln();
    let cost = |other: &Expr| {
        let likeness = words::similarity(
            &name,
            &words::words(site.file.name_of(other).unwrap_or_default()),
            true,
        );
        let unlikeness = match likeness {
            _ if types[old.ty].is_enum => 0.3 * (1.0 - likeness),
            // A number of an unrelated name that happens to have the right value.
            0.0 if old.ty.is_numeric()
                && old.receiver == *site.scope.classes().first().unwrap_or(&TypeId::VOID) =>
            {
                2.4
            }
            _ => 1.0 - likeness,
        };
        1.2 + crowd + unlikeness + if other.ty == old.ty { 0.0 } else { 0.4 }
    };
    all.into_iter()
        .take(MOST_SIBLINGS)
        .map(|other| (other.clone(), cost(&other)))
        .collect()
}

/// The use is right, and the constant's declaration is wrong.
fn redefine(site: &mut Site<'_>, expr: &Expr, field: MemberId, old: i64) {
    let (outline, types) = (site.outline, site.types);
    if types[field].owner.starts_with("java/") {
        return;
    }
    let is_same = |other: MemberId| {
        types[other].owner == types[field].owner && types[other].name == types[field].name
    };
    let uses: Vec<_> = outline
        .all()
        .filter(|id| {
            site.file
                .expr(*id)
                .and_then(Expr::member)
                .is_some_and(is_same)
                && outline[*id].role != Role::Label
        })
        .collect();
    for (value, cost, weakness) in numbers(site, expr, old) {
        let value = convert(TypeId::LONG.kind(), expr.ty.kind(), value);
        site.offer(
            Candidate::new(
                Change::Constant {
                    field,
                    value,
                    uses: uses.clone(),
                },
                cost + 0.5,
            )
            .weak(weakness),
        );
    }
}

fn strings(site: &mut Site<'_>, expr: &Expr, old: &str) {
    let outline = site.outline;
    let distance = |new: &str| 1.0 - strsim::normalized_levenshtein(old, new);
    for id in outline
        .all()
        .filter(|id| outline[*id].syntax == Syntax::Literal)
    {
        if let Some(Constant::Text(text)) = &outline[id].constant {
            site.replace(
                expr,
                site.file.expr(id).cloned(),
                2.2 + 2.0 * distance(text),
            );
        }
    }
    for text in [old.to_lowercase(), old.to_uppercase(), old.trim().into()] {
        site.replace(expr, Some(string(&text)), 2.6);
    }
    for text in &site.hints.test_strings {
        site.weak(
            Weakness::CopiesTest,
            expr,
            Some(string(text)),
            3.0 + 2.0 * distance(text),
        );
    }
}

/// A wrong `case` label. Labels are constants, so no hole can serve them.
pub fn propose_labels(site: &mut Site<'_>) {
    let outline = site.outline;
    let labels: Vec<&Expr> = (site.file.own_nodes(site.statement).into_iter())
        .filter(|id| {
            outline
                .ancestors(*id)
                .take(2)
                .any(|above| outline[above].role == Role::Label)
        })
        .filter_map(|id| site.file.expr(id))
        .collect();
    for label in &labels {
        let (Some(node), Form::Field(field)) = (label.node, &label.form) else {
            continue;
        };
        for (sibling, cost) in siblings(site, *field)
            .into_iter()
            .filter(|(sibling, _)| !labels.contains(&sibling))
        {
            let bare = site
                .file
                .name_of(&sibling)
                .filter(|_| outline[node].children.is_empty());
            let text = bare.map_or_else(
                || Printer::new(site.file, node).expr(&sibling.like(label)),
                String::from,
            );
            let summary = format!("replaces `case {}` with `case {text}`", outline.text(node));
            let edits = vec![Edit::replace(outline[node].span(), text)];
            site.change(
                Change::Text {
                    at: site.statement,
                    edits,
                    imports: Vec::new(),
                    summary,
                },
                cost + 1.0,
            );
        }
    }
}
