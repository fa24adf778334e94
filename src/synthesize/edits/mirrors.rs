//! A comparison that asks two objects for the same thing, as `equals` and `compareTo` do, is edited on both sides.

use super::spot::Spot;
use crate::costs::cost;
use crate::synthesize::change::{Candidate, Change};
use crate::synthesize::expr::{Expr, Form, is_comparison};
use crate::term::program::Operator::Subtract;

/// Two operands that differ only in their objects, such as `a.get(HOUR)` and `b.get(HOUR)`.
struct Mirror<'a> {
    /// Each part of the left operand with its counterpart.
    parts: Vec<[&'a Expr; 2]>,
    objects: [&'a Expr; 2],
}

/// Gives the edits of one side a counterpart on the other, and makes them dearer without it.
pub fn complete(spot: &mut Spot<'_>) {
    let values = spot.file.values(spot.statement);
    let mirrors: Vec<Mirror<'_>> = (values.into_iter())
        .filter_map(|expr| Mirror::of(spot, expr))
        .collect();
    if mirrors.is_empty() {
        return;
    }
    let mut offered = std::mem::take(&mut spot.offered);
    for candidate in &mut offered {
        let [Change::Replace(node, new)] = &candidate.changes[..] else {
            continue;
        };
        let is_edited = |part: &&Expr| part.node == Some(*node);
        let edited = mirrors.iter().find_map(|mirror| {
            let pair = mirror
                .parts
                .iter()
                .find(|pair| pair.iter().any(is_edited))?;
            Some((mirror, pair, pair.iter().position(is_edited)?))
        });
        let Some((mirror, pair, side)) = edited else {
            continue;
        };
        let has_object = |expr: &Expr| expr.parts().contains(&mirror.objects[side]);
        // It may well be the object that is wrong.
        if pair[side] == mirror.objects[side] || has_object(pair[side]) != has_object(new) {
            continue;
        }
        if let (0, Some(other)) = (side, pair[1].node) {
            let renaming = vec![mirror.objects.map(Expr::clone).into()];
            for (mut twin, _) in spot.scope.transplant(&[new], renaming) {
                spot.kind = candidate.kind;
                let mut both = Candidate {
                    features: &candidate.features + cost!(spot, "mirror.both"),
                    ..candidate.clone()
                };
                both.changes.push(Change::Replace(other, twin.remove(0)));
                spot.offer(both);
            }
        }
        candidate.features += cost!(spot, "mirror.broken");
        candidate.cost = candidate.features.total();
    }
    spot.offered.append(&mut offered);
}

impl<'a> Mirror<'a> {
    fn of(spot: &Spot<'_>, expr: &'a Expr) -> Option<Self> {
        let compares = match expr.form {
            Form::Binary(operator) => is_comparison(operator) || operator == Subtract,
            Form::Call(method) => ["equals", "compare"]
                .iter()
                .any(|verb| spot.types[method].name.starts_with(verb)),
            _ => false,
        };
        let (true, [left, right]) = (compares, &expr.operands[..]) else {
            return None;
        };
        let (mut parts, mut objects) = (Vec::new(), None);
        let mut next = vec![[left, right]];
        while let Some(pair) = next.pop() {
            let [a, b] = pair.map(Expr::bare);
            parts.push([a, b]);
            if a.form == b.form && a.operands.len() == b.operands.len() {
                next.extend(a.operands.iter().zip(&b.operands).map(<[&Expr; 2]>::from));
            } else if a != b && *objects.get_or_insert([a, b]) != [a, b] {
                return None;
            }
        }
        let is_object = |side: &&Expr| {
            matches!(side.form, Form::Local(_) | Form::This { .. })
                && side.ty.is_reference()
                && spot.types[side.ty].element.is_none()
        };
        let objects = objects.filter(|objects| objects.iter().all(is_object))?;
        Some(Self { parts, objects })
    }
}
