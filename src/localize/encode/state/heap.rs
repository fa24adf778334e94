//! The objects of a replay. Each cell holds the latest version of its value as a term.

use super::contents::Array;
use super::history::History;
use super::invocation::CallSite;
use super::lambda::Lambda;
use super::reason::Reason;
use crate::ir::Type;
use crate::localize::formula::Term;
use crate::localize::program::{Kind, Origin};
use rustc_hash::FxHashMap;
use std::rc::Rc;

pub const NULL: Term = Term::int(0);
/// The object whose fields are all the static fields.
pub const STATICS: usize = 1;
/// The slot of a string's content, a number that equal strings share.
pub const CONTENT: u32 = 0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Nature {
    /// The replay made it, and knows all of its cells.
    Made,
    /// The replay made it, but a library constructor that was not followed ran on it.
    Hybrid,
    /// A library made it.
    Found,
    /// A value that a model made, which the real class might have taken from a pool.
    Pooled,
    /// Any value of an immutable class.
    Arbitrary,
    /// Any object of its type or a subtype, perhaps one that exists already.
    Wild,
}

#[derive(Debug, Clone)]
pub struct Object {
    pub kind: Rc<Kind>,
    pub nature: Nature,
    /// Its number in the recording, or 0.
    pub real: i64,
    pub mock: bool,
    pub fields: Vec<(u32, Term)>,
    pub array: Option<Array>,
    pub lambda: Option<Rc<Lambda>>,
    /// The selector under which it exists.
    pub born: Term,
    /// The library call that made it, if that call was followed.
    pub origin: Option<CallSite>,
    /// When it may differ from its real counterpart.
    pub unsure: Term,
    /// Set when it stands for something unknown, and not for a free choice.
    pub doubt: Option<Reason>,
    /// When a method's summary made it, so that nothing is gained by looking into it.
    pub vague: Term,
}

impl Object {
    pub fn new(kind: Rc<Kind>, nature: Nature, born: Term) -> Self {
        Self {
            kind,
            nature,
            real: 0,
            mock: false,
            fields: Vec::new(),
            array: None,
            lambda: None,
            born,
            origin: None,
            unsure: Term::FALSE,
            doubt: None,
            vague: Term::FALSE,
        }
    }

    pub fn get(&self, slot: u32) -> Option<Term> {
        let cell = self.fields.iter().find(|cell| cell.0 == slot);
        cell.map(|cell| cell.1)
    }

    pub fn set(&mut self, slot: u32, value: Term) {
        match self.fields.iter_mut().find(|cell| cell.0 == slot) {
            Some(cell) => cell.1 = value,
            None => self.fields.push((slot, value)),
        }
    }

    /// Adds the references in its elements, and in the fields with the chosen slots.
    pub fn collect_references(&self, is_chosen: impl Fn(u32) -> bool, references: &mut Vec<Term>) {
        let cells = self.fields.iter().filter(|cell| is_chosen(cell.0));
        references.extend(cells.map(|cell| cell.1));
        let holds_objects = self.kind.ty.element().is_some_and(Type::is_reference);
        if let Some(array) = self.array.as_ref().filter(|_| holds_objects) {
            array.contents.collect(references, &mut Vec::new());
        }
    }

    /// Whether a library that is not followed may change what is in it, or behind it.
    pub fn is_library_state(&self) -> bool {
        if let Some(array) = &self.array {
            return array.shared;
        }
        let is_theirs = match self.nature {
            Nature::Hybrid => true,
            Nature::Found => self.kind.origin != Origin::Project,
            _ => false,
        };
        is_theirs && !self.mock && !self.kind.is_settled() && self.kind.name() != "java/lang/Object"
    }

    /// Whether library code can run on it without state that the replay lacks.
    pub fn is_transparent(&self) -> bool {
        self.kind.frozen || !matches!(self.nature, Nature::Found | Nature::Hybrid)
    }
}

#[derive(Debug, Clone, Default)]
pub struct Heap {
    /// A reference is an index here; 0 is `null`.
    pub objects: Vec<Object>,
    pub by_real: FxHashMap<i64, usize>,
    /// Static fields by slot, since they are too many for one object's list.
    pub statics: FxHashMap<u32, Term>,
    /// The kinds whose initializer has started, and when it completes, if that is known.
    pub initialized: FxHashMap<u32, Option<Term>>,
    pub history: History,
    /// Whether some library holds an object of the project, which it might call.
    pub lent: bool,
    /// Whether any cell has ever held something other than a constant.
    pub symbolic: bool,
}

pub fn reference(object: usize) -> Term {
    Term::int(object as i64)
}
