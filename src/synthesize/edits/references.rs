//! Another method in a method reference. Only javac can make a function of it, so these edits are compiled.

use super::spot::Spot;
use super::text::Text;
use crate::costs::cost;
use crate::source::Edit;
use crate::source::outline::Syntax;
use crate::source::types::Member;
use crate::synthesize::expr::{Expr, Form};
use crate::synthesize::words;

const MOST_SIBLINGS: usize = 8;

pub fn propose(spot: &mut Spot<'_>, expr: &Expr) {
    let (outline, types) = (spot.outline, spot.types);
    let Some(node) = expr
        .node
        .filter(|node| expr.form == Form::Opaque && outline[*node].syntax == Syntax::Other)
    else {
        return;
    };
    let Some(qualifier) = outline[node].children.first().map(|id| &outline[*id]) else {
        return;
    };
    let written = outline
        .source
        .text
        .get(qualifier.end..outline[node].end)
        .and_then(|rest| rest.trim_start().strip_prefix("::"));
    let Some((old, class)) = written.map(str::trim).zip(qualifier.ty) else {
        return;
    };
    let overloads: Vec<&Member> = types
        .members(class)
        .map(|(_, member)| member)
        .filter(|member| member.is_method() && member.name == old)
        .collect();
    let mut siblings = Vec::new();
    for (id, other) in types
        .members(class)
        .filter(|(_, other)| other.is_method() && other.name != old)
    {
        let fits = |own: &&Member| {
            own.is_static == other.is_static
                && own.parameters == other.parameters
                && (own.ty == other.ty || types.are_related(own.ty, other.ty))
        };
        if let Some(strangeness) = spot
            .scope
            .member_cost(id)
            .filter(|_| overloads.iter().any(fits))
        {
            let likeness = words::similarity(&words::words(old), &words::words(&other.name), true);
            let cost = cost!(spot, "sibling.reference")
                + super::callees::kinship(spot, strangeness, likeness);
            siblings.push((other, cost));
        }
    }
    siblings.sort_by(|a, b| a.1.compare(&b.1).then(a.0.name.cmp(&b.0.name)));
    siblings.dedup_by_key(|(other, _)| &other.name);
    for (other, cost) in siblings.into_iter().take(MOST_SIBLINGS) {
        let (whole, end) = (outline.text(node), outline[node].end);
        let summary = format!(
            "replaces `{whole}` with `{}{}`",
            &whole[..whole.len() - old.len()],
            other.name
        );
        let mut text = Text::new(summary, [Edit::replace(end - old.len()..end, &other.name)]);
        // javac chooses among the overloads.
        for (_, overload) in types
            .members(class)
            .filter(|(_, overload)| overload.is_method() && overload.name == other.name)
        {
            text = text.calling(
                overload.owner.clone(),
                overload.name.clone(),
                overload.descriptor.clone(),
            );
        }
        spot.compiled(text, cost);
    }
}
