//! A number that is read or written in the wrong width, sign, radix or byte order.

use super::spot::Spot;
use super::text::Text;
use crate::costs::{Cost, cost};
use crate::source::Edit;
use crate::source::outline::{Role, Syntax};
use crate::source::types::{MemberId, TypeId};
use crate::synthesize::expr::{Expr, Form};
use crate::synthesize::print::Printer;
use crate::synthesize::readers::{number, type_word};
use crate::synthesize::words;

pub fn propose(spot: &mut Spot<'_>, expr: &Expr) {
    let Form::Call(method) = expr.form else {
        return;
    };
    let (types, family) = (spot.types, spot.file.family(method));
    let names: Vec<Vec<String>> = family
        .iter()
        .map(|id| words::words(&types[*id].name))
        .collect();
    // A word such as `Unsigned` or `LE`, without which a name of the family is still one.
    let is_modifier = |word: &String| {
        let without = |name: &Vec<String>| {
            name.iter()
                .filter(|other| *other != word)
                .cloned()
                .collect::<Vec<_>>()
        };
        names
            .iter()
            .any(|name| name.len() > 2 && name.contains(word) && names.contains(&without(name)))
    };
    let own = words::words(&types[method].name);
    for (other, name) in family.iter().zip(&names).filter(|(_, name)| **name != own) {
        let mut different: Vec<&String> = own
            .iter()
            .chain(name)
            .filter(|word| own.contains(word) != name.contains(word))
            .collect();
        different.sort();
        let modifiers = different.iter().filter(|word| is_modifier(word)).count();
        let is_real =
            |id: MemberId| number(&types[id]).is_some_and(|(ty, _)| ty.unboxed().kind().is_real());
        let cost = cost!(spot, "read.sibling")
            + cost!(spot, "read.modifiers", modifiers)
            + cost!(spot, "read.width", modifiers < different.len())
            + cost!(spot, "read.real", is_real(method) != is_real(*other))
            + cost!(
                spot,
                "read.unfamiliar",
                spot.file.mentions(&types[*other].name) == 0
            )
            + cost!(spot, "member.deprecated", types[*other].is_deprecated);
        if spot.affords(&cost)
            && spot.scope.may_call(*other)
            && let Some(new) = recall(spot, expr, *other)
        {
            offer(spot, expr, &new, cost, &format!("read {different:?}"));
        }
    }
    other_parser(spot, expr, method);
}

/// The same call of another method, with the cast that a written number needs.
fn recall(spot: &Spot<'_>, call: &Expr, method: MemberId) -> Option<Expr> {
    let (types, member) = (spot.types, &spot.types[method]);
    let mut arguments = call.arguments(types).to_vec();
    if let Some((value, wanted)) = arguments
        .last_mut()
        .zip(member.parameters.last())
        .filter(|_| !member.ty.is_numeric())
    {
        let plain = if value.form == Form::Cast && value.operands[0].ty.is_numeric() {
            value.operands[0].clone()
        } else {
            value.clone()
        };
        *value = if types.is_assignable(plain.ty, *wanted) {
            plain.bare().clone()
        } else {
            plain.cast(wanted.unboxed())
        };
    }
    let new = Expr::call(
        types,
        member.receiver,
        call.receiver(types),
        &member.name,
        &arguments,
    )?;
    Some(new.like(call))
}

/// `Long.parseLong` for `Integer.parseInt`: a family that is spread over the classes of the numbers.
fn other_parser(spot: &mut Spot<'_>, call: &Expr, method: MemberId) {
    let (types, method) = (spot.types, &spot.types[method]);
    let verb = type_word(method.ty).and_then(|word| method.name.strip_suffix(word));
    let Some(verb) = verb.filter(|_| method.is_static && method.receiver == method.ty.boxed())
    else {
        return;
    };
    for ty in [TypeId::INT, TypeId::LONG, TypeId::DOUBLE]
        .into_iter()
        .filter(|ty| *ty > method.ty)
    {
        let name = format!("{verb}{}", type_word(ty).unwrap_or_default());
        if let Some(new) = Expr::call(types, ty.boxed(), None, &name, &call.operands) {
            let cost =
                cost!(spot, "read.wider_parser") + cost!(spot, "read.real", ty == TypeId::DOUBLE);
            offer(spot, call, &new, cost, &name);
        }
    }
}

/// A wider number than its place takes is cast, or the variable that it goes into grows with it.
fn offer(spot: &mut Spot<'_>, old: &Expr, new: &Expr, cost: Cost, pattern: &str) {
    if spot.takes(old, new) || !new.ty.is_primitive() || !old.ty.is_primitive() {
        return spot.idiom(pattern, old, Some(new.clone()), cost);
    }
    let wanted = super::names::intended(spot, old).filter(|ty| ty.is_primitive() && *ty < new.ty);
    spot.idiom(
        pattern,
        old,
        Some(new.cast(wanted.unwrap_or(old.ty))),
        &cost + cost!(spot, "read.cast"),
    );
    let outline = spot.outline;
    let is_initializer = |node: &_| {
        outline[*node].parent == Some(spot.statement)
            && outline[spot.statement].syntax == Syntax::Variable
    };
    if let Some((node, written)) = old
        .node
        .filter(is_initializer)
        .zip(outline.child(spot.statement, Role::Type))
    {
        let (ty, text) = (
            &spot.types[new.ty].name,
            Printer::new(spot.file, node).expr(new),
        );
        let summary = format!(
            "declares `{}` as `{ty}`, with the value `{text}`",
            outline[spot.statement].name
        );
        let edits = [
            Edit::replace(outline[written].span(), ty),
            Edit::replace(outline[node].span(), text),
        ];
        spot.compiled(
            Text::new(summary, edits).writing([new]),
            cost + cost!(spot, "read.retyped"),
        );
    }
}
