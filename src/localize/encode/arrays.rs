//! Makes, reads, writes and copies arrays of any length.

use super::machine::{Machine, zero};
use super::state::{
    Array, Below, Contents, ELEMENTS, Event, Frame, Layer, Nature, Reason, Source, reference,
};
use crate::ir::{Operand, Type};
use crate::localize::formula::{Arithmetic, Term};
use crate::localize::program::Kind;
use std::rc::Rc;

/// The longest range that is copied or read cell by cell.
const SHORT: i64 = 300;
const MOST_LAYERS: u32 = 2000;
/// The index under which the plan notes that any cell of an array may be written.
const ANY_INDEX: i64 = -1;
const OUT_OF_BOUNDS: &str = "ArrayIndexOutOfBoundsException";

impl Machine<'_, '_> {
    pub fn new_array(&mut self, kind: &Rc<Kind>, lengths: &[Term]) -> Term {
        let length = lengths[0];
        let negative = self.terms.less(length, Term::int(0));
        self.raise_if(negative, "NegativeArraySizeException");
        let array = self.allocate(kind.clone(), Nature::Made);
        self.heap.objects[array].array = Some(Array {
            length,
            contents: Contents::default(),
            shared: false,
        });
        if let Some(element) = kind.element.as_ref().filter(|_| lengths.len() > 1) {
            let unchanged = self.terms.unchanged(length);
            let changed = self.terms.not(unchanged);
            self.escape_if(changed, &Reason::Loop);
            for index in 0..length.seen {
                self.spend(1);
                if self.is_dead() {
                    break;
                }
                let row = self.new_array(element, &lengths[1..]);
                self.set_cell(array, index, row);
            }
        }
        reference(array)
    }

    pub fn length(&mut self, array: usize) -> Term {
        if let Some(known) = &self.heap.objects[array].array {
            return self.simplified(known.length);
        }
        let object = &self.heap.objects[array];
        let (born, doubt) = (object.born, object.doubt.clone());
        let any = self.unknown(32, born, doubt.as_ref());
        let length = self.terms.resize(any, 31, false, 32);
        self.heap.objects[array].array = Some(Array {
            length,
            contents: Contents::default(),
            shared: true,
        });
        length
    }

    fn array(&mut self, array: usize) -> &mut Array {
        self.length(array);
        let known = self.heap.objects[array].array.as_mut();
        known.expect("`length` gives every array its state")
    }

    fn element_type(&self, array: usize) -> Type {
        let element = self.heap.objects[array].kind.ty.element();
        element.cloned().unwrap_or_else(Type::object)
    }

    fn check_index(&mut self, array: usize, index: Term) {
        let length = self.length(array);
        let inside = self.terms.within(index, Term::int(0), length);
        self.require(inside, OUT_OF_BOUNDS);
    }

    pub fn load_element(
        &mut self,
        frame: &mut Frame,
        array: &Operand,
        index: &Operand,
        ty: &Type,
    ) -> Term {
        let (array, index) = (self.operand(frame, array), self.operand(frame, index));
        self.each_object(array, |machine, array| {
            machine.check_index(array, index);
            let index = machine.simplified(index);
            match machine.recorded_read(frame, 0) {
                _ if machine.is_dead() => zero(ty),
                Some(real) if machine.array(array).shared => {
                    machine.trace_whole(array);
                    let same = machine.terms.unchanged(index);
                    let same = machine.terms.and(machine.paths.on_tape(), same);
                    let differs = machine.terms.not(same);
                    let other = machine.approximate(ty, differs, &Reason::Array);
                    let recorded = machine.recorded(real, ty);
                    machine.terms.ite(same, recorded, other)
                }
                Some(real) => {
                    let contents = machine.array(array).contents.clone();
                    let known = machine.cell(&contents, index.recorded(), ty, false);
                    drop(contents);
                    if let Some(value) = machine.corrected(known, real, ty) {
                        machine.set_cell(array, index.seen, value);
                    }
                    machine.element(array, index)
                }
                None => machine.element(array, index),
            }
        })
    }

    pub fn element(&mut self, array: usize, index: Term) -> Term {
        self.trace(Event::Read((array, ELEMENTS)));
        let ty = self.element_type(array);
        let Array {
            contents, shared, ..
        } = self.array(array).clone();
        let known = (!shared).then(|| self.cell(&contents, index, &ty, true));
        match known.flatten() {
            Some(value) => self.simplified(value),
            None if self.heap.objects[array].nature == Nature::Wild => {
                self.approximate(&ty, Term::TRUE, &self.doubt_about(array))
            }
            None => self.approximate(&ty, Term::TRUE, &Reason::Array),
        }
    }

    /// `None` when a real array's cell is needed and not known. Without `live`, none is fetched.
    fn cell(&mut self, contents: &Contents, index: Term, ty: &Type, live: bool) -> Option<Term> {
        if index.is_constant() {
            let known = contents.cells.get(&index.seen).copied();
            return known.or_else(|| self.cell_below(contents, index, ty, live));
        }
        let mut value = Term::NOTHING;
        if self.terms.is_small_choice(index) {
            for &(when, index) in self.terms.choices(index).iter() {
                let chosen = self.cell(contents, Term::int(index), ty, live)?;
                value = self.terms.ite(when, chosen, value);
            }
            return Some(value);
        }
        value = match self.cell_below(contents, index, ty, live) {
            Some(below) => below,
            None => {
                let same = self.terms.unchanged(index);
                let recorded = self.cell(contents, index.recorded(), ty, live)?;
                let elsewhere = self.terms.not(same);
                let other = self.approximate(ty, elsewhere, &Reason::Array);
                self.terms.ite(same, recorded, other)
            }
        };
        self.spend(contents.cells.len() as u64);
        for (&at, &cell) in contents.cells.iter() {
            let is_here = self.terms.equal(index, Term::int(at));
            value = self.terms.ite(is_here, cell, value);
        }
        Some(value)
    }

    fn cell_below(
        &mut self,
        contents: &Contents,
        index: Term,
        ty: &Type,
        live: bool,
    ) -> Option<Term> {
        match &contents.below {
            Below::Zeros => Some(zero(ty)),
            Below::Real(..) if !live => None,
            Below::Real(real, length) if index.is_constant() => {
                let is_written = |at| self.planner.plan().is_written_found((*real, at));
                if !(0..*length).contains(&index.seen) {
                    return Some(zero(ty));
                }
                if is_written(index.seen) || is_written(ANY_INDEX) {
                    return None;
                }
                let value = self.recording.element(*real, index.seen)?;
                Some(self.recorded(value, ty))
            }
            Below::Real(_, length) if *length > SHORT => None,
            Below::Real(_, length) => {
                let mut value = zero(ty);
                for at in (0..*length).filter(|at| !contents.cells.contains_key(at)) {
                    let cell = self.cell_below(contents, Term::int(at), ty, live)?;
                    let is_here = self.terms.equal(index, Term::int(at));
                    value = self.terms.ite(is_here, cell, value);
                }
                Some(value)
            }
            Below::Layer(layer) => self.cell_in_layer(layer, index, ty, live),
        }
    }

    fn cell_in_layer(&mut self, layer: &Layer, index: Term, ty: &Type, live: bool) -> Option<Term> {
        self.spend(1);
        let covered = match layer.source {
            Source::Value(_) => self.terms.equal(index, layer.start),
            Source::Copy(..) => self.terms.within(index, layer.start, layer.end),
        };
        let covered = self.terms.and(layer.when, covered);
        let mut value = Term::NOTHING;
        if self.is_dead() {
            return Some(zero(ty));
        }
        if !covered.is_true() {
            value = self.cell(&layer.older, index, ty, live)?;
        }
        let newer = match &layer.source {
            _ if covered.is_false() => value,
            Source::Value(stored) => *stored,
            Source::Copy(from, first) => {
                let offset = self.terms.binary(Arithmetic::Sub, index, layer.start);
                let there = self.terms.binary(Arithmetic::Add, *first, offset);
                self.cell(from, there, ty, live)?
            }
        };
        Some(self.terms.ite(covered, newer, value))
    }

    fn set_cell(&mut self, array: usize, index: i64, value: Term) {
        Rc::make_mut(&mut self.array(array).contents.cells).insert(index, value);
    }

    pub fn store_element(&mut self, array: Term, index: Term, value: Term) -> Term {
        self.each_object(array, |machine, array| {
            machine.check_index(array, index);
            let value = machine.narrowed(value, &machine.element_type(array));
            machine.write_element(array, machine.simplified(index), value);
            Term::NOTHING
        })
    }

    /// Notes a store in the plan, and says whether the array can take it.
    fn admits_store(&mut self, array: usize, index: i64, terms: &[Term]) -> bool {
        self.trace(Event::Wrote((array, ELEMENTS)));
        let object = &self.heap.objects[array];
        if object.nature == Nature::Found {
            self.planner.note_written_found((object.real, index));
        }
        if object.nature == Nature::Wild {
            self.escape(&self.doubt_about(array));
        } else if self.array(array).shared {
            let same = self.all_unchanged(terms);
            self.interact(same);
            return false;
        }
        !self.is_dead()
    }

    fn write_element(&mut self, array: usize, index: Term, value: Term) {
        if !self.admits_store(array, index.seen, &[index, value]) {
            return;
        }
        if !self.terms.is_small_choice(index) {
            return self.add_layer(array, index, index, Source::Value(value));
        }
        let choices = self.terms.choices(index);
        self.fork(choices.iter().copied(), |machine, index| {
            let mut is_known = true;
            let version = machine.versioned(array, value, |machine| {
                let (contents, ty) = (
                    machine.array(array).contents.clone(),
                    machine.element_type(array),
                );
                let old = machine.cell(&contents, Term::int(index), &ty, true);
                is_known = old.is_some();
                old.unwrap_or(value)
            });
            match is_known {
                true => machine.set_cell(array, index, version),
                false => machine.add_layer(
                    array,
                    Term::int(index),
                    Term::int(index),
                    Source::Value(value),
                ),
            }
            Term::NOTHING
        });
    }

    fn add_layer(&mut self, array: usize, start: Term, end: Term, source: Source) {
        let when = self.versioned(array, Term::TRUE, |_| Term::FALSE);
        let older = self.array(array).contents.clone();
        let depth = match &source {
            Source::Copy(from, _) => from.depth() + older.depth() + 1,
            Source::Value(_) => older.depth() + 1,
        };
        if depth > MOST_LAYERS {
            return self.escape_if(Term::TRUE, &Reason::Budget);
        }
        self.heap.symbolic |= !self.is_planning();
        self.array(array).contents = Contents {
            cells: Rc::default(),
            below: Below::Layer(Rc::new(Layer {
                when,
                start,
                end,
                source,
                older,
                depth,
            })),
        };
    }

    /// `System.arraycopy`.
    pub fn copy_array(&mut self, from: usize, first: Term, to: usize, start: Term, count: Term) {
        for (array, at) in [(from, first), (to, start)] {
            let length = self.length(array);
            let room = self.terms.binary(Arithmetic::Sub, length, at);
            for (smaller, larger) in [(at, Term::int(0)), (count, Term::int(0)), (room, count)] {
                let outside = self.terms.less(smaller, larger);
                self.raise_if(outside, OUT_OF_BOUNDS);
            }
        }
        let [first, start, count] = [first, start, count].map(|term| self.simplified(term));
        self.trace(Event::Read((from, ELEMENTS)));
        if self.array(from).shared || self.array(to).shared {
            return self.escape_if(Term::TRUE, &Reason::Array);
        }
        let is_plain = first.is_constant() && start.is_constant() && count.is_constant();
        if is_plain && count.seen <= SHORT && !self.is_dead() {
            self.spend(count.seen as u64);
            let values: Vec<_> = (0..count.seen)
                .map(|offset| self.element(from, Term::int(first.seen + offset)))
                .collect();
            for (at, value) in (start.seen..).zip(values) {
                self.write_element(to, Term::int(at), value);
            }
        } else if self.admits_store(to, ANY_INDEX, &[]) {
            let end = self.terms.binary(Arithmetic::Add, start, count);
            let contents = self.array(from).contents.clone();
            self.add_layer(to, start, end, Source::Copy(contents, first));
        }
    }

    /// From now on a library may write the array at any time.
    pub fn share(&mut self, array: usize) {
        self.array(array).shared = true;
        let object = &self.heap.objects[array];
        if object.nature == Nature::Found {
            self.planner.note_written_found((object.real, ANY_INDEX));
        }
    }
}
