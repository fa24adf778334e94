//! A value that lacks the call of a helper which the other files of its package use.

use super::spot::Spot;
use crate::costs::cost;
use crate::ir::Effect;
use crate::synthesize::expr::{Expr, Form};

pub fn propose(spot: &mut Spot<'_>, expr: &Expr) {
    let types = spot.types;
    if expr.value(types).is_some() || expr.is_literal() || spot.is_dropped(expr) {
        return;
    }
    for &(id, files) in types.helpers() {
        let helper = &types[id];
        let converts = match helper.parameters[..] {
            [taken] if expr.ty.is_numeric() => {
                helper.ty.is_numeric() && taken.is_numeric() && types.is_assignable(expr.ty, taken)
            }
            [taken] => taken == expr.ty && helper.ty == expr.ty,
            _ => false,
        };
        let cost =
            cost!(spot, "donor.helper") + cost!(spot, "donor.helper_use", f64::from(files).ln());
        if converts
            && spot.affords(&cost)
            && spot.scope.may_call(id)
            && spot.file.effect(id) == Effect::Pure
        {
            let call = Expr::new(Form::Call(id), helper.ty, vec![expr.clone()]);
            spot.replace(expr, Some(call), cost);
        }
    }
}
