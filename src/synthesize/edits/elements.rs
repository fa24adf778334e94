//! A table with an element too few or too many, or with two in the wrong order.

use super::spot::Spot;
use super::text::Text;
use crate::costs::{Cost, cost};
use crate::source::Edit;
use crate::source::outline::{Role, Syntax};
use crate::source::types::Constant;
use crate::synthesize::change::{Candidate, Weakness};
use crate::synthesize::expr::{Expr, Form};
use crate::synthesize::literal::string;
use crate::synthesize::print::Printer;

/// An array's initializer is compiled for each edit, so only so many are made of each kind.
const MOST_EDITS: usize = 10;

pub fn propose(spot: &mut Spot<'_>, expr: &Expr) {
    let (outline, types) = (spot.outline, spot.types);
    let Some(node) = expr.node else { return };
    match expr.form {
        Form::Opaque if outline[node].syntax == Syntax::NewArray => {
            let elements: Option<Vec<&Expr>> = outline
                .children(node, Role::Value)
                .map(|id| spot.file.expr(id))
                .collect();
            in_array(spot, &elements.unwrap_or_default());
        }
        // Such as `List.of(...)`, or a question whether a value is one of several.
        Form::Call(method) if types[method].is_varargs || types[method].name == "of" => {
            let elements: Vec<&Expr> = expr
                .arguments(types)
                .iter()
                .rev()
                .take_while(|element| is_constant(spot, element))
                .collect();
            for (new, cost, weakness) in missing(spot, &elements) {
                let arguments = [expr.arguments(types), &[new]].concat();
                let call = Expr::call(
                    types,
                    types[method].receiver,
                    expr.receiver(types),
                    &types[method].name,
                    &arguments,
                );
                let call =
                    call.map(|call| Expr::new(call.form.clone(), expr.ty, call.operands.clone()));
                spot.replace_with(expr, call, cost, |candidate| candidate.weak(weakness));
            }
        }
        _ => {}
    }
}

fn is_constant(spot: &Spot<'_>, expr: &Expr) -> bool {
    expr.is_literal()
        || matches!(expr.form, Form::Field(field) if spot.types[field].is_static && spot.types[field].is_final)
}

/// The values that would fit in with the elements: constants of their class, and such words of the failing input.
fn missing(spot: &Spot<'_>, elements: &[&Expr]) -> Vec<(Expr, Cost, Option<Weakness>)> {
    let mut values = Vec::new();
    match elements.first().map(|first| &first.form) {
        Some(Form::Field(field)) => {
            let siblings = super::constants::siblings(spot, *field).into_iter();
            values.extend(siblings.map(|(sibling, cost)| {
                (
                    sibling.like(elements[0]),
                    cost + cost!(spot, "table.constant"),
                    None,
                )
            }));
        }
        Some(Form::Literal(Constant::Text(like), _))
            if elements.len() > 1 && like.chars().all(char::is_alphanumeric) =>
        {
            let words = spot
                .clues
                .inputs
                .iter()
                .flat_map(|input| input.split(|c: char| !c.is_alphanumeric()));
            let is_alike = |word: &&str| {
                word.starts_with(char::is_alphabetic)
                    && word.contains(char::is_uppercase) == like.contains(char::is_uppercase)
            };
            values.extend(words.filter(is_alike).map(|word| {
                (
                    string(word),
                    cost!(spot, "shown.element"),
                    Some(Weakness::CopiesTest),
                )
            }));
        }
        _ => {}
    }
    values.sort_by(|a, b| a.1.compare(&b.1));
    let mut kept: Vec<(Expr, Cost, Option<Weakness>)> = Vec::new();
    for value in values {
        if kept.len() < MOST_EDITS
            && !elements.contains(&&value.0)
            && kept.iter().all(|known| known.0 != value.0)
        {
            kept.push(value);
        }
    }
    kept
}

fn in_array(spot: &mut Spot<'_>, elements: &[&Expr]) {
    let outline = spot.outline;
    let nodes: Vec<_> = elements.iter().filter_map(|element| element.node).collect();
    let Some(last) = nodes.last().copied() else {
        return;
    };
    for (new, cost, weakness) in missing(spot, elements) {
        let text = Printer::new(spot.file, last).expr(&new);
        let text = Text::new(
            format!("adds `{text}` to the array"),
            [Edit::insert(outline[last].end, format!(", {text}"))],
        );
        if let Some(change) = text.harmless(spot.file, spot.statement) {
            spot.offer(Candidate::of(change, cost).weak(weakness));
        }
    }
    if nodes.len() > MOST_EDITS {
        return;
    }
    for (index, pair) in nodes.windows(2).enumerate() {
        let (first, second) = (&outline[pair[0]], &outline[pair[1]]);
        let changes = elements[index].is_live
            && elements[index + 1].is_live
            && elements[index] != elements[index + 1];
        if changes {
            super::exchanges::offer(
                spot,
                elements[index],
                elements[index + 1],
                cost!(spot, "table.exchanged"),
            );
        }
        let spans = [(pair[0], first.start..second.start)]
            .into_iter()
            .chain((pair[1] == last).then_some((last, first.end..second.end)));
        for (gone, span) in spans {
            let text = Text::new(
                format!("takes `{}` out of the array", outline.text(gone)),
                [Edit::replace(span, "")],
            );
            spot.compiled(text, cost!(spot, "table.shorter"));
        }
    }
}
