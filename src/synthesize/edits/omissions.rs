//! An `equals` that leaves out one of its class's fields.

use super::spot::Spot;
use crate::costs::cost;
use crate::source::Place;
use crate::source::outline::{Role, Syntax};
use crate::source::types::TypeId;
use crate::synthesize::change::{Change, Statement};
use crate::synthesize::expr::{Expr, Form};
use crate::synthesize::words;
use crate::term::program::Operator::And;

/// The comparison joins those that the method returns, or else follows the other object's declaration.
pub fn propose(spot: &mut Spot<'_>) {
    let (outline, types, statement) = (spot.outline, spot.types, spot.statement);
    let (method, cost) = (
        outline.function_of(statement),
        cost!(spot, "equality.omitted"),
    );
    if outline[method].name != "equals" || !spot.affords(&cost) {
        return;
    }
    let returned = (outline.child(statement, Role::Value))
        .filter(|_| outline[statement].syntax == Syntax::Return)
        .and_then(|value| spot.file.expr(value))
        .filter(|value| !value.is_literal());
    let previous = outline.siblings(statement).0.first().copied();
    let read: Vec<_> = (outline
        .descendants(method)
        .filter_map(|id| spot.file.expr(id)))
    .collect();
    for (own, other) in spot.scope.same_fields() {
        let holder = &other.operands[0];
        let is_asked = |expr: &&Expr| {
            let name = spot.file.name_of(expr).map(words::meaning);
            expr.operands.first() == Some(holder)
                && name == spot.file.name_of(&other).map(words::meaning)
        };
        let both = [own.expr.clone(), other.clone()];
        let is_object = other.ty.is_reference()
            && types[other.ty].element.is_none()
            && !types[other.ty].is_enum;
        let null_safe =
            Expr::call(types, TypeId::OBJECTS, None, "equals", &both).filter(|_| is_object);
        let equal = null_safe.or_else(|| spot.scope.equal(&own.expr, &other));
        let Some(equal) = equal.filter(|_| !read.iter().any(is_asked)) else {
            continue;
        };
        if let Some(returned) = returned {
            spot.replace(
                returned,
                Expr::binary(types, And, returned, &equal),
                cost.clone(),
            );
        } else if previous.is_some_and(|local| holder.form == Form::Local(local)) {
            let refusal = Statement::Return(Some(Expr::boolean(false)));
            let check = Statement::If(equal.not(), Box::new(refusal));
            spot.change(
                Change::Insert(Place::before(statement), check),
                cost.clone(),
            );
        }
    }
}
