//! The native methods that the encoder carries out itself.

use super::machine::Machine;
use super::state::{ELEMENTS, Event, Invocation, NULL, Nature, Reason, reference};
use crate::ir::{Constant, Type};
use crate::localize::formula::{Arithmetic, Term, Terms};
use crate::localize::program::{Intrinsic, Manner, Origin};

const OBJECTS: &str = "java/util/Objects";
const TWO_OBJECTS: &str = "(Ljava/lang/Object;Ljava/lang/Object;)Z";

impl Machine<'_, '_> {
    pub fn intrinsic(&mut self, intrinsic: Intrinsic, invocation: Invocation) -> Term {
        match (intrinsic, invocation.arguments) {
            (Intrinsic::Nothing, _) => Term::NOTHING,
            (Intrinsic::Assertion, _) => self.assertion(invocation),
            (Intrinsic::GetClass, &[object]) => self.each_object(object, Self::class_of),
            (Intrinsic::IdentityHash, &[NULL]) => Term::int(0),
            (Intrinsic::IdentityHash, &[object]) => self.each_object(object, Self::identity_hash),
            (Intrinsic::Clone, &[object]) => self.each_object(object, Self::clone_object),
            (Intrinsic::ArrayCopy, &[from, first, to, start, count]) => {
                self.each_object(from, |machine, from| {
                    machine.each_object(to, |machine, to| {
                        machine.copy_array(from, first, to, start, count);
                        Term::NOTHING
                    })
                })
            }
            (Intrinsic::StringEquals, &[string, other]) => self.string_equals(string, other),
            (Intrinsic::IsInstance, &[class, object]) => {
                let real = self.heap.objects[class.seen as usize].real;
                let Some((ty, parents)) = self.recording.type_of(real) else {
                    return self.observed(invocation, Manner::Pure);
                };
                let kind = self.program.generated_kind(&ty, &parents);
                let holds = self.instance_of(object, &kind);
                self.terms.indicator(holds)
            }
            (Intrinsic::NewArrayLike, &[like, length]) => {
                self.each_object(like, |machine, like| {
                    let kind = machine.heap.objects[like].kind.clone();
                    machine.new_array(&kind, &[length])
                })
            }
            (Intrinsic::SameBits, &[a, b]) => {
                let same = self.terms.equal(a, b);
                self.terms.indicator(same)
            }
            (Intrinsic::NextCandidate, &[hashes, from, used, hash]) => self
                .each_object(hashes, |m, hashes| {
                    m.next_candidate(hashes, from, used, hash)
                }),
            (Intrinsic::HashFits, &[stored, hash, key]) => self.hash_fits(stored, hash, key),
            (Intrinsic::NextInOrder, &[hashes, ranks, used, mask, after]) => {
                self.each_object(hashes, |machine, hashes| {
                    machine.each_object(ranks, |m, ranks| {
                        m.next_in_order([hashes, ranks], used, mask, after)
                    })
                })
            }
            _ => self.escape(&invocation.reason()),
        }
    }

    fn class_of(&mut self, index: usize) -> Term {
        let object = &self.heap.objects[index];
        let is_exact = object.kind.origin != Origin::Model && object.lambda.is_none();
        let (real, ty) = (object.real, object.kind.ty.clone());
        let model = object
            .kind
            .model
            .as_ref()
            .filter(|_| object.nature == Nature::Made);
        let stands_for = model.and_then(|model| model.of.first().cloned());
        if is_exact && object.nature != Nature::Wild && object.kind.class.is_some() {
            return self.constant(&Constant::Class(ty));
        }
        match Some(real)
            .filter(|&real| real != 0)
            .and_then(|real| self.recording.describe(real))
        {
            Some(described) => self.found(described.class),
            None if stands_for.is_some() => {
                self.constant(&Constant::Class(stands_for.map_or(ty, Type::Class)))
            }
            None if ty.element().is_some() => self.constant(&Constant::Class(ty)),
            None => self.approximate(&Type::class("java/lang/Class"), Term::TRUE, &Reason::Object),
        }
    }

    /// An object that the run did not have may have any hash, so its number does.
    pub fn identity_hash(&mut self, index: usize) -> Term {
        let real = Some(self.heap.objects[index].real).filter(|&real| real != 0);
        let described = real.and_then(|real| self.recording.describe(real));
        Term::int(described.map_or(index as i64, |real| real.identity_hash))
    }

    fn clone_object(&mut self, index: usize) -> Term {
        let mut copy = self.heap.objects[index].clone();
        let is_known = match &copy.array {
            Some(array) => !array.shared,
            None => copy.nature == Nature::Made && copy.kind.extends("java/lang/Cloneable"),
        };
        if !is_known {
            return self.escape(&Reason::Object);
        }
        self.trace(Event::Made(self.heap.objects.len()));
        self.trace_whole(index);
        let slots = copy.fields.iter().map(|cell| cell.0).chain([ELEMENTS]);
        slots.for_each(|slot| self.trace(Event::Wrote((self.heap.objects.len(), slot))));
        (copy.nature, copy.real) = (Nature::Made, 0);
        (copy.born, copy.origin) = (self.selector(), self.stack.following());
        self.heap.objects.push(copy);
        reference(self.heap.objects.len() - 1)
    }

    fn string_equals(&mut self, string: Term, other: Term) -> Term {
        let string = string.seen as usize;
        let holds = self.any_object(other, |machine, other, when| {
            let object = &machine.heap.objects[other];
            if other != 0 && object.nature == Nature::Wild {
                let doubt = object.doubt.clone();
                return machine.unknown(1, when, doubt.as_ref());
            }
            machine.same_value(string, other)
        });
        self.terms.indicator(holds)
    }

    /// `equals` for a record or a class marked `@Network`: the same type and value.
    /// `comparison` is the method of `Objects` that compares references.
    pub fn equal_fields(&mut self, this: usize, other: Term, comparison: &str) -> Term {
        let kind = self.heap.objects[this].kind.clone();
        let fields = self.program.instance_fields(&kind);
        let choices = self.terms.choices(other);
        self.fork(choices.iter().copied(), |machine, other| {
            let other = other as usize;
            let object = &machine.heap.objects[other];
            if other != 0 && object.nature == Nature::Wild {
                let doubt = machine.doubt_about(other);
                return machine.approximate(&Type::Boolean, Term::TRUE, &doubt);
            }
            if other == 0 || object.kind.id != kind.id {
                return Term::int(0);
            }
            let mut all = Term::TRUE;
            for field in &fields {
                let (a, b) = (
                    machine.read_field(this, field),
                    machine.read_field(other, field),
                );
                let equal = match field.ty.is_reference() {
                    true => {
                        let equal = machine.invoke_named(OBJECTS, comparison, TWO_OBJECTS, &[a, b]);
                        let equal = machine.narrowed(equal, &Type::Boolean);
                        machine.terms.nonzero(equal)
                    }
                    false => machine.terms.equal(a, b),
                };
                all = machine.terms.and(all, equal);
            }
            machine.terms.indicator(all)
        })
    }

    /// The indices that a table of `used` entries may have.
    fn indices(&mut self, table: usize, used: Term) -> i64 {
        if self.terms.is_small_choice(used) {
            let sizes = self.terms.choices(used);
            return sizes.iter().map(|size| size.1).max().unwrap_or(0);
        }
        let bound = self.heap.objects[table].array.as_ref();
        let last = bound.and_then(|array| array.contents.cells.keys().next_back());
        let bound = used.seen.max(last.map_or(0, |last| last + 1)) + 4;
        let beyond = self.terms.less(Term::int(bound), used);
        self.escape_if(beyond, &Reason::Loop);
        bound
    }

    /// `Solver.nextCandidate`. The answer is a constant, so the model's loop needs no unrolling.
    fn next_candidate(&mut self, hashes: usize, from: Term, used: Term, hash: Term) -> Term {
        if !from.is_constant() {
            return self.escape(&Reason::Loop);
        }
        let count = self.indices(hashes, used);
        let next = (from.seen..count).find(|&index| {
            let stored = self.element(hashes, Term::int(index));
            stored.seen == hash.seen
                || (stored.varies | hash.varies) & self.selector().possible() != 0
        });
        self.spend((next.unwrap_or(count) - from.seen).max(0) as u64 / 8);
        Term::int(next.unwrap_or(-1))
    }

    /// `Solver.hashFits`. A hash is a function of the value, and so adds nothing to `equals`,
    /// unless the key's class is the project's own, whose `hashCode` may be the fault.
    fn hash_fits(&mut self, stored: Term, hash: Term, key: Term) -> Term {
        let is_own = self.any_object(key, |machine, key, _| {
            let kind = &machine.heap.objects[key].kind;
            let is_trusted = machine.abstracts() && (kind.network || kind.model.is_some());
            Term::truth(kind.origin == Origin::Project && !is_trusted)
        });
        let mut fits = self.terms.equal(stored, hash);
        if is_own.is_false() {
            let may_differ = self.terms.one_of(fits.varies);
            fits = self.terms.or(fits.recorded(), may_differ);
        }
        self.terms.indicator(fits)
    }

    /// `Solver.nextInOrder`.
    fn next_in_order(
        &mut self,
        [hashes, ranks]: [usize; 2],
        used: Term,
        mask: Term,
        after: Term,
    ) -> Term {
        let place = |machine: &mut Self, index| {
            let hash = machine.element(hashes, index);
            (
                machine.terms.binary(Arithmetic::And, hash, mask),
                machine.element(ranks, index),
            )
        };
        let precedes = |terms: &mut Terms, a: (Term, Term), b: (Term, Term)| {
            let (is_tie, by_rank) = (terms.equal(a.0, b.0), terms.less(a.1, b.1));
            let by_bucket = terms.less(a.0, b.0);
            terms.ite(is_tie, by_rank, by_bucket)
        };
        let is_first = self.terms.less(after, Term::int(0));
        let previous = place(self, after);
        let (mut best, mut lowest) = (Term::int(-1), (Term::int(i32::MAX.into()), Term::int(0)));
        let count = self.indices(hashes, used);
        self.spend(count as u64 / 4);
        for index in (0..count).map(Term::int) {
            let here = place(self, index);
            let terms = &mut *self.terms;
            let (is_later, is_lower) = (
                precedes(terms, previous, here),
                precedes(terms, here, lowest),
            );
            let (is_due, exists) = (terms.or(is_first, is_later), terms.less(index, used));
            let wins = terms.and(exists, is_due);
            let wins = terms.and(wins, is_lower);
            best = terms.ite(wins, index, best);
            lowest = (
                terms.ite(wins, here.0, lowest.0),
                terms.ite(wins, here.1, lowest.1),
            );
        }
        best
    }
}
