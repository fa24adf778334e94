//! The state of one replay, and the operations that split, end and merge its paths.

use super::calls::Open;
use super::heap::{Heap, Nature, Object, Site, reference};
use super::{Caller, Change, Event, Reason, Sketch, Trail};
use crate::ir::Type;
use crate::localize::formula::{HYPOTHESES, Term, Terms};
use crate::localize::observe::{Recording, Tape};
use crate::localize::program::{Kind, Program};
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// What replays without guards have learnt about a test, for those with guards.
#[derive(Debug, Default, Clone)]
pub struct Plan {
    /// Library calls whose code or model does not reproduce the tape.
    pub opaque: FxHashSet<Site>,
    /// The cells that the run writes, as (real object, slot or index), and for objects that a
    /// library made, since only those make another pass necessary.
    pub written: FxHashSet<(i64, i64)>,
    pub written_found: FxHashSet<(i64, i64)>,
    /// Methods on the tape whose activations a model of a project's class stands in for.
    pub abstracted: FxHashSet<usize>,
    /// How many library calls ran as code or models and agreed with the tape.
    pub confirmed: u64,
    /// How long a replay without guards is.
    pub steps: u64,
}

/// A condition, and why nothing certain is known under it.
pub type Caveat = (Term, Reason);

pub struct Machine<'a, 'r> {
    pub program: &'a mut Program,
    pub terms: &'a mut Terms,
    pub recording: &'a mut Recording<'r>,
    pub tape: Rc<Tape>,
    pub sketch: &'a Sketch,
    pub plan: &'a mut Plan,
    /// Whether this replay is one that makes the plan.
    pub planning: bool,
    /// Whether models may stand in for the project's own classes.
    pub abstracts: bool,
    pub heap: Heap,
    /// Kept while planning.
    pub trail: Trail,
    /// Who calls the method that is about to run.
    pub caller: Caller,

    /// The condition under which the current statement runs.
    pub selector: Term,
    /// A selector that is known to cover every path that is still alive.
    pub sole: Term,
    /// The condition that libraries have been used exactly as on the tape so far.
    pub on_tape: Term,
    /// Exceptions on their way to a handler, each under its selector.
    pub thrown: Vec<(Term, Term)>,
    /// Counts the times that a path left by an exception or an escape.
    pub lost: u64,
    /// How many active frames have a handler in force, and how many a `catch` clause.
    pub handlers: usize,
    pub catches: usize,
    pub stack: Vec<u32>,
    /// The calls on the tape that have not returned.
    pub open: Vec<Open>,
    /// The library call that is being followed.
    pub following: Option<Site>,

    /// Paths that were given up, which therefore may pass.
    pub escapes: Vec<Caveat>,
    /// Paths that went on, although they might have failed.
    pub doubts: Vec<Caveat>,
    /// Unknowns that stand for a value which the encoding does not know.
    pub approximations: Vec<(Term, Caveat)>,
    pub changes: Vec<Change>,
    /// The hypotheses whose statements the recorded run has executed.
    pub exercised: u64,
    /// Why the recorded path itself was given up.
    pub stuck: Option<Reason>,
    /// The last line of the test method that the recorded path ran, and whether it failed there.
    pub failing_line: Option<u32>,
    pub has_failed: bool,

    pub steps: u64,
    pub steps_off_tape: u64,
    /// The step at which the current detour must end.
    pub deadline: u64,
    pub spent: [u32; HYPOTHESES],
    pub overdrawn: u64,
}

impl Machine<'_, '_> {
    /// Whether the recorded run itself executes the current statement.
    pub fn on_track(&self) -> bool {
        self.selector.holds()
    }

    pub fn is_dead(&self) -> bool {
        self.selector.is_false()
    }

    pub fn simplified(&self, value: Term) -> Term {
        self.terms.under(self.selector, value)
    }

    /// Takes the paths on which `condition` holds away from the selector, and returns theirs.
    pub fn split_off(&mut self, condition: Term) -> Term {
        if condition.is_false() {
            return condition;
        }
        let taken = self.terms.and(self.selector, condition);
        if !taken.is_false() {
            self.selector = self.terms.and_not(self.selector, condition);
            self.lost += 1;
        }
        taken
    }

    pub fn escape_if(&mut self, condition: Term, reason: &Reason) {
        let taken = self.split_off(condition);
        if taken.holds() {
            self.stuck.get_or_insert_with(|| reason.clone());
        } else if !taken.is_false() {
            self.escapes.push((taken, reason.clone()));
        }
    }

    /// Gives up the current paths.
    pub fn escape(&mut self, reason: &Reason) -> Term {
        self.escape_if(Term::TRUE, reason);
        Term::NOTHING
    }

    /// Gives up the paths of some hypotheses. The selector must be off the recorded path.
    pub fn escape_hypotheses(&mut self, hypotheses: u64, reason: &Reason) {
        let varies = self.selector.varies;
        if varies & hypotheses != 0 {
            let given_up = self.terms.one_of(varies & hypotheses);
            let kept = self.terms.one_of(varies & !hypotheses);
            let taken = self.terms.and(self.selector, given_up);
            self.escapes.push((taken, reason.clone()));
            self.selector = self.terms.and(self.selector, kept);
            self.lost += 1;
        }
    }

    pub fn throw_if(&mut self, condition: Term, exception: Term) {
        let taken = self.split_off(condition);
        if !taken.is_false() {
            self.thrown.push((taken, exception));
        }
    }

    /// Throws a new exception of a class in `java.lang`, as the JVM would.
    pub fn raise_if(&mut self, condition: Term, class: &str) {
        if !self.terms.and(self.selector, condition).is_false() {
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
        let when = self.terms.and(self.selector, condition);
        if self.catches > 0 && !when.is_false() && !when.holds() {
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
            self.approximations.push((unknown, (when, reason.clone())));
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
        let (entry, lost) = (self.selector, self.lost);
        let (mut selector, mut value) = (Term::FALSE, Term::NOTHING);
        for (condition, alternative) in alternatives {
            self.selector = self.terms.and(entry, condition);
            if self.is_dead() {
                continue;
            }
            let result = run(self, alternative);
            let (union, is_new) = self.terms.join(self.selector, selector);
            if !self.is_dead() {
                value = self.terms.ite(is_new, result, value);
                selector = union;
            }
        }
        self.selector = if self.lost == lost { entry } else { selector };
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
        let mut object = Object::new(kind, nature, self.selector);
        object.origin = self.following;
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
        if self.selector != self.sole && self.selector != self.heap.objects[object].born {
            let old = old(self);
            version = self.terms.ite(self.selector, new, old);
        }
        self.heap.symbolic |= !version.is_constant();
        version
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
