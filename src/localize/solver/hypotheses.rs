//! The sets of guards that may be false together, and the tests' encodings under them.

use super::state::Solver;
use crate::ir::{Expr, StatementKind};
use crate::localize::encode::{Encoding, Reach, Reason, Sketch};
use crate::localize::formula::{Term, Terms};
use std::mem::{Discriminant, discriminant};

/// The fewest IR statements that make two source statements twins rather than a coincidence.
const TWIN_LENGTH: usize = 2;

/// One sketch and the tests that were encoded against it.
#[derive(Default)]
pub struct Round {
    pub terms: Terms,
    pub sketch: Sketch,
}

impl Round {
    /// The condition that hypothesis number `index` holds.
    pub fn hypothesis(&mut self, index: usize) -> Term {
        self.terms.one_of(1 << index)
    }
}

type Shape<'a> = (
    Discriminant<StatementKind>,
    Option<Discriminant<Expr>>,
    &'a str,
);

/// A method, and the shapes of a statement in it.
type Outline<'a> = (u32, Vec<Shape<'a>>);

impl Solver<'_> {
    pub(super) fn relax(&self, round: &mut Round, suspect: usize, when: Term, reach: Reach) {
        let suspect = &self.suspects[suspect];
        for code in &suspect.codes {
            (round.sketch).relax(&mut round.terms, code, &suspect.lines, when, reach);
        }
    }

    /// `None` when the test runs none of the sketch's methods, and so ends as it did.
    pub(super) fn encode(
        &mut self,
        round: &mut Round,
        test: usize,
    ) -> Option<Result<Encoding, Reason>> {
        round.terms.renew_budget();
        let test = &mut self.tests[test];
        let is_reached = round.sketch.methods().any(|code| test.reaches(code));
        let reuse = self.query.options.modular;
        is_reached.then(|| test.encode(&mut self.program, &mut round.terms, &round.sketch, reuse))
    }

    /// Groups of statements that do the same things in the same order, as copied code does.
    pub(super) fn twins(&self, suspects: &[usize]) -> Vec<Vec<usize>> {
        let mut groups: Vec<(Outline, Vec<usize>)> = Vec::new();
        for &index in suspects {
            let suspect = &self.suspects[index];
            let shapes = suspect.statements().map(|(_, kind)| match kind {
                StatementKind::Assign { value, .. } => {
                    (discriminant(kind), Some(discriminant(value)), "")
                }
                StatementKind::Call { call, .. } => {
                    (discriminant(kind), None, call.method.name.as_str())
                }
                _ => (discriminant(kind), None, ""),
            });
            let shape = (
                suspect.codes.first().map_or(0, |code| code.id),
                shapes.collect(),
            );
            match groups.iter_mut().find(|group| group.0 == shape) {
                Some(group) => group.1.push(index),
                None => groups.push((shape, vec![index])),
            }
        }
        groups.retain(|(shape, members)| members.len() > 1 && shape.1.len() >= TWIN_LENGTH);
        groups.into_iter().map(|group| group.1).collect()
    }
}
