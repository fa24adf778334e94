//! Recognizes buffers, streams and parsers by their own methods: one verb, for numbers of several types.

use super::file::File;
use super::words;
use crate::ir::Effect;
use crate::source::types::{Member, MemberId, TypeId};

/// A class has a family of reads or writes if so many of its methods are named after their numbers' types.
const FEWEST_TYPES: usize = 3;
const TYPE_WORDS: [(TypeId, &str); 6] = [
    (TypeId::BYTE, "Byte"),
    (TypeId::SHORT, "Short"),
    (TypeId::INT, "Int"),
    (TypeId::LONG, "Long"),
    (TypeId::FLOAT, "Float"),
    (TypeId::DOUBLE, "Double"),
];

/// The word for a type of numbers in a method's name.
pub fn type_word(ty: TypeId) -> Option<&'static str> {
    TYPE_WORDS
        .iter()
        .find(|(known, _)| *known == ty.unboxed())
        .map(|(_, word)| *word)
}

/// The type of the number that a method gives or else takes last, and its other parameters.
pub fn number(method: &Member) -> Option<(TypeId, &[TypeId])> {
    if method.ty.is_numeric() {
        return Some((method.ty, &method.parameters));
    }
    let (last, others) = method.parameters.split_last()?;
    last.is_numeric().then_some((*last, others))
}

fn names_its_type(method: &Member) -> bool {
    number(method)
        .and_then(|(ty, _)| type_word(ty))
        .is_some_and(|word| method.name.ends_with(word))
}

impl File<'_> {
    /// The methods that do what this one does for other numbers, itself among them.
    pub(super) fn family(&self, method: MemberId) -> Vec<MemberId> {
        let (types, own) = (self.types(), &self.types()[method]);
        let (Some((_, others)), Some(verb)) =
            (number(own), words::words(&own.name).into_iter().next())
        else {
            return Vec::new();
        };
        let is_kin = |other: &Member| {
            other.is_method()
                && other.is_static == own.is_static
                && other.ty.is_numeric() == own.ty.is_numeric()
                && other
                    .name
                    .strip_prefix(&verb)
                    .is_some_and(|rest| !rest.starts_with(char::is_lowercase))
                && number(other).is_some_and(|(_, rest)| rest == others)
        };
        let mut family: Vec<MemberId> = types
            .members(own.receiver)
            .filter(|(_, other)| is_kin(other))
            .map(|(id, _)| id)
            .collect();
        if family
            .iter()
            .filter(|id| names_its_type(&types[**id]))
            .count()
            < FEWEST_TYPES
        {
            family.clear();
        }
        family
    }

    /// The methods without parameters by which a value of the type gives its next number.
    pub(super) fn reads_of(&self, ty: TypeId) -> Vec<MemberId> {
        let members = self.types().members(ty);
        let reads = members.filter(|(_, read)| {
            read.is_method()
                && !read.is_static
                && read.parameters.is_empty()
                && names_its_type(read)
        });
        let reads: Vec<MemberId> = reads.map(|(id, _)| id).collect();
        if reads.len() < FEWEST_TYPES || self.effect(reads[0]) != Effect::Mutates {
            return Vec::new();
        }
        self.family(reads[0])
    }

    /// Whether reading from a value of the type moves it on.
    pub(super) fn is_cursor(&self, ty: TypeId) -> bool {
        !self.reads_of(ty).is_empty()
    }
}
