//! Lets a whole method without effects give anything, which covers any change to its statements.

use super::machine::Machine;
use super::state::{Invocation, Nature, Reason};
use crate::ir::Type;
use crate::localize::formula::Term;
use crate::localize::program::Code;

impl Machine<'_, '_> {
    /// The condition under which a call of the project's code is summarised and not run: the
    /// sketch says so, or it only looks at an object that such a summary made.
    pub fn summarised(&mut self, code: &Code, invocation: Invocation) -> Term {
        if !self.sketch.has_summaries() {
            return Term::FALSE;
        }
        let mut when = self.sketch.summary(code);
        let is_query = invocation.receiver().is_some()
            && invocation
                .result_type()
                .is_some_and(|ty| !ty.is_reference())
            && (self.program).is_harmless(&code.owner, invocation.signature, invocation.dispatch);
        let examined = match code.method.is("equals", "(Ljava/lang/Object;)Z") {
            true => 2,
            false => usize::from(code.has_loop() || code.method.is("hashCode", "()I")),
        };
        for &argument in invocation
            .arguments
            .iter()
            .take(examined)
            .filter(|_| is_query)
        {
            let is_vague = self.any_object(argument, |m, object, _| m.heap.objects[object].vague);
            when = self.terms.or(when, is_vague);
        }
        when
    }

    /// Any result, or for a constructor any values in its object's fields. The selector must be
    /// off the recorded path.
    pub fn summary(&mut self, code: &Code, invocation: Invocation) -> Term {
        let reason = Reason::OtherException;
        self.may_throw(Term::TRUE, &reason);
        if let Some(ty) = invocation.result_type() {
            return self.vague_value(ty);
        }
        let Some(object) = invocation.receiver() else {
            return Term::NOTHING;
        };
        for field in self.program.instance_fields(&code.owner) {
            let value = self.vague_value(&field.ty);
            self.write_field(object, &field, value);
        }
        let vague = self.terms.one_of(self.selector().varies);
        self.heap.objects[object].vague = self.terms.or(self.heap.objects[object].vague, vague);
        Term::NOTHING
    }

    fn vague_value(&mut self, ty: &Type) -> Term {
        let known = self.heap.objects.len();
        let value = self.any_value(ty, self.selector(), None);
        let vague = self.terms.one_of(self.selector().varies);
        for object in &mut self.heap.objects[known..] {
            if object.nature == Nature::Wild {
                object.vague = vague;
            }
        }
        value
    }
}
