//! Shared terms that know their value in the recorded run, and fold whatever cannot differ from it.
//!
//! At most one hypothesis holds at a time. Each term carries the set of hypotheses under which it
//! may differ from its recorded value, and a term whose set is empty is a constant.

use super::arithmetic::{Arithmetic, extend};
use super::range::Range;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// How many hypotheses one encoding can hold.
pub const HYPOTHESES: usize = 64;
/// An operation on a choice between this many constants or fewer is done on each of them.
const SMALL_CHOICE: u8 = 12;
/// How many terms one encoding may make.
const BUDGET: usize = 150_000;
/// How far simplification looks into a conjunction.
const LOOK_BACK: usize = 24;

/// A Boolean (width 1), an `int`, a `long`, the bits of a float, or the number of an object.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Term {
    /// Its value when no hypothesis holds, sign-extended.
    pub seen: i64,
    /// One bit for each hypothesis under which it may have another value.
    pub varies: u64,
    /// 0 for a constant.
    pub(super) node: u32,
    pub width: u8,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Op {
    Hypothesis,
    Free,
    Not(Term),
    And(Term, Term),
    Ite(Term, Term, Term),
    Equal(Term, Term),
    Less(Term, Term),
    /// A shift's count has the operand's width, and is already masked.
    Binary(Arithmetic, Term, Term),
    /// Keeps the low `bits` and extends them to `width`.
    Resize {
        of: Term,
        bits: u8,
        signed: bool,
        width: u8,
    },
}

impl Term {
    pub const TRUE: Self = Self::constant(1, 1);
    pub const FALSE: Self = Self::constant(0, 1);
    /// What a `void` call gives, and a variable holds before it is assigned.
    pub const NOTHING: Self = Self::constant(0, 0);

    pub const fn constant(value: i64, width: u8) -> Self {
        Self {
            seen: if width == 32 {
                value as i32 as i64
            } else {
                value
            },
            varies: 0,
            node: 0,
            width,
        }
    }

    pub const fn int(value: i64) -> Self {
        Self::constant(value, 32)
    }

    pub const fn truth(value: bool) -> Self {
        Self::constant(value as i64, 1)
    }

    /// The constant that it is in the recorded run.
    pub const fn recorded(self) -> Self {
        Self::constant(self.seen, self.width)
    }

    pub const fn is_constant(self) -> bool {
        self.node == 0
    }

    /// Whether this condition holds in the recorded run.
    pub const fn holds(self) -> bool {
        self.seen != 0
    }

    pub const fn is_true(self) -> bool {
        self.node == 0 && self.seen != 0
    }

    pub const fn is_false(self) -> bool {
        self.node == 0 && self.seen == 0
    }

    /// The hypotheses under which this condition may hold.
    pub const fn possible(self) -> u64 {
        if self.holds() { u64::MAX } else { self.varies }
    }
}

struct Node {
    op: Op,
    /// How many constants it chooses between; `u8::MAX` if it is no such choice.
    leaves: u8,
    /// Whether it is such a choice, of however many.
    is_choice: bool,
    range: Range,
    varies: u64,
}

/// The arena that terms point into.
pub struct Terms {
    nodes: Vec<Node>,
    paid: usize,
    /// Whether an encoding is under way, which is dropped if it exhausts the budget.
    is_encoding: bool,
    shared: FxHashMap<Op, u32>,
    choices: FxHashMap<u32, Rc<[(Term, i64)]>>,
}

impl Default for Terms {
    fn default() -> Self {
        let unused = Node {
            op: Op::Free,
            leaves: 1,
            is_choice: true,
            range: Range::only(0),
            varies: 0,
        };
        Self {
            nodes: vec![unused],
            paid: 0,
            is_encoding: false,
            shared: FxHashMap::default(),
            choices: FxHashMap::default(),
        }
    }
}

impl Terms {
    /// How many terms have been made since [`Self::renew_budget`].
    pub fn size(&self) -> usize {
        self.nodes.len() - self.paid
    }

    /// Once this holds, [`Self::choices`] is no longer exact, and the encoding must be dropped.
    pub fn is_exhausted(&self) -> bool {
        self.size() > BUDGET
    }

    pub fn is_nearly_exhausted(&self) -> bool {
        self.size() > BUDGET - BUDGET / 5
    }

    /// The hypotheses on each of which more than a third of the budget has been spent.
    pub fn costly_hypotheses(&self) -> u64 {
        const SAMPLED: usize = 37;
        let is_costly = |index: &usize| {
            let sample = self.nodes[self.paid..].iter().step_by(SAMPLED);
            sample.filter(|node| node.varies >> index & 1 == 1).count() * SAMPLED > BUDGET / 3
        };
        (0..HYPOTHESES)
            .filter(is_costly)
            .map(|index| 1 << index)
            .sum()
    }

    /// While this is set, an exhausted budget makes every new term a constant, so that a long
    /// operation ends soon. Such terms are wrong, and their encoding must be dropped.
    pub fn set_encoding(&mut self, is_encoding: bool) {
        self.is_encoding = is_encoding;
    }

    pub fn renew_budget(&mut self) {
        self.paid = self.nodes.len();
        self.choices.clear();
    }

    pub(super) fn op(&self, term: Term) -> Op {
        self.nodes[term.node as usize].op
    }

    /// A condition's value, if the hypothesis alone settles it.
    pub(super) fn settled(&self, condition: Term, hypothesis: u64) -> Option<bool> {
        match self.op(condition) {
            _ if condition.varies & hypothesis == 0 => Some(condition.holds()),
            Op::Hypothesis => Some(true),
            _ => None,
        }
    }

    /// The operands that matter under the hypothesis.
    pub(super) fn operands(&self, term: Term, hypothesis: u64) -> impl Iterator<Item = Term> {
        let operands = match self.op(term) {
            Op::Hypothesis | Op::Free => [None; 3],
            Op::Not(a) | Op::Resize { of: a, .. } => [Some(a), None, None],
            Op::And(a, b) | Op::Equal(a, b) | Op::Less(a, b) | Op::Binary(_, a, b) => {
                [Some(a), Some(b), None]
            }
            Op::Ite(condition, a, b) => match self.settled(condition, hypothesis) {
                Some(holds) => [Some(if holds { a } else { b }), None, None],
                None => [condition, a, b].map(Some),
            },
        };
        operands.into_iter().flatten()
    }

    fn leaves(&self, term: Term) -> u8 {
        self.nodes[term.node as usize].leaves
    }

    fn range(&self, term: Term) -> Range {
        match term.is_constant() {
            true => Range::only(term.seen),
            false => self.nodes[term.node as usize].range,
        }
    }

    fn is_choice(&self, term: Term) -> bool {
        self.nodes[term.node as usize].is_choice
    }

    /// How many different values a term has at most.
    fn spread(&self, term: Term) -> u64 {
        let leaves = Some(self.leaves(term)).filter(|&leaves| leaves < u8::MAX);
        (self.range(term).size()).min(leaves.map_or(u64::MAX, u64::from))
    }

    fn node(&self, op: Op, varies: u64, width: u8) -> Node {
        let (leaves, is_choice) = match op {
            Op::Ite(_, a, b) => (
                self.leaves(a).saturating_add(self.leaves(b)),
                self.is_choice(a) && self.is_choice(b),
            ),
            _ => (u8::MAX, false),
        };
        let range = match op {
            _ if width <= 1 => Range::of_bits(1, false),
            Op::Ite(_, a, b) => self.range(a).hull(self.range(b)),
            Op::Binary(op, a, b) => self.range(a).after(op, self.range(b), width),
            Op::Resize {
                of, bits, signed, ..
            } => match Range::of_bits(bits, signed) {
                kept if kept.contains(self.range(of)) => self.range(of),
                kept => kept,
            },
            _ => Range::of_bits(width, true),
        };
        Node {
            op,
            leaves,
            is_choice,
            range,
            varies,
        }
    }

    fn make(&mut self, op: Op, seen: i64, varies: u64, width: u8) -> Term {
        let mut term = Term::constant(seen, width);
        if varies == 0 || (self.is_encoding && self.is_exhausted()) {
            return term;
        }
        let next = self.nodes.len() as u32;
        term.varies = varies;
        term.node = match op {
            Op::Free | Op::Hypothesis => next,
            _ => *self.shared.entry(op).or_insert(next),
        };
        if term.node == next {
            self.nodes.push(self.node(op, varies, width));
        }
        term
    }

    /// The condition that the hypothesis which holds is among these.
    pub fn one_of(&mut self, hypotheses: u64) -> Term {
        self.make(Op::Hypothesis, 0, hypotheses, 1)
    }

    /// A new unknown, which matters only under the given hypotheses.
    pub fn free(&mut self, width: u8, hypotheses: u64) -> Term {
        self.make(Op::Free, 0, hypotheses, width)
    }

    pub fn not(&mut self, a: Term) -> Term {
        if a.is_constant() {
            return Term::truth(!a.holds());
        }
        match self.op(a) {
            Op::Not(inner) => inner,
            _ => self.make(Op::Not(a), a.seen ^ 1, a.varies, 1),
        }
    }

    fn opposite(&self, a: Term, b: Term) -> bool {
        matches!(self.op(a), Op::Not(inner) if inner.node == b.node)
            || matches!(self.op(b), Op::Not(inner) if inner.node == a.node)
    }

    /// What `context` plainly says about `condition`.
    fn decides(&self, mut context: Term, condition: Term) -> Option<bool> {
        if context.possible() & condition.varies == 0 {
            return Some(condition.holds());
        }
        for _ in 0..LOOK_BACK {
            let (rest, last) = match self.op(context) {
                Op::And(rest, last) => (Some(rest), last),
                _ => (None, context),
            };
            if context.node == condition.node || last.node == condition.node {
                return Some(true);
            }
            if self.opposite(last, condition) || self.opposite(context, condition) {
                return Some(false);
            }
            context = rest?;
        }
        None
    }

    /// Selectors grow to the right: pass the longer condition first.
    pub fn and(&mut self, a: Term, b: Term) -> Term {
        if a.is_constant() {
            return if a.holds() { b } else { a };
        }
        match self.decides(a, b) {
            Some(true) => a,
            Some(false) => Term::FALSE,
            None if a.holds() && b.holds() => self.make(Op::And(a, b), 1, a.varies | b.varies, 1),
            None => self.make(Op::And(a, b), 0, a.possible() & b.possible(), 1),
        }
    }

    pub fn and_not(&mut self, a: Term, b: Term) -> Term {
        let b = self.not(b);
        self.and(a, b)
    }

    pub fn or(&mut self, a: Term, b: Term) -> Term {
        let neither = self.not(a);
        let neither = self.and_not(neither, b);
        self.not(neither)
    }

    fn conjuncts(&self, mut term: Term) -> Vec<(Term, Term)> {
        let mut spine = Vec::new();
        while spine.len() < LOOK_BACK {
            let Op::And(rest, last) = self.op(term) else {
                break;
            };
            spine.push((term, last));
            term = rest;
        }
        spine.push((term, term));
        spine
    }

    /// Joins two exclusive selectors. Gives their union, and what tells `a` from `b` within it.
    pub fn join(&mut self, a: Term, b: Term) -> (Term, Term) {
        if a.is_false() || b.is_false() {
            return (if a.is_false() { b } else { a }, Term::truth(b.is_false()));
        }
        let (left, right) = (self.conjuncts(a), self.conjuncts(b));
        let position = |term: Term| right.iter().position(|other| other.0.node == term.node);
        let common = (0..left.len()).find_map(|i| Some((i, position(left[i].0)?)));
        let (i, j) = common.unwrap_or((left.len(), right.len()));
        let prefix = left.get(i).map_or(Term::TRUE, |entry| entry.0);
        let mut rest = |spine: &[(Term, Term)]| {
            let parts = spine.iter().rev();
            parts.fold(Term::TRUE, |all, part| self.and(all, part.1))
        };
        let (only_a, only_b) = (rest(&left[..i]), rest(&right[..j]));
        let either = match (self.op(only_a), self.op(only_b)) {
            (_, Op::And(first, last)) if self.opposite(only_a, first) => self.or(only_a, last),
            (Op::And(first, last), _) if self.opposite(only_b, first) => self.or(only_b, last),
            _ => self.or(only_a, only_b),
        };
        (self.and(prefix, either), only_a)
    }

    pub fn ite(&mut self, condition: Term, a: Term, b: Term) -> Term {
        if condition.is_constant() {
            return if condition.holds() { a } else { b };
        }
        if a.width != b.width {
            return if a.width > b.width { a } else { b };
        }
        let inverse = self.not(condition);
        let (a, b) = (self.under(condition, a), self.under(inverse, b));
        if a == b {
            return a;
        }
        if a.width == 1 && (a.is_constant() || b.is_constant()) {
            return match (a.is_constant(), a.holds(), b.holds()) {
                (true, true, _) => self.or(condition, b),
                (true, false, _) => self.and(inverse, b),
                (false, _, true) => self.or(inverse, a),
                (false, _, false) => self.and(condition, a),
            };
        }
        let (taken, other) = if condition.holds() { (a, b) } else { (b, a) };
        let differs = if a.seen == b.seen {
            other.varies
        } else {
            u64::MAX
        };
        let varies = taken.varies | (condition.varies & differs);
        self.make(Op::Ite(condition, a, b), taken.seen, varies, a.width)
    }

    /// A simpler term that equals `value` wherever `context` holds.
    pub fn under(&self, context: Term, mut value: Term) -> Term {
        while !value.is_constant() && !context.is_constant() {
            if context.possible() & value.varies == 0 {
                return value.recorded();
            }
            let Op::Ite(condition, a, b) = self.op(value) else {
                break;
            };
            match self.decides(context, condition) {
                Some(holds) => value = if holds { a } else { b },
                None => break,
            }
        }
        value
    }

    /// Does `operation` on each constant that one operand chooses between, if they are few.
    fn distribute(
        &mut self,
        mut a: Term,
        mut b: Term,
        operation: &dyn Fn(&mut Self, Term, Term) -> Term,
    ) -> Option<Term> {
        let is_few = self.spread(a).saturating_mul(self.spread(b)) <= SMALL_CHOICE.into();
        if is_few && self.leaves(a).saturating_mul(self.leaves(b)) > SMALL_CHOICE {
            (a, b) = (self.flattened(a)?, self.flattened(b)?);
        }
        if self.leaves(a).saturating_mul(self.leaves(b)) > SMALL_CHOICE {
            return None;
        }
        let (condition, then, otherwise) = match (self.op(a), self.op(b)) {
            (Op::Ite(condition, x, y), _) => (condition, (x, b), (y, b)),
            (_, Op::Ite(condition, x, y)) => (condition, (a, x), (a, y)),
            _ => return None,
        };
        let then = operation(self, then.0, then.1);
        let otherwise = operation(self, otherwise.0, otherwise.1);
        Some(self.ite(condition, then, otherwise))
    }

    /// The same choice, with each of its constants only once.
    fn flattened(&mut self, term: Term) -> Option<Term> {
        if !self.is_choice(term) {
            return None;
        }
        let choices = self.choices(term);
        let others = choices.iter().filter(|choice| choice.1 != term.seen);
        let flat = others.fold(term.recorded(), |rest, &(when, value)| {
            self.ite(when, Term::constant(value, term.width), rest)
        });
        Some(flat).filter(|_| !self.is_exhausted())
    }

    pub fn equal(&mut self, a: Term, b: Term) -> Term {
        let (seen, varies) = (a.seen == b.seen, a.varies | b.varies);
        if varies == 0 || a.node == b.node || !self.range(a).meets(self.range(b)) {
            return Term::truth(seen);
        }
        self.distribute(a, b, &Self::equal)
            .unwrap_or_else(|| self.make(Op::Equal(a, b), seen.into(), varies, 1))
    }

    /// The condition that a term has its recorded value.
    pub fn unchanged(&mut self, a: Term) -> Term {
        self.equal(a, a.recorded())
    }

    /// Signed comparison.
    pub fn less(&mut self, a: Term, b: Term) -> Term {
        let (seen, varies) = (a.seen < b.seen, a.varies | b.varies);
        let (left, right) = (self.range(a), self.range(b));
        if a.node == b.node || left.high < right.low || left.low >= right.high {
            return Term::truth(seen);
        }
        self.distribute(a, b, &Self::less)
            .unwrap_or_else(|| self.make(Op::Less(a, b), seen.into(), varies, 1))
    }

    /// The condition `low <= value < high`.
    pub fn within(&mut self, value: Term, low: Term, high: Term) -> Term {
        let (below_high, below_low) = (self.less(value, high), self.less(value, low));
        self.and_not(below_high, below_low)
    }

    /// Java's arithmetic. A shift's count is an `int`, of which only the low bits count.
    pub fn binary(&mut self, op: Arithmetic, a: Term, mut b: Term) -> Term {
        if matches!(op, Arithmetic::Shl | Arithmetic::Shr | Arithmetic::Ushr) {
            b = self.masked(Arithmetic::And, b, Term::int(i64::from(a.width) - 1));
            b = self.resize(b, 32, false, a.width);
        }
        self.masked(op, a, b)
    }

    pub(super) fn masked(&mut self, op: Arithmetic, a: Term, b: Term) -> Term {
        let (seen, varies) = (op.apply(a.seen, b.seen, a.width), a.varies | b.varies);
        if varies == 0 {
            return Term::constant(seen, a.width);
        }
        if b.is_false() && matches!(op, Arithmetic::Add | Arithmetic::Sub) {
            return a;
        }
        if let (Arithmetic::Add, Op::Binary(Arithmetic::Add, base, first)) = (op, self.op(a))
            && b.is_constant()
            && first.is_constant()
        {
            let sum = self.masked(op, first, b);
            return self.masked(op, base, sum);
        }
        self.distribute(a, b, &|terms, a, b| terms.masked(op, a, b))
            .unwrap_or_else(|| self.make(Op::Binary(op, a, b), seen, varies, a.width))
    }

    /// Keeps the low `bits` of a number and extends them to `width`.
    pub fn resize(&mut self, of: Term, bits: u8, signed: bool, width: u8) -> Term {
        if of.width == width
            && Range::of_bits(bits, signed || bits == width).contains(self.range(of))
        {
            return of;
        }
        let seen = extend(of.seen, bits, signed);
        if of.is_constant() {
            return Term::constant(seen, width);
        }
        let op = Op::Resize {
            of,
            bits,
            signed,
            width,
        };
        self.distribute(of, Term::NOTHING, &|terms, of, _| {
            terms.resize(of, bits, signed, width)
        })
        .unwrap_or_else(|| self.make(op, seen, of.varies, width))
    }

    /// 1 or 0 as an `int`.
    pub fn indicator(&mut self, condition: Term) -> Term {
        self.ite(condition, Term::int(1), Term::int(0))
    }

    pub fn nonzero(&mut self, a: Term) -> Term {
        let zero = self.equal(a, Term::constant(0, a.width));
        self.not(zero)
    }

    pub fn is_small_choice(&self, term: Term) -> bool {
        self.is_choice(term) && self.spread(term) <= SMALL_CHOICE.into()
    }

    /// The constants that a term chooses between, each with its condition. References are always
    /// such choices; for numbers ask [`Self::is_small_choice`] first.
    pub fn choices(&mut self, term: Term) -> Rc<[(Term, i64)]> {
        let Op::Ite(condition, a, b) = self.op(term) else {
            return Rc::new([(Term::TRUE, term.seen)]);
        };
        if let Some(known) = self.choices.get(&term.node) {
            return known.clone();
        }
        if self.is_exhausted() {
            return Rc::new([(Term::TRUE, term.seen)]);
        }
        let mut sides: Vec<(i64, Term, Term)> = Vec::new();
        for &(when, value) in self.choices(a).iter() {
            sides.push((value, when, Term::FALSE));
        }
        for &(when, value) in self.choices(b).iter() {
            match sides.iter_mut().find(|side| side.0 == value) {
                Some(side) => side.2 = when,
                None => sides.push((value, Term::FALSE, when)),
            }
        }
        let all: Rc<[_]> = sides
            .into_iter()
            .map(|(value, then, otherwise)| (self.ite(condition, then, otherwise), value))
            .filter(|choice| !choice.0.is_false())
            .collect();
        self.choices.insert(term.node, all.clone());
        all
    }
}
