//! What `invokedynamic` does: lambdas, string concatenation and the generated methods of records.

use super::machine::Machine;
use super::state::{Frame, Guard, Invocation, Lambda, Nature, Reason, Role, reference};
use crate::ir::{
    CallKind, ConcatPart, Constant, Dynamic, DynamicKind, JavaString, MethodHandle, RecordMethod,
    Type,
};
use crate::localize::formula::Term;
use crate::localize::observe::{Outcome, tag};
use crate::localize::program::Manner;
use std::rc::Rc;

const STRING: &str = "java/lang/String";

impl Machine<'_, '_> {
    pub fn dynamic(&mut self, frame: &mut Frame, dynamic: &Dynamic, guard: &Guard) -> Term {
        let is_lambda = matches!(dynamic.kind, DynamicKind::Lambda { .. });
        let guard = if is_lambda { guard } else { &Guard::NONE };
        let operands = dynamic
            .arguments
            .iter()
            .zip(dynamic.descriptor.parameters());
        let arguments: Vec<_> = (operands.enumerate())
            .map(|(i, (operand, ty))| {
                self.relaxed_operand(frame, guard, operand, ty, Role::Argument(i))
            })
            .collect();
        let step = self.recorded_call(frame, tag(&dynamic.name));
        let link = &frame.code.links[frame.pc].signature;
        let signature = link.get_or_init(|| self.program.dynamic_signature(dynamic));
        let invocation = Invocation {
            signature,
            dispatch: false,
            arguments: &arguments,
            site: None,
            step,
        };
        let site = (frame.code.id, frame.pc);
        self.within_step(step, |machine| match &dynamic.kind {
            _ if machine.is_dead() => Term::NOTHING,
            DynamicKind::Lambda {
                erased,
                instantiated,
                implementation,
            } => {
                let lambda = Lambda {
                    name: dynamic.name.clone(),
                    erased: erased.clone(),
                    instantiated: instantiated.clone(),
                    implementation: implementation.clone(),
                    captured: arguments.clone(),
                };
                machine.make_lambda(lambda, invocation)
            }
            DynamicKind::Concat(parts) if step.is_none() => machine.concatenate(parts, invocation),
            DynamicKind::Record { method, fields } if *method != RecordMethod::ToString => {
                let invocation = Invocation {
                    site: step.map(|_| site),
                    ..invocation
                };
                let observe = |machine: &mut Self| machine.observed(invocation, Manner::Pure);
                if machine.is_demoted(invocation) {
                    return observe(machine);
                }
                let follow = |machine: &mut Self, record| match arguments[..] {
                    [_, other] => machine.equal_fields(record, other, "equals"),
                    _ => machine.record_hash(record, fields),
                };
                machine.checked(invocation, |m| m.each_object(arguments[0], follow), observe)
            }
            DynamicKind::Other(_) => machine.observed(invocation, Manner::Unknown),
            _ => machine.observed(invocation, Manner::Pure),
        })
    }

    fn make_lambda(&mut self, lambda: Lambda, invocation: Invocation) -> Term {
        let Some(ty) = invocation.result_type() else {
            return self.escape(&invocation.reason());
        };
        let kind = self.program.lambda_kind(ty);
        let object = self.allocate(kind, Nature::Made);
        self.heap.objects[object].lambda = Some(Rc::new(lambda));
        if let Some(Outcome::Returned(real)) = invocation.step.map(|step| step.outcome) {
            self.bind(object, real);
        }
        reference(object)
    }

    pub fn invoke_lambda(&mut self, lambda: &Lambda, invocation: Invocation) -> Term {
        let observe = |machine: &mut Self| machine.observed(invocation, Manner::Unknown);
        match self.is_demoted(invocation) {
            true => observe(self),
            false => self.checked(invocation, |m| m.run_lambda(lambda, invocation), observe),
        }
    }

    fn run_lambda(&mut self, lambda: &Lambda, invocation: Invocation) -> Term {
        let (method, dispatch, mut arguments) = match &lambda.implementation {
            MethodHandle::Method(kind, method) => (
                method,
                matches!(kind, CallKind::Virtual | CallKind::Interface),
                Vec::new(),
            ),
            MethodHandle::Constructor(method) => {
                let kind = self.program.kind_named(&method.class);
                (method, false, vec![self.instantiate(kind)])
            }
            MethodHandle::Field { .. } => return self.escape(&invocation.reason()),
        };
        let signature = self.program.signature(method);
        let made = arguments.first().copied();
        arguments.extend(&lambda.captured);
        let receiver = Some(&signature.owner.ty).filter(|_| !signature.is_static());
        let wanted = receiver.into_iter().chain(method.descriptor.parameters());
        let given = invocation.arguments[1..]
            .iter()
            .zip(lambda.instantiated.parameters());
        for ((&argument, from), to) in given.zip(wanted.skip(arguments.len())) {
            arguments.push(self.adapt(argument, from, to));
        }
        let result = self.invoke(Invocation {
            dispatch,
            ..Invocation::inner(&signature, &arguments)
        });
        match (made, method.descriptor.result().zip(lambda.erased.result())) {
            (Some(made), _) => made,
            (None, Some((from, to))) if !self.is_dead() => self.adapt(result, from, to),
            _ => Term::NOTHING,
        }
    }

    /// Boxes, unboxes or widens a value, as a method handle does.
    pub fn adapt(&mut self, value: Term, from: &Type, to: &Type) -> Term {
        match (from.is_reference(), to.is_reference()) {
            _ if from == to || self.is_dead() => value,
            (true, true) => value,
            (false, false) => self.convert(value, from, to),
            (false, true) => {
                let (class, _) = wrapper(from);
                let descriptor = format!("({})L{class};", from.descriptor());
                self.invoke_named(class, "valueOf", &descriptor, &[value])
            }
            (true, false) => {
                let (class, name) = match to {
                    Type::Boolean | Type::Char => wrapper(to),
                    _ => ("java/lang/Number", wrapper(to).1),
                };
                self.invoke_named(class, name, &format!("(){}", to.descriptor()), &[value])
            }
        }
    }

    fn concatenate(&mut self, parts: &[ConcatPart], invocation: Invocation) -> Term {
        let arguments: Vec<_> = invocation.typed_arguments().collect();
        let mut text = self.constant(&Constant::String(JavaString::from("")));
        for part in parts {
            let (value, ty) = match part {
                ConcatPart::Text(text) => (
                    self.constant(&Constant::String(text.clone())),
                    Type::string(),
                ),
                ConcatPart::Argument(i) => (arguments[*i].0, arguments[*i].1.clone()),
                ConcatPart::Constant(constant) => (self.constant(constant), constant.ty()),
            };
            let parameter = match ty {
                Type::Byte | Type::Short => Type::Int,
                Type::Class(_) | Type::Array(_) => Type::object(),
                primitive => primitive,
            };
            let descriptor = format!("({})L{STRING};", parameter.descriptor());
            let piece = self.invoke_named(STRING, "valueOf", &descriptor, &[value]);
            let descriptor = format!("(L{STRING};)L{STRING};");
            text = self.invoke_named(STRING, "concat", &descriptor, &[text, piece]);
        }
        text
    }

    fn record_hash(
        &mut self,
        record: usize,
        fields: &[std::sync::Arc<crate::ir::FieldRef>],
    ) -> Term {
        use crate::localize::formula::Arithmetic::{Add, Mul};
        let mut hash = Term::int(0);
        for named in fields {
            let Some(field) = self.program.field(&named.class, &named.name) else {
                return self.escape(&Reason::Field(named.name.clone()));
            };
            let value = self.read_field(record, &field);
            let boxed = self.adapt(value, &field.ty, &Type::object());
            let part = self.invoke_named(
                "java/util/Objects",
                "hashCode",
                "(Ljava/lang/Object;)I",
                &[boxed],
            );
            let part = self.narrowed(part, &Type::Int);
            hash = self.terms.binary(Mul, hash, Term::int(31));
            hash = self.terms.binary(Add, hash, part);
        }
        hash
    }
}

/// The class that boxes a primitive type, and its method that unboxes.
fn wrapper(ty: &Type) -> (&'static str, &'static str) {
    match ty {
        Type::Boolean => ("java/lang/Boolean", "booleanValue"),
        Type::Byte => ("java/lang/Byte", "byteValue"),
        Type::Char => ("java/lang/Character", "charValue"),
        Type::Short => ("java/lang/Short", "shortValue"),
        Type::Long => ("java/lang/Long", "longValue"),
        Type::Float => ("java/lang/Float", "floatValue"),
        Type::Double => ("java/lang/Double", "doubleValue"),
        _ => ("java/lang/Integer", "intValue"),
    }
}
