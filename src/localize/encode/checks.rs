//! Holds what a model or a library's code gives against what the real call gave.

use super::machine::Machine;
use super::state::{Invocation, Mark};
use crate::localize::formula::Term;
use crate::localize::observe::{CallStep, Outcome};

/// A library call that takes more steps than this is left to the tape.
const LONGEST_LIBRARY_CALL: u64 = 60_000;

impl Machine<'_, '_> {
    /// Follows a library call, and holds the result against the tape. While planning, a call that
    /// does not reproduce the tape is marked, and `otherwise` runs in its place.
    pub fn checked(
        &mut self,
        invocation: Invocation,
        follow: impl FnOnce(&mut Self) -> Term,
        otherwise: impl FnOnce(&mut Self) -> Term,
    ) -> Term {
        let Some(site) = invocation.site else {
            return follow(self);
        };
        let entry = self.paths.mark();
        let pending = self.is_planning().then(|| self.stack.pending().to_vec());
        let following = self.stack.follow(Some(site));
        let outer = match self.is_planning() {
            true => self.budget.allow(LONGEST_LIBRARY_CALL),
            false => self.budget.confine(u64::MAX),
        };
        let mut result = follow(self);
        self.stack.follow(following);
        self.budget.restore(outer);
        if let Some(receiver) = invocation
            .receiver()
            .filter(|_| invocation.signature.method.is_constructor())
        {
            self.heap.objects[receiver].origin = Some(site);
        }
        let Some(step) = invocation.step.filter(|_| entry.on_track()) else {
            return result;
        };
        if self.reproduces(step, invocation, &mut result, entry) {
            self.planner.confirm_call();
            return result;
        }
        let Some(pending) = pending else {
            self.caveats.get_stuck(&invocation.reason());
            return self.escape(&invocation.reason());
        };
        self.planner.leave_to_tape(site);
        self.paths.rewind(entry);
        self.caveats.take_stuck();
        self.stack.reopen(pending);
        otherwise(self)
    }

    fn reproduces(
        &mut self,
        step: &CallStep,
        invocation: Invocation,
        result: &mut Term,
        entry: Mark,
    ) -> bool {
        let ran_callbacks = !self.is_planning()
            || (self.stack.pending().to_vec().into_iter()).all(|left| self.is_dispensable(left));
        match (step.outcome, invocation.result_type()) {
            (Outcome::Threw(real), _) => self.adopt_exception(entry, real, invocation),
            _ if !self.on_track() || !ran_callbacks => false,
            (Outcome::Returned(real), None) if invocation.signature.method.is_constructor() => {
                self.bind(invocation.arguments[0].seen as usize, real);
                true
            }
            (Outcome::Returned(_), None) => true,
            (Outcome::Returned(real), Some(ty)) if ty.is_reference() => {
                let agrees = self.agrees(*result, real);
                let object = &self.heap.objects[result.seen as usize];
                if agrees && result.holds() && object.kind.value && object.real != real {
                    let (is_it, twin) = (self.value_unchanged(*result), self.found(real));
                    *result = self.terms.ite(is_it, twin, *result);
                }
                agrees
            }
            (Outcome::Returned(real), Some(_)) => result.width != 0 && result.seen == real,
        }
    }

    /// Whether a model may leave out a callback that the real library made.
    fn is_dispensable(&mut self, activation: usize) -> bool {
        let signature = self.program.signature(self.tape.method_of(activation));
        let name = signature.method.name.as_str();
        matches!(
            name,
            "equals" | "hashCode" | "toString" | "compare" | "compareTo"
        ) || self
            .program
            .is_harmless(&signature.owner, &signature, false)
    }

    /// A model throws a plain exception where the real one has a message and perhaps a subclass.
    fn adopt_exception(&mut self, entry: Mark, real: i64, invocation: Invocation) -> bool {
        let Some(&mut exception) = self.paths.recorded_exception(entry) else {
            return false;
        };
        let mine = self.heap.objects[exception.seen as usize].clone();
        if mine.real == real {
            return true;
        }
        let twin = self.found(real);
        let is_it = self.is_recorded_object(exception);
        if let Some(thrown) = self.paths.recorded_exception(entry) {
            *thrown = self.terms.ite(is_it, twin, exception);
        }
        let kind = &self.heap.objects[twin.seen as usize].kind;
        let is_assertion = invocation.signature.method.class.contains("junit");
        kind.fits(&mine.kind) || mine.kind.fits(kind) || is_assertion
    }

    /// The condition that a reference is its recorded object, whatever the selector is.
    pub fn is_recorded_object(&mut self, value: Term) -> Term {
        let choices = self.terms.choices(value);
        let recorded = choices.iter().find(|choice| choice.1 == value.seen);
        recorded.map_or(Term::FALSE, |choice| choice.0)
    }
}
