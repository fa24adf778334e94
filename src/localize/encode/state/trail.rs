//! What a replay without guards executed, read and wrote, in order.

use super::heap::{Heap, Nature};
use crate::ir::{MethodHandle, MethodRef, Name};
use crate::localize::program::{Code, Kind, Origin, Program};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// An object's number, and a field's slot or [`ELEMENTS`].
pub type Cell = (usize, u32);
/// All the elements of an array count as one cell.
pub const ELEMENTS: u32 = u32::MAX;
/// The state of all the libraries that are not followed.
pub const WORLD: Cell = (0, 0);

/// Who runs a method of the project.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Caller {
    /// The call statement around it, with its own arguments.
    Statement,
    /// A library, a lambda or the test framework.
    Library,
    /// The JVM, since it is a class initializer.
    Jvm,
}

/// Statements are the project's only. What a library does counts as done by the call of it.
#[derive(Debug)]
pub enum Event {
    Enter,
    Leave {
        code: Rc<Code>,
        caller: Caller,
        /// The number of the first object that is younger than the activation.
        first_object: usize,
    },
    Begin,
    End {
        pc: usize,
        threw: bool,
    },
    Made(usize),
    Read(Cell),
    Wrote(Cell),
    /// A class initializer that is not replayed may have read it, for whoever uses the class.
    Needed(Cell),
    /// The call of a library that has just ended was given these objects.
    Gave(Box<[usize]>),
}

/// A field of the project has held an array or an object of a library.
#[derive(Debug)]
pub struct Store {
    /// The statement that put it there, if the replay saw it.
    pub site: Option<(Rc<Code>, usize)>,
    pub slot: u32,
    pub object: usize,
}

#[derive(Debug, Default)]
pub struct Trail {
    pub events: Vec<Event>,
    /// The type of each object; `None` for what is only a part of a model.
    pub kinds: Vec<Option<Rc<Kind>>>,
    /// For each object, those that a library can get at through it. The object of [`WORLD`] is a
    /// part of all whose state the replay does not know.
    pub parts: Vec<Vec<usize>>,
    pub stores: Vec<Store>,
    /// By its code, the objects that a class initializer can name: those that a static field
    /// leads to, and its own.
    pub known_to_initializers: FxHashMap<u32, Vec<usize>>,
    pub mocks: Vec<Rc<Kind>>,
    /// The name that each lambda implements, and with what.
    pub lambdas: Vec<(Name, MethodHandle)>,
    /// The methods that ran, at least in part, without leaving events.
    pub hidden: FxHashSet<MethodRef>,
    /// Whether a test that throws may still pass.
    pub expects_exception: bool,
}

impl Trail {
    pub(super) fn describe(&mut self, heap: &Heap, program: &mut Program) {
        self.parts.resize(heap.objects.len(), Vec::new());
        for (index, object) in heap.objects.iter().enumerate() {
            self.add_parts(index, heap, program);
            if object.nature == Nature::Found && object.kind.origin == Origin::Project {
                let fields = program.instance_fields(&object.kind);
                self.stores.extend(fields.iter().map(|field| Store {
                    site: None,
                    slot: field.slot,
                    object: 0,
                }));
            }
            let length = object.array.as_ref().map(|array| array.length.seen);
            let is_endless = length == Some(i32::MAX.into()) && object.nature == Nature::Made;
            self.kinds.push((!is_endless).then(|| object.kind.clone()));
            self.mocks.extend(object.mock.then(|| object.kind.clone()));
            let lambda = (object.lambda.as_ref()).map(|lambda| lambda.outline());
            self.lambdas
                .extend(lambda.filter(|lambda| !self.lambdas.contains(lambda)));
        }
    }

    /// Notes a part that may have been replaced by the end of the run.
    pub(super) fn add_part(&mut self, whole: usize, part: usize) {
        if self.parts.len() <= whole {
            self.parts.resize(whole + 1, Vec::new());
        }
        self.parts[whole].push(part);
    }

    fn add_parts(&mut self, index: usize, heap: &Heap, program: &Program) {
        let object = &heap.objects[index];
        let is_part = |slot| program.holds_reference(slot) && !program.is_project_slot(slot);
        let mut held = Vec::new();
        object.collect_references(is_part, &mut held);
        let parts = &mut self.parts[index];
        parts.extend(held.iter().map(|part| part.seen as usize));
        parts.retain(|&part| {
            heap.objects
                .get(part)
                .is_some_and(|it| part != 0 && !it.kind.is_settled())
        });
        parts.extend((object.is_library_state() || object.mock).then_some(WORLD.0));
    }
}
