//! A new assignment right after one to the same variable is written as another value for that one.

use super::assignments::parts;
use super::spot::Spot;
use crate::source::Place;
use crate::source::outline::{NodeId, Role, Syntax};
use crate::synthesize::change::{Change, Statement};
use crate::synthesize::expr::{Expr, Form};

/// The patch is then smaller, and shows what it throws away.
pub fn simplify(spot: &mut Spot<'_>) {
    let mut offered = std::mem::take(&mut spot.offered);
    for change in offered.iter_mut().flat_map(|it| &mut it.changes) {
        if let Change::Insert(place, Statement::Assign(target, None, value)) = change
            && let Some(old) = overwritten(spot, *place, target)
            && !may_read(value, target)
        {
            *change = Change::Replace(old, value.clone());
        }
    }
    spot.offered = offered;
}

/// The value without effects that the statement before a place gives to the variable.
fn overwritten(spot: &Spot<'_>, place: Place, variable: &Expr) -> Option<NodeId> {
    let outline = spot.outline;
    let previous = match place.after {
        true => place.node,
        false => *outline.siblings(place.node).0.first()?,
    };
    let action = outline.child(previous, Role::Value)?;
    let old = match outline[previous].syntax {
        Syntax::Variable if variable.form == Form::Local(previous) => {
            spot.file.expr(action)?.clone()
        }
        Syntax::Evaluate => match parts(spot, action)? {
            (target, None, value) if target == *variable => value,
            _ => return None,
        },
        _ => return None,
    };
    old.node.filter(|_| spot.file.is_pure(&old))
}

/// A method of the object itself may read any of its fields.
fn may_read(value: &Expr, variable: &Expr) -> bool {
    let is_own_call = |part: &Expr| {
        matches!(part.form, Form::Call(_))
            && (part.operands.iter()).any(|it| matches!(it.form, Form::This { .. }))
    };
    let is_field = matches!(variable.form, Form::Field(_));
    (value.parts().into_iter()).any(|part| part == variable || is_field && is_own_call(part))
}
