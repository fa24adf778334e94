//! What a statement may do instead when its guard is false.

use super::machine::{Machine, zero};
use super::state::{
    Change, Frame, Guard, Invocation, Nature, Protection, Reason, Role, STATICS, What, reference,
};
use crate::ir::{Call, MethodRef, Operand, Type};
use crate::localize::formula::Term;
use crate::localize::program::{Kind, Origin, Signature};
use std::rc::Rc;

/// What each change costs of its hypothesis's allowance, in steps.
const CHANGE_COST: u32 = 20;
/// How many of the objects at hand a free reference is offered, besides an unknown one.
const OBJECTS_AT_HAND: usize = 4;
const MOST_RECEIVERS: usize = 8;
const MOST_SIBLINGS: usize = 40;
const SIBLING_STEPS: u64 = 400;

enum Alternative {
    Skip,
    Sibling(Rc<Signature>),
    Original,
}

impl Machine<'_, '_> {
    /// Opens a change under `relaxed`. Gives the condition that it is made, and its switch.
    fn open_change(&mut self, relaxed: Term) -> Option<(Term, Term)> {
        let hypotheses = relaxed.varies & self.selector().possible() & !self.budget.overdrawn();
        if hypotheses == 0 {
            return None;
        }
        self.charge(hypotheses, CHANGE_COST);
        let switch = self.terms.free(1, hypotheses);
        Some((self.terms.and(relaxed, switch), switch))
    }

    fn note(&mut self, (made, switch): (Term, Term), what: What) {
        let when = self.terms.and(self.selector(), made);
        self.changes.add(Change {
            switch,
            when,
            on_track: self.on_track(),
            what,
        });
    }

    fn change(&mut self, relaxed: Term, what: impl FnOnce() -> What) -> Term {
        let Some(change) = self.open_change(relaxed) else {
            return Term::FALSE;
        };
        self.note(change, what());
        change.0
    }

    pub fn relaxed_jump(&mut self, guard: &Guard, jumps: Term) -> Term {
        let flips = self.change(guard.relaxed, || What::Jump);
        let inverse = self.terms.not(jumps);
        self.terms.ite(flips, inverse, jumps)
    }

    pub fn relaxed_operand(
        &mut self,
        frame: &Frame,
        guard: &Guard,
        operand: &Operand,
        ty: &Type,
        role: Role,
    ) -> Term {
        let value = self.operand(frame, operand);
        self.relaxed(frame, guard, value, ty, role)
    }

    pub fn relaxed(
        &mut self,
        frame: &Frame,
        guard: &Guard,
        value: Term,
        ty: &Type,
        role: Role,
    ) -> Term {
        let before = self.narrowed(value, ty);
        let Some(change) = self.open_change(guard.relaxed) else {
            return before;
        };
        let when = self.terms.and(self.selector(), change.0);
        let mut after = self.any_value(ty, when, None);
        if ty.is_reference() {
            after = self.likely_objects(frame, before, ty, when, after);
        }
        let ty = ty.clone();
        self.note(
            change,
            What::Value {
                role,
                ty,
                before,
                after,
            },
        );
        self.terms.ite(change.0, after, before)
    }

    /// Adds the choices that can give an exact answer: another value of the same class, and the
    /// objects that the method's variables and its receiver's fields hold.
    fn likely_objects(
        &mut self,
        frame: &Frame,
        before: Term,
        ty: &Type,
        when: Term,
        mut any: Term,
    ) -> Term {
        let kind = self.program.kind(ty);
        if kind.value || kind.extends("java/lang/Enum") {
            return any;
        }
        let objects = &self.heap.objects;
        let variables = frame.locals.iter().zip(&frame.body.variables);
        let mut nearby: Vec<_> = (variables
            .filter(|(_, v)| v.slot.is_some() && v.ty.is_reference()))
        .map(|(value, _)| value.seen as usize)
        .collect();
        if !frame.code.method.access.is_static() {
            let fields = objects[frame.locals[0].seen as usize].fields.iter();
            let references = fields.filter(|cell| self.program.holds_reference(cell.0));
            nearby.extend(references.map(|cell| cell.1.seen as usize));
        }
        nearby.retain(|&o| o != 0 && o != before.seen as usize && objects[o].kind.fits(&kind));
        nearby.dedup();
        let mut choices: Vec<_> = nearby
            .into_iter()
            .take(OBJECTS_AT_HAND)
            .map(reference)
            .collect();
        let actual = objects[before.seen as usize].kind.clone();
        if before.holds() && (actual.value || actual.extends("java/lang/Enum")) {
            choices.push(self.some_object(&actual.ty, when, None));
        }
        for choice in choices {
            let picked = self.unknown(1, when, None);
            any = self.terms.ite(picked, choice, any);
        }
        any
    }

    /// Runs code without effects, whose exceptions a changed statement need not throw.
    pub fn sparing(&mut self, guard: &Guard, run: impl FnOnce(&mut Self) -> Term) -> Term {
        if guard.relaxed.is_false() {
            return run(self);
        }
        let before = self.paths.mark();
        let mut result = self.protected(Protection::Finally, run);
        let mut survivors = self.selector();
        for (when, exception) in self.paths.catch_since(before) {
            self.paths.select(when);
            let is_spared = self.change(guard.relaxed, || What::Spared(exception));
            let spared = self.split_off(is_spared);
            self.paths.throw(self.selector(), exception);
            if !spared.is_false() {
                let (union, is_spared) = self.terms.join(spared, survivors);
                let nothing = Term::constant(0, result.width);
                (survivors, result) = (union, self.terms.ite(is_spared, nothing, result));
            }
        }
        self.paths.select(survivors);
        result
    }

    pub fn relaxed_call(
        &mut self,
        frame: &Frame,
        call: &Call,
        invocation: Invocation,
        keeps_result: bool,
        guard: &Guard,
    ) -> Term {
        let signature = invocation.signature;
        let method = &signature.method;
        let receiver = invocation
            .receiver()
            .map(|object| self.heap.objects[object].clone());
        let is_text = frame.code.builds_scratch_text(call);
        let is_mock = receiver.as_ref().is_some_and(|object| object.mock);
        let owner =
            match receiver.filter(|_| invocation.dispatch && invocation.arguments[0].holds()) {
                Some(object) => object.kind,
                None => signature.owner.clone(),
            };
        let is_harmless = |machine: &mut Self, signature: &Signature| {
            let is_fixed = !invocation.dispatch || invocation.arguments[0].is_constant();
            let named = &signature.owner;
            is_text
                || (!is_mock
                    && machine
                        .program
                        .is_harmless(&owner, signature, invocation.dispatch)
                    && (is_fixed || machine.program.is_harmless(named, signature, true)))
        };
        let harmless = is_harmless(self, signature) && !method.is_constructor() || is_text;
        let mut siblings = Vec::new();
        if !guard.wide.is_false() && !is_text {
            siblings = self.program.siblings(signature, keeps_result);
            siblings.retain(|sibling| method.is_constructor() || !is_harmless(self, sibling));
        }

        let mut arguments = invocation.arguments.to_vec();
        let makes_object = invocation
            .result_type()
            .is_some_and(|ty| ty.is_reference() && !self.program.kind(ty).value);
        if !is_text && (!harmless || makes_object) {
            self.relax_arguments(frame, guard, signature, &mut arguments);
        }
        if invocation.dispatch && (!harmless || !siblings.is_empty()) {
            arguments[0] = self.relaxed_receiver(guard, signature, arguments[0]);
        }
        let original = Invocation {
            arguments: &arguments,
            ..invocation
        };
        let ways = self.alternatives(guard, method, harmless, siblings);
        let result = self.fork(ways, |machine, alternative| match alternative {
            Alternative::Skip => Term::NOTHING,
            Alternative::Sibling(sibling) => machine.call_sibling(frame, guard, &sibling, original),
            Alternative::Original if harmless => machine.sparing(guard, |m| m.invoke(original)),
            Alternative::Original => machine.invoke(original),
        });
        invocation
            .result_type()
            .map_or(result, |ty| match result.width {
                0 => zero(ty),
                _ => result,
            })
    }

    fn relax_arguments(
        &mut self,
        frame: &Frame,
        guard: &Guard,
        signature: &Signature,
        arguments: &mut [Term],
    ) {
        let types = signature.method.descriptor.parameters();
        let own = arguments.len() - types.len();
        for (i, (argument, ty)) in arguments[own..].iter_mut().zip(types).enumerate() {
            *argument = self.relaxed(frame, guard, *argument, ty, Role::Argument(i));
        }
    }

    fn alternatives(
        &mut self,
        guard: &Guard,
        method: &MethodRef,
        harmless: bool,
        mut siblings: Vec<Rc<Signature>>,
    ) -> Vec<(Term, Alternative)> {
        if siblings.len() > MOST_SIBLINGS {
            let other = self.change(guard.wide, || What::Callee(method.clone()));
            self.escape_if(other, &Reason::OtherCallee);
            siblings.clear();
        }
        let mut ways = Vec::new();
        let mut rest = Term::TRUE;
        let skip = (!harmless).then_some(Alternative::Skip);
        for alternative in skip
            .into_iter()
            .chain(siblings.into_iter().map(Alternative::Sibling))
        {
            let taken = match &alternative {
                Alternative::Sibling(s) => {
                    self.change(guard.wide, || What::Callee(s.method.clone()))
                }
                _ => self.change(guard.relaxed, || What::Skipped(method.clone())),
            };
            ways.push((self.terms.and(rest, taken), alternative));
            rest = self.terms.and_not(rest, taken);
        }
        ways.push((rest, Alternative::Original));
        ways
    }

    /// Its result is dropped, since whatever the statement does with a result is free anyway.
    fn call_sibling(
        &mut self,
        frame: &Frame,
        guard: &Guard,
        sibling: &Signature,
        original: Invocation,
    ) -> Term {
        let own = usize::from(!original.signature.is_static());
        let mut arguments = original.arguments[..own].to_vec();
        let mut given = original.typed_arguments().skip(own);
        for to in sibling.method.descriptor.parameters() {
            // Each argument is free, so this only says what it is unless it is changed.
            arguments.push(match given.next() {
                Some((argument, from)) if from.is_reference() && to.is_reference() => {
                    let kind = self.program.kind(to);
                    let fits = self.instance_of(argument, &kind);
                    self.terms.ite(fits, argument, zero(to))
                }
                Some((argument, from)) if !from.is_reference() && !to.is_reference() => {
                    self.adapt(argument, from, to)
                }
                _ => zero(to),
            });
        }
        self.relax_arguments(frame, guard, sibling, &mut arguments);
        let outer = self.budget.confine(SIBLING_STEPS);
        self.invoke(Invocation {
            signature: sibling,
            arguments: &arguments,
            site: None,
            step: None,
            ..original
        });
        self.budget.restore(outer);
        Term::NOTHING
    }

    /// Any object of the receiver's type that exists. A new one would be as good as no call.
    fn relaxed_receiver(
        &mut self,
        guard: &Guard,
        signature: &Signature,
        mut receiver: Term,
    ) -> Term {
        if guard.wide.is_false() {
            return receiver;
        }
        let others = self.existing(&signature.owner, receiver.seen as usize);
        let what = || What::Receiver(signature.method.clone());
        if others.len() > MOST_RECEIVERS {
            let other = self.change(guard.wide, what);
            self.escape_if(other, &Reason::OtherCallee);
            return receiver;
        }
        for other in others {
            let picked = self.change(guard.wide, what);
            let picked = self.terms.and(picked, self.heap.objects[other].born);
            receiver = self.terms.ite(picked, reference(other), receiver);
        }
        receiver
    }

    fn existing(&mut self, kind: &Kind, except: usize) -> Vec<usize> {
        self.budget.count(self.heap.objects.len() as u64 / 32);
        let objects = self.heap.objects.iter().enumerate().skip(STATICS + 1);
        let fitting = objects.filter(|(index, object)| {
            let is_internal =
                object.real == 0 && object.kind.origin != Origin::Project && object.born.holds();
            *index != except
                && object.kind.fits(kind)
                && !matches!(object.nature, Nature::Wild | Nature::Arbitrary)
                && !is_internal
                && (object.born.holds() || !self.on_track())
        });
        fitting
            .map(|(index, _)| index)
            .take(MOST_RECEIVERS + 1)
            .collect()
    }
}
