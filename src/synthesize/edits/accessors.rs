//! A field or a property that is used directly, where its class has a method that does more.

use super::assignments::parts;
use super::spot::Spot;
use crate::costs::cost;
use crate::ir::Effect;
use crate::source::outline::{Role, Syntax};
use crate::source::types::{Member, MemberId, TypeId};
use crate::synthesize::change::{Candidate, Change, Statement};
use crate::synthesize::conditions::Hazard;
use crate::synthesize::expr::{Expr, Form};
use crate::synthesize::words;
use crate::term::program::Operator::{Equal, NotEqual};

pub fn propose_expressions(spot: &mut Spot<'_>, expr: &Expr) {
    match (&expr.form, &expr.operands[..]) {
        (Form::Field(field), _) => getter(spot, expr, *field),
        (Form::Binary(operator @ (Equal | NotEqual)), [value, null]) if null.form == Form::Null => {
            question(spot, expr, value.bare(), *operator == NotEqual);
        }
        _ => {}
    }
}

/// The methods beside a member that a patch may call here, other than the one that it edits.
fn methods<'a>(spot: &Spot<'a>, beside: MemberId) -> Vec<(MemberId, &'a Member)> {
    let (types, member) = (spot.types, &spot.types[beside]);
    let own = spot.outline[spot.outline.member_of(spot.statement)].member;
    let is_peer = |(id, method): &(MemberId, &Member)| {
        method.is_method() && method.is_static == member.is_static && Some(*id) != own
    };
    types.members(member.receiver).filter(is_peer).collect()
}

/// `table()` for `table`, where that method sets the field on its first call.
fn getter(spot: &mut Spot<'_>, read: &Expr, field: MemberId) {
    let (types, member) = (spot.types, &spot.types[field]);
    let is_missed =
        |(at, exception): &(_, String)| *at == spot.statement && Hazard::Null.explains(exception);
    let is_shown = read.ty.is_reference() && spot.clues.hints.throwing.iter().any(is_missed);
    let base = if is_shown {
        cost!(spot, "shown.getter")
    } else {
        cost!(spot, "accessor.getter")
    };
    if member.is_final || !spot.affords(&base) {
        return;
    }
    let own = words::meaning(&member.name);
    for (id, method) in methods(spot, field) {
        let name = words::meaning(&method.name);
        // A field's name may have a prefix, such as `m` or `cached`.
        if method.ty == read.ty
            && method.parameters.is_empty()
            && !name.is_empty()
            && own.ends_with(&name)
            && spot.scope.may_call(id)
            && (is_shown || spot.file.effect(id) != Effect::Pure)
        {
            let object = read.receiver(types);
            let call = Expr::call(types, member.receiver, object, &method.name, &[]);
            spot.replace(read, call, base.clone());
        }
    }
}

/// `option.hasName()` for `option.getName() != null`.
fn question(spot: &mut Spot<'_>, check: &Expr, value: &Expr, is_wanted: bool) {
    let (types, cost) = (spot.types, cost!(spot, "accessor.question"));
    let Some(property) = value.member().filter(|_| spot.affords(&cost)) else {
        return;
    };
    let own = words::meaning(&types[property].name);
    for (id, method) in methods(spot, property) {
        if method.ty == TypeId::BOOLEAN
            && words::meaning(&method.name) == own
            && spot.scope.may_call(id)
            && spot.file.effect(id) == Effect::Pure
        {
            let (object, arguments) = (value.receiver(types), value.arguments(types));
            let call = Expr::call(types, method.receiver, object, &method.name, arguments);
            let asked = call.map(|call| if is_wanted { call } else { call.not() });
            spot.replace(check, asked, cost.clone());
        }
    }
}

/// `setRate(rate)` for `this.rate = rate`, as a setter may check its value or tell others of it.
pub fn propose(spot: &mut Spot<'_>) {
    let (outline, types) = (spot.outline, spot.types);
    let assignment = (outline.child(spot.statement, Role::Value))
        .filter(|_| outline[spot.statement].syntax == Syntax::Evaluate);
    let Some((target, None, value)) = assignment.and_then(|node| parts(spot, node)) else {
        return;
    };
    let Form::Field(field) = target.form else {
        return;
    };
    let cost = if spot.clues.awaited.is_empty() {
        cost!(spot, "accessor.setter")
    } else {
        cost!(spot, "shown.setter")
    };
    if !spot.affords(&cost) {
        return;
    }
    let wanted = [vec!["set".into()], words::meaning(&types[field].name)].concat();
    let mut instances = spot.scope.instances();
    let object = (target.receiver(types)).map(|object| {
        instances
            .find(|this| this == object)
            .unwrap_or(object.clone())
    });
    for (id, method) in methods(spot, field) {
        let arguments = std::slice::from_ref(&value);
        if words::meaning(&method.name) == wanted
            && spot.scope.may_call(id)
            && let Some(call) = Expr::call(
                types,
                method.receiver,
                object.as_ref(),
                &method.name,
                arguments,
            )
        {
            let change = Change::Substitute(spot.statement, Statement::Evaluate(call));
            spot.offer(Candidate::of(change, cost.clone()).pattern("setter"));
        }
    }
}
