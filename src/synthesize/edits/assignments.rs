//! An assignment with the wrong operator or the wrong target, or a result that was never assigned.

use super::Site;
use super::operators::confusion;
use crate::jvm::program::Operator::{self, Add, BitOr, Subtract};
use crate::source::Edit;
use crate::source::outline::{NodeId, OPERATORS, Role, Syntax, token};
use crate::source::types::TypeId;
use crate::synthesize::change::{Candidate, Change, Statement};
use crate::synthesize::expr::{Expr, Form};
use crate::synthesize::words;

pub fn propose(site: &mut Site<'_>) {
    let outline = site.outline;
    for node in site.file.own_nodes(site.statement) {
        if let Some((target, operator, value)) = parts(site, node) {
            change_operator(site, node, &target, operator, &value);
            change_target(site, node, &target, operator, &value);
        }
    }
    let dropped = outline
        .child(site.statement, Role::Value)
        .filter(|_| outline[site.statement].syntax == Syntax::Evaluate);
    if let Some(call) = dropped
        .and_then(|node| site.file.expr(node))
        .filter(|call| matches!(call.form, Form::Call(_)) && call.ty != TypeId::VOID)
    {
        let cost = if site.file.is_pure(call) { 0.8 } else { 2.8 };
        for target in site
            .scope
            .atoms
            .iter()
            .filter(|atom| is_variable(site, &atom.expr) && atom.expr.ty == call.ty)
            .collect::<Vec<_>>()
        {
            let extra = if call.operands.contains(&target.expr) {
                0.0
            } else {
                0.4 + target.cost
            };
            site.change(
                Change::Substitute(
                    site.statement,
                    Statement::Assign(target.expr.clone(), None, call.clone()),
                ),
                cost + extra,
            );
        }
    }
}

/// The target, operator and value of an assignment or an increment.
pub fn parts(site: &Site<'_>, node: NodeId) -> Option<(Expr, Option<Operator>, Expr)> {
    let operand = |index: usize| {
        site.file
            .expr(*site.outline[node].children.get(index)?)
            .cloned()
    };
    match site.outline[node].syntax {
        Syntax::Assign(operator) => Some((operand(0)?, operator, operand(1)?)),
        Syntax::Increment(operator) => Some((operand(0)?, Some(operator), Expr::int(1))),
        _ => None,
    }
}

/// Whether an inserted statement may assign it.
pub fn is_variable(site: &Site<'_>, expr: &Expr) -> bool {
    match expr.form {
        Form::Local(local) => site.outline.is_assignable_at(local, site.scope.place),
        Form::Field(field) => !site.types[field].is_final,
        _ => expr.form == Form::Index,
    }
}

/// Served by holes when the assignment is a statement of its own, and otherwise compiled.
fn offer(
    site: &mut Site<'_>,
    node: NodeId,
    new: (Expr, Option<Operator>, Expr),
    cost: f64,
    pattern: String,
) {
    let outline = site.outline;
    let statement = Statement::Assign(new.0, new.1, new.2);
    let change = if outline[node].parent == Some(site.statement)
        && outline[site.statement].syntax == Syntax::Evaluate
    {
        Change::Substitute(site.statement, statement)
    } else if outline.parent_syntax(node) == Syntax::Evaluate {
        let text = site
            .file
            .lines(
                &mut crate::synthesize::print::Printer::new(site.file, node),
                &statement,
            )
            .concat();
        let text = text.trim_end_matches(';');
        let summary = format!("replaces `{}` with `{text}`", outline.text(node));
        Change::Text {
            at: site.statement,
            edits: vec![Edit::replace(outline[node].span(), text)],
            imports: Vec::new(),
            summary,
        }
    } else {
        return;
    };
    site.offer(Candidate::new(change, cost).pattern(pattern));
}

fn change_operator(
    site: &mut Site<'_>,
    node: NodeId,
    target: &Expr,
    old: Option<Operator>,
    value: &Expr,
) {
    let is_header = site.outline[node].parent != Some(site.statement);
    for new in OPERATORS
        .iter()
        .map(|(operator, ..)| Some(*operator))
        .filter(|new| *new <= Some(Operator::BitXor))
        .chain([None])
    {
        let cost = match (old, new) {
            (Some(old), Some(new)) => confusion(old, new).map(|cost| cost + 0.1),
            (None, Some(Add | BitOr)) | (Some(_), None) => Some(1.8),
            (None, Some(Subtract | Operator::BitAnd)) => Some(2.3),
            _ => None,
        };
        let is_typed = new.map_or(value.fits(site.types, target.ty), |new| {
            Expr::binary(site.types, new, target, value).is_some()
        });
        if let Some(cost) = cost.filter(|cost| is_typed && (!is_header || *cost < 1.5)) {
            offer(
                site,
                node,
                (target.clone(), new, value.clone()),
                cost,
                format!("{}= {}=", old.map_or("", token), new.map_or("", token)),
            );
        }
    }
    if let (Syntax::Increment(_), true) = (site.outline[node].syntax, target.ty.is_integral()) {
        offer(
            site,
            node,
            (target.clone(), old, Expr::int(2)),
            2.6,
            "step".into(),
        );
        for step in site
            .scope
            .terms
            .iter()
            .filter(|term| term.expr.ty.is_integral() && term.expr != *target && !is_header)
            .take(12)
        {
            offer(
                site,
                node,
                (target.clone(), old, step.expr.clone()),
                2.5 + step.cost,
                "step".into(),
            );
        }
    }
}

fn change_target(
    site: &mut Site<'_>,
    node: NodeId,
    old: &Expr,
    operator: Option<Operator>,
    value: &Expr,
) {
    let (own, given) = (site.scope.meaning(old), site.scope.meaning(value));
    let is_header = site.outline[node].parent != Some(site.statement);
    let is_final = |expr: &Expr| {
        expr.member()
            .is_some_and(|field| site.types[field].is_final)
    };
    let targets = site.scope.terms.iter().filter(|term| {
        term.expr.ty == old.ty
            && term.expr != *old
            && (is_variable(site, &term.expr) || is_final(old) && is_final(&term.expr))
    });
    for target in targets
        .take(if is_header { 3 } else { 30 })
        .collect::<Vec<_>>()
    {
        let name = site.scope.meaning(&target.expr);
        let fit = 0.5 * words::similarity(&own, &name, true)
            + 0.6
                * (words::similarity(&given, &name, false)
                    - words::similarity(&given, &own, false));
        let new = match (&old.form, &target.expr.form) {
            (Form::Field(_), Form::Field(_)) if old.operands == target.expr.operands => {
                Expr::new(target.expr.form.clone(), old.ty, old.operands.clone()).like(old)
            }
            _ => target.expr.clone(),
        };
        if new != *value {
            let pattern = format!(
                "{} {}",
                words::sideless(&own.concat()),
                words::sideless(&name.concat())
            );
            offer(
                site,
                node,
                (new, operator, value.clone()),
                1.9 + target.cost - fit - if old == value { 1.0 } else { 0.0 },
                pattern,
            );
        }
    }
}
