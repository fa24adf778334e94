//! A sibling of the called method or the read field, or one more call on a value.

use super::spot::Spot;
use crate::costs::{Cost, cost};
use crate::ir::Effect;

use crate::source::types::{MemberId, TypeId};
use crate::synthesize::expr::{Expr, Form};
use crate::synthesize::scope::is_logger;
use crate::synthesize::words;

pub fn propose(spot: &mut Spot<'_>, expr: &Expr) {
    let types = spot.types;
    if expr
        .operands
        .first()
        .is_some_and(|first| is_logger(types, first.ty))
        || is_logger(types, expr.ty)
    {
        return;
    }
    match expr.member() {
        Some(member) if types[member].is_constructor() => other_class(spot, expr),
        Some(member) if types[member].is_method() || !types[member].is_static => {
            siblings(spot, expr, member)
        }
        _ => {}
    }
    if !spot.is_dropped(expr) && !expr.is_literal() && !expr.ty.is_boolean() {
        chain(spot, expr);
        if spot.affords(cost!(spot, "wrap.call").min(cost!(spot, "wrap.copy"))) {
            wrap(spot, expr);
        }
    }
}

fn siblings(spot: &mut Spot<'_>, expr: &Expr, old: MemberId) {
    let (types, member) = (spot.types, &spot.types[old]);
    let (receiver, arguments) = (expr.receiver(types), expr.arguments(types));
    let (own, nearby) = (
        words::words(&member.name),
        super::names::context(spot, expr),
    );
    let is_used = !spot.is_dropped(expr);
    for (id, other) in types.members(member.receiver) {
        let is_peer = other.is_field() == member.is_field()
            && other.is_static == member.is_static
            && !other.is_constructor();
        let Some(strangeness) = spot
            .scope
            .member_cost(id)
            .filter(|_| is_peer && other.name != member.name)
        else {
            continue;
        };
        let name = words::words(&other.name);
        let fit = words::similarity(&nearby, &words::meaning(&other.name), false)
            - words::similarity(&nearby, &words::meaning(&member.name), false);
        let likeness = words::similarity(&own, &name, true);
        let cost = cost!(spot, "sibling.member")
            + kinship(spot, strangeness, likeness)
            + cost!(spot, "name.fit", fit)
            + cost!(spot, "sibling.retyped", other.ty != member.ty && is_used);
        let least = cost.total()
            + (cost!(spot, "sibling.other_arity").total() + spot.scope.argument_discount(1))
                .min(0.0);
        if !spot.affords(least) || other.is_method() && !spot.scope.may_call(id) {
            continue;
        }
        if other.is_field() {
            spot.replace(
                expr,
                Expr::field(types, id, receiver).map(|new| new.like(expr)),
                cost,
            );
            continue;
        }
        let changes_nature =
            spot.file.effect(id).min(Effect::Mutates) != spot.file.effect(old).min(Effect::Mutates);
        // A query whose answer is dropped only hides a deletion.
        if !is_used && spot.file.effect(id) == Effect::Pure {
            continue;
        }
        let cost = cost + cost!(spot, "sibling.other_nature", changes_nature);
        let call = |arguments: &[Expr]| {
            Expr::call(types, member.receiver, receiver, &other.name, arguments)
                .filter(|new| new.member() == Some(id))
        };
        spot.replace(
            expr,
            call(arguments).map(|new| new.like(expr)),
            cost.clone(),
        );
        let cost = cost + cost!(spot, "sibling.other_arity");
        if other.parameters.len() + 1 == arguments.len() {
            spot.replace(expr, call(&arguments[..arguments.len() - 1]), cost);
        } else if other.parameters.len() == arguments.len() + 1
            && spot.affords(cost.total() + spot.scope.argument_discount(1))
        {
            for value in spot
                .scope
                .values_for(id, arguments.len(), &spot.scope.terms, 5)
            {
                spot.replace(
                    expr,
                    call(&[arguments, &[value.expr]].concat()),
                    &cost + value.cost,
                );
            }
        }
    }
}

/// What a sibling adds by its name. That it is a rare member counts less, the more it is like the old one.
pub fn kinship(spot: &Spot<'_>, strangeness: Cost, likeness: f64) -> Cost {
    strangeness.times((1.0 - likeness) / 2.0) + cost!(spot, "sibling.likeness", likeness)
}

/// Another class of the file's, constructed from the same arguments.
fn other_class(spot: &mut Spot<'_>, new: &Expr) {
    let types = spot.types;
    let own = words::words(types[new.ty].brief_without_arguments());
    for class in types.all().filter(|class| {
        types[*class].descriptor != types[new.ty].descriptor && types[*class].is_plain
    }) {
        let likeness = words::similarity(
            &own,
            &words::words(types[class].brief_without_arguments()),
            true,
        );
        let cost = cost!(spot, "sibling.class") + cost!(spot, "sibling.class_likeness", likeness);
        if likeness > 0.0 && spot.affords(&cost) {
            let other = Expr::call(types, class, None, "<init>", &new.operands);
            spot.replace(
                new,
                other.filter(|other| other.member().is_some_and(|made| spot.scope.may_call(made))),
                cost,
            );
        }
    }
}

/// `value.method(...)` for `value`.
fn chain(spot: &mut Spot<'_>, expr: &Expr) {
    let types = spot.types;
    let intended = super::names::intended(spot, expr);
    let fits = |ty: TypeId| {
        ty != TypeId::VOID
            && (types.are_related(ty, expr.ty) && ty != TypeId::OBJECT
                || intended.is_some_and(|wanted| types.is_assignable(ty, wanted)))
    };
    let is_misfit = intended.is_some_and(|ty| !types.is_assignable(expr.ty, ty));
    let base = if is_misfit {
        cost!(spot, "chain.mends_type")
    } else {
        cost!(spot, "chain.call")
    };
    if !spot.affords(
        cost!(spot, "wrap.copy")
            .total()
            .min(base.total() + spot.scope.argument_discount(2)),
    ) {
        return;
    }
    for (id, member) in types
        .members(expr.ty)
        .filter(|(_, member)| !member.is_static && !member.is_constructor() && fits(member.ty))
    {
        let Some(cost) = spot
            .scope
            .member_cost(id)
            .filter(|_| member.parameters.len() <= 2 && expr.ty.unboxed() == expr.ty)
        else {
            continue;
        };
        let cost = cost + &base + cost!(spot, "chain.arguments", member.parameters.len());
        if member.is_field() {
            spot.replace(expr, Expr::field(types, id, Some(expr)), cost);
        } else if spot.affords(cost.total() + spot.scope.argument_discount(member.parameters.len()))
            && spot.scope.may_call(id)
            && spot.file.effect(id) == Effect::Pure
        {
            for (arguments, extra) in spot.scope.arguments(id, &spot.scope.terms, 8) {
                spot.replace(
                    expr,
                    expr.method(types, &member.name, &arguments),
                    &cost + extra,
                );
            }
        }
    }
    if let Some(length) = Expr::length(types, expr) {
        spot.replace(
            expr,
            Expr::call(
                types,
                TypeId::ARRAYS,
                None,
                "copyOf",
                &[expr.clone(), length],
            )
            .map(|copy| Expr::new(copy.form.clone(), expr.ty, copy.operands.clone())),
            cost!(spot, "wrap.copy"),
        );
    }
}

/// `method(value)` for `value`, with a method of an enclosing class or of the value's own.
fn wrap(spot: &mut Spot<'_>, expr: &Expr) {
    let types = spot.types;
    let instances: Vec<Expr> = spot.scope.instances().collect();
    let mut classes = spot.scope.classes();
    classes.extend(
        spot.scope
            .method_nodes()
            .filter_map(|id| spot.outline[id].member)
            .map(|member| &types[member])
            .filter(|member| {
                member.is_static && member.is_method() && !member.owner.starts_with("java/")
            })
            .map(|member| member.receiver),
    );
    classes.sort_unstable();
    classes.dedup();
    for (class, (id, method)) in classes
        .into_iter()
        .flat_map(|class| types.members(class).map(move |member| (class, member)))
    {
        let takes_it = method.is_method()
            && method.parameters.len() == 1
            && types.is_subtype(expr.ty, method.parameters[0]);
        if takes_it
            && method.ty != TypeId::VOID
            && types.are_related(method.ty, expr.ty)
            && spot.scope.may_call(id)
            && spot.file.effect(id) == Effect::Pure
        {
            let this = instances.iter().find(|this| this.ty == class);
            let cost = cost!(spot, "wrap.call")
                + spot
                    .scope
                    .member_cost(id)
                    .unwrap_or_else(|| cost!(spot, "member.meaningless"));
            spot.replace(
                expr,
                Expr::call(types, class, this, &method.name, std::slice::from_ref(expr)),
                cost,
            );
        }
    }
    if !matches!(expr.form, Form::Call(_)) && types[expr.ty].name.starts_with("java.util.") {
        // A defensive copy.
        let copies = types.all().filter(|class| {
            types[*class].name.starts_with("java.util.")
                && types[*class].arguments == types[expr.ty].arguments
                && types.is_subtype(*class, expr.ty)
        });
        for class in copies.collect::<Vec<_>>() {
            spot.replace(
                expr,
                Expr::call(types, class, None, "<init>", std::slice::from_ref(expr)),
                cost!(spot, "wrap.copy"),
            );
        }
    }
}
