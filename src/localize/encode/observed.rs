//! The summary of a call that is not followed: what the run observed, as long as the arguments
//! and the history are the same, and otherwise an unknown result or an escape.

use super::machine::Machine;
use super::state::{CONTENT, Event, Invocation, Nature, Protection, Reason, WORLD};
use crate::ir::Type;
use crate::localize::formula::Term;
use crate::localize::observe::Outcome;
use crate::localize::program::{ANSWERS, Code, Manner, Origin};
use rustc_hash::FxHashSet;

impl Machine<'_, '_> {
    pub fn observed(&mut self, invocation: Invocation, manner: Manner) -> Term {
        let is_pure = matches!(manner, Manner::Function | Manner::Pure);
        let step = invocation.step.filter(|_| self.on_track());
        let outcome = match step {
            Some(step) => Some(step.outcome),
            None if manner == Manner::Function => self.call_for_real(invocation),
            None => None,
        };
        if outcome.is_none() && self.on_track() {
            return self.escape(&invocation.reason());
        }
        let mut same = Term::FALSE;
        if outcome.is_some() {
            same = self.arguments_unchanged(invocation, manner != Manner::Contained);
        }
        if self.is_planning() {
            self.trace_inputs(invocation, manner);
        }
        let receiver = invocation.receiver();
        let made = receiver.filter(|_| invocation.signature.method.is_constructor());
        if !is_pure {
            same = self.terms.and(self.paths.on_tape(), same);
            self.interact(same);
        } else if !self.paths.on_tape().is_true() && self.looks_at_library(invocation, manner) {
            same = self.terms.and(self.paths.on_tape(), same);
        }
        let reaches_in = !is_pure && self.hand_over(invocation, manner, step.is_some());
        let differs = self.terms.and_not(self.selector(), same);
        if let Some(object) = made.map(|object| &mut self.heap.objects[object]) {
            (object.nature, object.unsure) = (Nature::Hybrid, differs);
            object.doubt = Some(invocation.reason());
        }
        let result = self.either(same, |machine, same| match outcome.filter(|_| same) {
            Some(outcome) => machine.repeat(invocation, outcome, is_pure, made),
            None if reaches_in => machine.escape(&invocation.reason()),
            None => machine.guess(invocation, is_pure),
        });
        if !is_pure {
            self.trace(Event::Wrote(WORLD));
        }
        result
    }

    /// Whether a call without effects can see what earlier calls of libraries have left, as the
    /// `toString` of a writer does. A function's own receiver has no such state.
    fn looks_at_library(&mut self, invocation: Invocation, manner: Manner) -> bool {
        let signature = invocation.signature;
        let is_own = signature.method.is_constructor()
            || (manner == Manner::Function && !signature.is_static());
        let values: Vec<_> = invocation.typed_arguments().skip(is_own.into()).collect();
        let objects = self.reachable(&values, true);
        (objects.iter()).any(|&object| self.heap.objects[object].is_library_state())
    }

    /// Traces all that [`Self::arguments_unchanged`] would ask about.
    fn trace_inputs(&mut self, invocation: Invocation, manner: Manner) {
        let values: Vec<_> = invocation.typed_arguments().collect();
        let mut objects = self.reachable(&values, false);
        let is_ours = |&index: &usize| {
            let kind = &self.heap.objects[index].kind;
            kind.origin == Origin::Project && !kind.extends("java/lang/Enum")
        };
        if manner != Manner::Contained && objects.iter().any(is_ours) {
            objects = self.reachable(&values, true);
        }
        objects
            .into_iter()
            .for_each(|object| self.trace_whole(object));
        if !matches!(manner, Manner::Function | Manner::Pure) {
            self.trace(Event::Read(WORLD));
        }
    }

    /// Notes a use of a library's state by the current paths, which is as recorded under `same`.
    pub fn interact(&mut self, same: Term) {
        self.trace(Event::Wrote(WORLD));
        self.paths.use_library(self.terms, same);
    }

    /// Does what the real call did: its callbacks, and then its outcome.
    fn repeat(
        &mut self,
        invocation: Invocation,
        outcome: Outcome,
        is_pure: bool,
        made: Option<usize>,
    ) -> Term {
        let is_recorded = invocation.step.is_some() && self.on_track();
        if let (Some(object), Outcome::Returned(real)) = (made, outcome) {
            self.bind(object, real);
        }
        if let Some(step) = invocation.step.filter(|_| is_recorded) {
            self.initialize_all(&step.initialized);
        }
        while is_recorded && let Some(activation) = self.stack.take_pending(|_| true) {
            self.call_back(activation, &invocation.reason());
        }
        match (outcome, invocation.result_type()) {
            (Outcome::Threw(real), _) => {
                let exception = self.found(real);
                self.throw_if(Term::TRUE, exception);
                Term::NOTHING
            }
            (_, None) => Term::NOTHING,
            // The answer to a real call is kept and given again, but each caller owns its array.
            (Outcome::Returned(real), Some(Type::Array(_))) if !is_recorded && real != 0 => {
                self.found_anew(real)
            }
            (Outcome::Returned(real), Some(ty)) => {
                let known = self.heap.objects.len();
                let result = self.recorded(real, ty);
                let is_new = ty.is_reference() && result.seen as usize >= known;
                let is_mock = invocation
                    .receiver()
                    .is_some_and(|r| self.heap.objects[r].mock);
                if is_new && !is_pure && !is_mock && self.heap.objects[known].array.is_some() {
                    self.share(known);
                }
                result
            }
        }
    }

    fn guess(&mut self, invocation: Invocation, is_pure: bool) -> Term {
        let reason = invocation.reason();
        if !is_pure {
            self.caveats.doubt(self.selector(), reason.clone());
        }
        self.may_throw(Term::TRUE, &reason);
        match invocation.result_type() {
            Some(ty) if is_pure && *ty == Type::string() && invocation.signature.owner.value => {
                self.some_object(ty, self.selector(), Some(&reason))
            }
            Some(ty) => self.approximate(ty, Term::TRUE, &reason),
            None => Term::NOTHING,
        }
    }

    /// The code and the arguments of an activation that a library or the framework started.
    pub fn entered(&mut self, activation: usize) -> Option<(std::rc::Rc<Code>, Vec<Term>)> {
        let tape = self.tape.clone();
        let code = self.program.declared(tape.method_of(activation))?;
        self.initialize(&code.owner);
        let receiver = Some(&code.owner.ty).filter(|_| !code.method.access.is_static());
        let types = receiver
            .into_iter()
            .chain(code.method.descriptor().parameters());
        let recorded = tape.activations[activation].arguments.iter().zip(types);
        let mut arguments: Vec<_> = recorded
            .map(|(&real, ty)| self.recorded(real, ty))
            .collect();
        if code.method.id.is_constructor() {
            *arguments.first_mut()? = self.instantiate(code.owner.clone());
        }
        Some((code, arguments))
    }

    /// Replays a callback. Paths on which the library would get something else back escape.
    fn call_back(&mut self, activation: usize, reason: &Reason) {
        let Some((code, arguments)) = self.entered(activation).filter(|_| self.on_track()) else {
            return self.escape_if(Term::TRUE, reason);
        };
        let before = self.paths.mark();
        let result = self.protected(Protection::Finally, |machine| {
            machine.run_project(&code, &arguments, Some(activation))
        });
        if !self.on_track() {
            self.escape(reason);
        } else if let Some(ty) = code.method.descriptor().result() {
            let same = self.state_unchanged(&[(result, ty)], true);
            let differs = self.terms.not(same);
            self.escape_if(differs, reason);
            self.give_away(&[(result, ty)]);
        }
        for (when, exception) in self.paths.catch_since(before) {
            if when.holds() {
                self.paths.select(when);
                let same = self.is_recorded_object(exception);
                let differs = self.terms.not(same);
                self.escape_if(differs, reason);
            } else {
                self.caveats.escape(when, reason.clone());
            }
        }
    }

    /// Whether the JVM has the recorded arguments, as values that no call can change.
    pub fn can_call(&self, invocation: Invocation) -> bool {
        let skipped = usize::from(invocation.signature.method.is_constructor());
        let mut arguments = invocation.typed_arguments().enumerate().skip(skipped);
        arguments.all(|(position, (argument, ty))| {
            !ty.is_reference() || argument.seen == 0 || {
                let object = &self.heap.objects[argument.seen as usize];
                let is_receiver = position == 0 && !invocation.signature.is_static();
                let is_inert = object.kind.value || object.kind.name().starts_with("sun/nio/cs/");
                object.real != 0 && !object.mock && (is_inert || is_receiver)
            }
        })
    }

    fn call_for_real(&mut self, invocation: Invocation) -> Option<Outcome> {
        let arguments = invocation.typed_arguments();
        let reals: Vec<_> = (arguments.map(|(argument, ty)| match ty.is_reference() {
            true => self.heap.objects[argument.seen as usize].real,
            false => argument.seen,
        }))
        .collect();
        let skipped = usize::from(invocation.signature.method.is_constructor());
        let method = &invocation.signature.declaration.as_ref()?.id;
        (self.can_call(invocation)).then(|| self.recording.call(method, &reals[skipped..]))?
    }

    pub fn all_unchanged(&mut self, terms: &[Term]) -> Term {
        terms.iter().fold(Term::TRUE, |all, &term| {
            let same = self.terms.unchanged(self.simplified(term));
            self.terms.and(all, same)
        })
    }

    /// The condition that a reference is its recorded object, with its recorded fields.
    pub fn value_unchanged(&mut self, value: Term) -> Term {
        self.state_unchanged(&[(value, &Type::object())], false)
    }

    pub fn arguments_unchanged(&mut self, invocation: Invocation, deep: bool) -> Term {
        let arguments: Vec<_> = invocation.typed_arguments().collect();
        self.state_unchanged(&arguments, deep)
    }

    /// The condition that values are as recorded, and so is all that a library can see through
    /// them. Only with `deep` does it look into the project's own objects, as reflection would.
    pub fn state_unchanged(&mut self, values: &[(Term, &Type)], deep: bool) -> Term {
        let mut terms: Vec<_> = values.iter().map(|value| value.0).collect();
        let mut same = Term::TRUE;
        for index in self.reachable(values, deep && self.heap.symbolic) {
            let object = &self.heap.objects[index];
            if matches!(object.nature, Nature::Wild | Nature::Arbitrary) {
                return Term::FALSE;
            }
            if deep || object.kind.origin != Origin::Project {
                terms.extend(object.fields.iter().map(|cell| cell.1));
            }
            if let Some(array) = object.array.as_ref().filter(|array| !array.shared) {
                let mut conditions = vec![array.length];
                array.contents.collect(&mut terms, &mut conditions);
                terms.extend(conditions);
            }
            same = self.terms.and_not(same, object.unsure);
        }
        terms.retain(|term| !term.is_constant());
        let unchanged = self.all_unchanged(&terms);
        self.terms.and(same, unchanged)
    }

    /// The objects that can be reached from values on the recorded path.
    pub fn reachable(&mut self, values: &[(Term, &Type)], deep: bool) -> Vec<usize> {
        let references = values.iter().filter(|value| value.1.is_reference());
        let mut queue: Vec<Term> = references.map(|value| value.0).collect();
        let (mut seen, mut all) = (FxHashSet::default(), Vec::new());
        while let Some(next) = queue.pop() {
            let index = next.seen as usize;
            if index == 0 || !seen.insert(index) {
                continue;
            }
            all.push(index);
            let object = &self.heap.objects[index];
            if object.kind.origin == Origin::Project && !deep {
                continue;
            }
            let is_reference = |slot| slot != CONTENT && self.program.holds_reference(slot);
            object.collect_references(is_reference, &mut queue);
        }
        self.budget.count(all.len() as u64 / 4);
        all
    }

    /// Gives a call's arguments to the library. Says whether a call that differs from the
    /// recorded one could then change what the replay knows.
    fn hand_over(&mut self, invocation: Invocation, manner: Manner, is_recorded: bool) -> bool {
        let is_mocking = invocation
            .receiver()
            .is_some_and(|r| self.heap.objects[r].mock)
            || ["org/easymock/", "org/mockito/"]
                .iter()
                .any(|prefix| invocation.signature.method.class.starts_with(prefix));
        if is_mocking {
            return self.tape.calls_any(&ANSWERS);
        }
        let skipped = usize::from(invocation.signature.method.is_constructor());
        let values: Vec<_> = invocation.typed_arguments().skip(skipped).collect();
        let is_ours = |machine: &mut Self, index: usize, _| {
            let object = &machine.heap.objects[index];
            let is_inert = object.kind.value || object.kind.extends("java/lang/Enum");
            let is_theirs = object.array.is_none()
                && object.kind.origin != Origin::Project
                && matches!(object.nature, Nature::Found | Nature::Hybrid);
            Term::truth(index != 0 && !is_inert && !is_theirs)
        };
        let mut objects = values.iter().filter(|value| value.1.is_reference());
        let gets_ours = objects.any(|value| !self.any_object(value.0, is_ours).is_false());
        let is_comparison = matches!(&*invocation.signature.method.name, "equals" | "hashCode");
        if is_recorded {
            self.give_away(&values);
        }
        (gets_ours && !is_comparison) || (self.heap.lent && manner == Manner::Unknown)
    }

    /// After this a library may change these objects unseen, so the replay must not model them.
    pub fn give_away(&mut self, values: &[(Term, &Type)]) {
        for index in self.reachable(values, false) {
            self.trace_whole(index);
            let object = &self.heap.objects[index];
            let is_inert = object.kind.value
                || object.kind.extends("java/lang/Enum")
                || object.kind.extends("java/lang/Throwable");
            self.heap.lent |=
                !is_inert && (object.kind.origin == Origin::Project || object.lambda.is_some());
            // The library part of a project's object matters only if it has state.
            let has_state = object.kind.origin != Origin::Project
                || (object.fields.iter()).any(|cell| !self.program.is_project_slot(cell.0));
            let origin = object
                .origin
                .filter(|_| has_state && !is_inert && object.lambda.is_none());
            if object.array.is_some() {
                self.share(index);
            } else if let Some(site) = origin.filter(|_| object.nature == Nature::Made) {
                self.planner.leave_to_tape(site);
            }
        }
    }
}
