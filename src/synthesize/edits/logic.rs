//! A condition made wider or narrower, or put in the place of another.

use super::{GUESS, Site};
use crate::jvm::program::Operator::{self, And, Or};
use crate::source::outline::{NodeId, Role, Syntax};
use crate::source::types::TypeId;
use crate::synthesize::conditions::Hazard;
use crate::synthesize::expr::{Expr, Form};
use crate::synthesize::scope::plain_values;

pub fn propose(site: &mut Site<'_>, expr: &Expr) {
    let Some(node) = expr.node else { return };
    if expr.ty != TypeId::BOOLEAN {
        return default_value(site, expr);
    }
    let user = site.user(expr).map(|user| &user.form);
    if !matches!(
        user,
        None | Some(Form::Binary(And | Or) | Form::Conditional)
    ) {
        return;
    }
    if !expr.is_literal() {
        protect(site, expr, node);
    }
    let is_inner = matches!(user, Some(Form::Binary(_)));
    // A result that a branch has already decided is seldom a condition in disguise.
    let is_decided = site
        .outline
        .ancestors(site.statement)
        .take_while(|id| *id != site.outline.function_of(node))
        .any(|id| site.outline[id].role == Role::Body && site.outline.is_statement(id));
    let base = if expr.is_literal() {
        GUESS + if is_decided { 1.4 } else { 0.0 }
    } else {
        GUESS + 0.7 + 0.2 * expr.size() as f64
    };
    for condition in site.conditions(base) {
        site.replace_with(
            expr,
            Some(condition.expr.clone()),
            base + condition.cost,
            |candidate| candidate.guess(true),
        );
    }
    for operator in [And, Or]
        .into_iter()
        .filter(|operator| !expr.is_literal() && user != Some(&Form::Binary(*operator)))
    {
        let base = GUESS
            + if is_inner || matches!(expr.form, Form::Binary(own @ (And | Or)) if own != operator)
            {
                0.8
            } else {
                0.4
            };
        let parts = expr.parts();
        for condition in site.conditions(base).iter().filter(|condition| {
            !parts.contains(&&condition.expr) && !parts.contains(&&condition.expr.not())
        }) {
            let new = Expr::binary(site.types, operator, expr, &condition.expr);
            site.replace_with(expr, new, base + condition.cost, |candidate| {
                candidate.guess(true)
            });
        }
    }
}

/// Makes a condition check first what it needs itself, or what the code that it leads to needs.
fn protect(site: &mut Site<'_>, expr: &Expr, node: NodeId) {
    let (outline, file) = (site.outline, site.file);
    let offer = |site: &mut Site<'_>, operator: Operator, left: &Expr, right: &Expr, cost: f64| {
        site.idiom(
            &format!("protect {operator:?}"),
            expr,
            Expr::binary(file.types(), operator, left, right),
            cost,
        );
    };
    let is_compound = matches!(expr.form, Form::Binary(And | Or));
    for need in site
        .needs(site.statement)
        .iter()
        .filter(|need| outline.contains(node, need.user) && file.is_pure(&need.condition))
    {
        // If other code needs the same, leaving early protects it too.
        let cost = 1.5
            + need.cost
            + if is_compound { 0.2 } else { 0.0 }
            + super::guards::other_use(site, need);
        offer(site, And, &need.condition, expr, cost);
        offer(site, Or, &need.condition.not(), expr, cost + 0.05);
    }
    if site.user(expr).is_some()
        || outline[file.top(node)].role != Role::Condition
        || outline[file.top(node)].parent != Some(site.statement)
    {
        return;
    }
    let bodies: Vec<NodeId> = outline.children(site.statement, Role::Body).collect();
    let Some(body) = bodies.first().copied() else {
        return;
    };
    let statements = |nodes: &mut dyn Iterator<Item = NodeId>| {
        nodes
            .filter(|id| outline.is_statement(*id))
            .take(12)
            .collect::<Vec<_>>()
    };
    let guarded = statements(&mut outline.descendants(body));
    for need in guarded
        .iter()
        .flat_map(|inner| site.needs(*inner))
        .filter(|need| file.is_pure(&need.condition))
        .collect::<Vec<_>>()
    {
        offer(
            site,
            And,
            expr,
            &need.condition,
            1.2 + need.cost + 0.15 * (guarded.len() - 1) as f64,
        );
    }
    let leaves = outline[site.statement].syntax == Syntax::If && !outline.completes_normally(body);
    let later = [&bodies[1..], &outline.siblings(site.statement).1].concat();
    let later = statements(
        &mut later
            .into_iter()
            .filter(|_| leaves)
            .flat_map(|next| outline.descendants(next)),
    );
    for need in later
        .iter()
        .flat_map(|next| site.needs(*next))
        .filter(|need| file.is_pure(&need.condition))
        .collect::<Vec<_>>()
    {
        offer(site, Or, expr, &need.condition.not(), 1.35 + need.cost);
    }
}

/// `x == null ? 0 : x.size()` for `x.size()`.
fn default_value(site: &mut Site<'_>, expr: &Expr) {
    let Some(node) = expr
        .node
        .filter(|_| site.affords(2.2) && !expr.operands.is_empty() && expr.ty != TypeId::VOID)
    else {
        return;
    };
    let is_whole = site.user(expr).is_none();
    let needs = site
        .needs(site.statement)
        .into_iter()
        .filter(|need| need.user == node || is_whole && site.outline.contains(node, need.user));
    for need in needs
        .filter(|need| site.file.is_pure(&need.condition))
        .collect::<Vec<_>>()
    {
        for value in plain_values(site.types, expr.ty) {
            let cost = 2.0
                + need.cost
                + value.cost
                + if need.hazard == Hazard::Null {
                    0.0
                } else {
                    0.2
                };
            site.replace(
                expr,
                Expr::conditional(site.types, &need.condition.not(), &value.expr, expr),
                cost,
            );
        }
    }
    // A special case, such as a shift by the whole width, which Java takes as a shift by 0.
    if is_whole && expr.ty.is_integral() {
        let mentioned = |condition: &Expr| {
            condition
                .operands
                .first()
                .is_some_and(|subject| expr.parts().contains(&subject))
                && condition.operands.last().is_some_and(Expr::is_literal)
        };
        for condition in site
            .conditions(GUESS + 1.3)
            .iter()
            .filter(|condition| mentioned(&condition.expr))
        {
            let new = Expr::conditional(site.types, &condition.expr, &Expr::int(0), expr);
            site.replace_with(expr, new, GUESS + 1.3 + condition.cost, |candidate| {
                candidate.guess(true)
            });
        }
    }
}
