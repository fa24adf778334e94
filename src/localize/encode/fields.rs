//! Loads and stores of fields, static ones too.

use super::machine::{Machine, zero};
use super::state::{Event, Frame, Guard, Nature, Reason, Role, STATICS, Store, WORLD};
use crate::ir::{FieldRef, Operand, Place, Type};
use crate::localize::formula::Term;
use crate::localize::program::{Field, Origin};
use std::rc::Rc;

impl Machine<'_, '_> {
    fn linked_field(&mut self, frame: &Frame, named: &FieldRef) -> Option<Rc<Field>> {
        let link = &frame.code.links[frame.pc].field;
        let field = link.get_or_init(|| self.program.field(&named.class, &named.name));
        if field.is_none() {
            self.escape(&Reason::Field(named.name.clone()));
        }
        field.clone()
    }

    pub fn load(&mut self, frame: &mut Frame, place: &Place) -> Term {
        let (object, named) = match place {
            Place::Element { array, index, ty } => {
                return self.load_element(frame, array, index, ty);
            }
            Place::Static(named) => (None, named),
            Place::Field(object, named) => (Some(self.operand(frame, object)), named),
        };
        let Some(field) = self.linked_field(frame, named) else {
            return Term::NOTHING;
        };
        let Some(object) = object else {
            self.initialize(&field.owner);
            if let Some(real) = self.recorded_read(frame, field.tag) {
                let known = self.heap.statics.get(&field.slot).copied();
                if let Some(value) = self.corrected(known, real, &field.ty) {
                    self.trace_unseen_store(STATICS, &field, known.is_none() && real == 0);
                    self.note_store(None, &field, value);
                    self.heap.statics.insert(field.slot, value);
                }
            }
            return self.read_static(&field);
        };
        self.each_object(object, |machine, object| {
            if let Some(real) = machine.recorded_read(frame, field.tag) {
                let known = machine.heap.objects[object].get(field.slot);
                if let Some(value) = machine.corrected(known, real, &field.ty) {
                    machine.trace_unseen_store(object, &field, known.is_none() && real == 0);
                    machine.note_store(None, &field, value);
                    machine.heap.objects[object].set(field.slot, value);
                }
            }
            let value = machine.read_field(object, &field);
            match frame.code.is_project() {
                true => machine.unless_library_differs(object, &field, value),
                false => value,
            }
        })
    }

    /// The project may read a field of a library's class, such as one that it inherits. That holds
    /// its recorded value only while the libraries have been used as on the tape.
    fn unless_library_differs(&mut self, object: usize, field: &Field, value: Term) -> Term {
        let is_theirs = field.owner.origin == Origin::Library && !field.is_final;
        if !is_theirs || !self.heap.objects[object].is_library_state() || self.is_dead() {
            return value;
        }
        self.trace(Event::Read(WORLD));
        let on_tape = self.paths.on_tape();
        let differs = self.terms.not(on_tape);
        let other = self.approximate(&field.ty, differs, &Reason::Field(field.name.clone()));
        self.terms.ite(on_tape, value, other)
    }

    /// A field that the replay did not write holds a default, a constant, or what a library stored.
    fn trace_unseen_store(&mut self, object: usize, field: &Field, is_zero: bool) {
        let is_default = is_zero && self.heap.objects[object].nature == Nature::Made;
        let is_constant = field.is_final
            && (field.owner.origin != Origin::Project
                || object == STATICS && self.is_unseen(field));
        if !is_default && !is_constant {
            self.trace(Event::Read(WORLD));
            self.trace(Event::Wrote((object, field.slot)));
        }
    }

    /// Notes what a field of the project holds, if it may be a container. Without a frame, the
    /// value comes from the tape.
    fn note_store(&mut self, frame: Option<&Frame>, field: &Field, value: Term) {
        if !self.is_planning() || !field.ty.is_reference() || field.owner.origin != Origin::Project
        {
            return;
        }
        let (kind, object) = (self.program.kind(&field.ty), value.seen as usize);
        let is_ours = kind.element.is_none() && kind.origin == Origin::Project;
        if !kind.is_settled() && !is_ours && (frame.is_some() || object != 0) {
            let site = frame.map(|frame| (self.program.code(&frame.code.method), frame.pc));
            let slot = field.slot;
            self.planner.note_store(Store { site, slot, object });
        }
    }

    /// The value on the tape, if a cell does not hold it: code that is not replayed wrote it then.
    pub fn corrected(&mut self, known: Option<Term>, real: i64, ty: &Type) -> Option<Term> {
        let is_right = known.is_some_and(|known| match ty.is_reference() {
            true => self.agrees(known, real),
            false => known.seen == real,
        });
        (!is_right).then(|| self.recorded(real, ty))
    }

    pub fn store(&mut self, frame: &Frame, place: &Place, value: &Operand, guard: &Guard) -> Term {
        let (object, named) = match place {
            Place::Element { array, index, ty } => {
                let array = self.operand(frame, array);
                let index = self.relaxed_operand(frame, guard, index, &Type::Int, Role::Index);
                let value = self.relaxed_operand(frame, guard, value, ty, Role::Value);
                return self.store_element(array, index, value);
            }
            Place::Static(named) => (None, named),
            Place::Field(object, named) => (Some(self.operand(frame, object)), named),
        };
        let value = self.relaxed_operand(frame, guard, value, &named.ty, Role::Value);
        let field = self.linked_field(frame, named);
        if let Some(field) = &field {
            self.note_store(Some(frame), field, value);
        }
        match (field, object) {
            (Some(field), Some(object)) => self.each_object(object, |machine, object| {
                machine.write_field(object, &field, value);
                Term::NOTHING
            }),
            (Some(field), None) if field.owner.origin == Origin::Project => {
                self.initialize(&field.owner);
                self.trace(Event::Wrote((STATICS, field.slot)));
                let reason = Reason::Field(field.name.clone());
                if !self.on_track() && self.static_cell(&field).is_none() {
                    return self.escape(&reason);
                }
                let version = self.versioned(STATICS, value, |machine| {
                    let old = machine.static_cell(&field);
                    old.unwrap_or_else(|| machine.unknown_elsewhere(&field.ty, &reason))
                });
                self.heap.statics.insert(field.slot, version);
                Term::NOTHING
            }
            _ => self.escape(&Reason::Field(named.name.clone())),
        }
    }

    pub fn is_static_set(&self, field: &Field) -> bool {
        field.owner.origin != Origin::Project
            || self.heap.statics.contains_key(&field.slot)
            || self.is_unseen(field) && self.heap.initialized.contains_key(&field.owner.id)
    }

    /// Whether the initializer of a field's class ran, but is not on the tape.
    fn is_unseen(&self, field: &Field) -> bool {
        self.tape.unseen_initializer(field.owner.name()).is_some()
    }

    /// A static field's latest version, if that is known.
    fn static_cell(&mut self, field: &Field) -> Option<Term> {
        if let Some(&value) = self.heap.statics.get(&field.slot) {
            return Some(value);
        }
        if field.owner.origin == Origin::Project && !self.is_unseen(field) {
            let constant = field.constant.as_ref();
            return Some(constant.map_or(zero(&field.ty), |constant| self.constant(constant)));
        }
        let value = self.live_field(0, field).filter(|_| field.is_final)?;
        self.heap.statics.insert(field.slot, value);
        Some(value)
    }

    /// What an unknown cell keeps on the paths that do not store to it now.
    fn unknown_elsewhere(&mut self, ty: &Type, reason: &Reason) -> Term {
        let elsewhere = self.terms.not(self.selector());
        self.any_value(ty, elsewhere, Some(reason))
    }

    pub fn read_static(&mut self, field: &Field) -> Term {
        // Newer JDKs ask in each `new Error` whether Flight Recorder is on, which decides no test.
        if field.name == "jfrTracing" && field.owner.name().starts_with("java/") {
            return zero(&field.ty);
        }
        if field.owner.origin == Origin::Project || !field.is_final {
            self.trace(Event::Read((STATICS, field.slot)));
        }
        match self.static_cell(field) {
            Some(value) => self.simplified(value),
            None => self.approximate(&field.ty, Term::TRUE, &Reason::Field(field.name.clone())),
        }
    }

    fn live_field(&mut self, real: i64, field: &Field) -> Option<Term> {
        let value = (self.recording).field(real, field.owner.ty.class_name()?, &field.name)?;
        Some(self.recorded(value, &field.ty))
    }

    pub fn read_field(&mut self, object: usize, field: &Field) -> Term {
        self.trace(Event::Read((object, field.slot)));
        let Some(value) = self.field_cell(object, field) else {
            let reason = match self.heap.objects[object].nature {
                Nature::Wild => self.doubt_about(object),
                _ => Reason::Field(field.name.clone()),
            };
            return self.approximate(&field.ty, Term::TRUE, &reason);
        };
        self.simplified(value)
    }

    /// A field's latest version. Until its first store, that is what it starts with.
    fn field_cell(&mut self, index: usize, field: &Field) -> Option<Term> {
        let object = &self.heap.objects[index];
        if let Some(value) = object.get(field.slot) {
            return Some(value);
        }
        let (real, born, unsure) = (object.real, object.born, object.unsure);
        let doubt = object.doubt.clone();
        let is_ours = field.owner.origin == Origin::Project;
        let key = (real, i64::from(field.slot));
        let value = match object.nature {
            Nature::Wild => return None,
            Nature::Arbitrary if field.is_final => self.any_value(&field.ty, born, doubt.as_ref()),
            Nature::Made | Nature::Hybrid if is_ours => {
                // What the run never wrote and yet holds a value was injected by reflection.
                let is_unwritten =
                    real != 0 && !self.is_planning() && !self.planner.plan().is_written(key);
                let injected = is_unwritten.then(|| self.live_field(real, field)).flatten();
                injected.unwrap_or(zero(&field.ty))
            }
            Nature::Made | Nature::Pooled | Nature::Arbitrary => {
                let model = field.owner.model.as_ref();
                if field.owner.origin == Origin::Library && model.is_some_and(|m| m.replaces) {
                    return None;
                }
                zero(&field.ty)
            }
            Nature::Found | Nature::Hybrid if real == 0 => return None,
            Nature::Found | Nature::Hybrid => {
                if !field.is_final && (!is_ours || self.planner.plan().is_written_found(key)) {
                    return None;
                }
                let live = self.live_field(real, field)?;
                let other = self.any_value(&field.ty, unsure, doubt.as_ref());
                self.terms.ite(unsure, other, live)
            }
        };
        self.heap.objects[index].set(field.slot, value);
        Some(value)
    }

    pub fn write_field(&mut self, index: usize, field: &Field, value: Term) {
        self.trace(Event::Wrote((index, field.slot)));
        if field.ty.is_reference() && field.owner.origin != Origin::Project {
            self.planner.note_part(index, value.seen as usize);
        }
        let object = &self.heap.objects[index];
        let reason = Reason::Field(field.name.clone());
        let is_ours = field.owner.origin == Origin::Project;
        let key = (object.real, i64::from(field.slot));
        match object.nature {
            Nature::Wild => return self.escape_if(Term::TRUE, &self.doubt_about(index)),
            Nature::Found | Nature::Hybrid if !is_ours && self.stack.following().is_some() => {
                return self.escape_if(Term::TRUE, &reason);
            }
            Nature::Found | Nature::Hybrid if !is_ours => self.interact(Term::FALSE),
            Nature::Found => self.planner.note_written_found(key),
            _ if is_ours => self.planner.note_written(key),
            _ => {}
        }
        if !self.on_track() && self.field_cell(index, field).is_none() {
            return self.escape_if(Term::TRUE, &reason);
        }
        let version = self.versioned(index, value, |machine| {
            let old = machine.field_cell(index, field);
            old.unwrap_or_else(|| machine.unknown_elsewhere(&field.ty, &reason))
        });
        self.heap.objects[index].set(field.slot, version);
    }
}
