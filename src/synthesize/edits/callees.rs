//! A sibling of the called method or the read field, or one more call on a value.

use super::Site;
use crate::ir::Effect;
use crate::source::outline::Syntax;
use crate::source::types::{MemberId, TypeId};
use crate::synthesize::expr::{Expr, Form};
use crate::synthesize::scope::is_logger;
use crate::synthesize::words;

pub fn propose(site: &mut Site<'_>, expr: &Expr) {
    let types = site.types;
    if expr
        .operands
        .first()
        .is_some_and(|first| is_logger(types, first.ty))
        || is_logger(types, expr.ty)
    {
        return;
    }
    match expr.member() {
        Some(member) if types[member].is_constructor() => other_class(site, expr),
        Some(member) if types[member].is_method() || !types[member].is_static => {
            siblings(site, expr, member)
        }
        _ => {}
    }
    let is_statement = expr
        .node
        .is_some_and(|node| site.outline.parent_syntax(node) == Syntax::Evaluate);
    if site.affords(2.8) && !is_statement && !expr.is_literal() && !expr.ty.is_boolean() {
        chain(site, expr);
        wrap(site, expr);
    }
}

fn siblings(site: &mut Site<'_>, expr: &Expr, old: MemberId) {
    let (types, member) = (site.types, &site.types[old]);
    let (receiver, arguments) = (expr.receiver(types), expr.arguments(types));
    let (own, nearby) = (
        words::words(&member.name),
        super::names::context(site, expr),
    );
    let is_used = !expr
        .node
        .is_some_and(|node| site.outline.parent_syntax(node) == Syntax::Evaluate);
    for (id, other) in types.members(member.receiver) {
        let is_peer = other.is_field() == member.is_field()
            && other.is_static == member.is_static
            && !other.is_constructor();
        let Some(strangeness) = site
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
        let retyped = if other.ty == member.ty || !is_used {
            0.0
        } else {
            0.35
        };
        let cost =
            2.2 + 0.5 * strangeness * (1.0 - likeness) - 0.9 * likeness - 0.5 * fit + retyped;
        if !site.affords(cost) || other.is_method() && !site.scope.may_call(id) {
            continue;
        }
        if other.is_field() {
            site.replace(
                expr,
                Expr::field(types, id, receiver).map(|new| new.like(expr)),
                cost,
            );
            continue;
        }
        let changes_nature =
            site.file.effect(id).min(Effect::Mutates) != site.file.effect(old).min(Effect::Mutates);
        // A query whose answer is dropped only hides a deletion.
        if !is_used && site.file.effect(id) == Effect::Pure {
            continue;
        }
        let cost = cost + if changes_nature { 0.7 } else { 0.0 };
        let call = |arguments: &[Expr]| {
            Expr::call(types, member.receiver, receiver, &other.name, arguments)
                .filter(|new| new.member() == Some(id))
        };
        site.replace(expr, call(arguments).map(|new| new.like(expr)), cost);
        if other.parameters.len() + 1 == arguments.len() {
            site.replace(expr, call(&arguments[..arguments.len() - 1]), cost + 1.0);
        } else if other.parameters.len() == arguments.len() + 1 && site.affords(cost + 1.0) {
            for value in site
                .scope
                .values_for(id, arguments.len(), &site.scope.terms, 5)
            {
                site.replace(
                    expr,
                    call(&[arguments, &[value.expr]].concat()),
                    cost + 1.0 + value.cost,
                );
            }
        }
    }
}

/// Another class of the file's, constructed from the same arguments.
fn other_class(site: &mut Site<'_>, new: &Expr) {
    let types = site.types;
    let own = words::words(types[new.ty].brief_without_arguments());
    for class in types.all().filter(|class| {
        types[*class].descriptor != types[new.ty].descriptor && types[*class].is_plain
    }) {
        let likeness = words::similarity(
            &own,
            &words::words(types[class].brief_without_arguments()),
            true,
        );
        let other = Expr::call(types, class, None, "<init>", &new.operands)
            .filter(|other| other.member().is_some_and(|made| site.scope.may_call(made)));
        site.replace(new, other.filter(|_| likeness > 0.0), 2.9 - likeness);
    }
}

/// `value.method(...)` for `value`.
fn chain(site: &mut Site<'_>, expr: &Expr) {
    let types = site.types;
    let intended = super::names::intended(site, expr);
    let fits = |ty: TypeId| {
        ty != TypeId::VOID
            && (types.are_related(ty, expr.ty) && ty != TypeId::OBJECT
                || intended.is_some_and(|wanted| types.is_assignable(ty, wanted)))
    };
    let is_misfit = intended.is_some_and(|ty| !types.is_assignable(expr.ty, ty));
    for (id, member) in types
        .members(expr.ty)
        .filter(|(_, member)| !member.is_static && !member.is_constructor() && fits(member.ty))
    {
        let Some(cost) = site
            .scope
            .member_cost(id)
            .filter(|_| member.parameters.len() <= 2 && expr.ty.unboxed() == expr.ty)
        else {
            continue;
        };
        let cost = cost + if is_misfit { 1.4 } else { 2.8 } + 0.1 * member.parameters.len() as f64;
        if member.is_field() {
            site.replace(expr, Expr::field(types, id, Some(expr)), cost);
        } else if site.affords(cost)
            && site.scope.may_call(id)
            && site.file.effect(id) == Effect::Pure
        {
            for (arguments, extra) in site.scope.arguments(id, &site.scope.terms, 8) {
                site.replace(
                    expr,
                    expr.method(types, &member.name, &arguments),
                    cost + extra,
                );
            }
        }
    }
    if let Some(length) = Expr::length(types, expr) {
        site.replace(
            expr,
            Expr::call(
                types,
                TypeId::ARRAYS,
                None,
                "copyOf",
                &[expr.clone(), length],
            )
            .map(|copy| Expr::new(copy.form.clone(), expr.ty, copy.operands.clone())),
            2.9,
        );
    }
}

/// `method(value)` for `value`, with a method of an enclosing class or of the value's own.
fn wrap(site: &mut Site<'_>, expr: &Expr) {
    let types = site.types;
    let instances: Vec<Expr> = site.scope.instances().collect();
    let mut classes = site.scope.classes();
    classes.extend(
        site.scope
            .method_nodes()
            .filter_map(|id| site.outline[id].member)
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
            && site.scope.may_call(id)
            && site.file.effect(id) == Effect::Pure
        {
            let this = instances.iter().find(|this| this.ty == class);
            let cost = 2.9 + site.scope.member_cost(id).unwrap_or(9.0);
            site.replace(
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
            site.replace(
                expr,
                Expr::call(types, class, None, "<init>", std::slice::from_ref(expr)),
                2.9,
            );
        }
    }
}
