//! Code that should not be there: a statement, or one layer of an expression.

use super::spot::Spot;
use crate::costs::cost;
use crate::source::outline::Syntax;
use crate::source::types::TypeId;
use crate::synthesize::change::{Candidate, Change, Weakness};
use crate::synthesize::expr::{Expr, Form};
use crate::term::program::Operator::{And, Or};

pub fn propose(spot: &mut Spot<'_>) {
    let (outline, statement) = (spot.outline, spot.statement);
    if !outline.is_statement(statement) || !outline.is_skippable(statement) {
        return;
    }
    let repeats = spot.file.is_repeat(statement);
    // A weak one is tried early, since passing shows that the tests do not check the statement.
    let (cost, weakness) = match outline[statement].syntax {
        _ if repeats => (cost!(spot, "delete.repeat"), None),
        _ if super::skips::is_skip(spot, statement) => (cost!(spot, "delete.skip"), None),
        Syntax::Break | Syntax::Continue => (cost!(spot, "delete.jump"), None),
        Syntax::Throw => (
            cost!(spot, "delete.throw"),
            Some(Weakness::SwallowsException),
        ),
        Syntax::Evaluate | Syntax::Return => {
            (cost!(spot, "delete.simple"), Some(Weakness::Deletes))
        }
        _ => (cost!(spot, "delete.compound"), Some(Weakness::Deletes)),
    };
    spot.offer(
        Candidate::of(Change::Delete(statement), cost)
            .weak(weakness)
            .pattern(format!("delete {}", outline.text(statement))),
    );
}

pub fn propose_parts(spot: &mut Spot<'_>, expr: &Expr) {
    if matches!(expr.form, Form::Unary(_) | Form::Cast) {
        return;
    }
    let skip = usize::from(expr.form == Form::Conditional);
    for kept in expr.operands.iter().skip(skip).filter(|kept| {
        kept.node.is_some() && !kept.is_literal() && spot.types.are_related(kept.ty, expr.ty)
    }) {
        let lost = expr.size().saturating_sub(kept.size() + 1);
        let (cost, weakness) = match expr.form {
            Form::Binary(And | Or) | Form::Conditional => {
                (cost!(spot, "drop.branch"), Some(Weakness::Deletes))
            }
            Form::Binary(_) if expr.ty == TypeId::STRING => (
                cost!(spot, "drop.text") + cost!(spot, "drop.text_size", lost),
                None,
            ),
            Form::Binary(_) if expr.operands.iter().any(Expr::is_literal) => {
                (cost!(spot, "drop.literal"), None)
            }
            _ => (
                cost!(spot, "drop.layer") + cost!(spot, "drop.size", lost),
                (lost > 3).then_some(Weakness::Deletes),
            ),
        };
        spot.replace_with(expr, Some(kept.bare().clone()), cost, |candidate| {
            candidate.weak(weakness)
        });
    }
}
