//! Runs the initializer of a project's class on its first use, as if on every path.

use super::machine::Machine;
use super::state::{Paths, Reason};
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
                if self.paths.are_sole() {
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
        let paths = mem::replace(&mut self.paths, Paths::new(start));
        let outer = self.budget.allow(u64::MAX);
        let (context, before) = (
            self.stack.begin_initializer(),
            self.caveats.begin_initializer(),
        );
        self.run(code, &[], activation);
        let own = mem::replace(&mut self.paths, paths);
        self.budget.restore(outer);
        self.stack.end_initializer(context);
        let end = own.selector();
        if activation.is_some() {
            self.paths.include_library_use(self.terms, &own);
            let Some(cause) = self.caveats.end_recorded_initializer(before) else {
                return Some(end);
            };
            if self.on_track() {
                self.caveats.get_stuck(&cause);
            }
            return None;
        }
        let uniformly = end == start || end.is_false();
        let is_certain = self.caveats.end_unrecorded_initializer(before, uniformly);
        (is_certain && end == start).then_some(Term::TRUE)
    }
}
