//! A candidate patch: its changes, and their text.

use super::expr::Expr;
use super::file::File;
use super::print::Printer;
use super::quote::{quote, quote_difference};
use crate::costs::{Cost, Feature};
use crate::source::outline::{NodeId, token};
use crate::source::types::{MemberId, TypeId};
use crate::source::{Edit, Layout, Place};
use crate::term::program::Operator;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Debug, Clone)]
pub enum Statement {
    Evaluate(Expr),
    /// The target, the operator of a compound assignment, and the value.
    Assign(Expr, Option<Operator>, Expr),
    Return(Option<Expr>),
    Continue,
    Break,
    Throw(Expr),
    If(Expr, Box<Statement>),
}

impl Statement {
    pub fn is_jump(&self) -> bool {
        matches!(
            self,
            Self::Return(_) | Self::Continue | Self::Break | Self::Throw(_)
        )
    }

    /// The same statement over other expressions, given in the order of [`Self::exprs`].
    pub fn with(&self, exprs: &[Expr]) -> Self {
        match self {
            Self::Evaluate(_) => Self::Evaluate(exprs[0].clone()),
            Self::Throw(_) => Self::Throw(exprs[0].clone()),
            Self::Return(Some(_)) => Self::Return(Some(exprs[0].clone())),
            Self::Assign(_, operator, _) => {
                Self::Assign(exprs[0].clone(), *operator, exprs[1].clone())
            }
            Self::If(_, body) => Self::If(exprs[0].clone(), Box::new(body.with(&exprs[1..]))),
            Self::Return(None) | Self::Continue | Self::Break => self.clone(),
        }
    }

    pub fn exprs(&self) -> Vec<&Expr> {
        match self {
            Self::Evaluate(expr) | Self::Throw(expr) | Self::Return(Some(expr)) => vec![expr],
            Self::Assign(target, _, value) => vec![target, value],
            Self::If(condition, body) => [vec![condition], body.exprs()].concat(),
            Self::Return(None) | Self::Continue | Self::Break => Vec::new(),
        }
    }
}

#[derive(Debug, Clone)]
pub enum Change {
    Replace(NodeId, Expr),
    Insert(Place, Statement),
    /// Another statement in the place of one.
    Substitute(NodeId, Statement),
    Delete(NodeId),
    /// A statement, and where it goes.
    Move(NodeId, Place, Statement),
    /// Statements in a row, under a condition.
    Guard(Vec<NodeId>, Expr),
    /// A new value for a constant, which this file uses at the given nodes and any file may declare.
    Constant {
        field: MemberId,
        value: i64,
        uses: Vec<NodeId>,
    },
    /// An edit at a statement that no hole can serve, with the imports that it needs and what it does.
    Text {
        at: NodeId,
        edits: Vec<Edit>,
        imports: Vec<String>,
        summary: String,
    },
}

impl Change {
    /// The nodes whose running shows the change.
    pub fn nodes(&self) -> Vec<NodeId> {
        match self {
            Self::Replace(node, _)
            | Self::Substitute(node, _)
            | Self::Delete(node)
            | Self::Text { at: node, .. } => vec![*node],
            Self::Insert(place, _) => vec![place.node],
            Self::Move(node, place, _) => vec![*node, place.node],
            Self::Guard(nodes, _) | Self::Constant { uses: nodes, .. } => nodes.clone(),
        }
    }

    pub(super) fn exprs(&self) -> Vec<&Expr> {
        match self {
            Self::Replace(_, expr) | Self::Guard(_, expr) => vec![expr],
            Self::Insert(_, statement) | Self::Substitute(_, statement) => statement.exprs(),
            Self::Delete(_) | Self::Move(..) | Self::Constant { .. } | Self::Text { .. } => {
                Vec::new()
            }
        }
    }

    /// Whether it only changes what a statement computes, which the solver can rule out.
    pub fn is_value_only(&self) -> bool {
        matches!(self, Self::Replace(..))
    }
}

/// Why a patch deserves suspicion although it passes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Weakness {
    Deletes,
    ConstantCondition,
    SwallowsException,
    CopiesTest,
    Unconstrained,

    Pieced,
    Incomplete,
}

impl Weakness {
    pub fn reason(self) -> &'static str {
        match self {
            Self::Deletes => "it deletes behaviour",
            Self::ConstantCondition => "it makes a condition constant",
            Self::SwallowsException => "it swallows an exception",
            Self::CopiesTest => "it copies a value from a test",
            Self::Unconstrained => {
                "the tests pass just as well with this code switched off, so they do not check the new condition"
            }
            Self::Pieced => {
                "it is pieced together from unusual edits, the first of which repairs no test by itself"
            }
            Self::Incomplete => "other tests that run the changed code still fail",
        }
    }
}

#[derive(Debug, Clone)]
pub struct Candidate {
    pub changes: Vec<Change>,
    /// How unlikely the edit is. One wrong operator costs about 1, and a synthesized statement about 5.
    pub cost: f64,
    pub weakness: Option<Weakness>,
    /// It has a condition that nothing in the code suggests.
    pub is_guess: bool,
    /// The same for one mistake made at several places.
    pub(super) pattern: Option<String>,
    pub(super) kind: &'static str,
    /// What `cost` is the total of.
    pub(super) features: Cost,
}

impl Candidate {
    pub fn new(change: Change, cost: f64) -> Self {
        Self {
            changes: vec![change],
            cost,
            weakness: None,
            is_guess: false,
            pattern: None,
            kind: "",
            features: Cost::FREE,
        }
    }

    pub(super) fn of(change: Change, features: Cost) -> Self {
        let plain = Self::new(change, features.total());
        Self { features, ..plain }
    }

    /// The name of the kind of edit that proposed it.
    pub fn kind(&self) -> &'static str {
        self.kind
    }

    /// Each feature with its value. The cost is the sum of the values times the features' weights.
    pub fn features(&self) -> Vec<(Feature, f64)> {
        self.features.features()
    }

    #[must_use]
    pub fn weak(self, weakness: Option<Weakness>) -> Self {
        Self {
            weakness: weakness.or(self.weakness),
            ..self
        }
    }

    #[must_use]
    pub fn guess(self, is_guess: bool) -> Self {
        Self { is_guess, ..self }
    }

    #[must_use]
    pub fn pattern(self, pattern: impl Into<String>) -> Self {
        Self {
            pattern: Some(pattern.into()),
            ..self
        }
    }
}

impl File<'_> {
    /// For each largest expression of a statement, a change that puts it in its own place.
    pub fn restatements(&self, statement: NodeId) -> Vec<Change> {
        let restated = |(node, expr): (NodeId, &Expr)| Change::Replace(node, expr.clone());
        self.roots(statement).map(restated).collect()
    }

    /// The edits of this file, or `None` if the changes are ill-typed. A constant's edit is not among them.
    pub fn edits(&self, changes: &[Change]) -> Option<Vec<Edit>> {
        let outline = &self.outline;
        let (mut edits, mut imports) = (Vec::new(), BTreeSet::new());
        for (top, replacements) in self.replacements_by(changes, |node| self.top(node)) {
            let new = self
                .rewrite(self.expr(top)?, &replacements)
                .filter(|new| self.accepts(top, new))?;
            let mut printer = Printer::new(self, top);
            if let Some((old, label)) = self.added_label(&new) {
                edits.push(self.write_label(&mut printer, old, label)?.0);
                imports.append(&mut printer.imports);
                continue;
            }
            let needs_parentheses = outline[top].syntax
                == crate::source::outline::Syntax::Parentheses
                && new.form != super::expr::Form::Parentheses;
            let text = printer.expr(&new);
            edits.push(Edit::replace(
                outline[top].span(),
                if needs_parentheses {
                    format!("({text})")
                } else {
                    text
                },
            ));
            imports.append(&mut printer.imports);
        }
        for change in changes {
            let mut printer = Printer::new(self, *change.nodes().first()?);
            match change {
                Change::Replace(..) | Change::Constant { .. } => {}
                Change::Insert(place, statement) => edits.extend(self.layout.insert(
                    outline,
                    *place,
                    &self.lines(&mut printer, statement),
                )),
                Change::Substitute(node, statement) => edits.push(Edit::replace(
                    outline[*node].span(),
                    self.lines(&mut printer, statement).join(" "),
                )),
                Change::Delete(node) => edits.push(Layout::delete(outline, *node)),
                Change::Move(node, place, _) => {
                    edits.push(Layout::delete(outline, *node));
                    edits.extend(self.layout.insert(
                        outline,
                        *place,
                        &[outline.text(*node).into()],
                    ));
                }
                Change::Guard(nodes, condition) => edits.extend(self.layout.guard(
                    outline,
                    nodes[0],
                    *nodes.last()?,
                    &printer.expr(condition),
                )),
                Change::Text {
                    edits: own,
                    imports: needed,
                    ..
                } => {
                    edits.extend_from_slice(own);
                    imports.extend(needed.iter().cloned());
                }
            }
            imports.append(&mut printer.imports);
        }
        edits.extend(imports.iter().map(|name| Layout::import(outline, name)));
        Some(edits)
    }

    /// The replacements among the changes, by the expression that `key` puts each into.
    pub(super) fn replacements_by<'c>(
        &self,
        changes: &'c [Change],
        key: impl Fn(NodeId) -> NodeId,
    ) -> BTreeMap<NodeId, Vec<(NodeId, &'c Expr)>> {
        let mut groups: BTreeMap<NodeId, Vec<_>> = BTreeMap::new();
        for change in changes {
            if let Change::Replace(node, new) = change {
                groups.entry(key(*node)).or_default().push((*node, new));
            }
        }
        groups
    }

    pub(super) fn lines(&self, printer: &mut Printer<'_>, statement: &Statement) -> Vec<String> {
        let text = match statement {
            Statement::Evaluate(expr) => printer.expr(expr),
            Statement::Assign(
                target,
                Some(operator @ (Operator::Add | Operator::Subtract)),
                value,
            ) if target.ty != TypeId::STRING && *value == Expr::int(1) => {
                printer.expr(target) + &token(*operator).repeat(2)
            }
            Statement::Assign(target, operator, value) => format!(
                "{} {}= {}",
                printer.expr(target),
                operator.map_or("", token),
                printer.expr(value)
            ),
            Statement::Return(None) => "return".into(),
            Statement::Return(Some(value)) => format!("return {}", printer.expr(value)),
            Statement::Continue => "continue".into(),
            Statement::Break => "break".into(),
            Statement::Throw(exception) => format!("throw {}", printer.expr(exception)),
            Statement::If(condition, body) => {
                return self.layout.if_statement(
                    &printer.expr(condition),
                    &self.lines(printer, body).join(" "),
                );
            }
        };
        vec![text + ";"]
    }

    /// What a change does, as a clause such as "replaces `a` with `b`".
    pub fn describe(&self, change: &Change) -> String {
        let mut printer = Printer::new(self, change.nodes()[0]);
        let old = |node: &NodeId| quote(self.outline.text(*node));
        let replaces = |node: &NodeId, new: &str| {
            let (old, new) = quote_difference(self.outline.text(*node), new);
            format!("replaces {old} with {new}")
        };
        match change {
            Change::Replace(node, new) => {
                let label = self
                    .added_label(new)
                    .and_then(|(old, label)| self.write_label(&mut printer, old, label));
                label.map_or_else(|| replaces(node, &printer.expr(new)), |(_, clause)| clause)
            }
            Change::Insert(_, new) => format!(
                "inserts {}",
                quote(&self.lines(&mut printer, new).join(" "))
            ),
            Change::Substitute(node, new) => {
                replaces(node, &self.lines(&mut printer, new).join(" "))
            }
            Change::Delete(node) => format!("deletes {}", old(node)),
            Change::Move(node, place, _) => format!(
                "moves {} {} {}",
                old(node),
                if place.after { "after" } else { "before" },
                old(&place.node)
            ),
            Change::Guard(nodes, condition) => format!(
                "runs {} only if {}",
                old(&nodes[0]),
                quote(&printer.expr(condition))
            ),
            Change::Constant { field, value, .. } => format!(
                "changes the constant `{}` to {value}",
                self.types()[*field].name
            ),
            Change::Text { summary, .. } => summary.clone(),
        }
    }
}
