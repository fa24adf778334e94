//! The kinds of edit, one a file, and what they share.

mod arguments;
mod arithmetic;
mod assignments;
mod callees;
mod constants;
mod declarations;
mod equality;
mod guards;
mod insertions;
mod logic;
mod names;
mod operators;
mod order;
mod removals;
mod sides;
mod widths;

use super::change::{Candidate, Change, Weakness};
use super::conditions::Need;
use super::expr::{Expr, Form};
use super::file::File;
use super::scope::{Scope, Term};
use crate::costs::{Cost, Table, cost};
use crate::ir::Effect;
use crate::localize::SolvedConstant;
use crate::source::Place;
use crate::source::outline::{NodeId, Outline};
use crate::source::types::Types;
use rustc_hash::FxHashSet;
use std::cell::OnceCell;

/// A kind of edit that offers replacements for one expression of the statement, with its name.
type ExpressionEdit = (&'static str, fn(&mut Spot<'_>, &Expr));
/// A kind of edit that works on the statement as a whole, with its name.
type StatementEdit = (&'static str, fn(&mut Spot<'_>));

const EXPRESSION_EDITS: &[ExpressionEdit] = &[
    ("operators", operators::propose),
    ("equality", equality::propose),
    ("widths", widths::propose),
    ("constants", constants::propose),
    ("names", names::propose),
    ("sides", sides::propose),
    ("arguments", arguments::propose),
    ("callees", callees::propose),
    ("arithmetic", arithmetic::propose),
    ("logic", logic::propose),
    ("removals", removals::propose_parts),
];

const STATEMENT_EDITS: &[StatementEdit] = &[
    ("guards", guards::propose),
    ("assignments", assignments::propose),
    ("order", order::propose),
    ("insertions", insertions::propose),
    ("declarations", declarations::propose),
    ("labels", constants::propose_labels),
    ("removals", removals::propose),
];

/// What the tests and the solver have told about a statement.
#[derive(Debug, Clone, Default)]
pub struct Hints {
    /// The statements of this file on a failure's stack trace, each with the exception's class.
    pub throwing: Vec<(NodeId, String)>,
    pub solved: Vec<SolvedConstant>,
    /// The literals in the failing tests.
    pub test_numbers: Vec<i64>,
    pub test_strings: Vec<String>,
}

/// The statement that is being edited, and what has been offered for it.
struct Spot<'a> {
    file: &'a File<'a>,
    outline: &'a Outline,
    types: &'a Types,
    statement: NodeId,
    scope: &'a Scope<'a>,
    hints: &'a Hints,
    /// Nothing that costs more is wanted.
    limit: f64,
    conditions: &'a OnceCell<Vec<Term>>,
    /// The kind of edit that is at work.
    kind: &'static str,
    offered: Vec<Candidate>,
}

impl<'a> Spot<'a> {
    fn table(&self) -> &'a Table {
        self.file.table()
    }

    fn affords(&self, cost: impl Into<f64>) -> bool {
        cost.into() <= self.limit
    }

    /// What every edit costs that puts a guessed condition to use.
    fn guess(&self) -> Cost {
        cost!(self, "guess.any")
    }

    fn offer(&mut self, candidate: Candidate) {
        if self.affords(candidate.cost) {
            self.offered.push(Candidate {
                kind: self.kind,
                ..candidate
            });
        }
    }

    fn change(&mut self, change: Change, cost: Cost) {
        self.offer(Candidate::of(change, cost));
    }

    /// Offers `new` for `old`, after `finish` has had its say.
    fn replace_with(
        &mut self,
        old: &Expr,
        new: Option<Expr>,
        cost: Cost,
        finish: impl FnOnce(Candidate) -> Candidate,
    ) {
        if let (Some(node), Some(new)) = (old.node, new.filter(|_| self.affords(&cost))) {
            self.offer(finish(Candidate::of(Change::Replace(node, new), cost)));
        }
    }

    fn replace(&mut self, old: &Expr, new: Option<Expr>, cost: Cost) {
        self.replace_with(old, new, cost, |candidate| candidate);
    }

    /// Offers the correction of a well-known mistake, which may have been made elsewhere too.
    fn idiom(&mut self, name: &str, old: &Expr, new: Option<Expr>, cost: Cost) {
        self.replace_with(old, new, cost, |candidate| candidate.pattern(name));
    }

    fn weak(&mut self, weakness: Weakness, old: &Expr, new: Option<Expr>, cost: Cost) {
        self.replace_with(old, new, cost, |candidate| candidate.weak(Some(weakness)));
    }

    /// The guessed conditions that are affordable on top of `base`.
    fn conditions(&self, base: &Cost) -> &'a [Term] {
        if !self.affords(base) {
            return &[];
        }
        let all = self
            .conditions
            .get_or_init(|| self.scope.conditions(self.limit - self.guess().total()));
        &all[..all.partition_point(|term| self.affords(base.total() + term.cost.total()))]
    }

    /// What a statement needs, at less cost where a test has shown it to throw for lack of it.
    fn needs(&self, statement: NodeId) -> Vec<Need> {
        let mut needs = self.scope.needs(statement);
        for need in &mut needs {
            let is_shown = self
                .hints
                .throwing
                .iter()
                .any(|(at, exception)| *at == statement && need.hazard.explains(exception));
            need.cost += cost!(self, "need.not_shown", !is_shown);
        }
        needs
    }

    /// The expression that `expr` is an operand of, past any parentheses.
    fn user(&self, expr: &Expr) -> Option<&'a Expr> {
        let whole = self.file.whole(expr.node?)?;
        if whole.form == Form::Parentheses {
            self.user(whole)
        } else {
            Some(whole)
        }
    }

    /// Among parallel lines, an argument that stands twice is a slip of copy and paste, and a
    /// replacement that would then stand twice is unlikely.
    fn repetition(&self, old: &Expr, new: &Expr) -> Cost {
        let Some(user) = self
            .user(old)
            .filter(|user| matches!(user.form, Form::Call(_)))
        else {
            return Cost::FREE;
        };
        let Some(index) = user
            .operands
            .iter()
            .position(|operand| operand.node == old.node)
            .filter(|index| *index > 0)
        else {
            return Cost::FREE;
        };
        let (before, after) = self.outline.siblings(self.statement);
        let lines = before
            .into_iter()
            .chain(after)
            .filter(|line| self.outline[*line].syntax == self.outline[self.statement].syntax);
        let calls = lines
            .flat_map(|line| self.outline.descendants(line))
            .filter_map(|id| self.file.expr(id));
        let parallel: Vec<&Expr> = calls
            .filter(|call| call.form == user.form && call.operands.first() == user.operands.first())
            .filter_map(|call| call.operands.get(index))
            .collect();
        let count = |expr: &Expr| parallel.iter().filter(|other| **other == expr).count();
        match (count(old), count(new)) {
            (1, 0) => cost!(self, "parallel.ends_repeat"),
            (0, 1..) => cost!(self, "parallel.makes_repeat"),
            _ => Cost::FREE,
        }
    }

    /// Whether the candidate brings in a call that may do harm outside the JVM.
    fn is_harmful(&self, candidate: &Candidate) -> bool {
        let is_new = |part: &&Expr| {
            part.like
                .as_ref()
                .is_none_or(|old| old.member() != part.member())
        };
        let is_dangerous = |part: &Expr| matches!(part.form, Form::Call(method) if self.file.effect(method) == Effect::Dangerous);
        candidate.changes.iter().any(|change| {
            let kept = |part: &Expr| {
                part.node.is_some_and(|node| {
                    change
                        .nodes()
                        .iter()
                        .any(|old| self.outline.contains(*old, node))
                        && !matches!(change, Change::Insert(..))
                })
            };
            change
                .exprs()
                .iter()
                .flat_map(|expr| expr.parts())
                .filter(is_new)
                .any(|part| is_dangerous(part) && !kept(part))
        })
    }
}

/// The well-typed edits of a statement that cost at most `limit`: all different, cheapest first.
pub fn candidates(file: &File<'_>, statement: NodeId, hints: &Hints, limit: f64) -> Vec<Candidate> {
    let term_limit = limit - cost!(file, "fixed.term_use").total();
    let scope = Scope::new(file, Place::before(statement), term_limit);
    let conditions = OnceCell::new();
    let mut spot = Spot {
        file,
        outline: &file.outline,
        types: file.types(),
        statement,
        scope: &scope,
        hints,
        limit,
        conditions: &conditions,
        kind: "",
        offered: Vec::new(),
    };
    for expr in file
        .values(statement)
        .into_iter()
        .filter(|expr| expr.form != Form::Parentheses)
    {
        // The body of a lambda has the lambda's parameters too.
        let inner = expr
            .node
            .filter(|node| file.outline.function_of(*node) != file.outline.function_of(statement));
        let inner_scope = inner.map(|node| Scope::new(file, Place::before(node), term_limit));
        let inner_conditions = OnceCell::new();
        let (scope, conditions) = inner_scope
            .as_ref()
            .map_or((&scope, &conditions), |scope| (scope, &inner_conditions));
        let mut at_expr = Spot {
            scope,
            conditions,
            offered: Vec::new(),
            ..spot
        };
        for (kind, propose) in EXPRESSION_EDITS {
            at_expr.kind = kind;
            propose(&mut at_expr, expr);
        }
        spot.offered.append(&mut at_expr.offered);
    }
    for (kind, propose) in STATEMENT_EDITS {
        spot.kind = kind;
        propose(&mut spot);
    }
    let mut offered = std::mem::take(&mut spot.offered);
    offered.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    let mut seen = FxHashSet::default();
    offered.retain(|candidate| {
        if let [Change::Constant { field, value, .. }] = &candidate.changes[..] {
            return seen.insert(vec![crate::source::Edit::insert(
                0,
                format!("{field:?} {value}"),
            )]);
        }
        let changes_text = |edits: &Vec<crate::source::Edit>| {
            edits
                .iter()
                .any(|edit| file.outline.source.text[edit.span.clone()] != edit.text)
        };
        file.edits(&candidate.changes)
            .filter(changes_text)
            .is_some_and(|edits| seen.insert(edits))
            && !spot.is_harmful(candidate)
    });
    offered
}
