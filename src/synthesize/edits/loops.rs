//! A loop that changes the collection it goes through, or that covers another range than its neighbours.

use super::spot::Spot;
use super::text::Text;
use crate::costs::{Cost, cost};
use crate::source::outline::{NodeId, Role, Syntax};
use crate::source::{Edit, Span};
use crate::synthesize::change::{Change, Statement};
use crate::synthesize::expr::Form;

pub fn propose(spot: &mut Spot<'_>) {
    match spot.outline[spot.statement].syntax {
        Syntax::Evaluate => remove_by_iterator(spot),
        Syntax::ForEach => over_copy(spot),
        Syntax::For => other_header(spot),
        _ => {}
    }
}

/// Cheap where a test has seen a collection change under a loop of this method.
fn against_change(spot: &Spot<'_>) -> Cost {
    let method = spot.outline.member_of(spot.statement);
    let is_shown = spot.clues.hints.throwing.iter().any(|(at, exception)| {
        spot.outline.contains(method, *at) && exception.contains("ConcurrentModification")
    });
    cost!(spot, "shown.changed_under_loop") + cost!(spot, "need.not_shown", !is_shown)
}

/// `keys.remove()` for `map.remove(key)`, inside a loop over the iterator `keys`.
fn remove_by_iterator(spot: &mut Spot<'_>) {
    let (outline, types) = (spot.outline, spot.types);
    let call = (outline.child(spot.statement, Role::Value)).and_then(|id| spot.file.expr(id));
    let removes = call.is_some_and(|call| {
        matches!(call.form, Form::Call(_))
            && spot.file.name_of(call) == Some("remove")
            && !call.arguments(types).is_empty()
    });
    if !removes || !outline.may_jump(spot.statement, false) {
        return;
    }
    for iterator in (spot.scope.locals.iter()).filter(|it| types.has_member(it.ty, "hasNext")) {
        if let Some(call) = iterator.method(types, "remove", &[]) {
            let change = Change::Substitute(spot.statement, Statement::Evaluate(call));
            spot.change(change, against_change(spot));
        }
    }
}

fn over_copy(spot: &mut Spot<'_>) {
    let (outline, types) = (spot.outline, spot.types);
    let is_collection = |id: &&NodeId| {
        let value = spot.file.expr(**id);
        value.is_some_and(|value| types.has_member(value.ty, "containsAll"))
    };
    let Some(node) = outline[spot.statement].children.iter().find(is_collection) else {
        return;
    };
    let old = outline.text(*node);
    let is_imported = ["*", "ArrayList"]
        .iter()
        .any(|name| (outline.source.text).contains(&format!("import java.util.{name};")));
    let edit = Edit::replace(outline[*node].span(), format!("new ArrayList<>({old})"));
    let text = Text::new(format!("loops over a copy of `{old}`"), [edit])
        .importing((!is_imported).then(|| "java.util.ArrayList".into()));
    spot.compiled(text, against_change(spot) + cost!(spot, "flow.over_copy"));
}

/// The variable that a `for` declares, and the text from that declaration to the last step.
fn header<'a>(spot: &Spot<'a>, node: NodeId) -> Option<(&'a str, Span)> {
    let outline = spot.outline;
    let parts: Vec<NodeId> = outline.children(node, Role::Header).collect();
    let [first, .., last] = parts[..] else {
        return None;
    };
    (outline[node].syntax == Syntax::For && outline[first].syntax == Syntax::Variable).then(|| {
        (
            &*outline[first].name,
            outline[first].start..outline[last].end,
        )
    })
}

/// Loops of one method with the same variable mostly cover the same range.
fn other_header(spot: &mut Spot<'_>) {
    let (outline, text) = (spot.outline, &spot.outline.source.text);
    let Some((variable, own)) = header(spot, spot.statement) else {
        return;
    };
    for donor in spot.scope.method_nodes() {
        if let Some((name, span)) = header(spot, donor)
            && name == variable
            && !outline.contains(spot.statement, donor)
        {
            let line = outline.source.line_of(span.start);
            let summary = format!("gives the loop the range of the one at line {line}");
            let written = (outline.descendants(donor))
                .filter(|id| span.contains(&outline[*id].start))
                .filter_map(|id| spot.file.expr(id));
            let edit = Edit::replace(own.clone(), &text[span.clone()]);
            let change = Text::new(summary, [edit]).writing(written);
            spot.compiled(change, cost!(spot, "donor.header"));
        }
    }
}
