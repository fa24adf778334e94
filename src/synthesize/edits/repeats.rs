//! A condition or a branch that says again what its neighbour says was copied, and then not adapted.

use crate::source::outline::NodeId;
use crate::synthesize::change::{Candidate, Change};
use crate::synthesize::expr::{Expr, Form};
use crate::synthesize::file::File;
use crate::term::program::Operator::{And, Or};

/// The second `a` of `a || a`, `a || a && b` and `c ? a : a`, wherever the statement has one.
pub fn find(file: &File<'_>, statement: NodeId) -> Vec<NodeId> {
    let mut repeats = Vec::new();
    for expr in file.values(statement) {
        let (earlier, later) = match (&expr.form, &expr.operands[..]) {
            (Form::Binary(And | Or), [left, right]) => {
                let mut later = links(right, &Form::Binary(And));
                later.extend(links(right, &Form::Binary(Or)));
                (links(left, &expr.form), later)
            }
            (Form::Conditional, [_, yes, no]) => (vec![yes], vec![no]),
            _ => continue,
        };
        let again = (later.into_iter()).filter(|one| earlier.contains(one) && file.is_pure(one));
        repeats.extend(again.filter_map(|one| one.node));
    }
    repeats
}

/// The operands of a chain of one operator.
fn links<'a>(chain: &'a Expr, form: &Form) -> Vec<&'a Expr> {
    let chain = chain.bare();
    if chain.form != *form {
        return vec![chain];
    }
    (chain.operands.iter())
        .flat_map(|operand| links(operand, form))
        .collect()
}

/// Whether the candidate makes one of the repeats say something else.
pub fn is_ended(file: &File<'_>, repeats: &[NodeId], candidate: &Candidate) -> bool {
    let [Change::Replace(node, _)] = candidate.changes[..] else {
        return false;
    };
    candidate.weakness.is_none()
        && (repeats.iter()).any(|repeat| file.outline.contains(*repeat, node))
}
