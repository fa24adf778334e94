//! The other side: source for destination, or one name for another throughout a copied expression.

use super::spot::Spot;
use crate::costs::cost;
use crate::synthesize::expr::{Expr, Form};
use crate::synthesize::words;
use std::collections::BTreeSet;

pub fn propose(spot: &mut Spot<'_>, expr: &Expr) {
    let file = spot.file;
    let names: Vec<&str> = expr
        .parts()
        .into_iter()
        .filter_map(|part| file.name_of(part))
        .collect();
    if names.is_empty() || expr.size() > 14 {
        return;
    }
    let present: BTreeSet<String> = names.iter().flat_map(|name| words::words(name)).collect();
    let nearby = super::names::context(spot, expr);
    for word in &present {
        for other in words::opposites(word) {
            let flip = |name: &str| words::exchange(name, word, other);
            let new = file
                .rename(expr, &flip, &spot.scope.locals)
                .filter(|new| new != expr);
            let agreement = f64::from(
                i8::from(nearby.iter().any(|near| near == other)) - i8::from(nearby.contains(word)),
            );
            spot.idiom(
                "other side",
                expr,
                new,
                cost!(spot, "side.other")
                    + cost!(spot, "side.agreement", agreement)
                    + cost!(spot, "side.size", expr.size()),
            );
        }
    }
    // A copied line in which a variable was left as it was, more than once.
    let repeated = expr
        .parts()
        .into_iter()
        .filter(|part| matches!(part.form, Form::Local(_) | Form::Field(_)));
    let is_whole = |name: &str| {
        expr.operands
            .iter()
            .filter(|operand| {
                operand
                    .parts()
                    .iter()
                    .any(|part| file.name_of(part) == Some(name))
            })
            .count()
            > 1
    };
    let repeated: Vec<(&str, &Expr)> = repeated
        .filter_map(|part| Some((file.name_of(part).filter(|name| is_whole(name))?, part)))
        .collect();
    for (old, part) in repeated
        .into_iter()
        .filter(|_| spot.affords(cost!(spot, "side.renamed") + cost!(spot, "side.likeness")))
        .collect::<Vec<_>>()
    {
        for atom in spot
            .scope
            .atoms
            .iter()
            .filter(|atom| atom.expr.ty == part.ty)
        {
            let Some(new) = file.name_of(&atom.expr).filter(|new| *new != old) else {
                continue;
            };
            let likeness = words::similarity(&words::meaning(old), &words::meaning(new), true);
            let rename = |name: &str| if name == old { new } else { name }.to_owned();
            spot.replace(
                expr,
                file.rename(expr, &rename, &spot.scope.locals),
                cost!(spot, "side.renamed") + &atom.cost + cost!(spot, "side.likeness", likeness),
            );
        }
    }
}
