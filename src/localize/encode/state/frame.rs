//! One activation of a method: its variables, its place on the tape, and its paths that wait.

use super::reason::Reason;
use crate::ir::Body;
use crate::localize::formula::{Term, Terms};
use crate::localize::observe::Step;
use crate::localize::program::Code;
use std::cmp::Reverse;
use std::collections::BTreeMap;

pub struct Frame<'a> {
    pub code: &'a Code,
    pub body: &'a Body,
    /// The method's variables, then the exception that is being handled.
    pub locals: Vec<Term>,
    pub pc: usize,
    /// The steps that the recorded activation has yet to take; `None` if there is none.
    steps: Option<&'a [Step]>,
    /// For each turn the union of the paths that wait for it, and their merged variables.
    waiting: BTreeMap<Turn, (Term, Vec<Term>)>,
    laps: BTreeMap<usize, Laps>,
}

/// When a path goes on. One that jumps back waits for the rest of the loop's body.
type Turn = (usize, Reverse<usize>);

/// How often a loop has gone round off the recorded path, since it was last entered.
#[derive(Default)]
pub struct Laps {
    pub all: u32,
    pub uncertain: u32,
}

impl<'a> Frame<'a> {
    pub fn new(
        code: &'a Code,
        body: &'a Body,
        arguments: &[Term],
        steps: Option<&'a [Step]>,
    ) -> Self {
        let mut locals = vec![Term::NOTHING; body.variables.len() + 1];
        for (local, argument) in locals.iter_mut().zip(arguments) {
            *local = *argument;
        }
        Self {
            code,
            body,
            locals,
            pc: 0,
            steps,
            waiting: BTreeMap::new(),
            laps: BTreeMap::new(),
        }
    }

    pub fn place(&self) -> Reason {
        let line = self.body.statements[self.pc].line;
        Reason::Diverged(self.code.method.id.clone(), line)
    }

    pub fn is_recorded(&self) -> bool {
        self.steps.is_some()
    }

    pub fn has_steps_left(&self) -> bool {
        self.steps.is_some_and(|rest| !rest.is_empty())
    }

    pub fn next_step(&mut self) -> Option<&'a Step> {
        let (step, rest) = self.steps?.split_first()?;
        self.steps = Some(rest);
        Some(step)
    }

    pub fn has_waiting(&self) -> bool {
        !self.waiting.is_empty()
    }

    pub fn laps(&mut self, head: usize) -> &mut Laps {
        self.laps.entry(head).or_default()
    }

    /// Moves on to a later statement. No path may be waiting.
    pub fn advance(&mut self, target: usize) {
        if !self.laps.is_empty() {
            self.laps.remove(&target);
        }
        self.pc = target;
    }

    /// Lets a path wait for its turn, merged with those that wait for the same.
    pub fn park(&mut self, terms: &mut Terms, selector: Term, target: usize, caught: Option<Term>) {
        if selector.is_false() {
            return;
        }
        if target > self.pc {
            self.laps.remove(&target);
        }
        let mut locals = self.locals.clone();
        if let Some((exception, slot)) = caught.zip(locals.last_mut()) {
            *slot = exception;
        }
        let turn = self.turn(target);
        let Some((union, merged)) = self.waiting.get_mut(&turn) else {
            self.waiting.insert(turn, (selector, locals));
            return;
        };
        let is_new;
        (*union, is_new) = terms.join(selector, *union);
        for (old, new) in merged.iter_mut().zip(locals) {
            if *old != new {
                *old = terms.ite(is_new, new, *old);
            }
        }
    }

    /// Takes up the paths whose turn it is. Gives their selector, and whether they jumped back.
    pub fn resume(&mut self) -> Option<(Term, bool)> {
        let ((order, Reverse(pc)), (selector, locals)) = self.waiting.pop_first()?;
        (self.pc, self.locals) = (pc, locals);
        Some((selector, order % 2 == 1))
    }

    fn turn(&self, target: usize) -> Turn {
        match self.code.links[target].loop_end {
            Some(end) if target <= self.pc => (2 * end + 1, Reverse(target)),
            _ => (2 * target, Reverse(target)),
        }
    }
}
