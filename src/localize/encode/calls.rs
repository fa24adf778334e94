//! Chooses the summary of each call: the callee's code, a model, or what the run observed.

use super::machine::Machine;
use super::state::{Caller, Event, Frame, Guard, Invocation, Nature, Reason, reference};
use crate::ir::{Call, CallKind, Type};
use crate::localize::formula::Term;
use crate::localize::observe::CallStep;
use crate::localize::program::{Code, Kind, Manner, Target};
use std::rc::Rc;

impl Machine<'_, '_> {
    pub fn call(
        &mut self,
        frame: &mut Frame,
        call: &Call,
        keeps_result: bool,
        guard: &Guard,
    ) -> Term {
        let link = &frame.code.links[frame.pc].signature;
        let signature = link.get_or_init(|| self.program.signature(&call.method));
        let mut arguments: Vec<_> = call
            .arguments
            .iter()
            .map(|a| self.operand(frame, a))
            .collect();
        if signature.declaration.is_none() {
            return self.escape(&Reason::Call(signature.method.clone()));
        }
        if !self.sketch.is_empty() {
            let types = signature.method.descriptor.parameters().iter().rev();
            for (argument, ty) in arguments.iter_mut().rev().zip(types) {
                *argument = self.narrowed(*argument, ty);
            }
        }
        let step = self.recorded_call(frame, signature.tag);
        let invocation = Invocation {
            signature,
            dispatch: matches!(call.kind, CallKind::Virtual | CallKind::Interface),
            arguments: &arguments,
            site: frame.code.is_project().then_some((frame.code.id, frame.pc)),
            step,
        };
        self.within_step(step, |machine| match guard.relaxed.is_false() {
            true => machine.invoke(invocation),
            false => machine.relaxed_call(frame, call, invocation, keeps_result, guard),
        })
    }

    /// Offers the activations below a recorded call to the code that replays it.
    pub fn within_step(
        &mut self,
        step: Option<&CallStep>,
        run: impl FnOnce(&mut Self) -> Term,
    ) -> Term {
        let Some(step) = step else {
            return run(self);
        };
        self.stack.open(step.nested.clone());
        let result = run(self);
        self.stack.close();
        result
    }

    /// Calls a method of a library or a model by its name.
    pub fn invoke_named(
        &mut self,
        class: &str,
        name: &str,
        descriptor: &str,
        arguments: &[Term],
    ) -> Term {
        let signature = self.program.signature_of(class, name, descriptor);
        self.invoke(Invocation::inner(&signature, arguments))
    }

    pub fn invoke(&mut self, invocation: Invocation) -> Term {
        if self.is_dead() {
            return Term::NOTHING;
        }
        if invocation.signature.is_static() {
            return self.invoke_on(invocation, &invocation.signature.owner);
        }
        self.each_object(invocation.arguments[0], |machine, object| {
            let mut arguments = invocation.arguments.to_vec();
            arguments[0] = reference(object);
            let narrowed = Invocation {
                arguments: &arguments,
                ..invocation
            };
            machine.invoke_on_object(narrowed, object)
        })
    }

    fn invoke_on_object(&mut self, invocation: Invocation, index: usize) -> Term {
        let (object, signature) = (&self.heap.objects[index], invocation.signature);
        let kind = object.kind.clone();
        if let Some(lambda) = object
            .lambda
            .clone()
            .filter(|lambda| lambda.implements(signature))
        {
            return self.invoke_lambda(&lambda, invocation);
        }
        if !invocation.dispatch {
            return self.invoke_on(invocation, &signature.owner);
        }
        if object.mock {
            return match signature.method.name.as_str() {
                "hashCode" => self.identity_hash(index),
                "equals" if invocation.arguments.len() == 2 => {
                    let same = self.identical(invocation.arguments[0], invocation.arguments[1]);
                    self.terms.indicator(same)
                }
                "toString" | "getClass" => self.observed(invocation, Manner::Pure),
                _ => self.observed(invocation, Manner::Contained),
            };
        }
        if object.nature == Nature::Wild {
            return self.invoke_on_wild(invocation, index);
        }
        self.invoke_on(invocation, &kind)
    }

    /// The receiver's class is not known, so neither is the code, unless it cannot be overridden.
    fn invoke_on_wild(&mut self, invocation: Invocation, object: usize) -> Term {
        let (signature, doubt) = (invocation.signature, self.doubt_about(object));
        if !self.program.is_harmless(&signature.owner, signature, true) {
            return self.escape(&doubt);
        }
        self.may_throw(Term::TRUE, &doubt);
        let result = invocation.result_type();
        result.map_or(Term::NOTHING, |ty| self.approximate(ty, Term::TRUE, &doubt))
    }

    fn invoke_on(&mut self, invocation: Invocation, owner: &Rc<Kind>) -> Term {
        let target = (self.program).target(owner, invocation.signature, invocation.dispatch);
        match &target.real {
            Some(code) if code.is_project() => {
                self.invoke_project(invocation, owner, code, &target)
            }
            _ => {
                let result = self.invoke_library(invocation, owner, &target);
                if self.is_planning() && invocation.site.is_some() {
                    let given = invocation
                        .typed_arguments()
                        .filter(|it| it.1.is_reference());
                    let objects = given.map(|it| it.0.seen as usize).filter(|&it| it != 0);
                    self.trace(Event::Gave(objects.collect()));
                }
                result
            }
        }
    }

    fn invoke_project(
        &mut self,
        invocation: Invocation,
        owner: &Kind,
        code: &Code,
        target: &Target,
    ) -> Term {
        if invocation.signature.is_static() {
            self.initialize(&code.owner);
        }
        let is_equals = owner.network && code.method.is("equals", "(Ljava/lang/Object;)Z");
        let is_abstracted = self.abstracts()
            && (is_equals || target.model.is_some())
            && !self.is_demoted(invocation);
        if !is_abstracted {
            return self.run_recorded(code, invocation);
        }
        if let Some(activation) = self.take_activation(code, invocation) {
            self.planner.note_abstracted(&self.tape, activation);
        }
        let model = |machine: &mut Self| match &target.model {
            Some(model) => machine.run(model, invocation.arguments, None),
            None => machine.equal_fields(
                invocation.arguments[0].seen as usize,
                invocation.arguments[1],
                "deepEquals",
            ),
        };
        self.checked(invocation, model, |machine| {
            machine.run_recorded(code, invocation)
        })
    }

    /// Takes the recorded activation that this call of the project's code is, if there is one.
    fn take_activation(&mut self, code: &Code, invocation: Invocation) -> Option<usize> {
        if !self.on_track() {
            return None;
        }
        let (tape, objects) = (&self.tape, &self.heap.objects);
        let is_it = |activation: usize| {
            let recorded = &tape.activations[activation].arguments;
            let mut pairs = invocation.typed_arguments().zip(recorded);
            *tape.method_of(activation) == code.method.id
                && (invocation.step.is_some()
                    || pairs.all(|((argument, ty), &real)| match ty.is_reference() {
                        true => {
                            let object = &objects[argument.seen as usize];
                            [0, real].contains(&object.real) || object.kind.value
                        }
                        false => argument.seen == real,
                    }))
        };
        self.stack.take_pending(is_it)
    }

    fn run_recorded(&mut self, code: &Code, invocation: Invocation) -> Term {
        let activation = self.take_activation(code, invocation);
        if activation.is_none() && self.on_track() && invocation.step.is_some() {
            // A mock of this very class, or a method too large to record.
            return self.observed(invocation, Manner::Unknown);
        }
        let summarised = self.summarised(code, invocation);
        self.either(summarised, |machine, summarised| match summarised {
            true => machine.summary(code, invocation),
            false => {
                if invocation.site.is_some() {
                    machine.stack.announce(Caller::Statement);
                }
                machine.run_project(code, invocation.arguments, activation)
            }
        })
    }

    pub fn run_project(
        &mut self,
        code: &Code,
        arguments: &[Term],
        activation: Option<usize>,
    ) -> Term {
        if activation.is_none() {
            return self.run(code, arguments, None);
        }
        let following = self.stack.follow(None);
        let outer = self.budget.allow(u64::MAX);
        let result = self.run(code, arguments, activation);
        self.stack.follow(following);
        self.budget.excuse(outer);
        result
    }

    /// Whether the plan leaves this call to the tape.
    pub fn is_demoted(&self, invocation: Invocation) -> bool {
        (invocation.site).is_some_and(|site| self.planner.plan().is_opaque(site))
    }

    fn invoke_library(&mut self, invocation: Invocation, owner: &Kind, target: &Target) -> Term {
        let observe = |machine: &mut Self| machine.observed(invocation, target.manner);
        if self.is_demoted(invocation) {
            return observe(self);
        }
        if self.is_silent(invocation, target.manner) {
            return self.checked(invocation, |_| Term::NOTHING, observe);
        }
        if let Some(intrinsic) = target.intrinsic {
            return self.checked(invocation, |m| m.intrinsic(intrinsic, invocation), observe);
        }
        let receiver = invocation
            .receiver()
            .map(|object| &self.heap.objects[object]);
        let is_transparent = receiver.is_none_or(|object| {
            let is_stateless =
                (target.real.as_ref()).is_some_and(|code| code.owner.ty == Type::object());
            (object.is_transparent() || is_stateless)
                && (object.kind.class.is_some() || object.lambda.is_some())
        });
        let Some(code) =
            (target.model.as_ref().or(target.real.as_ref())).filter(|_| is_transparent)
        else {
            return observe(self);
        };
        let follow = |machine: &mut Self| machine.run(code, invocation.arguments, None);
        let returns_value = invocation
            .result_type()
            .is_some_and(|ty| self.program.kind(ty).value);
        if owner.value && target.manner == Manner::Function && returns_value {
            return self.checked(invocation, |m| m.make_value(invocation, code), observe);
        }
        self.checked(invocation, follow, observe)
    }

    /// Value classes pool their objects, so the real one is used wherever it is known.
    fn make_value(&mut self, invocation: Invocation, code: &Code) -> Term {
        let same = self.arguments_unchanged(invocation, false);
        let is_known = self.on_track() && invocation.step.is_some() || self.can_call(invocation);
        if !is_known || (self.is_planning() && invocation.step.is_some()) {
            return self.run(code, invocation.arguments, None);
        }
        self.either(same, |machine, same| match same {
            true => machine.observed(invocation, Manner::Function),
            false => machine.run(code, invocation.arguments, None),
        })
    }

    fn is_silent(&mut self, invocation: Invocation, manner: Manner) -> bool {
        let method = &invocation.signature.method;
        if method.class == "java/io/PrintStream" && matches!(&*method.name, "print" | "println") {
            let receiver = invocation
                .receiver()
                .map(|object| self.heap.objects[object].real);
            let system = crate::ir::ClassName::new("java/lang/System");
            let is_standard = |name| self.recording.field(0, &system, name) == receiver;
            return !self.tape.calls_any(&["setOut", "setErr"])
                && ["out", "err"].into_iter().any(is_standard);
        }
        manner == Manner::Silent && !self.tape.calls_any(&["addAppender", "addHandler"])
    }
}
