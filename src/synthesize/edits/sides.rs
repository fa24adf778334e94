//! The other side: source for destination, or one name for another throughout a copied expression.

use super::Site;
use crate::synthesize::expr::{Expr, Form};
use crate::synthesize::words;
use std::collections::BTreeSet;

pub fn propose(site: &mut Site<'_>, expr: &Expr) {
    let file = site.file;
    let names: Vec<&str> = expr
        .parts()
        .into_iter()
        .filter_map(|part| file.name_of(part))
        .collect();
    if names.is_empty() || expr.size() > 14 {
        return;
    }
    let present: BTreeSet<String> = names.iter().flat_map(|name| words::words(name)).collect();
    let nearby = super::names::context(site, expr);
    for word in &present {
        for other in words::opposites(word) {
            let flip = |name: &str| words::exchange(name, word, other);
            let new = file
                .rename(expr, &flip, &site.scope.locals)
                .filter(|new| new != expr);
            let agreement = f64::from(
                i8::from(nearby.iter().any(|near| near == other)) - i8::from(nearby.contains(word)),
            );
            site.idiom(
                "other side",
                expr,
                new,
                1.25 - 0.3 * agreement + 0.02 * expr.size() as f64,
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
        .filter(|_| site.affords(2.0))
        .collect::<Vec<_>>()
    {
        for atom in site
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
            site.replace(
                expr,
                file.rename(expr, &rename, &site.scope.locals),
                2.2 + atom.cost - 0.6 * likeness,
            );
        }
    }
}
