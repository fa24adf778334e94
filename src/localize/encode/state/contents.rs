//! What an array holds: cells at known indices, over layers of stores and copies at unknown ones.

use crate::localize::formula::Term;
use std::collections::BTreeMap;
use std::rc::Rc;

#[derive(Debug, Clone)]
pub struct Array {
    pub length: Term,
    pub contents: Contents,
    /// A library that is not followed holds it, so only the tape tells what is in it.
    pub shared: bool,
}

#[derive(Debug, Clone, Default)]
pub struct Contents {
    pub cells: Rc<BTreeMap<i64, Term>>,
    pub below: Below,
}

#[derive(Debug, Clone, Default)]
pub enum Below {
    #[default]
    Zeros,
    /// The cells of a real array, and their number.
    Real(i64, i64),
    Layer(Rc<Layer>),
}

/// Under `when`, the indices from `start` up to `end` were overwritten.
#[derive(Debug)]
pub struct Layer {
    pub when: Term,
    pub start: Term,
    pub end: Term,
    pub source: Source,
    pub older: Contents,
    pub depth: u32,
}

#[derive(Debug)]
pub enum Source {
    Value(Term),
    /// Another array's contents, and the index there of the first cell.
    Copy(Contents, Term),
}

impl Array {
    pub fn found(real: i64, length: i64) -> Self {
        Self {
            length: Term::int(length),
            contents: Contents {
                cells: Rc::default(),
                below: Below::Real(real, length),
            },
            shared: false,
        }
    }
}

impl Contents {
    /// Adds the values in the contents to `terms`, and what says where they are to `conditions`.
    pub fn collect(&self, terms: &mut Vec<Term>, conditions: &mut Vec<Term>) {
        terms.extend(self.cells.values());
        if let Below::Layer(layer) = &self.below {
            match &layer.source {
                Source::Value(value) => terms.push(*value),
                Source::Copy(from, first) => {
                    conditions.push(*first);
                    from.collect(terms, conditions);
                }
            }
            conditions.extend([layer.when, layer.start, layer.end]);
            layer.older.collect(terms, conditions);
        }
    }

    pub fn depth(&self) -> u32 {
        match &self.below {
            Below::Layer(layer) => layer.depth,
            _ => 0,
        }
    }
}
