//! Sets of what code may write, told by fields and types and not by objects.

use crate::ir::Type;
use crate::localize::program::{Kind, Manner, Origin, Signature};
use std::ops::{BitOrAssign, Range};

const WORDS: usize = 32;

// The bits below these are the elements of arrays, by their type.
const OBJECTS: usize = 7;
const SEQUENCES: usize = 8;
const TABLES: usize = 9;
const CURSORS: usize = 10;
const TEXTS: usize = 11;
pub const OTHERS: usize = 12;
const FIRST_FIELD: usize = 13;

/// A set of fields and of kinds of library state. Fields may share a bit.
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq)]
pub struct Writes([u64; WORDS]);

impl Writes {
    pub const BITS: usize = 64 * WORDS;
    pub const NONE: Self = Self([0; WORDS]);
    pub const ANYTHING: Self = Self([u64::MAX; WORDS]);
    pub const LIBRARIES: Range<usize> = 0..FIRST_FIELD;

    pub fn field(slot: u32) -> usize {
        FIRST_FIELD + slot as usize % (Self::BITS - FIRST_FIELD)
    }

    /// The bit of an array's elements or a library object's fields, unless they never change.
    pub fn state_of(kind: &Kind) -> Option<usize> {
        let is = |name| kind.extends(name);
        Some(match kind.ty.element() {
            Some(element) => elements(element),
            None if kind.value || is("java/lang/Enum") => return None,
            None if is("java/util/Iterator") => CURSORS,
            None if is("java/util/List") || is("java/util/Queue") => SEQUENCES,
            None if is("java/util/Map") || is("java/util/Set") || is("java/util/Map$Entry") => {
                TABLES
            }
            None if is("java/lang/StringBuilder") || is("java/lang/StringBuffer") => TEXTS,
            None => OTHERS,
        })
    }

    pub fn set(&mut self, bit: usize, on: bool) {
        self.0[bit / 64] = self.0[bit / 64] & !(1 << (bit % 64)) | u64::from(on) << (bit % 64);
    }

    pub fn meets(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).any(|(a, b)| a & b != 0)
    }

    pub fn of(bits: impl IntoIterator<Item = usize>) -> Self {
        let mut writes = Self::NONE;
        bits.into_iter().for_each(|bit| writes.set(bit, true));
        writes
    }
}

impl BitOrAssign for Writes {
    fn bitor_assign(&mut self, other: Self) {
        self.0.iter_mut().zip(other.0).for_each(|(a, b)| *a |= b);
    }
}

pub fn elements(ty: &Type) -> usize {
    match ty {
        Type::Boolean | Type::Byte => 0,
        Type::Char => 1,
        Type::Short => 2,
        Type::Int => 3,
        Type::Long => 4,
        Type::Float => 5,
        Type::Double => 6,
        _ => OBJECTS,
    }
}

/// What a method of a library writes besides its arguments, where that is known.
pub fn library_writes(on: &Kind, signature: &Signature, manner: Manner) -> Option<Writes> {
    let (class, name) = (on.name(), signature.method.name.as_str());
    // A view writes to what it shows, and a list may show an array.
    let collections = [SEQUENCES, TABLES, CURSORS, OBJECTS, OTHERS];
    let is_plain = class.starts_with("java/") || on.origin == Origin::Project;
    Some(match Writes::state_of(on) {
        _ if class.contains("mock") => return None,
        _ if manner == Manner::Contained || class == "java/io/PrintStream" => Writes::of([OTHERS]),
        _ if class.starts_with("io/netty/buffer/") && !takes_stream(signature) => {
            Writes::of([elements(&Type::Byte), OTHERS])
        }
        _ if !is_plain || name.starts_with("drain") => return None,
        _ if matches!(class, "java/util/Arrays" | "java/util/Collections") => {
            Writes::of(collections)
        }
        _ if name == "arraycopy" => Writes::of(0..=OBJECTS),
        _ if on.extends("java/nio/Buffer") => Writes::of((0..OBJECTS).chain([OTHERS])),
        Some(SEQUENCES | TABLES | TEXTS) if signature.method.is_constructor() => Writes::NONE,
        Some(CURSORS) if name == "next" => Writes::of([CURSORS]),
        Some(SEQUENCES) => Writes::of([SEQUENCES, OBJECTS]),
        Some(state @ (TABLES | TEXTS)) => Writes::of([state]),
        Some(CURSORS) => Writes::of(collections),
        _ if on.extends("java/util/Collection") => Writes::of(collections),
        _ if class.starts_with("java/util/concurrent/atomic/") && !class.contains("Updater") => {
            Writes::of([OTHERS])
        }
        _ => return None,
    })
}

fn takes_stream(signature: &Signature) -> bool {
    let types = signature.method.descriptor.parameters().iter();
    let mut classes = types.filter_map(Type::class_name);
    classes.any(|class| class.starts_with("java/io/") || class.starts_with("java/nio/channels/"))
}
