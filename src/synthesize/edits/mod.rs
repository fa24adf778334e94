//! The kinds of edit, one a file.

mod accessors;
mod arguments;
mod arithmetic;
mod assignments;
mod callees;
mod cases;
mod constants;
mod declarations;
mod donors;
mod elements;
mod equality;
mod exceptions;
mod exchanges;
mod guards;
mod helpers;
mod insertions;
mod links;
mod logic;
mod loops;
mod mirrors;
mod names;
mod omissions;
mod operators;
mod order;
mod overwrites;
mod patterns;
mod reads;
mod references;
mod removals;
mod renames;
mod repeats;
mod scales;
mod sides;
mod skips;
mod spot;
mod strings;
mod text;
mod tries;
mod widths;

use super::change::{Candidate, Change};
use super::clues::{Clues, Hints};
use super::expr::{Expr, Form};
use super::file::File;
use super::scope::Scope;

use crate::costs::cost;
use crate::source::outline::NodeId;
use crate::source::{Edit, Place};
use rustc_hash::FxHashSet;
use spot::Spot;
use std::cell::OnceCell;

/// A kind of edit that offers replacements for one expression of the statement, with its name.
type ExpressionEdit = (&'static str, fn(&mut Spot<'_>, &Expr));
/// A kind of edit that works on the statement as a whole, with its name.
type StatementEdit = (&'static str, fn(&mut Spot<'_>));

/// Each candidate of a statement is as dear to write as the statement is large. So in a huge table
/// only the first parts are edited: their number times its size is at most this.
const MOST_WORK: usize = 300_000;

const EXPRESSION_EDITS: &[ExpressionEdit] = &[
    ("operators", operators::propose),
    ("equality", equality::propose),
    ("widths", widths::propose),
    ("constants", constants::propose),
    ("names", names::propose),
    ("sides", sides::propose),
    ("arguments", arguments::propose),
    ("callees", callees::propose),
    ("links", links::propose),
    ("arithmetic", arithmetic::propose),
    ("logic", logic::propose),
    ("removals", removals::propose_parts),
    ("reads", reads::propose),
    ("scales", scales::propose),
    ("strings", strings::propose),
    ("cases", cases::propose_alternatives),
    ("donors", donors::propose_expressions),
    ("helpers", helpers::propose),
    ("references", references::propose),
    ("elements", elements::propose),
    ("accessors", accessors::propose_expressions),
];

const STATEMENT_EDITS: &[StatementEdit] = &[
    ("guards", guards::propose),
    ("assignments", assignments::propose),
    ("order", order::propose),
    ("insertions", insertions::propose),
    ("declarations", declarations::propose),
    ("labels", constants::propose_labels),
    ("removals", removals::propose),
    ("renames", renames::propose),
    ("skips", skips::propose),
    ("cases", cases::propose),
    ("donors", donors::propose),
    ("exceptions", exceptions::propose),
    ("tries", tries::propose),
    ("exchanges", exchanges::propose),
    ("accessors", accessors::propose),
    ("loops", loops::propose),
    ("omissions", omissions::propose),
];

/// The well-typed edits of a statement that cost at most `limit`: all different, cheapest first.
pub fn candidates(file: &File<'_>, statement: NodeId, hints: &Hints, limit: f64) -> Vec<Candidate> {
    propose(file, statement, &hints.clone().into(), limit)
}

/// The same as [`candidates`], guided also by what the failures say.
pub fn propose(file: &File<'_>, statement: NodeId, clues: &Clues, limit: f64) -> Vec<Candidate> {
    let usual = cost!(file, "natural.usual");
    let cheapest = cost!(file, "search.cheapest_edit").total();
    let repeats = repeats::find(file, statement);
    let adapted = cost!(file, "parallel.ends_copy", !repeats.is_empty());
    let discount = usual.total().min(0.0) + adapted.total();
    let mut offered = enumerate(file, statement, clues, limit - discount);
    let mut seen = FxHashSet::default();
    offered.retain_mut(|candidate| {
        // The declaration of a constant may be in another file, so its text says nothing here.
        if let [Change::Constant { field, value, .. }] = &candidate.changes[..] {
            let key = Edit::insert(0, format!("{field:?} {value}"));
            return seen.insert(vec![key]) && candidate.cost <= limit;
        }
        let changes_text = |edits: &Vec<Edit>| {
            (edits.iter()).any(|edit| file.outline.source.text[edit.span.clone()] != edit.text)
        };
        let Some(edits) = file.edits(&candidate.changes).filter(changes_text) else {
            return false;
        };
        candidate.features += file.phrases.cost(file.table(), &edits) + &usual;
        if repeats::is_ended(file, &repeats, candidate) {
            candidate.features += &adapted;
        }
        let shortfall = (cheapest - candidate.features.total()).max(0.0);
        candidate.features += cost!(file, "fixed.floor", shortfall);
        candidate.cost = candidate.features.total();
        seen.insert(edits)
            && candidate.cost <= limit
            && !file.is_harmful(&candidate.changes)
            && !file.is_clumsy(&candidate.changes)
            && !is_futile(file, candidate)
    });
    offered.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    offered
}

/// What all kinds of edit offer up to a cost, cheapest first, before their text is looked at.
fn enumerate(file: &File<'_>, statement: NodeId, clues: &Clues, limit: f64) -> Vec<Candidate> {
    let scope = Scope::new(file, Place::before(statement), limit);
    let conditions = OnceCell::new();
    let mut spot = Spot {
        file,
        outline: &file.outline,
        types: file.types(),
        statement,
        scope: &scope,
        clues,
        limit,
        conditions: &conditions,
        kind: "",
        offered: Vec::new(),
    };
    let mut values = file.values(statement);
    values.truncate(MOST_WORK / values.len().max(1));
    for expr in values
        .into_iter()
        .filter(|expr| expr.form != Form::Parentheses)
    {
        // The body of a lambda has the lambda's parameters too.
        let inner = expr
            .node
            .filter(|node| file.outline.function_of(*node) != file.outline.function_of(statement));
        let inner_scope = inner.map(|node| Scope::new(file, Place::before(node), limit));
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
    mirrors::complete(&mut spot);
    overwrites::simplify(&mut spot);
    let mut offered = spot.offered;
    offered.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    offered
}

/// Whether it plainly switches code off, changes nothing or must throw. A weak candidate does so on purpose:
/// that it passes shows that the tests do not check the code.
fn is_futile(file: &File<'_>, candidate: &Candidate) -> bool {
    candidate.weakness.is_none()
        && (file.constant_condition(&candidate.changes).is_some()
            || file.dead_code(&candidate.changes).is_some()
            || file.uses_null(&candidate.changes))
}
