//! Finds the conditions that a candidate makes constant, and the code that it makes dead.

use super::truth::Known;
use crate::source::outline::{NodeId, Role, Syntax};
use crate::source::types::TypeId;
use crate::synthesize::change::{Change, Statement};
use crate::synthesize::expr::{Expr, Form};
use crate::synthesize::file::File;
use crate::synthesize::print::Printer;
use crate::term::program::Operator::{self, Equal, Greater, GreaterEqual, Less, LessEqual};

impl File<'_> {
    /// What the branches around a node and the early exits before it have settled for good.
    pub(in crate::synthesize) fn known_at(&self, node: NodeId) -> Known {
        let (outline, mut known) = (&self.outline, Known::new());
        let mut assume = |branch: NodeId, value| {
            if let Some(condition) = outline
                .child(branch, Role::Condition)
                .and_then(|id| self.expr(id))
            {
                self.assume(condition, value, &mut known);
            }
        };
        for inner in outline.ancestors(node) {
            let Some(outer) = outline[inner].parent else {
                break;
            };
            if outline[outer].syntax == Syntax::If && outline[inner].role == Role::Body {
                assume(outer, outline[outer].children[1] == inner);
            }
            let earlier = outline
                .children(outer, Role::Statement)
                .take_while(|other| *other < inner);
            for check in earlier.filter(|other| outline[*other].syntax == Syntax::If) {
                if !outline.completes_normally(outline[check].children[1]) {
                    assume(check, false);
                }
            }
        }
        known.retain(|(condition, _)| self.is_stable(condition));
        known
    }

    /// Whether a condition of the unchanged file always has one value.
    pub(crate) fn is_foregone(&self, condition: NodeId) -> bool {
        let value = |expr| self.truth(expr, &self.known_at(condition));
        self.expr(condition).and_then(value).is_some()
    }

    /// The outermost conditions within an expression that always have one value. A plain `true` is meant to.
    fn constant_parts(&self, expr: &Expr, known: &Known, found: &mut Vec<(Expr, bool)>) {
        let expr = expr.bare();
        let is_condition = expr.ty == TypeId::BOOLEAN && expr.value(self.types()).is_none();
        if is_condition && let Some(value) = self.truth(expr, known) {
            return found.push((expr.clone(), value));
        }
        for (operand, known) in self.operands_given(expr, known) {
            self.constant_parts(operand, &known, found);
        }
    }

    /// Each whole expression that the changes write: where it stands, what it replaces, and itself.
    pub(super) fn written(&self, changes: &[Change]) -> Vec<(NodeId, Option<&Expr>, Expr)> {
        let replaced = self
            .replacements_by(changes, |node| self.top(node))
            .into_iter();
        let rewritten = replaced.filter_map(|(top, new)| {
            Some((top, self.expr(top), self.rewrite(self.expr(top)?, &new)?))
        });
        let added = changes.iter().filter_map(|change| match change {
            Change::Insert(place, Statement::If(condition, _)) => {
                Some((place.node, None, condition.clone()))
            }
            Change::Guard(nodes, condition) => Some((nodes[0], None, condition.clone())),
            _ => None,
        });
        rewritten.chain(added).collect()
    }

    fn always(&self, at: NodeId, condition: &Expr, value: bool) -> String {
        let text = Printer::new(self, at).expr(condition.bare());
        format!(
            "`{text}` is {} true",
            if value { "always" } else { "never" }
        )
    }

    pub(in crate::synthesize) fn constant_condition(&self, changes: &[Change]) -> Option<String> {
        let literal = changes.iter().find_map(|change| match change {
            Change::Replace(node, new)
                if new.ty == TypeId::BOOLEAN
                    && new.is_literal()
                    && !self.expr(*node)?.is_literal() =>
            {
                Some(format!(
                    "it puts a constant in the place of `{}`",
                    self.outline.text(*node)
                ))
            }
            _ => None,
        });
        let has_condition =
            |expr: &Expr| expr.parts().iter().any(|part| part.ty == TypeId::BOOLEAN);
        let mut written = self
            .written(changes)
            .into_iter()
            .filter(|(.., new)| has_condition(new));
        literal.or_else(|| {
            written.find_map(|(at, old, new)| {
                let (known, mut before, mut after) = (self.known_at(at), Vec::new(), Vec::new());
                self.constant_parts(&new, &known, &mut after);
                if let Some(old) = old.filter(|_| !after.is_empty()) {
                    self.constant_parts(old, &known, &mut before);
                }
                let (part, value) = after.last().filter(|_| after.len() > before.len())?;
                Some(self.always(at, part, *value))
            })
        })
    }

    pub(in crate::synthesize) fn dead_code(&self, changes: &[Change]) -> Option<String> {
        let shadowed = changes.iter().find_map(|change| self.shadows_check(change));
        shadowed.or_else(|| {
            self.written(changes)
                .into_iter()
                .find_map(|(at, old, new)| {
                    let Some(old) = old else {
                        return self.truth(&new, &self.known_at(at)).map(|value| {
                            format!(
                                "{}, so one way past the new check is never taken",
                                self.always(at, &new, value)
                            )
                        });
                    };
                    let holder = self.outline[at]
                        .parent
                        .filter(|_| self.outline[at].role == Role::Condition)?;
                    self.never_runs(holder, &new)
                        .filter(|_| self.never_runs(holder, old).is_none())
                })
        })
    }

    /// Why a body of the statement would not run under the condition.
    fn never_runs(&self, holder: NodeId, condition: &Expr) -> Option<String> {
        let (outline, mut known) = (&self.outline, self.known_at(holder));
        if outline[holder].syntax == Syntax::If {
            let value = self
                .truth(condition, &known)
                .filter(|value| !value || outline[holder].children.len() == 3)?;
            return Some(format!(
                "{}, so a branch never runs",
                self.always(holder, condition, value)
            ));
        }
        for counter in outline.children(holder, Role::Header) {
            let start = outline
                .child(counter, Role::Value)
                .and_then(|value| self.expr(value));
            if let (Syntax::Variable, Some(ty), Some(start)) =
                (outline[counter].syntax, outline[counter].ty, start)
            {
                let variable = Expr::new(Form::Local(counter), ty, Vec::new());
                known.extend(
                    Expr::binary(self.types(), Equal, &variable, start)
                        .map(|starts| (starts, true)),
                );
            }
        }
        let is_loop = matches!(outline[holder].syntax, Syntax::For | Syntax::While);
        if is_loop && self.truth(condition, &known) == Some(false) {
            return Some(format!(
                "{} at the start, so the loop never runs",
                self.always(holder, condition, false)
            ));
        }
        self.steps_away(holder, condition.bare()).then(|| {
            "the counter moves away from its bound, so the loop never runs or never ends".to_owned()
        })
    }

    fn steps_away(&self, holder: NodeId, condition: &Expr) -> bool {
        let outline = &self.outline;
        let towards = match condition.form {
            Form::Binary(Less | LessEqual) => [Operator::Add, Operator::Subtract],
            Form::Binary(Greater | GreaterEqual) => [Operator::Subtract, Operator::Add],
            _ => return false,
        };
        let step_of = |side: &Expr| {
            let Form::Local(counter) = side.form else {
                return None;
            };
            let mut writes = outline[counter]
                .uses
                .iter()
                .filter(|name| outline.is_written(**name) && outline.contains(holder, **name));
            let step = outline[*writes.next().filter(|_| writes.next().is_none())?].parent?;
            let is_update = outline[step].parent.is_some_and(|update| {
                outline[update].role == Role::Header && outline[update].parent == Some(holder)
            });
            match outline[step].syntax {
                Syntax::Increment(operator) if is_update => Some(operator),
                _ => None,
            }
        };
        let steps: Vec<bool> = (condition.operands.iter().zip(towards))
            .filter_map(|(side, wanted)| Some(step_of(side)? == wanted))
            .collect();
        steps == [false]
    }

    /// A new early exit that leaves the `if` after it nothing to decide.
    fn shadows_check(&self, change: &Change) -> Option<String> {
        let Change::Insert(place, Statement::If(condition, exit)) = change else {
            return None;
        };
        let is_next =
            !place.after && self.outline[place.node].syntax == Syntax::If && exit.is_jump();
        let next = self.expr(
            self.outline
                .child(place.node, Role::Condition)
                .filter(|_| is_next)?,
        )?;
        let mut known = Known::new();
        self.assume(condition, false, &mut known);
        let value = self
            .truth(next, &known)
            .filter(|_| self.truth(next, &Known::new()).is_none())?;
        Some(format!(
            "after the new check {}",
            self.always(place.node, next, value)
        ))
    }
}
