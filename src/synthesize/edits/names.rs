//! Another variable, field or small term in the place of an expression.

use super::Site;
use crate::source::outline::Syntax;
use crate::source::types::TypeId;
use crate::synthesize::change::Weakness;
use crate::synthesize::expr::{Expr, Form};
use crate::synthesize::scope::{Term, is_logger, plain_values};
use crate::synthesize::words;

const BASE: f64 = 1.5;

pub fn propose(site: &mut Site<'_>, expr: &Expr) {
    let types = site.types;
    if expr.ty == TypeId::VOID
        || is_logger(types, expr.ty)
        || site
            .outline
            .parent_syntax(expr.node.unwrap_or(site.statement))
            == Syntax::Evaluate
    {
        return;
    }
    let (own, nearby, intended) = (
        site.scope.meaning(expr),
        context(site, expr),
        intended(site, expr),
    );
    let is_misfit = intended.is_some_and(|ty| !types.is_assignable(expr.ty, ty));
    // What is thrown away was written for a reason.
    let loss = match expr.form {
        _ if expr.is_literal() => 0.4,
        Form::Field(field) if types[field].is_static && types[field].is_final => 0.5,
        _ => 0.25 * (expr.size() - 1) as f64 + if site.file.is_pure(expr) { 0.0 } else { 1.0 },
    } + if is_only_use(site, expr) { 1.2 } else { 0.0 };
    let classes = [Some(expr.ty), intended]
        .into_iter()
        .flatten()
        .filter(|ty| {
            ty.is_reference()
                && ty.unboxed() == *ty
                && !expr.member().is_some_and(|field| types[field].is_static)
        });
    let constants: Vec<Term> = classes
        .flat_map(|class| site.scope.constants(class).take(40))
        .map(|expr| Term { expr, cost: 0.9 })
        .collect();
    for term in site.scope.terms.iter().chain(&constants) {
        let Some(mismatch) = mismatch(site, expr.ty, intended, term.expr.ty)
            .filter(|_| site.affords(term.cost + loss) && term.expr != *expr)
        else {
            continue;
        };
        let name = site.scope.meaning(&term.expr);
        let likeness = 0.5 * words::similarity(&own, &name, true)
            + 0.5
                * (words::similarity(&nearby, &name, false)
                    - words::similarity(&nearby, &own, false));
        // A constant seldom stands in for a variable unless its name says so.
        let is_fixed = term.expr.value(types).is_some() && expr.value(types).is_none();
        let mismatch = mismatch
            + if is_fixed && likeness <= 0.0 {
                0.7
            } else {
                0.0
            };
        let mends_type =
            is_misfit && intended.is_some_and(|ty| types.is_assignable(term.expr.ty, ty));
        let cost = BASE + term.cost + mismatch + site.repetition(expr, &term.expr) - likeness
            + if mends_type { -0.6 } else { loss };
        if !is_trivial(site, expr, &term.expr) {
            site.replace(expr, Some(converted(site, expr, &term.expr)), cost);
        }
    }
    if expr.is_literal() && expr.form != Form::Null {
        return;
    }
    for value in plain_values(types, intended.unwrap_or(expr.ty)) {
        if expr.ty.is_boolean() {
            // Cheap to try, since passing shows that the tests do not check this condition.
            site.weak(Weakness::ConstantCondition, expr, Some(value.expr), 2.0);
        } else {
            let weakness = (expr.size() > 1).then_some(Weakness::Deletes);
            site.replace_with(
                expr,
                Some(value.expr),
                BASE + 1.3 + value.cost + loss,
                |candidate| candidate.weak(weakness),
            );
        }
    }
}

/// The type that the expression's user is meant to get, where that says more than its own type.
pub fn intended(site: &Site<'_>, expr: &Expr) -> Option<TypeId> {
    let Some(user) = site.user(expr) else {
        return site.file.wanted(expr.node?);
    };
    let Form::Call(method) = user.form else {
        return None;
    };
    let index = user
        .arguments(site.types)
        .iter()
        .position(|argument| argument.bare().node == expr.node)?;
    site.scope
        .intended(method, index)
        .filter(|ty| *ty != TypeId::OBJECT && !site.types[method].is_varargs)
}

/// What a term's type adds to its cost, or `None` if it is of another kind altogether.
fn mismatch(site: &Site<'_>, old: TypeId, intended: Option<TypeId>, new: TypeId) -> Option<f64> {
    match () {
        () if old.unboxed() == new.unboxed() => Some(0.0),
        () if intended.is_some_and(|ty| ty.unboxed() == new.unboxed()) => Some(0.05),
        () if old.is_numeric() && new.is_numeric() => {
            Some(if old.is_integral() == new.is_integral() {
                0.3
            } else {
                0.8
            })
        }
        () if intended.is_some_and(|ty| site.types.is_assignable(new, ty)) => Some(0.3),
        () if old.is_reference() && new.is_reference() => {
            let is_sibling = site.types[old].descriptor == site.types[new].descriptor
                || site.types[old].arguments.len() == 1
                    && site.types[old].arguments == site.types[new].arguments;
            (old != TypeId::NULL && site.types.are_related(old, new) || is_sibling).then_some(0.4)
        }
        () => None,
    }
}

/// With the cast that a wider number needs.
fn converted(site: &Site<'_>, old: &Expr, new: &Expr) -> Expr {
    let narrow = intended(site, old).filter(|ty| {
        ty.is_primitive()
            && ty.is_numeric()
            && new.ty.is_primitive()
            && !site.types.is_assignable(new.ty, *ty)
    });
    match narrow {
        Some(ty) if site.user(old).is_some() || !new.fits(site.types, ty) => new.cast(ty),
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
pub fn context(site: &Site<'_>, expr: &Expr) -> Vec<String> {
    let (outline, types) = (site.outline, site.types);
    let Some(node) = expr.node else {
        return Vec::new();
    };
    match site.user(expr) {
        Some(user) => match user.form {
            Form::Binary(_) => user
                .operands
                .iter()
                .filter(|other| other.bare().node != expr.node)
                .flat_map(|other| site.scope.meaning(other))
                .collect(),
            Form::Call(method) => match user
                .arguments(types)
                .iter()
                .position(|argument| argument.bare().node == expr.node)
            {
                Some(index) => types[method]
                    .parameter_names
                    .get(index)
                    .map_or_else(|| site.scope.meaning(user), |name| words::meaning(name)),
                None => user
                    .arguments(types)
                    .iter()
                    .flat_map(|argument| site.scope.meaning(argument))
                    .collect(),
            },
            Form::Cast => context(site, user),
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
fn is_only_use(site: &Site<'_>, expr: &Expr) -> bool {
    expr.parts().iter().any(|part| matches!(part.form, Form::Local(local) if site.outline[local].uses.iter().filter(|name| !site.outline.is_written(**name)).count() == 1))
}

/// `x == x`, `x.equals(x)` and `x = x` only hide a deletion.
fn is_trivial(site: &Site<'_>, old: &Expr, new: &Expr) -> bool {
    let outline = site.outline;
    let Some(user) = site.user(old) else {
        let assignment = old
            .node
            .and_then(|node| outline[node].parent)
            .filter(|parent| outline[*parent].syntax == Syntax::Assign(None));
        return assignment.is_some_and(|assignment| {
            site.file.expr(outline[assignment].children[0]) == Some(new)
        });
    };
    let compares = user.operands.len() == 2
        && (user.ty == TypeId::BOOLEAN
            || user.form == Form::Binary(crate::jvm::program::Operator::Subtract));
    compares && user.operands.contains(new)
}
