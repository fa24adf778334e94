//! Operands in the wrong order, an argument too few or too many, or one that needs converting.

use super::Site;
use crate::jvm::program::Operator::{Add, Divide, Remainder, ShiftLeft, ShiftUnsigned, Subtract};
use crate::source::types::TypeId;
use crate::synthesize::expr::{Expr, Form};
use crate::synthesize::scope::is_logger;

pub fn propose(site: &mut Site<'_>, expr: &Expr) {
    swap(site, expr);
    if let Form::Call(_) = expr.form {
        change_arity(site, expr);
    }
    // A parameter of type `Object` takes a number where a string was meant without a word from javac.
    let is_loose = site.user(expr).is_some_and(|user| {
        let index = user
            .arguments(site.types)
            .iter()
            .position(|argument| argument.node == expr.node);
        matches!(user.form, Form::Call(_))
            && index.is_some_and(|index| {
                site.file
                    .parameters(user)
                    .get(index)
                    .is_some_and(|ty| ty.is_reference())
            })
    });
    if is_loose && expr.ty != TypeId::STRING && !expr.is_literal() {
        let this = std::slice::from_ref(expr);
        let intended = super::names::intended(site, expr);
        let cost = if intended == Some(TypeId::STRING) {
            1.2
        } else {
            2.4
        };
        let text = if expr.ty.is_primitive() {
            Expr::call(site.types, expr.ty.boxed(), None, "toString", this)
        } else {
            expr.method(site.types, "toString", &[])
        };
        site.idiom(
            "as text",
            expr,
            text.or_else(|| Expr::call(site.types, TypeId::STRING, None, "valueOf", this)),
            cost,
        );
        let key = intended
            .map(TypeId::unboxed)
            .filter(|key| key.is_numeric() && expr.ty.is_primitive() && *key != expr.ty);
        site.idiom("as key", expr, key.map(|key| expr.cast(key)), 1.0);
    }
    // `list.remove(int)` takes a position, and `list.remove(Integer)` a value.
    if expr.ty == TypeId::INT
        && site
            .user(expr)
            .is_some_and(|user| site.file.name_of(user) == Some("remove"))
    {
        site.idiom(
            "as value",
            expr,
            Expr::call(
                site.types,
                TypeId::INT.boxed(),
                None,
                "valueOf",
                std::slice::from_ref(expr),
            ),
            1.4,
        );
    }
}

fn swap(site: &mut Site<'_>, expr: &Expr) {
    let first = match expr.form {
        Form::Call(_)
            if !expr
                .operands
                .first()
                .is_some_and(|first| is_logger(site.types, first.ty)) =>
        {
            0
        }
        Form::Conditional => 1,
        Form::Binary(Subtract | Divide | Remainder) => 0,
        Form::Binary(operator)
            if (ShiftLeft..=ShiftUnsigned).contains(&operator)
                || operator == Add && expr.ty == TypeId::STRING =>
        {
            0
        }
        _ => return,
    };
    let count = expr.operands.len().min(10);
    for (a, b) in (first..count).flat_map(|a| (a + 1..count).map(move |b| (a, b))) {
        let (x, y) = (&expr.operands[a], &expr.operands[b]);
        let is_alike = site.types.are_related(x.ty, y.ty)
            || expr.ty == TypeId::STRING && expr.member().is_none();
        if is_alike && x.node.is_some() && x != y {
            let mut operands = expr.operands.clone();
            operands.swap(a, b);
            let involves_receiver = a == 0 && expr.receiver(site.types).is_some();
            site.idiom(
                "swap",
                expr,
                site.file.rebuild(expr, &operands),
                if involves_receiver {
                    1.7
                } else {
                    1.35 + 0.05 * (b - a) as f64
                },
            );
        }
    }
}

fn change_arity(site: &mut Site<'_>, call: &Expr) {
    let (types, Some(method)) = (site.types, call.member()) else {
        return;
    };
    let (method, receiver, arguments) =
        (&types[method], call.receiver(types), call.arguments(types));
    let recall =
        |arguments: &[Expr]| Expr::call(types, method.receiver, receiver, &method.name, arguments);
    for index in 0..arguments.len() {
        site.replace(
            call,
            recall(&[&arguments[..index], &arguments[index + 1..]].concat()),
            3.0,
        );
    }
    let longer = types.members(method.receiver).filter(|(_, other)| {
        other.name == method.name && other.parameters.len() == arguments.len() + 1
    });
    for (other, index) in longer
        .flat_map(|(other, _)| (0..=arguments.len()).map(move |index| (other, index)))
        .filter(|_| site.affords(2.8))
        .collect::<Vec<_>>()
    {
        let mut values = site.scope.values_for(other, index, &site.scope.terms, 8);
        values.extend(singletons(site, types[other].parameters[index]));
        for value in values {
            site.replace(
                call,
                recall(&[&arguments[..index], &[value.expr], &arguments[index..]].concat()),
                2.8 + value.cost,
            );
        }
    }
}

/// Collections of one value, for a parameter that takes a collection.
fn singletons(site: &Site<'_>, wanted: TypeId) -> Vec<crate::synthesize::scope::Term> {
    let values = site
        .scope
        .atoms
        .iter()
        .filter(|_| site.types[wanted].descriptor == "Ljava/util/Collection;")
        .take(8);
    let list = |value: &Expr| {
        Expr::call(
            site.types,
            TypeId::COLLECTIONS,
            None,
            "singletonList",
            std::slice::from_ref(value),
        )
    };
    values
        .filter_map(|value| {
            Some(crate::synthesize::scope::Term {
                expr: list(&value.expr)?,
                cost: value.cost + 0.7,
            })
        })
        .collect()
}
