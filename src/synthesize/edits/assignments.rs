//! An assignment with the wrong operator or the wrong target, or a result that was never assigned.

use super::operators::confusion;
use super::spot::Spot;
use super::text::Text;
use crate::costs::{Cost, cost};
use crate::source::Edit;
use crate::source::outline::{NodeId, OPERATORS, Role, Syntax, token};
use crate::source::types::TypeId;
use crate::synthesize::change::{Candidate, Change, Statement};
use crate::synthesize::expr::{Expr, Form};
use crate::synthesize::words;
use crate::term::program::Operator::{self, Add, BitOr, Subtract};

pub fn propose(spot: &mut Spot<'_>) {
    let outline = spot.outline;
    for node in spot.file.own_nodes(spot.statement) {
        if let Some((target, operator, value)) = parts(spot, node) {
            change_operator(spot, node, &target, operator, &value);
            change_target(spot, node, &target, operator, &value);
        }
    }
    let dropped = outline
        .child(spot.statement, Role::Value)
        .filter(|_| outline[spot.statement].syntax == Syntax::Evaluate);
    if let Some(call) = dropped
        .and_then(|node| spot.file.expr(node))
        .filter(|call| matches!(call.form, Form::Call(_)) && call.ty != TypeId::VOID)
    {
        let cost = if spot.file.is_pure(call) {
            cost!(spot, "assign.pure_result")
        } else {
            cost!(spot, "assign.result")
        };
        for target in spot
            .scope
            .atoms
            .iter()
            .filter(|atom| is_variable(spot, &atom.expr) && atom.expr.ty == call.ty)
            .collect::<Vec<_>>()
        {
            let extra = if call.operands.contains(&target.expr) {
                Cost::FREE
            } else {
                cost!(spot, "assign.result_elsewhere") + &target.cost
            };
            spot.change(
                Change::Substitute(
                    spot.statement,
                    Statement::Assign(target.expr.clone(), None, call.clone()),
                ),
                &cost + extra,
            );
        }
    }
}

/// The target, operator and value of an assignment or an increment.
pub fn parts(spot: &Spot<'_>, node: NodeId) -> Option<(Expr, Option<Operator>, Expr)> {
    let operand = |index: usize| {
        spot.file
            .expr(*spot.outline[node].children.get(index)?)
            .cloned()
    };
    match spot.outline[node].syntax {
        Syntax::Assign(operator) => Some((operand(0)?, operator, operand(1)?)),
        Syntax::Increment(operator) => Some((operand(0)?, Some(operator), Expr::int(1))),
        _ => None,
    }
}

/// Whether an inserted statement may assign it.
pub fn is_variable(spot: &Spot<'_>, expr: &Expr) -> bool {
    match expr.form {
        Form::Local(local) => spot.outline.is_assignable_at(local, spot.scope.place),
        Form::Field(field) => !spot.types[field].is_final,
        _ => expr.form == Form::Index,
    }
}

/// Served by holes when the assignment is a statement of its own, and otherwise compiled.
fn offer(
    spot: &mut Spot<'_>,
    node: NodeId,
    new: (Expr, Option<Operator>, Expr),
    cost: Cost,
    pattern: String,
) {
    let outline = spot.outline;
    let statement = Statement::Assign(new.0, new.1, new.2);
    if outline[node].parent == Some(spot.statement)
        && outline[spot.statement].syntax == Syntax::Evaluate
    {
        spot.offer(
            Candidate::of(Change::Substitute(spot.statement, statement), cost).pattern(pattern),
        );
    } else if outline.parent_syntax(node) == Syntax::Evaluate {
        let text = spot
            .file
            .lines(
                &mut crate::synthesize::print::Printer::new(spot.file, node),
                &statement,
            )
            .concat();
        let text = text.trim_end_matches(';');
        let summary = format!("replaces `{}` with `{text}`", outline.text(node));
        let edit = Edit::replace(outline[node].span(), text);
        spot.compiled(Text::new(summary, [edit]).writing(statement.exprs()), cost);
    }
}

fn change_operator(
    spot: &mut Spot<'_>,
    node: NodeId,
    target: &Expr,
    old: Option<Operator>,
    value: &Expr,
) {
    let is_header = spot.outline[node].parent != Some(spot.statement);
    for new in OPERATORS
        .iter()
        .map(|(operator, ..)| Some(*operator))
        .filter(|new| *new <= Some(Operator::BitXor))
        .chain([None])
    {
        let cost = match (old, new) {
            (Some(old), Some(new)) => {
                confusion(spot, old, new).map(|cost| cost + cost!(spot, "assign.operator"))
            }
            (None, Some(Add | BitOr)) | (Some(_), None) => Some(cost!(spot, "assign.accumulates")),
            (None, Some(Subtract | Operator::BitAnd)) => Some(cost!(spot, "assign.reduces")),
            _ => None,
        };
        let is_typed = new.map_or(value.fits(spot.types, target.ty), |new| {
            Expr::binary(spot.types, new, target, value).is_some()
        });
        // An edit in the header of a loop is compiled, so only the likeliest are worth it.
        let is_slip = matches!(
            (old.min(new), old.max(new)),
            (Some(Add), Some(Subtract))
                | (Some(Operator::ShiftRight), Some(Operator::ShiftUnsigned))
        );
        if let Some(cost) = cost.filter(|_| is_typed && (!is_header || is_slip)) {
            offer(
                spot,
                node,
                (target.clone(), new, value.clone()),
                cost,
                format!("{}= {}=", old.map_or("", token), new.map_or("", token)),
            );
        }
    }
    if let (Syntax::Increment(_), true) = (spot.outline[node].syntax, target.ty.is_integral()) {
        offer(
            spot,
            node,
            (target.clone(), old, Expr::int(2)),
            cost!(spot, "assign.step_two"),
            "step".into(),
        );
        for step in spot
            .scope
            .terms
            .iter()
            .filter(|term| term.expr.ty.is_integral() && term.expr != *target && !is_header)
            .take(12)
        {
            offer(
                spot,
                node,
                (target.clone(), old, step.expr.clone()),
                cost!(spot, "assign.step") + &step.cost,
                "step".into(),
            );
        }
    }
}

fn change_target(
    spot: &mut Spot<'_>,
    node: NodeId,
    old: &Expr,
    operator: Option<Operator>,
    value: &Expr,
) {
    let (own, given) = (spot.scope.meaning(old), spot.scope.meaning(value));
    let is_header = spot.outline[node].parent != Some(spot.statement);
    let is_final = |expr: &Expr| {
        expr.member()
            .is_some_and(|field| spot.types[field].is_final)
    };
    let targets = spot.scope.terms.iter().filter(|term| {
        term.expr.ty == old.ty
            && term.expr != *old
            && (is_variable(spot, &term.expr) || is_final(old) && is_final(&term.expr))
    });
    for target in targets
        .take(if is_header { 3 } else { 30 })
        .collect::<Vec<_>>()
    {
        let name = spot.scope.meaning(&target.expr);
        let gain = words::similarity(&given, &name, false) - words::similarity(&given, &own, false);
        let fit = cost!(spot, "name.likeness", words::similarity(&own, &name, true))
            + cost!(spot, "assign.value_likeness", gain);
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
                spot,
                node,
                (new, operator, value.clone()),
                cost!(spot, "assign.target")
                    + &target.cost
                    + fit
                    + cost!(spot, "assign.was_self", old == value),
                pattern,
            );
        }
    }
}
