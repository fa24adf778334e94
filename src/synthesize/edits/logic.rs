//! A condition made wider or narrower, or put in the place of another.

use super::spot::Spot;
use crate::costs::{Cost, cost};
use crate::source::outline::{NodeId, Role, Syntax};
use crate::source::types::TypeId;
use crate::synthesize::conditions::Hazard;
use crate::synthesize::expr::{Expr, Form};
use crate::term::program::Operator::{self, And, Or};

pub fn propose(spot: &mut Spot<'_>, expr: &Expr) {
    let Some(node) = expr.node else { return };
    if expr.ty != TypeId::BOOLEAN {
        return default_value(spot, expr);
    }
    let user = spot.user(expr).map(|user| &user.form);
    if !matches!(
        user,
        None | Some(Form::Binary(And | Or) | Form::Conditional)
    ) {
        return;
    }
    if !expr.is_literal() {
        protect(spot, expr, node);
    }
    let is_inner = matches!(user, Some(Form::Binary(_)));
    // A result that a branch has already decided is seldom a condition in disguise.
    let is_decided = spot
        .outline
        .ancestors(spot.statement)
        .take_while(|id| *id != spot.outline.function_of(node))
        .any(|id| spot.outline[id].role == Role::Body && spot.outline.is_statement(id));
    let base = if expr.is_literal() {
        spot.guess() + cost!(spot, "guess.decided", is_decided)
    } else {
        spot.guess()
            + cost!(spot, "guess.replaces")
            + cost!(spot, "guess.replaced_size", expr.size())
    };
    for condition in spot.conditions(&base) {
        spot.replace_with(
            expr,
            Some(condition.expr.clone()),
            &base + &condition.cost,
            |candidate| candidate.guess(true),
        );
    }
    for operator in [And, Or]
        .into_iter()
        .filter(|operator| !expr.is_literal() && user != Some(&Form::Binary(*operator)))
    {
        let base = spot.guess()
            + if is_inner || matches!(expr.form, Form::Binary(own @ (And | Or)) if own != operator)
            {
                cost!(spot, "guess.nested")
            } else {
                cost!(spot, "guess.joined")
            };
        if user.is_none() {
            two_comparisons(spot, expr, operator);
        }
        let parts = expr.parts();
        for condition in spot.conditions(&base).iter().filter(|condition| {
            !parts.contains(&&condition.expr) && !parts.contains(&&condition.expr.not())
        }) {
            let new = Expr::binary(spot.types, operator, expr, &condition.expr);
            spot.replace_with(expr, new, &base + &condition.cost, |candidate| {
                candidate.guess(true)
            });
        }
    }
}

/// `a || b && c` for `a`, where the two new conditions are about the same value, as those of a range are.
fn two_comparisons(spot: &mut Spot<'_>, expr: &Expr, outer: Operator) {
    const MOST_PAIRED: usize = 60;
    let base = spot.guess() + cost!(spot, "guess.two");
    let conditions = spot.conditions(&base);
    let conditions = &conditions[..conditions.len().min(MOST_PAIRED)];
    let inner = if outer == And { Or } else { And };
    for (index, first) in conditions.iter().enumerate() {
        let (a, subject) = (first.expr.bare(), first.expr.bare().operands.first());
        for second in &conditions[index + 1..] {
            let b = second.expr.bare();
            let cost = &base + &first.cost + &second.cost;
            if subject.is_some()
                && subject == b.operands.first()
                && a.operands != b.operands
                && spot.affords(&cost)
            {
                let new = Expr::binary(spot.types, inner, a, b)
                    .and_then(|both| Expr::binary(spot.types, outer, expr, &both));
                spot.replace_with(expr, new, cost, |candidate| candidate.guess(true));
            }
        }
    }
}

/// Makes a condition check first what it needs itself, or what the code that it leads to needs.
fn protect(spot: &mut Spot<'_>, expr: &Expr, node: NodeId) {
    let (outline, file) = (spot.outline, spot.file);
    let offer = |spot: &mut Spot<'_>, operator: Operator, left: &Expr, right: &Expr, cost: Cost| {
        spot.idiom(
            &format!("protect {operator:?}"),
            expr,
            Expr::binary(file.types(), operator, left, right),
            cost,
        );
    };
    let is_compound = matches!(expr.form, Form::Binary(And | Or));
    for need in spot
        .needs(spot.statement)
        .iter()
        .filter(|need| outline.contains(node, need.user) && file.is_pure(&need.condition))
    {
        // If other code needs the same, leaving early protects it too.
        let cost = cost!(spot, "guard.needed")
            + &need.cost
            + cost!(spot, "guard.before_compound", is_compound)
            + super::guards::other_use(spot, need);
        offer(spot, And, &need.condition, expr, cost.clone());
        offer(
            spot,
            Or,
            &need.condition.not(),
            expr,
            cost + cost!(spot, "guard.or"),
        );
    }
    if spot.user(expr).is_some()
        || outline[file.top(node)].role != Role::Condition
        || outline[file.top(node)].parent != Some(spot.statement)
    {
        return;
    }
    let bodies: Vec<NodeId> = outline.children(spot.statement, Role::Body).collect();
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
        .flat_map(|inner| spot.needs(*inner))
        .filter(|need| file.is_pure(&need.condition))
        .collect::<Vec<_>>()
    {
        offer(
            spot,
            And,
            expr,
            &need.condition,
            cost!(spot, "guard.for_body")
                + &need.cost
                + cost!(spot, "guard.body_size", guarded.len() - 1),
        );
    }
    let leaves = outline[spot.statement].syntax == Syntax::If && !outline.completes_normally(body);
    let later = [&bodies[1..], &outline.siblings(spot.statement).1].concat();
    let later = statements(
        &mut later
            .into_iter()
            .filter(|_| leaves)
            .flat_map(|next| outline.descendants(next)),
    );
    for need in later
        .iter()
        .flat_map(|next| spot.needs(*next))
        .filter(|need| file.is_pure(&need.condition))
        .collect::<Vec<_>>()
    {
        offer(
            spot,
            Or,
            expr,
            &need.condition.not(),
            cost!(spot, "guard.for_rest") + &need.cost,
        );
    }
}

/// `x == null ? 0 : x.size()` for `x.size()`.
fn default_value(spot: &mut Spot<'_>, expr: &Expr) {
    let Some(node) = expr.node.filter(|_| {
        spot.affords(
            cost!(spot, "guard.default")
                + cost!(spot, "need.both_boxed")
                + cost!(spot, "need.range_end"),
        ) && !expr.operands.is_empty()
            && expr.ty != TypeId::VOID
    }) else {
        return;
    };
    let is_whole = spot.user(expr).is_none();
    let needs = spot
        .needs(spot.statement)
        .into_iter()
        .filter(|need| need.user == node || is_whole && spot.outline.contains(node, need.user));
    for need in needs
        .filter(|need| spot.file.is_pure(&need.condition))
        .collect::<Vec<_>>()
    {
        for value in spot.scope.plain_values(expr.ty) {
            let cost = cost!(spot, "guard.default")
                + &need.cost
                + value.cost
                + cost!(spot, "guard.default_not_null", need.hazard != Hazard::Null);
            spot.replace(
                expr,
                Expr::conditional(spot.types, &need.condition.not(), &value.expr, expr),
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
        let base = spot.guess() + cost!(spot, "guess.special_case");
        for condition in spot
            .conditions(&base)
            .iter()
            .filter(|condition| mentioned(&condition.expr))
        {
            let new = Expr::conditional(spot.types, &condition.expr, &Expr::int(0), expr);
            spot.replace_with(expr, new, &base + &condition.cost, |candidate| {
                candidate.guess(true)
            });
        }
    }
}
