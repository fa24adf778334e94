//! What a replay without guards executed, read and wrote, in order.

use super::heap::{Heap, Nature};
use crate::ir::{MethodHandle, MethodRef, Name};
use crate::localize::program::{Code, Kind};
use rustc_hash::FxHashSet;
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
    /// A library got the project's objects, and may have read anything by reflection.
    ReadAll,
}

#[derive(Debug, Default)]
pub struct Trail {
    pub events: Vec<Event>,
    /// The type of each object; `None` for what is only a part of a model.
    pub kinds: Vec<Option<Rc<Kind>>>,
    pub mocks: Vec<Rc<Kind>>,
    /// The name that each lambda implements, and with what.
    pub lambdas: Vec<(Name, MethodHandle)>,
    /// The methods that ran, at least in part, without leaving events.
    pub hidden: FxHashSet<MethodRef>,
    /// Whether a test that throws may still pass.
    pub expects_exception: bool,
}

impl Trail {
    pub(super) fn describe(&mut self, heap: &Heap) {
        for object in &heap.objects {
            let length = object.array.as_ref().map(|array| array.length.seen);
            let is_endless = length == Some(i32::MAX.into()) && object.nature == Nature::Made;
            self.kinds.push((!is_endless).then(|| object.kind.clone()));
            self.mocks.extend(object.mock.then(|| object.kind.clone()));
            let lambda = (object.lambda.as_ref()).map(|lambda| lambda.outline());
            self.lambdas
                .extend(lambda.filter(|lambda| !self.lambdas.contains(lambda)));
        }
    }
}
