//! Terms under one hypothesis, laid out flat so that other values of the unknowns are cheap to try.

use super::arithmetic::{Arithmetic, extend};
use super::term::{Op, Term, Terms};
use rustc_hash::FxHashMap;

/// Operands are the positions of earlier gates.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Gate {
    Constant,
    Input,
    Not(usize),
    And(usize, usize),
    Ite(usize, usize, usize),
    Equal(usize, usize),
    Less(usize, usize),
    Binary(Arithmetic, usize, usize),
    Resize { of: usize, bits: u8, signed: bool },
}

/// Unknowns are 0 until they are set.
pub struct Circuit {
    hypothesis: u64,
    positions: FxHashMap<u32, usize>,
    gates: Vec<(Gate, u8)>,
    values: Vec<i64>,
    /// The gates from here on have yet to see the inputs that were set.
    stale: usize,
}

impl Circuit {
    pub fn new(hypothesis: u64) -> Self {
        Self {
            hypothesis,
            positions: FxHashMap::default(),
            gates: Vec::new(),
            values: Vec::new(),
            stale: 0,
        }
    }

    pub fn size(&self) -> usize {
        self.gates.len()
    }

    pub fn gate(&self, position: usize) -> Gate {
        self.gates[position].0
    }

    pub fn width(&self, position: usize) -> u8 {
        self.gates[position].1
    }

    /// As of the latest [`Self::settle`].
    pub fn value(&self, position: usize) -> i64 {
        self.values[position]
    }

    pub fn set(&mut self, input: usize, value: i64) {
        self.values[input] = Term::constant(value, self.width(input)).seen;
        self.stale = self.stale.min(input);
    }

    /// Brings all gates up to date with the inputs.
    pub fn settle(&mut self) {
        for position in self.stale..self.size() {
            self.values[position] = self.compute(position);
        }
        self.stale = self.size();
    }

    /// Adds a term and what it depends on, and gives its position.
    pub fn add(&mut self, terms: &Terms, root: Term) -> usize {
        let mut pending = vec![(root, false)];
        while let Some((term, has_operands)) = pending.pop() {
            if term.varies & self.hypothesis == 0 || self.positions.contains_key(&term.node) {
                continue;
            }
            if has_operands {
                let position = self.lay_out(terms, term);
                self.positions.insert(term.node, position);
            } else {
                pending.push((term, true));
                let operands = terms.operands(term, self.hypothesis);
                pending.extend(operands.map(|operand| (operand, false)));
            }
        }
        let position = self.position(root);
        self.settle();
        position
    }

    fn lay_out(&mut self, terms: &Terms, term: Term) -> usize {
        let gate = match terms.op(term) {
            Op::Hypothesis => return self.position(Term::TRUE),
            Op::Free => Gate::Input,
            Op::Not(a) => Gate::Not(self.position(a)),
            Op::And(a, b) => match [a, b].map(|side| terms.settled(side, self.hypothesis)) {
                [Some(true), _] => return self.position(b),
                [_, Some(true)] => return self.position(a),
                _ => Gate::And(self.position(a), self.position(b)),
            },
            Op::Ite(condition, a, b) => match terms.settled(condition, self.hypothesis) {
                Some(holds) => return self.position(if holds { a } else { b }),
                None => Gate::Ite(self.position(condition), self.position(a), self.position(b)),
            },
            Op::Equal(a, b) => Gate::Equal(self.position(a), self.position(b)),
            Op::Less(a, b) => Gate::Less(self.position(a), self.position(b)),
            Op::Binary(op, a, b) => Gate::Binary(op, self.position(a), self.position(b)),
            Op::Resize {
                of, bits, signed, ..
            } => Gate::Resize {
                of: self.position(of),
                bits,
                signed,
            },
        };
        self.push(gate, 0, term.width)
    }

    fn position(&mut self, term: Term) -> usize {
        match term.varies & self.hypothesis {
            0 => self.push(Gate::Constant, term.seen, term.width),
            _ => self.positions[&term.node],
        }
    }

    fn push(&mut self, gate: Gate, value: i64, width: u8) -> usize {
        self.gates.push((gate, width));
        self.values.push(value);
        self.size() - 1
    }

    fn compute(&self, position: usize) -> i64 {
        let ((gate, width), values) = (self.gates[position], &self.values);
        let wrap = |value| Term::constant(value, width).seen;
        match gate {
            Gate::Constant | Gate::Input => values[position],
            Gate::Not(a) => values[a] ^ 1,
            Gate::And(a, b) => values[a] & values[b],
            Gate::Ite(condition, a, b) => values[if values[condition] != 0 { a } else { b }],
            Gate::Equal(a, b) => (values[a] == values[b]).into(),
            Gate::Less(a, b) => (values[a] < values[b]).into(),
            Gate::Binary(op, a, b) => wrap(op.apply(values[a], values[b], width)),
            Gate::Resize { of, bits, signed } => wrap(extend(values[of], bits, signed)),
        }
    }
}
