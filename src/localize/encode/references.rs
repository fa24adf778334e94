//! References as choices between objects: their identity, their types, and their real twins.

use super::machine::{Machine, width};
use super::state::{Array, CONTENT, NULL, Nature, Object, Reason, reference};
use crate::ir::Type;
use crate::localize::formula::Term;
use crate::localize::program::{Kind, Origin};

/// A reference that may be more objects than this is followed for the recorded one only.
const MOST_CHOICES: usize = 48;

impl Machine<'_, '_> {
    /// Runs `action` for each object that a reference may be, and throws where it is `null`.
    pub fn each_object(
        &mut self,
        value: Term,
        mut action: impl FnMut(&mut Self, usize) -> Term,
    ) -> Term {
        let mut on_object = |machine: &mut Self, object: i64| match object {
            0 => {
                machine.raise_if(Term::TRUE, "NullPointerException");
                Term::NOTHING
            }
            _ => action(machine, object as usize),
        };
        let value = self.simplified(value);
        if self.is_dead() {
            return Term::NOTHING;
        }
        if value.is_constant() {
            return on_object(self, value.seen);
        }
        let choices = self.terms.choices(value);
        self.spend(choices.len() as u64);
        self.fork(choices.iter().copied(), |machine, object| {
            match choices.len() > MOST_CHOICES && object != value.seen {
                true => machine.escape(&Reason::Budget),
                false => on_object(machine, object),
            }
        })
    }

    /// The condition that a reference is an object for which `test` holds.
    pub fn any_object(
        &mut self,
        value: Term,
        mut test: impl FnMut(&mut Self, usize, Term) -> Term,
    ) -> Term {
        let mut holds = Term::FALSE;
        let value = self.simplified(value);
        for &(when, object) in self.terms.choices(value).iter() {
            let context = self.terms.and(self.selector(), when);
            if !context.is_false() && !self.terms.is_exhausted() {
                let result = test(self, object as usize, context);
                let result = self.terms.and(when, result);
                holds = self.terms.or(holds, result);
            }
        }
        holds
    }

    pub fn is_null(&mut self, value: Term) -> Term {
        self.any_object(value, |_, object, _| Term::truth(object == 0))
    }

    /// Java's `==` on references.
    pub fn identical(&mut self, a: Term, b: Term) -> Term {
        if a == b {
            return Term::TRUE;
        }
        self.any_object(a, |machine, x, when_x| {
            machine.any_object(b, |machine, y, when_y| {
                let when = machine.terms.and(when_x, when_y);
                machine.same_object(x, y, when)
            })
        })
    }

    fn same_object(&mut self, x: usize, y: usize, when: Term) -> Term {
        if x == y || x == 0 || y == 0 || when.is_false() {
            return Term::truth(x == y);
        }
        let (a, b) = (&self.heap.objects[x], &self.heap.objects[y]);
        let is = |nature| a.nature == nature || b.nature == nature;
        let mut doubt = a.doubt.clone().or_else(|| b.doubt.clone());
        let mut possible = Term::truth(is(Nature::Wild) && a.kind.overlaps(&b.kind));
        if !is(Nature::Wild) && (is(Nature::Pooled) || is(Nature::Arbitrary)) {
            doubt = doubt.or(is(Nature::Pooled).then_some(Reason::Object));
            possible = self.same_value(x, y);
        }
        if possible.is_false() {
            return possible;
        }
        let coincide = self.unknown(1, when, doubt.as_ref());
        self.terms.and(possible, coincide)
    }

    /// Whether two immutable objects have one class, and the same text or final numbers.
    pub fn same_value(&mut self, x: usize, y: usize) -> Term {
        let kind = self.heap.objects[x].kind.clone();
        if kind.id != self.heap.objects[y].kind.id {
            return Term::FALSE;
        }
        if kind.is_string() {
            let (a, b) = (self.content(x), self.content(y));
            return self.terms.equal(a, b);
        }
        let mut same = Term::TRUE;
        for field in self.program.instance_fields(&kind) {
            if field.is_final && !field.ty.is_reference() {
                let (a, b) = (self.read_field(x, &field), self.read_field(y, &field));
                let equal = self.terms.equal(a, b);
                same = self.terms.and(same, equal);
            }
        }
        same
    }

    /// The number that stands for a string's text.
    pub fn content(&mut self, string: usize) -> Term {
        let object = &self.heap.objects[string];
        if let Some(content) = object.get(CONTENT) {
            return content;
        }
        let (born, unsure, doubt) = (object.born, object.unsure, object.doubt.clone());
        let real = Some(object.real).filter(|&real| real != 0);
        let content = match real.and_then(|real| self.recording.describe(real)) {
            Some(real) => {
                let other = self.unknown(32, unsure, doubt.as_ref());
                self.terms.ite(unsure, other, Term::int(real.extent))
            }
            None => self.unknown(32, born, doubt.as_ref()),
        };
        self.heap.objects[string].set(CONTENT, content);
        content
    }

    pub fn instance_of(&mut self, value: Term, kind: &Kind) -> Term {
        self.any_object(value, |machine, object, when| {
            let found = &machine.heap.objects[object];
            let fits = object != 0 && found.kind.fits(kind);
            if object == 0 || fits || found.nature != Nature::Wild || !found.kind.overlaps(kind) {
                return Term::truth(fits);
            }
            let doubt = found.doubt.clone().unwrap_or(Reason::Object);
            machine.unknown(1, when, Some(&doubt))
        })
    }

    pub fn cast(&mut self, value: Term, kind: &std::rc::Rc<Kind>) -> Term {
        if value.is_constant() {
            let found = &self.heap.objects[value.seen as usize];
            if value == NULL || found.kind.fits(kind) {
                return value;
            }
        }
        let choices = self.terms.choices(value);
        self.fork(choices.iter().copied(), |machine, object| {
            let found = &machine.heap.objects[object as usize];
            if object == 0 || found.kind.fits(kind) {
                return Term::int(object);
            }
            if found.nature == Nature::Wild && found.kind.overlaps(kind) {
                let doubt = found.doubt.clone();
                return machine.some_object(&kind.ty, machine.selector(), doubt.as_ref());
            }
            // A model's own object stands for one of a class that the model cannot name.
            if found.kind.origin == Origin::Model && kind.origin == Origin::Library {
                return machine.escape(&Reason::Object);
            }
            machine.raise_if(Term::TRUE, "ClassCastException");
            NULL
        })
    }

    /// The replay's object for one of the recording, made now if the replay has not met it.
    pub fn found(&mut self, real: i64) -> Term {
        if real == 0 {
            return NULL;
        }
        if let Some(&known) = self.heap.by_real.get(&real) {
            return reference(known);
        }
        let object = self.found_anew(real);
        if object.seen > 0 {
            self.heap.by_real.insert(real, object.seen as usize);
        }
        object
    }

    pub fn found_anew(&mut self, real: i64) -> Term {
        let described = self.recording.describe(real);
        let typed = described.and_then(|d| Some((d, self.recording.type_of(d.class)?)));
        let Some((described, (ty, parents))) = typed else {
            self.escape(&Reason::Object);
            return NULL;
        };
        let kind = self.program.generated_kind(&ty, &parents);
        let mut object = Object::new(kind, Nature::Found, Term::TRUE);
        object.real = real;
        object.mock = described.mock;
        object.array = ty.element().map(|_| Array::found(real, described.extent));
        self.heap.objects.push(object);
        reference(self.heap.objects.len() - 1)
    }

    /// The term for a value on the tape.
    pub fn recorded(&mut self, value: i64, ty: &Type) -> Term {
        match ty.is_reference() {
            true => self.found(value),
            false => Term::constant(value, width(ty)),
        }
    }

    /// Whether a reference can be this real object on the recorded path. If so, it now is.
    pub fn agrees(&mut self, value: Term, real: i64) -> bool {
        let index = value.seen as usize;
        let object = &self.heap.objects[index];
        if index == 0 || real == 0 || object.real == real {
            return (index == 0) == (real == 0);
        }
        if object.kind.value {
            let twin = self.found(real).seen as usize;
            return self.same_value(index, twin).holds();
        }
        if object.real != 0 {
            return object.kind.origin == Origin::Model;
        }
        self.bind(index, real);
        true
    }

    pub fn bind(&mut self, object: usize, real: i64) {
        self.heap.objects[object].real = real;
        self.heap.by_real.entry(real).or_insert(object);
    }

    /// A value that the encoding does not know, for the current paths on which `condition` holds.
    pub fn approximate(&mut self, ty: &Type, condition: Term, reason: &Reason) -> Term {
        let when = self.terms.and(self.selector(), condition);
        if when.holds() {
            self.escape(reason);
        }
        self.any_value(ty, when, Some(reason))
    }

    /// Any value of a type, to be used under `when`.
    pub fn any_value(&mut self, ty: &Type, when: Term, doubt: Option<&Reason>) -> Term {
        if when.varies == 0 {
            return super::machine::zero(ty);
        }
        if !ty.is_reference() {
            let value = self.unknown(width(ty), when, doubt);
            return self.narrowed(value, ty);
        }
        let object = self.some_object(ty, when, doubt);
        let is_null = self.unknown(1, when, doubt);
        self.terms.ite(is_null, NULL, object)
    }

    /// Any object of a type, to be used under `when`.
    pub fn some_object(&mut self, ty: &Type, when: Term, doubt: Option<&Reason>) -> Term {
        let kind = self.program.kind(ty);
        let constants = self.program.enum_constants(&kind);
        let is_set = |field: &std::rc::Rc<_>| self.is_static_set(field);
        if constants.iter().all(is_set) && (1..=MOST_CHOICES / 2).contains(&constants.len()) {
            let mut choice = self.read_static(&constants[0]);
            for constant in &constants[1..] {
                let (picked, value) = (self.unknown(1, when, doubt), self.read_static(constant));
                choice = self.terms.ite(picked, value, choice);
            }
            return choice;
        }
        let is_plain = kind.is_string() || (kind.value && kind.model.is_some());
        let nature = [Nature::Wild, Nature::Arbitrary][usize::from(is_plain)];
        let mut object = Object::new(kind, nature, when);
        object.doubt = doubt.cloned();
        self.heap.objects.push(object);
        reference(self.heap.objects.len() - 1)
    }

    /// Why the contents of a wild object are not known.
    pub fn doubt_about(&self, object: usize) -> Reason {
        let doubt = self.heap.objects[object].doubt.clone();
        doubt.unwrap_or(Reason::Object)
    }
}
