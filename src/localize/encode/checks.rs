//! Holds what a model or a library's code gives against what the real call gave.

use super::calls::Invocation;
use super::machine::Machine;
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
        let (entry, thrown, deadline) = (self.selector, self.thrown.len(), self.deadline);
        let pending = self
            .open
            .last()
            .filter(|_| self.planning)
            .map(|o| o.pending.clone());
        let following = self.following.replace(site);
        if self.planning {
            self.deadline = self.steps + LONGEST_LIBRARY_CALL;
        }
        let mut result = follow(self);
        (self.following, self.deadline) = (following, deadline);
        if let Some(receiver) = invocation
            .receiver()
            .filter(|_| invocation.signature.method.is_constructor())
        {
            self.heap.objects[receiver].origin = Some(site);
        }
        let Some(step) = invocation.step.filter(|_| entry.holds()) else {
            return result;
        };
        if self.reproduces(step, invocation, &mut result, thrown) {
            self.plan.confirmed += u64::from(self.planning);
            return result;
        }
        if !self.planning {
            self.stuck.get_or_insert(invocation.reason());
            return self.escape(&invocation.reason());
        }
        self.plan.opaque.insert(site);
        self.thrown.truncate(thrown);
        (self.selector, self.sole, self.stuck) = (entry, entry, None);
        if let Some((open, pending)) = self.open.last_mut().zip(pending) {
            open.pending = pending;
        }
        otherwise(self)
    }

    fn reproduces(
        &mut self,
        step: &CallStep,
        invocation: Invocation,
        result: &mut Term,
        thrown: usize,
    ) -> bool {
        let left = self.open.last().filter(|_| self.planning);
        let left = left.map(|open| open.pending.clone()).unwrap_or_default();
        let ran_callbacks = left
            .iter()
            .all(|&activation| self.is_dispensable(activation));
        match (step.outcome, invocation.result_type()) {
            (Outcome::Threw(real), _) => {
                let position = (thrown..self.thrown.len()).find(|&i| self.thrown[i].0.holds());
                position.is_some_and(|position| self.adopt_exception(position, real, invocation))
            }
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
    fn adopt_exception(&mut self, position: usize, real: i64, invocation: Invocation) -> bool {
        let exception = self.thrown[position].1;
        let mine = self.heap.objects[exception.seen as usize].clone();
        if mine.real == real {
            return true;
        }
        let twin = self.found(real);
        let is_it = self.is_recorded_object(exception);
        self.thrown[position].1 = self.terms.ite(is_it, twin, exception);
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
