//! Runs the initializer of a project's class on its first use, as if on every path.

use super::machine::Machine;
use super::{Caller, Reason};
use crate::ir::ClassName;
use crate::localize::formula::Term;
use crate::localize::program::{Code, Kind, Origin};
use std::mem;

impl Machine<'_, '_> {
    pub fn initialize(&mut self, kind: &Kind) {
        let Some(class) = (kind.class.as_ref()).filter(|_| kind.origin == Origin::Project) else {
            return;
        };
        if !self.heap.initialized.contains_key(&kind.id) {
            self.heap.initialized.insert(kind.id, Some(Term::TRUE));
            self.initialize_all(class.superclass.as_slice());
            let method = class.method("<clinit>", "()V");
            if let Some(code) = method.and_then(|method| self.program.declared(&method.id)) {
                let completes = self.run_initializer(&code);
                self.heap.initialized.insert(kind.id, completes);
            }
        }
        match self.heap.initialized[&kind.id] {
            Some(Term::TRUE) => {}
            Some(completes) => {
                if self.selector == self.sole {
                    self.heap.initialized.insert(kind.id, Some(Term::TRUE));
                }
                self.require(completes, "ExceptionInInitializerError");
            }
            None => self.escape_if(Term::TRUE, &Reason::Initializer(class.name.clone())),
        }
    }

    pub fn initialize_all(&mut self, classes: &[ClassName]) {
        for class in classes {
            let kind = self.program.kind_named(class);
            self.initialize(&kind);
        }
    }

    /// Gives the condition that it completes, or `None` if it cannot be followed.
    fn run_initializer(&mut self, code: &Code) -> Option<Term> {
        let activation = self.tape.initializers.get(&code.method.id.class).copied();
        // One that the recorded run never ran is off the tape under every hypothesis.
        let start = match activation {
            Some(_) => Term::TRUE,
            None => self.terms.one_of(u64::MAX),
        };
        let selector = mem::replace(&mut self.selector, start);
        let sole = mem::replace(&mut self.sole, start);
        let on_tape = mem::replace(&mut self.on_tape, Term::TRUE);
        let deadline = mem::replace(&mut self.deadline, u64::MAX);
        let handlers = (mem::take(&mut self.handlers), mem::take(&mut self.catches));
        let (following, open) = (self.following.take(), mem::take(&mut self.open));
        let (thrown, lost, stuck) = (self.thrown.len(), self.lost, self.stuck.take());
        let (escapes, doubts) = (self.escapes.len(), self.doubts.len());
        self.caller = Caller::Jvm;
        self.run(code, &[], activation);
        let end = mem::replace(&mut self.selector, selector);
        let is_stuck = mem::replace(&mut self.stuck, stuck).is_some();
        let own_tape = mem::replace(&mut self.on_tape, on_tape);
        self.thrown.truncate(thrown);
        (self.sole, self.deadline, self.lost) = (sole, deadline, lost);
        (self.following, self.open) = (following, open);
        (self.handlers, self.catches) = handlers;
        if activation.is_some() {
            self.on_tape = self.terms.and(on_tape, own_tape);
            return Some(end).filter(|_| !is_stuck);
        }
        let is_followed = end == start && self.doubts.len() == doubts;
        if end == start || end.is_false() {
            self.escapes.truncate(escapes);
        }
        self.doubts.truncate(doubts);
        is_followed.then_some(Term::TRUE)
    }
}
