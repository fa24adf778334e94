//! The state of one replay, and the operations that split, end and merge its paths.

use super::state::{
    Budget, Caveats, Cell, Changes, ELEMENTS, Event, Heap, Nature, Object, Paths, Planner, Prefix,
    Protection, Reason, Sketch, Stack, WORLD, reference,
};
use crate::ir::Type;
use crate::localize::formula::{Term, Terms};
use crate::localize::observe::{Recording, Tape};
use crate::localize::program::{Kind, Origin, Program};
use std::rc::Rc;

pub struct Machine<'a, 'r> {
    pub program: &'a mut Program,
    pub terms: &'a mut Terms,
    pub recording: &'a mut Recording<'r>,
    pub tape: Rc<Tape>,
    pub sketch: &'a Sketch,
    /// Whether models may stand in for the project's own classes.
    abstracts: bool,

    pub heap: Heap,
    pub paths: Paths,
    pub stack: Stack,
    pub planner: Planner<'a>,
    pub budget: Budget,
    pub caveats: Caveats,
    pub changes: Changes,
    /// `None` from the first guard on.
    pub prefix: Option<Prefix<'a>>,
}

impl<'a, 'r> Machine<'a, 'r> {
    pub fn new(
        program: &'a mut Program,
        terms: &'a mut Terms,
        recording: &'a mut Recording<'r>,
        sketch: &'a Sketch,
        planner: Planner<'a>,
        abstracts: bool,
    ) -> Self {
        let placeholder = Object::new(program.kind(&Type::object()), Nature::Made, Term::TRUE);
        Self {
            program,
            terms,
            tape: recording.tape.clone(),
            recording,
            sketch,
            abstracts,
            heap: Heap {
                objects: vec![placeholder; 2],
                ..Heap::default()
            },
            paths: Paths::new(Term::TRUE),
            stack: Stack::new(),
            budget: Budget::new(planner.planned_steps()),
            planner,
            caveats: Caveats::default(),
            changes: Changes::default(),
            prefix: None,
        }
    }

    pub fn abstracts(&self) -> bool {
        self.abstracts
    }

    /// Whether this replay is one that makes the plan.
    pub fn is_planning(&self) -> bool {
        self.planner.is_making()
    }

    /// The condition under which the current statement runs.
    pub fn selector(&self) -> Term {
        self.paths.selector()
    }

    /// Whether the recorded run itself executes the current statement.
    pub fn on_track(&self) -> bool {
        self.selector().holds()
    }

    pub fn is_dead(&self) -> bool {
        self.selector().is_false()
    }

    pub fn simplified(&self, value: Term) -> Term {
        self.terms.under(self.selector(), value)
    }

    /// Takes the paths on which `condition` holds away from the selector, and returns theirs.
    pub fn split_off(&mut self, condition: Term) -> Term {
        self.paths.split_off(self.terms, condition)
    }

    pub fn escape_if(&mut self, condition: Term, reason: &Reason) {
        let taken = self.split_off(condition);
        if taken.holds() {
            self.caveats.get_stuck(reason);
        } else if !taken.is_false() {
            self.caveats.escape(taken, reason.clone());
        }
    }

    /// Gives up the current paths.
    pub fn escape(&mut self, reason: &Reason) -> Term {
        self.escape_if(Term::TRUE, reason);
        Term::NOTHING
    }

    /// Gives up the paths of some hypotheses. The selector must be off the recorded path.
    pub fn escape_hypotheses(&mut self, hypotheses: u64, reason: &Reason) {
        if let Some(taken) = self.paths.split_off_hypotheses(self.terms, hypotheses) {
            self.caveats.escape(taken, reason.clone());
        }
    }

    /// Counts work against the budgets, and gives up the paths that have used theirs.
    pub fn spend(&mut self, steps: u64) {
        self.budget.count(steps);
        if self.terms.is_exhausted() || self.budget.is_spent() {
            self.escape(&Reason::Budget);
        } else if !self.on_track() {
            if let Some(reason) = self.budget.count_off_tape(steps) {
                self.escape(&reason);
            } else if self.caveats.has_failed() && self.terms.is_nearly_exhausted() {
                // The rest of the test must not cost the encoding what it knows by now.
                self.escape(&Reason::Budget);
            } else if self.selector().varies.is_power_of_two() {
                self.charge(self.selector().varies, steps as u32);
                self.escape_hypotheses(self.budget.overdrawn(), &Reason::Budget);
            }
        }
    }

    /// Counts work against some hypotheses. One that is overdrawn escapes on all its paths.
    pub fn charge(&mut self, hypotheses: u64, cost: u32) {
        let mut overdrawn = self.budget.charge(hypotheses, cost);
        while overdrawn != 0 {
            let given_up = self.terms.one_of(1 << overdrawn.trailing_zeros());
            self.caveats.escape(given_up, Reason::Budget);
            overdrawn &= overdrawn - 1;
        }
    }

    /// Runs code whose exceptions the caller will look at.
    pub fn protected<T>(&mut self, protection: Protection, run: impl FnOnce(&mut Self) -> T) -> T {
        self.stack.protect(protection);
        let result = run(self);
        self.stack.unprotect(protection);
        result
    }

    pub fn throw_if(&mut self, condition: Term, exception: Term) {
        let taken = self.split_off(condition);
        if !taken.is_false() {
            self.paths.throw(taken, exception);
        }
    }

    /// Throws a new exception of a class in `java.lang`, as the JVM would.
    pub fn raise_if(&mut self, condition: Term, class: &str) {
        if !self.terms.and(self.selector(), condition).is_false() {
            let kind = self.program.kind_named(&format!("java/lang/{class}"));
            let exception = self.allocate(kind, Nature::Made);
            self.throw_if(condition, reference(exception));
        }
    }

    pub fn require(&mut self, condition: Term, class: &str) {
        let violated = self.terms.not(condition);
        self.raise_if(violated, class);
    }

    /// Lets the paths under `condition` throw anything, if some `catch` could make that matter.
    pub fn may_throw(&mut self, condition: Term, reason: &Reason) {
        let when = self.terms.and(self.selector(), condition);
        if self.stack.has_catch() && !when.is_false() && !when.holds() {
            let throws = self.unknown(1, when, Some(reason));
            let throws = self.terms.and(condition, throws);
            let kind = self.program.kind_named("java/lang/Exception");
            let exception = self.allocate(kind, Nature::Wild);
            self.heap.objects[exception].doubt = Some(reason.clone());
            self.throw_if(throws, reference(exception));
        }
    }

    /// A new unknown that is used only under `when`; with a `doubt`, it is no free choice.
    pub fn unknown(&mut self, width: u8, when: Term, doubt: Option<&Reason>) -> Term {
        let unknown = self.terms.free(width, when.varies);
        if let Some(reason) = doubt.filter(|_| !unknown.is_constant()) {
            self.caveats.approximate(unknown, when, reason.clone());
        }
        unknown
    }

    /// Runs each alternative under its condition and merges them. The conditions exclude each
    /// other, and one of them holds.
    pub fn fork<T>(
        &mut self,
        alternatives: impl IntoIterator<Item = (Term, T)>,
        mut run: impl FnMut(&mut Self, T) -> Term,
    ) -> Term {
        let (entry, mark) = (self.selector(), self.paths.mark());
        let (mut selector, mut value) = (Term::FALSE, Term::NOTHING);
        for (condition, alternative) in alternatives {
            self.paths.select(self.terms.and(entry, condition));
            if self.is_dead() {
                continue;
            }
            let result = run(self, alternative);
            let (union, is_new) = self.terms.join(self.selector(), selector);
            if !self.is_dead() {
                value = self.terms.ite(is_new, result, value);
                selector = union;
            }
        }
        self.paths.rejoin(mark, selector);
        value
    }

    /// [`Self::fork`] in two.
    pub fn either(
        &mut self,
        condition: Term,
        mut run: impl FnMut(&mut Self, bool) -> Term,
    ) -> Term {
        if condition.is_constant() {
            return run(self, condition.holds());
        }
        let inverse = self.terms.not(condition);
        self.fork([(condition, true), (inverse, false)], run)
    }

    pub fn allocate(&mut self, kind: Rc<Kind>, nature: Nature) -> usize {
        let mut object = Object::new(kind, nature, self.selector());
        object.origin = self.stack.following();
        self.trace(Event::Made(self.heap.objects.len()));
        self.heap.objects.push(object);
        self.heap.objects.len() - 1
    }

    /// The next version of a cell of `object` after a store; `old` is asked only if it matters.
    pub fn versioned(
        &mut self,
        object: usize,
        new: Term,
        old: impl FnOnce(&mut Self) -> Term,
    ) -> Term {
        let mut version = new;
        if !self.paths.are_sole() && self.selector() != self.heap.objects[object].born {
            let old = old(self);
            version = self.terms.ite(self.selector(), new, old);
        }
        self.heap.symbolic |= !version.is_constant();
        version
    }

    pub fn trace(&mut self, event: Event) {
        self.planner.trace(event);
    }

    /// Traces a read of all of an object's state.
    pub fn trace_whole(&mut self, index: usize) {
        if self.is_planning() {
            for cell in self.cells_of(index) {
                self.planner.trace(Event::Read(cell));
            }
        }
    }

    /// Where an object's state is. A field that nothing has written yet counts too.
    pub fn cells_of(&mut self, index: usize) -> Vec<Cell> {
        let object = &self.heap.objects[index];
        let mut slots: Vec<_> = object.fields.iter().map(|cell| cell.0).collect();
        slots.extend(object.array.as_ref().map(|_| ELEMENTS));
        if object.kind.origin == Origin::Project {
            let fields = self.program.instance_fields(&object.kind);
            let all = fields.iter().map(|field| field.slot);
            slots.extend(all.filter(|&slot| object.get(slot).is_none()));
        }
        let is_theirs =
            object.is_library_state() || (object.array.is_none() && !object.is_transparent());
        let cells = slots.into_iter().map(|slot| (index, slot));
        cells.chain(is_theirs.then_some(WORLD)).collect()
    }

    /// A value as a variable, field or element of this type holds it.
    pub fn narrowed(&mut self, value: Term, ty: &Type) -> Term {
        match ty {
            _ if value.width == 0 => zero(ty),
            Type::Boolean => self.terms.resize(value, 1, false, 32),
            Type::Byte => self.terms.resize(value, 8, true, 32),
            Type::Short => self.terms.resize(value, 16, true, 32),
            Type::Char => self.terms.resize(value, 16, false, 32),
            _ => value,
        }
    }
}

pub fn width(ty: &Type) -> u8 {
    if ty.is_wide() { 64 } else { 32 }
}

pub fn zero(ty: &Type) -> Term {
    Term::constant(0, width(ty))
}
