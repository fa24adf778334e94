//! Code that should not be there: a statement, or one layer of an expression.

use super::Site;
use crate::jvm::program::Operator::{And, Or};
use crate::source::outline::Syntax;
use crate::source::types::TypeId;
use crate::synthesize::change::{Candidate, Change, Weakness};
use crate::synthesize::expr::{Expr, Form};

pub fn propose(site: &mut Site<'_>) {
    let (outline, statement) = (site.outline, site.statement);
    if !outline.is_statement(statement) || !outline.is_skippable(statement) {
        return;
    }
    let repeats = outline
        .siblings(statement)
        .0
        .first()
        .is_some_and(|previous| outline.text(*previous) == outline.text(statement));
    // A weak one is tried early, since passing shows that the tests do not check the statement.
    let (cost, weakness) = match outline[statement].syntax {
        _ if repeats => (1.2, None),
        Syntax::Break | Syntax::Continue => (1.5, None),
        Syntax::Throw => (2.2, Some(Weakness::SwallowsException)),
        Syntax::Evaluate | Syntax::Return => (1.8, Some(Weakness::Deletes)),
        _ => (2.4, Some(Weakness::Deletes)),
    };
    site.offer(
        Candidate::new(Change::Delete(statement), cost)
            .weak(weakness)
            .pattern(format!("delete {}", outline.text(statement))),
    );
}

pub fn propose_parts(site: &mut Site<'_>, expr: &Expr) {
    if matches!(expr.form, Form::Unary(_) | Form::Cast) {
        return;
    }
    let skip = usize::from(expr.form == Form::Conditional);
    for kept in expr.operands.iter().skip(skip).filter(|kept| {
        kept.node.is_some() && !kept.is_literal() && site.types.are_related(kept.ty, expr.ty)
    }) {
        let lost = expr.size().saturating_sub(kept.size() + 1) as f64;
        let (cost, weakness) = match expr.form {
            Form::Binary(And | Or) | Form::Conditional => (2.2, Some(Weakness::Deletes)),
            Form::Binary(_) if expr.ty == TypeId::STRING => (2.6 + 0.3 * lost, None),
            Form::Binary(_) if expr.operands.iter().any(Expr::is_literal) => (1.6, None),
            _ => (2.1 + 0.2 * lost, (lost > 3.0).then_some(Weakness::Deletes)),
        };
        site.replace_with(expr, Some(kept.bare().clone()), cost, |candidate| {
            candidate.weak(weakness)
        });
    }
}
