//! A missing link in a chain of calls on a builder.

use super::spot::Spot;
use crate::costs::cost;
use crate::ir::Effect;
use crate::synthesize::expr::{Expr, Form};

pub fn propose(spot: &mut Spot<'_>, link: &Expr) {
    let types = spot.types;
    let next = |inner: &Expr| {
        let is_on_it = |outer: &&Expr| outer.receiver(types).map(|it| it.node) == Some(inner.node);
        spot.user(inner).filter(is_on_it)
    };
    let is_link = matches!(link.form, Form::Call(_))
        && link.receiver(types).is_some_and(|it| it.ty == link.ty);
    let Some(following) = next(link).filter(|_| is_link) else {
        return;
    };
    let later = std::iter::successors(Some(following), |outer| next(outer)).count();
    let base = cost!(spot, "link.new") + cost!(spot, "link.early", (later as f64).ln());
    if !spot.affords(&base) {
        return;
    }
    let neighbours = [link.member(), following.member()];
    for (id, method) in types.members(link.ty) {
        let is_fluent = method.is_method()
            && !method.is_static
            && method.ty == link.ty
            && method.parameters.is_empty();
        // The same call twice in a row only takes itself back, or does nothing.
        let is_repeat = neighbours.contains(&Some(id));
        // A query that gives a new object is offered on any value, as one more call.
        if is_fluent
            && !is_repeat
            && let Some(strangeness) = spot.scope.member_cost(id)
            && spot.file.effect(id) == Effect::Mutates
            && spot.scope.may_call(id)
        {
            let longer = link.method(types, &method.name, &[]);
            spot.replace(link, longer, &base + strangeness);
        }
    }
}
