//! A missing statement: a call, an assignment, or the counterpart of a statement nearby.

use super::assignments::is_variable;
use super::order::as_statement;
use super::spot::Spot;
use crate::costs::{Cost, cost};
use crate::ir::Effect;
use crate::source::outline::{NodeId, Role, Syntax};
use crate::source::types::TypeId;
use crate::synthesize::change::{Change, Statement};
use crate::synthesize::expr::{Expr, Form};
use crate::synthesize::scope::{Scope, Term, is_logger};
use crate::synthesize::words;
use crate::term::program::Operator::{Add, Subtract};
use std::collections::BTreeSet;

const MOST_ARGUMENTS: usize = 3;

pub fn propose(spot: &mut Spot<'_>) {
    let made_up = cost!(spot, "insert.new")
        + (cost!(spot, "insert.stuck")
            + cost!(spot, "insert.value_likeness")
            + cost!(spot, "insert.plain"))
        .min(
            cost!(spot, "insert.never_filled")
                + cost!(spot, "insert.argument_likeness")
                + cost!(spot, "term.parameter_likeness", MOST_ARGUMENTS),
        );
    let bases = [
        made_up,
        cost!(spot, "insert.mirror_next"),
        cost!(spot, "insert.mirror"),
        cost!(spot, "insert.from_method"),
        cost!(spot, "insert.from_file"),
    ];
    if !bases.iter().any(|base| spot.affords(base)) {
        return;
    }
    for place in spot.file.places(spot.statement) {
        let after = place
            .after
            .then(|| Scope::new(spot.file, place, spot.limit));
        let mut here = Spot {
            scope: after.as_ref().unwrap_or(spot.scope),
            offered: Vec::new(),
            ..*spot
        };
        let mut statements = [counterparts(&here), calls(&here), assignments(&here)].concat();
        // Of the places that serve alike, the one that is next to a use of the same names reads best.
        let neighbours = [
            Some(place.node),
            spot.outline
                .siblings(place.node)
                .0
                .first()
                .copied()
                .filter(|_| !place.after),
        ];
        for (statement, cost) in &mut statements {
            let subject = statement.exprs()[0].parts().into_iter().find_map(|part| {
                here.file
                    .name_of(part)
                    .filter(|_| !matches!(part.form, Form::Call(_)))
            });
            let is_near = neighbours
                .iter()
                .flatten()
                .flat_map(|node| here.file.own_nodes(*node))
                .any(|id| Some(here.outline[id].name.as_str()) == subject);
            *cost += cost!(spot, "insert.apart", !is_near);
        }
        for (statement, cost) in statements {
            here.change(Change::Insert(place, statement), cost);
        }
        spot.offered.append(&mut here.offered);
    }
    if spot.outline[spot.statement].syntax == Syntax::Throw
        && spot.outline.is_skippable(spot.statement)
    {
        // A default in the place of a refusal.
        for (statement, cost) in assignments(spot) {
            spot.change(Change::Substitute(spot.statement, statement), cost);
        }
    }
}

/// Statements of this file as they are, and those of this method for the other side.
fn counterparts(spot: &Spot<'_>) -> Vec<(Statement, Cost)> {
    let (outline, file) = (spot.outline, spot.file);
    let method = outline.member_of(spot.statement);
    let mut found = Vec::new();
    for (node, statement) in outline
        .all()
        .filter_map(|node| Some((node, as_statement(spot, node)?)))
    {
        let exprs = statement.exprs();
        if !exprs.iter().all(|expr| spot.scope.admits(expr))
            || exprs[0]
                .operands
                .first()
                .is_some_and(|first| is_logger(spot.types, first.ty))
        {
            continue;
        }
        let is_near = outline.contains(method, node);
        let present: BTreeSet<String> = words::words(outline.text(node))
            .into_iter()
            .filter(|_| is_near)
            .collect();
        for (word, other) in present
            .iter()
            .flat_map(|word| words::opposites(word).map(move |other| (word, other)))
        {
            let flip = |name: &str| words::exchange(name, word, other);
            let flipped = |expr: &Expr| file.rename(expr, &flip, &spot.scope.locals);
            let mirror = match &statement {
                Statement::Assign(target, operator, value) => flipped(target)
                    .zip(flipped(value))
                    .map(|(target, value)| Statement::Assign(target, *operator, value)),
                _ => flipped(exprs[0]).map(Statement::Evaluate),
            };
            let is_adjacent = node == spot.statement && spot.scope.place.after
                || outline.siblings(spot.statement).0.first() == Some(&node);
            found.extend(
                mirror
                    .filter(|mirror| mirror.exprs() != exprs)
                    .map(|mirror| {
                        (
                            mirror,
                            if is_adjacent {
                                cost!(spot, "insert.mirror_next")
                            } else {
                                cost!(spot, "insert.mirror")
                            },
                        )
                    }),
            );
        }
        found.push((
            statement,
            if is_near {
                cost!(spot, "insert.from_method")
            } else {
                cost!(spot, "insert.from_file")
            },
        ));
    }
    found
}

fn calls(spot: &Spot<'_>) -> Vec<(Statement, Cost)> {
    let (types, scope) = (spot.types, spot.scope);
    let own = spot.outline[spot.outline.member_of(spot.statement)].member;
    let receivers = scope.terms.iter().filter(|term| {
        term.expr.ty.is_reference()
            && term.expr.ty.unboxed() == term.expr.ty
            && term.expr.ty != TypeId::STRING
    });
    let objects = receivers
        .filter(|term| term.cost.total() < cost!(spot, "fixed.receiver").total())
        .map(|term| {
            (
                term.expr.ty,
                Some(&term.expr),
                if matches!(term.expr.form, Form::This { .. }) {
                    cost!(spot, "insert.own_call")
                } else {
                    &term.cost
                        + cost!(
                            spot,
                            "insert.never_filled",
                            is_never_filled(spot, &term.expr)
                        )
                },
            )
        });
    let mut found = Vec::new();
    for (class, receiver, base) in objects.chain(
        scope
            .classes()
            .into_iter()
            .map(|class| (class, None, cost!(spot, "insert.static_call"))),
    ) {
        for (id, method) in types.members(class).filter(|(id, method)| {
            method.is_method() && method.is_static == receiver.is_none() && Some(*id) != own
        }) {
            let Some(cost) = scope
                .member_cost(id)
                .map(|cost| cost!(spot, "insert.new") + &base + cost)
                .filter(|cost| {
                    let count = method.parameters.len();
                    let discount = cost!(spot, "insert.argument_likeness", count > 0).total()
                        + scope.argument_discount(count);
                    count <= MOST_ARGUMENTS && spot.affords(cost.total() + discount)
                })
            else {
                continue;
            };
            if spot.file.effect(id) != Effect::Mutates || !scope.may_call(id) {
                continue;
            }
            for (arguments, extra) in
                scope.arguments(id, &scope.terms, [1, 12, 7, 4][method.parameters.len()])
            {
                let owner = receiver
                    .map(|object| scope.meaning(object))
                    .unwrap_or_default();
                let likeness = arguments.first().map_or(0.0, |first| {
                    words::similarity(&owner, &scope.meaning(first), false)
                });
                let extra = extra
                    + cost!(spot, "insert.argument_likeness", likeness)
                    + cost!(spot, "insert.clear", method.name == "clear");
                let call = Expr::call(types, class, receiver, &method.name, &arguments)
                    .filter(|_| spot.affords(&cost + &extra));
                found.extend(call.map(|call| (Statement::Evaluate(call), &cost + &extra)));
            }
        }
    }
    found
}

/// A local that is made empty and then only asked about was meant to be filled.
fn is_never_filled(spot: &Spot<'_>, expr: &Expr) -> bool {
    let (outline, file) = (spot.outline, spot.file);
    let Form::Local(local) = expr.form else {
        return false;
    };
    let made = outline
        .child(local, Role::Value)
        .and_then(|value| file.expr(value));
    let is_asked = |name: &NodeId| {
        file.whole(*name)
            .is_some_and(|call| call.receiver(spot.types) == Some(expr) && file.is_pure(call))
    };
    made.is_some_and(|made| {
        made.operands.is_empty()
            && made
                .member()
                .is_some_and(|made| spot.types[made].is_constructor())
    }) && outline[local].uses.iter().all(is_asked)
}

/// A field that is not final, yet is given a value only once in the whole file.
fn is_stuck_field(spot: &Spot<'_>, expr: &Expr) -> bool {
    let (Form::Field(field), [this]) = (&expr.form, &expr.operands[..]) else {
        return false;
    };
    let (text, name) = (&spot.outline.source.text, &spot.types[*field].name);
    let is_write = |(at, _): &(usize, &str)| {
        let rest = text[at + name.len()..].trim_start();
        let sign = rest.trim_start_matches(['+', '-', '*', '/', '|', '&', '^', '<', '>']);
        let is_whole = !text[..*at].ends_with(|c: char| c.is_alphanumeric() || c == '_');
        is_whole
            && (rest.starts_with("++")
                || rest.starts_with("--")
                || sign.starts_with('=')
                    && !["==", "<=", ">="].iter().any(|test| rest.starts_with(test)))
    };
    let is_own = matches!(this.form, Form::This { .. })
        && spot.types[*field].owner == spot.types[this.ty].internal_name();
    is_own && expr.ty.is_primitive() && text.match_indices(name).filter(is_write).count() <= 1
}

fn assignments(spot: &Spot<'_>) -> Vec<(Statement, Cost)> {
    let (types, scope, outline) = (spot.types, spot.scope, spot.outline);
    let mut found = Vec::new();
    let least = cost!(spot, "insert.new")
        + cost!(spot, "insert.stuck")
        + cost!(spot, "insert.value_likeness")
        + cost!(spot, "insert.plain");
    for target in scope
        .terms
        .iter()
        .filter(|term| is_variable(spot, &term.expr) && spot.affords(&least + &term.cost))
        .take(40)
    {
        let (ty, name) = (target.expr.ty, scope.meaning(&target.expr));
        // A variable that starts from a placeholder and never changes was meant to.
        let is_stuck = matches!(target.expr.form, Form::Local(local) if !outline.is_reassigned(local)
            && outline.child(local, Role::Value).and_then(|value| spot.file.expr(value)).is_some_and(Expr::is_literal));
        let is_stuck = is_stuck || is_stuck_field(spot, &target.expr);
        let base = cost!(spot, "insert.new") + &target.cost + cost!(spot, "insert.stuck", is_stuck);
        // Overwriting a variable before its first read only hides the deletion of what it held.
        let is_unread = |local: NodeId| {
            outline[local].uses.iter().all(|name| {
                *name > spot.statement
                    && !(scope.place.after && outline.contains(spot.statement, *name))
            })
        };
        let is_parameter = |local: NodeId| outline[local].role == Role::Parameter;
        let is_discarded = matches!(target.expr.form, Form::Local(local) if is_parameter(local) && is_unread(local));
        let base = base + cost!(spot, "insert.discards", is_discarded);
        let mut values: Vec<Term> = scope
            .terms
            .iter()
            .filter(|value| value.expr != target.expr && types.is_assignable(value.expr.ty, ty))
            .take(20)
            .cloned()
            .collect();
        values.extend(spot.scope.plain_values(ty).into_iter().map(|value| Term {
            cost: value.cost + cost!(spot, "insert.plain"),
            ..value
        }));
        values.extend(
            scope
                .constants(ty)
                .filter(|value| value.ty == ty && types[ty].is_enum)
                .take(16)
                .map(|expr| Term {
                    expr,
                    cost: cost!(spot, "insert.enum"),
                }),
        );
        let new = Expr::call(types, ty, None, "<init>", &[]).filter(|new| {
            ty != TypeId::STRING && new.member().is_some_and(|made| scope.may_call(made))
        });
        values.extend(new.map(|expr| Term {
            expr,
            cost: cost!(spot, "insert.object"),
        }));
        for value in values {
            let likeness = words::similarity(&name, &scope.meaning(&value.expr), false);
            let cost =
                &base + &value.cost + cost!(spot, "insert.value_likeness", likeness * likeness);
            if ty.is_numeric() && !value.expr.is_literal() {
                found.extend([Add, Subtract].map(|operator| {
                    (
                        Statement::Assign(target.expr.clone(), Some(operator), value.expr.clone()),
                        &cost + cost!(spot, "insert.compound"),
                    )
                }));
            }
            found.push((
                Statement::Assign(target.expr.clone(), None, value.expr),
                cost,
            ));
        }
        if ty.is_integral() {
            found.extend([Add, Subtract].map(|operator| {
                (
                    Statement::Assign(target.expr.clone(), Some(operator), Expr::int(1)),
                    &base + cost!(spot, "insert.increment"),
                )
            }));
        }
    }
    found
}
