//! Operands in the wrong order, an argument too few or too many, or one that needs converting.

use super::spot::Spot;
use crate::costs::{Cost, cost};
use crate::source::types::{MemberId, TypeId};
use crate::synthesize::expr::{Expr, Form};
use crate::synthesize::scope::is_logger;
use crate::term::program::Operator::{Add, Divide, Remainder, ShiftLeft, ShiftUnsigned, Subtract};

pub fn propose(spot: &mut Spot<'_>, expr: &Expr) {
    swap(spot, expr);
    if let Form::Call(_) = expr.form {
        change_arity(spot, expr);
    }
    // A parameter of type `Object`, or an overload, takes a number where a string was meant without a word from javac.
    let is_loose = spot.user(expr).is_some_and(|user| {
        let index = user
            .arguments(spot.types)
            .iter()
            .position(|argument| argument.node == expr.node);
        matches!(user.form, Form::Call(_))
            && index.is_some_and(|index| {
                let parameters = spot.file.parameters(user);
                parameters.get(index).is_some_and(|ty| ty.is_reference())
                    || has_overload_for_text(spot, user, index)
            })
    });
    if is_loose && expr.ty != TypeId::STRING && !expr.is_literal() {
        let this = std::slice::from_ref(expr);
        let intended = super::names::intended(spot, expr);
        let cost = if intended == Some(TypeId::STRING) {
            cost!(spot, "argument.text_wanted")
        } else {
            cost!(spot, "argument.as_text")
        };
        let text = if expr.ty.is_primitive() {
            Expr::call(spot.types, expr.ty.boxed(), None, "toString", this)
        } else {
            expr.method(spot.types, "toString", &[])
        };
        spot.idiom(
            "as text",
            expr,
            text.or_else(|| Expr::call(spot.types, TypeId::STRING, None, "valueOf", this)),
            cost,
        );
        let key = intended
            .map(TypeId::unboxed)
            .filter(|key| key.is_numeric() && expr.ty.is_primitive() && *key != expr.ty);
        spot.idiom(
            "as key",
            expr,
            key.map(|key| expr.cast(key)),
            cost!(spot, "argument.as_key"),
        );
    }
    // `list.remove(int)` takes a position, and `list.remove(Integer)` a value.
    if expr.ty == TypeId::INT
        && spot
            .user(expr)
            .is_some_and(|user| spot.file.name_of(user) == Some("remove"))
    {
        spot.idiom(
            "as value",
            expr,
            Expr::call(
                spot.types,
                TypeId::INT.boxed(),
                None,
                "valueOf",
                std::slice::from_ref(expr),
            ),
            cost!(spot, "argument.as_value"),
        );
    }
}

fn has_overload_for_text(spot: &Spot<'_>, call: &Expr, index: usize) -> bool {
    let types = spot.types;
    call.member().map(|id| &types[id]).is_some_and(|method| {
        let mut wanted = method.parameters.clone();
        if let Some(ty) = wanted.get_mut(index) {
            *ty = TypeId::STRING;
        }
        let mut others = types.members(method.receiver);
        !method.owner.starts_with("java/")
            && others.any(|(_, other)| other.name == method.name && other.parameters == wanted)
    })
}

fn swap(spot: &mut Spot<'_>, expr: &Expr) {
    let first = match expr.form {
        Form::Call(_)
            if !expr
                .operands
                .first()
                .is_some_and(|first| is_logger(spot.types, first.ty)) =>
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
        let is_alike = spot.types.are_related(x.ty, y.ty)
            || expr.ty == TypeId::STRING && expr.member().is_none();
        if is_alike && x.node.is_some() && x != y {
            let mut operands = expr.operands.clone();
            operands.swap(a, b);
            let involves_receiver = a == 0 && expr.receiver(spot.types).is_some();
            spot.idiom(
                "swap",
                expr,
                spot.file.rebuild(expr, &operands),
                if involves_receiver {
                    cost!(spot, "swap.receiver")
                } else {
                    cost!(spot, "swap.operands") + cost!(spot, "swap.distance", b - a)
                },
            );
        }
    }
}

fn change_arity(spot: &mut Spot<'_>, call: &Expr) {
    let (types, Some(method)) = (spot.types, call.member()) else {
        return;
    };
    let (method, receiver, arguments) =
        (&types[method], call.receiver(types), call.arguments(types));
    let recall =
        |arguments: &[Expr]| Expr::call(types, method.receiver, receiver, &method.name, arguments);
    for index in 0..arguments.len() {
        spot.replace(
            call,
            recall(&[&arguments[..index], &arguments[index + 1..]].concat()),
            cost!(spot, "argument.fewer"),
        );
    }
    let longer = types.members(method.receiver).filter(|(_, other)| {
        other.name == method.name && other.parameters.len() == arguments.len() + 1
    });
    for (other, index) in longer
        .flat_map(|(other, _)| (0..=arguments.len()).map(move |index| (other, index)))
        .collect::<Vec<_>>()
    {
        let mut values = usual_arguments(spot, other, index);
        let base = cost!(spot, "argument.more");
        if spot.affords(base.total() + spot.scope.argument_discount(1)) {
            let any = [
                spot.scope.values_for(other, index, &spot.scope.terms, 8),
                singletons(spot, types[other].parameters[index]),
            ]
            .concat();
            values.extend(
                any.into_iter()
                    .map(|value| (value.expr, &base + value.cost)),
            );
        }
        for (value, cost) in values {
            let new = recall(&[&arguments[..index], &[value], &arguments[index..]].concat());
            spot.idiom(&format!("longer {}", method.name), call, new, cost);
        }
    }
}

/// What the file's other calls of an overload pass last, and the usual radixes.
fn usual_arguments(spot: &Spot<'_>, method: MemberId, index: usize) -> Vec<(Expr, Cost)> {
    let (types, mut values) = (spot.types, Vec::new());
    let cost = cost!(spot, "argument.like_others");
    if spot.affords(&cost) && index + 1 == types[method].parameters.len() {
        let calls = spot
            .file
            .all_exprs()
            .filter(|call| call.form == Form::Call(method));
        let given = calls.filter_map(|call| call.arguments(types).get(index));
        let usable = given.filter(|value| spot.scope.admits(value) && spot.file.is_pure(value));
        values.extend(usable.map(|value| (value.clone(), cost.clone())));
    }
    // The last `int` of a number class's conversion from or to text is a radix.
    let method = &types[method];
    let is_number =
        method.receiver.is_integral() || types[method.receiver].name == "java.math.BigInteger";
    let converts = method.ty == TypeId::STRING || method.parameters[0] == TypeId::STRING;
    if is_number && converts && method.parameters[index..] == [TypeId::INT] {
        values.push((Expr::int(16), cost!(spot, "argument.hexadecimal")));
        values.extend([2, 8].map(|radix| (Expr::int(radix), cost!(spot, "argument.radix"))));
    }
    values
}

/// Collections of one value, for a parameter that takes a collection.
fn singletons(spot: &Spot<'_>, wanted: TypeId) -> Vec<crate::synthesize::scope::Term> {
    let values = spot
        .scope
        .atoms
        .iter()
        .filter(|_| spot.types[wanted].descriptor == "Ljava/util/Collection;")
        .take(8);
    let list = |value: &Expr| {
        Expr::call(
            spot.types,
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
                cost: &value.cost + cost!(spot, "term.singleton"),
            })
        })
        .collect()
}
