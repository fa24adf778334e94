//! Removes the temporaries that only the stack machine needed, and renumbers what is left.

use super::draft::{Draft, DraftVariable, Kind, push_variable};
use crate::ir::{BinaryOp, Constant, Expr, Operand, StatementId, StatementKind, Type, Var};
use std::mem;

pub(super) fn simplify(mut draft: Draft) -> Draft {
    fold_statements(&mut draft);
    drop_unused_variables(&mut draft);
    draft
}

#[derive(Clone, Copy, Default)]
struct Mentions {
    reads: u32,
    writes: u32,
}

fn fold_statements(draft: &mut Draft) {
    let mut mentions = vec![Mentions::default(); draft.variables.len()];
    let mut is_target = vec![false; draft.statements.len()];
    for statement in &draft.statements {
        statement.kind.for_each_operand(|operand| {
            if let Operand::Var(var) = operand {
                mentions[var.index()].reads += 1;
            }
        });
        if let Some(var) = statement.kind.defined() {
            mentions[var.index()].writes += 1;
        }
        statement
            .kind
            .targets()
            .for_each(|to| is_target[to.index()] = true);
    }
    let variables = &draft.variables;
    let is_temporary_read = |var: Var, reads: u32| {
        let mentions = mentions[var.index()];
        variables[var.index()].slot.is_none() && mentions.writes == 1 && mentions.reads == reads
    };

    // A statement that is folded away has the new id of the one after it.
    let mut new_ids = Vec::with_capacity(is_target.len() + 1);
    let (mut index, mut kept) = (0, 1);
    new_ids.push(StatementId(0));
    draft.statements.dedup_by(|statement, previous| {
        index += 1;
        new_ids.push(StatementId(kept));
        let passed_on = previous
            .kind
            .defined()
            .filter(|&var| is_temporary_read(var, 1));
        let is_folded = !is_target[index]
            && passed_on.is_some_and(|var| fold(&mut previous.kind, var, &statement.kind));
        if is_folded && matches!(previous.kind, StatementKind::If { .. }) {
            (previous.line, previous.offset) = (statement.line, statement.offset);
        }
        kept += u32::from(!is_folded);
        is_folded
    });
    new_ids.push(StatementId(kept));

    for statement in &mut draft.statements {
        statement
            .kind
            .for_each_target_mut(|to| *to = new_ids[to.index()]);
        if let StatementKind::Call { result, .. } = &mut statement.kind {
            result.take_if(|var| is_temporary_read(*var, 0));
        }
    }
    for handler in &mut draft.handlers {
        for id in [&mut handler.start, &mut handler.end, &mut handler.target] {
            *id = new_ids[id.index()];
        }
    }
    draft.handlers.retain(|handler| handler.start < handler.end);
}

/// Makes `first` do the work of `second` too, if that only passes on the temporary it assigns.
fn fold(first: &mut StatementKind, temporary: Var, second: &StatementKind) -> bool {
    match *second {
        // `t = e; x = t` is `x = e`.
        StatementKind::Assign {
            target,
            value: Expr::Use(Operand::Var(source)),
        } if source == temporary => first.defined_mut().map(|var| *var = target).is_some(),
        // `t = a cmp b; if t < 0` is `if a < b`, for `long`s.
        StatementKind::If {
            comparison,
            left: Operand::Var(source),
            right: Operand::Constant(Constant::Int(0)),
            target,
        } if source == temporary => {
            let StatementKind::Assign {
                value:
                    Expr::Binary {
                        op: BinaryOp::CompareLow,
                        ty: Type::Long,
                        left,
                        right,
                    },
                ..
            } = first
            else {
                return false;
            };
            let (left, right) = (left.clone(), right.clone());
            *first = StatementKind::If {
                comparison,
                left,
                right,
                target,
            };
            true
        }
        _ => false,
    }
}

/// Numbers the variables after the parameters in the order in which they are first mentioned.
fn drop_unused_variables(draft: &mut Draft) {
    let mut old = mem::take(&mut draft.variables);
    let mut new_vars = vec![None; old.len()];
    let mut renumber = |var: &mut Var| {
        *var = *new_vars[var.index()].get_or_insert_with(|| {
            let moved = mem::replace(&mut old[var.index()], PLACEHOLDER);
            push_variable(&mut draft.variables, moved)
        });
    };
    (0..)
        .map(Var)
        .take(draft.parameter_count)
        .for_each(|mut var| renumber(&mut var));
    for statement in &mut draft.statements {
        statement.kind.for_each_operand_mut(|operand| {
            if let Operand::Var(var) = operand {
                renumber(var);
            }
        });
        statement.kind.defined_mut().map(&mut renumber);
    }
}

const PLACEHOLDER: DraftVariable = DraftVariable {
    kind: Kind::Int,
    name: None,
    ty: None,
    slot: None,
};
