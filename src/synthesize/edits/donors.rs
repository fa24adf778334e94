//! Code that the rest of the file has and this place lacks: a call around a value, another value, a check or a statement.

use super::assignments::is_variable;
use super::names::context;
use super::order::as_statement;
use super::spot::Spot;
use crate::costs::cost;
use crate::source::Place;
use crate::source::outline::{NodeId, Role, Syntax};
use crate::source::types::TypeId;
use crate::synthesize::change::{Change, Statement};
use crate::synthesize::expr::{Expr, Form};
use crate::synthesize::scope::Scope;
use crate::synthesize::tokens;

/// The most parts that donor code may bring.
const LARGEST: usize = 12;
const MOST_DONORS: usize = 60;

pub fn propose_expressions(spot: &mut Spot<'_>, expr: &Expr) {
    if expr.ty == TypeId::VOID || spot.is_dropped(expr) {
        return;
    }
    if spot.affords(cost!(spot, "donor.around")) {
        surround(spot, expr);
    }
    if spot.affords(cost!(spot, "donor.instead")) && !expr.ty.is_boolean() {
        substitute(spot, expr);
    }
}

/// The expressions of the type outside this statement.
fn elsewhere<'a>(spot: &Spot<'a>, ty: TypeId) -> impl Iterator<Item = &'a Expr> + use<'a> {
    let (outline, own) = (spot.outline, spot.outline[spot.statement].span());
    spot.file.all_exprs().filter(move |other| {
        other.ty == ty
            && other.is_live
            && other
                .node
                .is_some_and(|node| !own.contains(&outline[node].start))
    })
}

/// `normalize(name)` for `name`, or `data[i] & 0xff` for `data[i]`, where the file does that to the same kind of value.
fn surround(spot: &mut Spot<'_>, expr: &Expr) {
    let (file, types) = (spot.file, spot.types);
    let is_like = |other: &&Expr| match (&expr.form, &other.form) {
        (Form::Index, Form::Index) => true,
        _ => file.name_of(expr).is_some() && file.name_of(expr) == file.name_of(other),
    };
    let own_use = spot.user(expr).map(|user| &user.form);
    for like in elsewhere(spot, expr.ty).filter(is_like).take(MOST_DONORS) {
        let around = std::iter::successors(spot.user(like), |inner| spot.user(inner)).take(2);
        for donor in around
            .filter(|_| spot.user(like).map(|user| &user.form) != own_use)
            .collect::<Vec<_>>()
        {
            let added = donor.size().saturating_sub(like.size());
            let fits = donor.ty != TypeId::VOID
                && (types.are_related(donor.ty, expr.ty)
                    || donor.ty.is_numeric() && expr.ty.is_numeric());
            let is_repeated = donor
                .parts()
                .iter()
                .filter(|part| part.form != Form::Parentheses && **part == like)
                .count()
                > 1;
            if !fits
                || added > LARGEST / 2
                || !donor.is_live
                || spot.is_dropped(donor)
                || is_repeated && !file.is_pure(expr)
            {
                continue;
            }
            let cost = cost!(spot, "donor.around")
                + cost!(spot, "donor.size", added)
                + cost!(spot, "donor.by_name", matches!(expr.form, Form::Local(_)));
            if !spot.affords(&cost) {
                continue;
            }
            let cost = cost
                + cost!(
                    spot,
                    "donor.effect",
                    file.is_pure(like) && !file.is_pure(donor)
                );
            for (mut new, renaming) in spot
                .scope
                .transplant(&[donor], vec![(like.clone(), expr.clone())])
            {
                spot.replace(expr, new.pop(), &cost + renaming);
            }
        }
    }
}

/// What goes elsewhere into a variable, a parameter or a comparison of the same name.
fn substitute(spot: &mut Spot<'_>, expr: &Expr) {
    let role = context(spot, expr);
    let is_sizable =
        |donor: &&Expr| donor.form != Form::Parentheses && (2..=LARGEST).contains(&donor.size());
    let donors = elsewhere(spot, expr.ty)
        .filter(|_| !role.is_empty())
        .filter(is_sizable);
    for donor in donors
        .filter(|donor| context(spot, donor) == role)
        .take(MOST_DONORS)
        .collect::<Vec<_>>()
    {
        let cost = cost!(spot, "donor.instead")
            + cost!(spot, "donor.size", donor.size())
            + cost!(spot, "loss.size", expr.size().saturating_sub(donor.size()))
            + cost!(
                spot,
                "donor.effect",
                spot.file.is_pure(expr) != spot.file.is_pure(donor)
            );
        for (mut new, renaming) in spot.scope.transplant(&[donor], Vec::new()) {
            spot.replace(expr, new.pop().filter(|new| new != expr), &cost + renaming);
        }
    }
}

pub fn propose(spot: &mut Spot<'_>) {
    let least = cost!(spot, "donor.check").min(cost!(spot, "donor.statement"))
        + cost!(spot, "donor.same_neighbour").min(cost!(spot, "donor.opens_method"));
    if !spot.affords(least) {
        return;
    }
    let outline = spot.outline;
    let statements = outline
        .all()
        .filter(|id| outline.is_statement(*id) && !outline.contains(spot.statement, *id));
    let donors: Vec<(NodeId, Statement)> = statements
        .filter_map(|id| Some((id, simple(spot, id)?)))
        .filter(|(_, donor)| !donor.is_jump())
        .collect();
    for place in spot.file.places(spot.statement) {
        let after = place.after.then(|| Scope::new(spot.file, place, 0.0));
        let mut here = Spot {
            scope: after.as_ref().unwrap_or(spot.scope),
            offered: Vec::new(),
            ..*spot
        };
        for (node, donor) in &donors {
            insert(&mut here, place, *node, donor);
        }
        spot.offered.append(&mut here.offered);
    }
}

/// A call, an assignment or a jump, or an `if` with just one of them.
fn simple(spot: &Spot<'_>, node: NodeId) -> Option<Statement> {
    let outline = spot.outline;
    let value = |role| {
        outline
            .child(node, role)
            .and_then(|id| spot.file.expr(id))
            .map(|value| value.bare().clone())
    };
    match (outline[node].syntax, &outline[node].children[..]) {
        (Syntax::If, [_, body]) => {
            let body = match (outline[*body].syntax, &outline[*body].children[..]) {
                (Syntax::Block, [only]) => *only,
                _ => *body,
            };
            let body = simple(spot, body).filter(|body| !matches!(body, Statement::If(..)))?;
            Some(Statement::If(value(Role::Condition)?, Box::new(body)))
        }
        (Syntax::Return, []) => Some(Statement::Return(None)),
        (Syntax::Return, _) => Some(Statement::Return(Some(value(Role::Value)?))),
        (Syntax::Throw, _) => Some(Statement::Throw(value(Role::Value)?)),
        (Syntax::Continue, _) => Some(Statement::Continue),
        (Syntax::Break, _) => Some(Statement::Break),
        _ => as_statement(spot, node),
    }
}

fn insert(spot: &mut Spot<'_>, place: Place, node: NodeId, donor: &Statement) {
    let (outline, exprs) = (spot.outline, donor.exprs());
    let neighbours = |place: Place, is_own: bool| {
        let (before, after) = outline.siblings(place.node);
        let (before, after) = (before.first().copied(), after.first().copied());
        match (is_own, place.after) {
            (false, _) => [before, after],
            (true, false) => [before, Some(place.node)],
            (true, true) => [Some(place.node), after],
        }
    };
    let (here, there) = (
        neighbours(place, true),
        neighbours(Place::before(node), false),
    );
    let shape = |id: NodeId| tokens::shape(outline.text(id).lines().next().unwrap_or_default());
    let is_same_neighbour = here.iter().zip(there).any(|(own, other)| {
        own.zip(other).is_some_and(|(own, other)| {
            own != other && shape(own) == shape(other) && shape(own).len() > LARGEST / 2
        })
    });
    let opens_method = |id: NodeId| {
        outline[id]
            .parent
            .is_some_and(|block| outline.parent_syntax(block) == Syntax::Method)
    };
    let both_open =
        here[0].is_none() && there[0].is_none() && opens_method(place.node) && opens_method(node);
    let base = if matches!(donor, Statement::If(..)) {
        cost!(spot, "donor.check")
    } else {
        cost!(spot, "donor.statement")
    };
    let cost = base
        + cost!(spot, "donor.same_neighbour", is_same_neighbour)
        + cost!(spot, "donor.opens_method", both_open && !is_same_neighbour);
    if !spot.affords(&cost)
        || here.contains(&Some(node))
        || exprs.iter().map(|expr| expr.size()).sum::<usize>() > 2 * LARGEST
    {
        return;
    }
    for (exprs, renaming) in spot.scope.transplant(&exprs, Vec::new()) {
        let statement = donor.with(&exprs);
        if is_allowed(spot, place, &statement) {
            spot.change(Change::Insert(place, statement), &cost + renaming);
        }
    }
}

fn is_allowed(spot: &Spot<'_>, place: Place, statement: &Statement) -> bool {
    let (outline, types) = (spot.outline, spot.types);
    match statement {
        Statement::If(condition, body) => {
            spot.file.is_pure(condition) && is_allowed(spot, place, body)
        }
        Statement::Assign(target, ..) => is_variable(spot, target),
        Statement::Return(value) => outline.return_type(place.node).is_some_and(|ty| {
            value
                .as_ref()
                .map_or(ty == TypeId::VOID, |value| value.fits(types, ty))
        }),
        Statement::Continue => outline.may_jump(place.node, false),
        Statement::Break => outline.may_jump(place.node, true),
        Statement::Throw(exception) => spot.scope.may_throw(exception.ty),
        Statement::Evaluate(_) => true,
    }
}
