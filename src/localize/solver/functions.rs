//! Refutes a function as a whole: if no result of it helps, no change inside it does.

use super::hypotheses::Round;
use super::judge::may_pass;
use super::state::Solver;
use crate::localize::formula::Answer;
use crate::localize::program::Code;
use std::rc::Rc;

impl Solver<'_> {
    /// Those of the target's statements that can only change a result which no failing test needs.
    pub(super) fn refute_function(&mut self, target: &[usize]) -> Vec<usize> {
        let first = target.first().map(|&first| &self.suspects[first].codes[..]);
        let Some([code]) = first.filter(|_| self.query.options.modular) else {
            return Vec::new();
        };
        let code = code.clone();
        let has_output =
            code.method.id.is_constructor() || code.method.descriptor().result().is_some();
        let is_trivial = target.len() == 1 && !self.program.handles_objects(&code);
        if !has_output || is_trivial || !self.program.is_self_contained(&code) {
            return Vec::new();
        }
        let mut covered = target.to_vec();
        covered.retain(|&index| {
            let suspect = &self.suspects[index];
            suspect.codes.iter().all(|own| own.id == code.id)
                && (suspect.statements()).all(|(_, kind)| self.program.stays_harmless(&code, kind))
        });
        match !covered.is_empty() && (0..self.failing).all(|test| self.fails_whatever(&code, test))
        {
            true => covered,
            false => Vec::new(),
        }
    }

    fn fails_whatever(&mut self, code: &Rc<Code>, test: usize) -> bool {
        let mut round = Round::default();
        let holds = round.hypothesis(0);
        round.sketch.summarise(code, holds);
        let encoding = match self.encode(&mut round, test) {
            None => return !self.tests[test].may_have_missed(code),
            Some(Ok(encoding)) => encoding,
            Some(Err(_)) => return false,
        };
        let mut problem = self.smt.assuming(0);
        let perhaps = may_pass(&problem, &mut round.terms, &encoding);
        problem.check(&round.terms, &[perhaps]) == Answer::Unsat
    }
}
