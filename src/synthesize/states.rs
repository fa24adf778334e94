//! The variables that are only ever given one of a few named constants, as the state of a parser is.

use super::change::Change;
use super::expr::{Expr, Form, is_comparison};
use super::file::{File, State};
use super::print::Printer;
use crate::source::outline::{NodeId, Role, Syntax};
use crate::source::tokens::tokens;
use std::collections::BTreeSet;

/// What an expression can come to, past its conditions.
fn outcomes(value: &Expr) -> Vec<&Expr> {
    match value.bare().form {
        Form::Conditional => (value.bare().operands[1..].iter().flat_map(outcomes)).collect(),
        _ => vec![value.bare()],
    }
}

impl File<'_> {
    pub(super) fn find_states(&self) -> Vec<State> {
        let outline = &self.outline;
        let writes = Vec::from_iter(outline.all().filter(|id| outline.is_written(*id)));
        let is_own = |id: &NodeId| {
            let node = &outline[*id];
            let is_private = || {
                tokens(outline.text(*id))
                    .iter()
                    .any(|it| it.text == "private")
            };
            node.syntax == Syntax::Variable
                && node.ty.is_some_and(|ty| ty.is_integral())
                && !node.is_final
                && (node.member).map_or(node.role == Role::Statement, |_| is_private())
        };
        let variables = outline.all().filter(is_own);
        variables.filter_map(|id| self.state(id, &writes)).collect()
    }

    fn state(&self, declaration: NodeId, writes: &[NodeId]) -> Option<State> {
        let outline = &self.outline;
        let initial = outline.child(declaration, Role::Value);
        let mut given = Vec::from_iter(initial);
        for write in writes {
            if (self.expr(*write)).is_some_and(|name| self.names(name, declaration)) {
                let assignment = &outline[outline[*write].parent?];
                let is_plain = assignment.syntax == Syntax::Assign(None);
                given.push(*assignment.children.get(1).filter(|_| is_plain)?);
            }
        }
        let is_zeroed = initial.is_none() && outline[declaration].member.is_some();
        let mut values = BTreeSet::from_iter(is_zeroed.then_some(0));
        let mut constants = Vec::new();
        for value in given {
            for outcome in outcomes(self.expr(value)?) {
                values.insert(outcome.value(self.types())?);
                if matches!(outcome.form, Form::Field(_)) && !constants.contains(outcome) {
                    constants.push(outcome.clone());
                }
            }
        }
        (constants.len() > 1 && self.sees_all_uses(declaration)).then(|| State {
            declaration,
            constants,
            values: values.into_iter().collect(),
        })
    }

    /// The outline leaves out the methods that hold no suspect, and those may write a field too.
    fn sees_all_uses(&self, declaration: NodeId) -> bool {
        let (outline, name) = (&self.outline, &self.outline[declaration].name);
        let written = || {
            tokens(&outline.source.text)
                .iter()
                .filter(|token| token.text == name)
                .count()
        };
        let seen = || {
            outline
                .all()
                .filter(|id| outline[*id].name == *name)
                .count()
        };
        outline[declaration].member.is_none() || seen() >= written()
    }

    /// Whether the expression is the declared variable, of whichever object.
    fn names(&self, expr: &Expr, declaration: NodeId) -> bool {
        let types = self.types();
        match (&expr.bare().form, self.outline[declaration].member) {
            (Form::Local(local), _) => *local == declaration,
            (Form::Field(field), Some(own)) => {
                types[*field].name == types[own].name && types[*field].owner == types[own].owner
            }
            _ => false,
        }
    }

    pub(super) fn state_of(&self, expr: &Expr) -> Option<&State> {
        (self.states().iter()).find(|state| self.names(expr, state.declaration))
    }

    /// All the constants of a state, if the expression is one of them.
    pub(super) fn fellow_states(&self, expr: &Expr) -> &[Expr] {
        let own = self
            .states()
            .iter()
            .find(|state| state.constants.contains(expr));
        own.map_or(&[], |state| &state.constants)
    }

    /// Where the old code compared a state with one of its constants, and the new puts another variable for either.
    pub(super) fn mixes_roles(&self, changes: &[Change]) -> Option<String> {
        changes.iter().find_map(|change| {
            let Change::Replace(node, new) = change else {
                return None;
            };
            let is_compared =
                |it: &&Expr| matches!(it.form, Form::Binary(operator) if is_comparison(operator));
            let sides = &self.user(*node).filter(is_compared)?.operands;
            let state = sides.iter().find_map(|side| self.state_of(side))?;
            let is_stranger = new.value(self.types()).is_none() && self.state_of(new).is_none();
            let was_sound = sides.iter().any(|side| state.constants.contains(side));
            (was_sound && is_stranger).then(|| {
                format!(
                    "`{}` is no state of the kind that `{}` holds",
                    Printer::new(self, *node).expr(new),
                    self.outline[state.declaration].name
                )
            })
        })
    }
}
