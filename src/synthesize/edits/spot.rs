//! What every kind of edit works with: the statement, its scope, and the ways to offer a candidate.

use super::text::Text;
use crate::costs::{Cost, Table, cost};
use crate::source::outline::{NodeId, Outline, Syntax};
use crate::source::types::Types;
use crate::synthesize::change::{Candidate, Change, Weakness};
use crate::synthesize::clues::Clues;
use crate::synthesize::conditions::Need;
use crate::synthesize::expr::{Expr, Form};
use crate::synthesize::file::File;
use crate::synthesize::scope::{Scope, Term};
use std::cell::OnceCell;

/// The statement that is being edited, and what has been offered for it.
pub struct Spot<'a> {
    pub file: &'a File<'a>,
    pub outline: &'a Outline,
    pub types: &'a Types,
    pub statement: NodeId,
    pub scope: &'a Scope<'a>,
    pub clues: &'a Clues,
    /// Nothing that costs more is wanted.
    pub limit: f64,
    pub conditions: &'a OnceCell<Vec<Term>>,
    /// The kind of edit that is at work.
    pub kind: &'static str,
    pub offered: Vec<Candidate>,
}

impl<'a> Spot<'a> {
    pub fn table(&self) -> &'a Table {
        self.file.table()
    }

    pub fn affords(&self, cost: impl Into<f64>) -> bool {
        cost.into() <= self.limit
    }

    /// What every edit costs that puts a guessed condition to use.
    pub fn guess(&self) -> Cost {
        cost!(self, "guess.any")
    }

    /// A candidate never costs less than the limit that is needed to find it, or a band would miss it.
    pub fn offer(&mut self, mut candidate: Candidate) {
        candidate.features += cost!(self, "fixed.floor", candidate.features.shortfall());
        candidate.cost = candidate.features.total();
        if self.affords(candidate.cost) {
            self.offered.push(Candidate {
                kind: self.kind,
                ..candidate
            });
        }
    }

    pub fn change(&mut self, change: Change, cost: Cost) {
        self.offer(Candidate::of(change, cost));
    }

    /// Offers an edit that no hole can serve, unless it brings in a harmful call.
    pub fn compiled(&mut self, text: Text, cost: Cost) {
        if self.affords(&cost)
            && let Some(change) = text.harmless(self.file, self.statement)
        {
            self.change(change, cost);
        }
    }

    /// Offers `new` for `old`, after `finish` has had its say.
    pub fn replace_with(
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

    pub fn replace(&mut self, old: &Expr, new: Option<Expr>, cost: Cost) {
        self.replace_with(old, new, cost, |candidate| candidate);
    }

    /// Offers the correction of a well-known mistake, which may have been made elsewhere too.
    pub fn idiom(&mut self, name: &str, old: &Expr, new: Option<Expr>, cost: Cost) {
        self.replace_with(old, new, cost, |candidate| candidate.pattern(name));
    }

    pub fn weak(&mut self, weakness: Weakness, old: &Expr, new: Option<Expr>, cost: Cost) {
        self.replace_with(old, new, cost, |candidate| candidate.weak(Some(weakness)));
    }

    /// The guessed conditions that are affordable on top of `base`.
    pub fn conditions(&self, base: &Cost) -> &'a [Term] {
        if !self.affords(base) {
            return &[];
        }
        let all = self
            .conditions
            .get_or_init(|| self.scope.conditions(self.limit - self.guess().total()));
        &all[..all.partition_point(|term| self.affords(base.total() + term.cost.total()))]
    }

    /// What a statement needs, at less cost where a test has shown it to throw for lack of it.
    pub fn needs(&self, statement: NodeId) -> Vec<Need> {
        let mut needs = self.scope.needs(statement);
        for need in &mut needs {
            let is_shown = self
                .clues
                .hints
                .throwing
                .iter()
                .any(|(at, exception)| *at == statement && need.hazard.explains(exception));
            need.cost += cost!(self, "need.not_shown", !is_shown);
        }
        needs
    }

    /// The expression that `expr` is an operand of, past any parentheses.
    pub fn user(&self, expr: &Expr) -> Option<&'a Expr> {
        self.file.user(expr.node?)
    }

    /// Whether the expression is a statement, whose value is dropped.
    pub fn is_dropped(&self, expr: &Expr) -> bool {
        expr.node
            .is_some_and(|node| self.outline.parent_syntax(node) == Syntax::Evaluate)
    }

    /// Whether `new` is well-typed in the place of `old`.
    pub fn takes(&self, old: &Expr, new: &Expr) -> bool {
        old.node.is_some_and(|node| {
            self.file
                .edits(&[Change::Replace(node, new.clone())])
                .is_some()
        })
    }

    /// Among parallel lines, an argument that stands twice is a slip of copy and paste, and a
    /// replacement that would then stand twice is unlikely.
    pub fn repetition(&self, old: &Expr, new: &Expr) -> Cost {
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
}
