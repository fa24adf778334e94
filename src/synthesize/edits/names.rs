//! Another variable, field or small term in the place of an expression.

use super::spot::Spot;
use crate::costs::{Cost, cost};
use crate::source::outline::Syntax;
use crate::source::types::TypeId;
use crate::synthesize::change::Weakness;
use crate::synthesize::expr::{Expr, Form};
use crate::synthesize::scope::{Term, is_logger};
use crate::synthesize::words;

pub fn propose(spot: &mut Spot<'_>, expr: &Expr) {
    let types = spot.types;
    if expr.ty == TypeId::VOID
        || is_logger(types, expr.ty)
        || spot
            .outline
            .parent_syntax(expr.node.unwrap_or(spot.statement))
            == Syntax::Evaluate
    {
        return;
    }
    let (own, nearby, intended) = (
        spot.scope.meaning(expr),
        context(spot, expr),
        intended(spot, expr),
    );
    let is_misfit = intended.is_some_and(|ty| !types.is_assignable(expr.ty, ty));
    // What is thrown away was written for a reason.
    let loss = match expr.form {
        _ if expr.is_literal() => cost!(spot, "loss.literal"),
        Form::Field(field) if types[field].is_static && types[field].is_final => {
            cost!(spot, "loss.constant")
        }
        _ => {
            cost!(spot, "loss.size", expr.size() - 1)
                + cost!(spot, "loss.effect", !spot.file.is_pure(expr))
        }
    } + cost!(spot, "loss.only_use", is_only_use(spot, expr));
    let classes = [Some(expr.ty), intended]
        .into_iter()
        .flatten()
        .filter(|ty| {
            ty.is_reference()
                && ty.unboxed() == *ty
                && !expr.member().is_some_and(|field| types[field].is_static)
        });
    let constants: Vec<Term> = classes
        .flat_map(|class| spot.scope.constants(class).take(40))
        .map(|expr| Term {
            expr,
            cost: cost!(spot, "term.class_constant"),
        })
        .collect();
    let fellows = spot.file.fellow_states(expr);
    let least = cost!(spot, "name.other")
        + cost!(spot, "name.same_state", !fellows.is_empty())
        + cost!(spot, "name.likeness")
        + cost!(spot, "name.fit")
        + cost!(spot, "parallel.ends_repeat")
        + if is_misfit {
            cost!(spot, "name.mends_type")
        } else {
            loss.clone()
        };
    for term in spot.scope.terms.iter().chain(&constants) {
        let Some(mismatch) = mismatch(spot, expr.ty, intended, term.expr.ty)
            .filter(|_| spot.affords(term.cost.total() + least.total()) && term.expr != *expr)
        else {
            continue;
        };
        let name = spot.scope.meaning(&term.expr);
        let likeness = words::similarity(&own, &name, true);
        let fit =
            words::similarity(&nearby, &name, false) - words::similarity(&nearby, &own, false);
        // A constant seldom stands in for a variable unless its name says so.
        let is_fixed = term.expr.value(types).is_some() && expr.value(types).is_none();
        let mismatch = mismatch
            + cost!(
                spot,
                "name.unrelated_constant",
                is_fixed && likeness + fit <= 0.0
            );
        let mends_type =
            is_misfit && intended.is_some_and(|ty| types.is_assignable(term.expr.ty, ty));
        let names = cost!(spot, "name.likeness", likeness) + cost!(spot, "name.fit", fit);
        let cost = cost!(spot, "name.other")
            + &term.cost
            + mismatch
            + cost!(spot, "name.same_state", fellows.contains(&term.expr))
            + spot.repetition(expr, &term.expr)
            + names
            + if mends_type {
                cost!(spot, "name.mends_type")
            } else {
                loss.clone()
            };
        if !is_trivial(spot, expr, &term.expr) {
            spot.replace(expr, Some(converted(spot, expr, &term.expr)), cost);
        }
    }
    if expr.is_literal() && expr.form != Form::Null {
        return;
    }
    for value in spot.scope.plain_values(intended.unwrap_or(expr.ty)) {
        if expr.ty.is_boolean() {
            // Cheap to try, since passing shows that the tests do not check this condition.
            spot.weak(
                Weakness::ConstantCondition,
                expr,
                Some(value.expr),
                cost!(spot, "name.constant_condition"),
            );
        } else {
            let weakness = (expr.size() > 1).then_some(Weakness::Deletes);
            spot.replace_with(
                expr,
                Some(value.expr),
                cost!(spot, "name.other") + cost!(spot, "name.plain") + value.cost + &loss,
                |candidate| candidate.weak(weakness),
            );
        }
    }
}

/// The type that the expression's user is meant to get, where that says more than its own type.
pub fn intended(spot: &Spot<'_>, expr: &Expr) -> Option<TypeId> {
    let Some(user) = spot.user(expr) else {
        return spot.file.wanted(expr.node?);
    };
    let Form::Call(method) = user.form else {
        return None;
    };
    let index = user
        .arguments(spot.types)
        .iter()
        .position(|argument| argument.bare().node == expr.node)?;
    spot.scope
        .intended(method, index)
        .filter(|ty| *ty != TypeId::OBJECT && !spot.types[method].is_varargs)
}

/// What a term's type adds to its cost, or `None` if it is of another kind altogether.
fn mismatch(spot: &Spot<'_>, old: TypeId, intended: Option<TypeId>, new: TypeId) -> Option<Cost> {
    match () {
        () if old.unboxed() == new.unboxed() => Some(Cost::FREE),
        () if intended.is_some_and(|ty| ty.unboxed() == new.unboxed()) => {
            Some(cost!(spot, "type.intended"))
        }
        () if old.is_numeric() && new.is_numeric() => {
            Some(if old.is_integral() == new.is_integral() {
                cost!(spot, "type.other_width")
            } else {
                cost!(spot, "type.other_number")
            })
        }
        () if intended.is_some_and(|ty| spot.types.is_assignable(new, ty)) => {
            Some(cost!(spot, "type.assignable"))
        }
        () if old.is_reference() && new.is_reference() => {
            let is_sibling = spot.types[old].descriptor == spot.types[new].descriptor
                || spot.types[old].arguments.len() == 1
                    && spot.types[old].arguments == spot.types[new].arguments;
            (old != TypeId::NULL && spot.types.are_related(old, new) || is_sibling)
                .then(|| cost!(spot, "type.related"))
        }
        () => None,
    }
}

/// With the cast that a wider number needs.
fn converted(spot: &Spot<'_>, old: &Expr, new: &Expr) -> Expr {
    let narrow = intended(spot, old).filter(|ty| {
        ty.is_primitive()
            && ty.is_numeric()
            && new.ty.is_primitive()
            && !spot.types.is_assignable(new.ty, *ty)
    });
    match narrow {
        Some(ty) if spot.user(old).is_some() || !new.fits(spot.types, ty) => new.cast(ty),
        // A field of the same object keeps the `this.` that the old one has.
        _ if matches!((&old.form, &new.form), (Form::Field(_), Form::Field(_)))
            && old.operands == new.operands =>
        {
            Expr::new(new.form.clone(), new.ty, old.operands.clone()).like(old)
        }
        _ => new.clone(),
    }
}

/// The words of what the expression is assigned to, compared with or passed as.
pub fn context(spot: &Spot<'_>, expr: &Expr) -> Vec<String> {
    let (outline, types) = (spot.outline, spot.types);
    let Some(node) = expr.node else {
        return Vec::new();
    };
    match spot.user(expr) {
        Some(user) => match user.form {
            Form::Binary(_) => user
                .operands
                .iter()
                .filter(|other| other.bare().node != expr.node)
                .flat_map(|other| spot.scope.meaning(other))
                .collect(),
            Form::Call(method) => match user
                .arguments(types)
                .iter()
                .position(|argument| argument.bare().node == expr.node)
            {
                Some(index) => types[method]
                    .parameter_names
                    .get(index)
                    .map_or_else(|| spot.scope.meaning(user), |name| words::meaning(name)),
                None => user
                    .arguments(types)
                    .iter()
                    .flat_map(|argument| spot.scope.meaning(argument))
                    .collect(),
            },
            Form::Cast => context(spot, user),
            _ => Vec::new(),
        },
        None => match outline[node].parent.map(|parent| &outline[parent]) {
            Some(parent) if parent.syntax == Syntax::Variable => words::meaning(&parent.name),
            Some(parent) if matches!(parent.syntax, Syntax::Assign(_) | Syntax::ForEach) => {
                words::meaning(&outline[parent.children[0]].name)
            }
            Some(parent) if parent.syntax == Syntax::Return => {
                words::meaning(&outline[outline.function_of(node)].name)
            }
            _ => Vec::new(),
        },
    }
}

/// Replacing it would leave a variable unread.
fn is_only_use(spot: &Spot<'_>, expr: &Expr) -> bool {
    expr.parts().iter().any(|part| matches!(part.form, Form::Local(local) if spot.outline[local].uses.iter().filter(|name| !spot.outline.is_written(**name)).count() == 1))
}

/// `x == x`, `x.equals(x)` and `x = x` only hide a deletion.
fn is_trivial(spot: &Spot<'_>, old: &Expr, new: &Expr) -> bool {
    let outline = spot.outline;
    let Some(user) = spot.user(old) else {
        let assignment = old
            .node
            .and_then(|node| outline[node].parent)
            .filter(|parent| outline[*parent].syntax == Syntax::Assign(None));
        return assignment.is_some_and(|assignment| {
            spot.file.expr(outline[assignment].children[0]) == Some(new)
        });
    };
    let compares = user.operands.len() == 2
        && (user.ty == TypeId::BOOLEAN
            || user.form == Form::Binary(crate::term::program::Operator::Subtract));
    compares && user.operands.contains(new)
}
