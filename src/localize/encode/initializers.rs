//! Runs the initializer of a project's class on its first use, as if on every path.

use super::machine::Machine;
use super::state::{Event, Paths, Reason, STATICS, WORLD};
use crate::ir::{ClassName, Expr, Place, StatementKind, Type};
use crate::localize::formula::Term;
use crate::localize::observe::Activation;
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

    /// Stands in for an initializer that is not on the tape. What it has left is read from the JVM
    /// later, which is right only while all that it could read is as recorded.
    fn take_as_recorded(&mut self, code: &Code, unseen: &Activation) -> Term {
        let mut inputs = Vec::new();
        for &method in &unseen.unseen {
            let method = self.program.declared(&self.tape.methods[method]);
            let bodies = method.iter().flat_map(|method| &method.body);
            for statement in bodies.flat_map(|body| &body.statements) {
                if let StatementKind::Assign {
                    value: Expr::Load(Place::Static(named)),
                    ..
                } = &statement.kind
                    && let Some(field) = self.program.field(&named.class, &named.name)
                    && field.owner.origin == Origin::Project
                {
                    self.trace(Event::Needed((STATICS, field.slot)));
                    let value = self.heap.statics.get(&field.slot);
                    inputs.extend(value.map(|&value| (value, field.ty.clone())));
                }
            }
        }
        let inputs: Vec<_> = inputs.iter().map(|(value, ty)| (*value, ty)).collect();
        for object in self.reachable(&inputs, true) {
            for cell in self.cells_of(object) {
                self.trace(Event::Needed(cell));
            }
        }
        self.trace(Event::Needed(WORLD));
        let same = self.state_unchanged(&inputs, true);
        let same = self.terms.and(self.paths.on_tape(), same);
        let differs = self.terms.not(same);
        if !differs.is_false() {
            let reason = Reason::Initializer(code.method.id.class.clone());
            self.caveats.escape(differs, reason);
        }
        Term::TRUE
    }

    /// Only a replay that makes the plan needs to know.
    fn led_to_by_statics(&mut self) -> Vec<usize> {
        if !self.is_planning() {
            return Vec::new();
        }
        let object = Type::object();
        let statics = self.heap.statics.iter();
        let references = statics.filter(|cell| self.program.holds_reference(*cell.0));
        let values: Vec<_> = references.map(|cell| (*cell.1, &object)).collect();
        self.reachable(&values, true)
    }

    /// Gives the condition that it completes, or `None` if it cannot be followed.
    fn run_initializer(&mut self, code: &Code) -> Option<Term> {
        let tape = self.tape.clone();
        if let Some(unseen) = tape.unseen_initializer(code.owner.name()) {
            return (!unseen.threw).then(|| self.take_as_recorded(code, unseen));
        }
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
        let (mut known, first_own) = (self.led_to_by_statics(), self.heap.objects.len());
        self.run(code, &[], activation);
        if self.is_planning() {
            known.extend(first_own..self.heap.objects.len());
            self.planner.note_known_to_initializer(code.id, known);
        }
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
