//! Two values that belong in each other's statements.

use super::spot::Spot;
use crate::costs::{Cost, cost};
use crate::synthesize::change::{Candidate, Change};
use crate::synthesize::expr::{Expr, Form};

/// How many statements further on the other value may be.
const FARTHEST: usize = 3;
const LARGEST: usize = 5;

pub fn propose(spot: &mut Spot<'_>) {
    let (outline, file) = (spot.outline, spot.file);
    let base = cost!(spot, "swap.statements");
    if !spot.affords(&base) {
        return;
    }
    let own = file.values(spot.statement);
    let later = outline.siblings(spot.statement).1;
    for (steps, other) in later.into_iter().take(FARTHEST).enumerate() {
        let theirs = file.values(other);
        if outline[other].syntax != outline[spot.statement].syntax || theirs.len() != own.len() {
            continue;
        }
        for (a, b) in own.iter().zip(theirs) {
            let is_movable = |value: &Expr| {
                value.form != Form::Parentheses
                    && value.size() <= LARGEST
                    && !spot.is_dropped(value)
                    && spot.scope.admits(value)
            };
            // Of two values that differ in one part only, it is that part which is exchanged.
            let differ_within = a.form == b.form
                && a.operands
                    .iter()
                    .zip(&b.operands)
                    .filter(|(x, y)| x != y)
                    .count()
                    == 1;
            if a.ty == b.ty && *a != b && !differ_within && is_movable(a) && is_movable(b) {
                offer(spot, a, b, &base + cost!(spot, "move.steps", steps));
            }
        }
    }
}

/// Offers each of two expressions of the source in the place of the other.
pub fn offer(spot: &mut Spot<'_>, a: &Expr, b: &Expr, cost: Cost) {
    if let Some((first, second)) = a.node.zip(b.node) {
        let mut candidate = Candidate::of(Change::Replace(first, b.clone()), cost);
        candidate.changes.push(Change::Replace(second, a.clone()));
        spot.offer(candidate);
    }
}
