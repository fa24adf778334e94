//! Looks for values that make a condition hold, by a walk that starts from the recorded run.
//!
//! Each step carries the wish that the condition hold down to some unknowns, undoing one operation
//! after another. A few such steps mend a long checksum or loop that Z3 would take apart bit by bit.
//! The walk can only find a model, never show that there is none.

use super::arithmetic::Arithmetic;
use super::circuit::{Circuit, Gate};
use super::term::{Term, Terms};

/// A search ends after so many steps, or when it has computed so many gates.
const STEPS: usize = 400;
const WORK: usize = 2_000_000;
/// How many steps a walk takes before the next one starts afresh. The walks take turns at these.
const LENGTHS: [usize; 7] = [3, 3, 6, 3, 6, 12, 40];
/// How often in a hundred a walk keeps to the side of a choice that is taken now.
const LOYALTIES: [u64; 3] = [50, 80, 95];
/// How many gates' second operands one step may go on to.
const SIDE_TRIPS: usize = 8;

#[derive(Clone, Copy)]
enum Wish {
    Exactly(i64),
    Except(i64),
    AtMost(i64),
    AtLeast(i64),
}

impl Wish {
    fn is_met_by(self, value: i64) -> bool {
        match self {
            Self::Exactly(wanted) => value == wanted,
            Self::Except(unwanted) => value != unwanted,
            Self::AtMost(most) => value <= most,
            Self::AtLeast(least) => value >= least,
        }
    }
}

struct Walk {
    circuit: Circuit,
    random: fastrand::Rng,
    loyalty: u64,
    pending: Vec<(usize, Wish)>,
    changed: Vec<usize>,
}

/// A circuit in which `goal` holds, with no unknown set that could as well be 0.
pub fn guess(terms: &Terms, hypothesis: u64, goal: Term) -> Option<Circuit> {
    let mut circuit = Circuit::new(hypothesis);
    let goal = circuit.add(terms, goal);
    let mut steps = STEPS.min(WORK / circuit.size());
    let mut walk = Walk {
        circuit,
        random: fastrand::Rng::with_seed(0),
        loyalty: 0,
        pending: Vec::new(),
        changed: Vec::new(),
    };
    for (length, loyalty) in (LENGTHS.into_iter().cycle()).zip(LOYALTIES.into_iter().cycle()) {
        walk.restart(loyalty);
        for _ in 0..length {
            steps = steps.checked_sub(1)?;
            walk.step(goal);
            if walk.circuit.value(goal) == 1 {
                walk.undo_needless(goal);
                return Some(walk.circuit);
            }
        }
    }
    None
}

impl Walk {
    fn restart(&mut self, loyalty: u64) {
        for input in self.changed.drain(..) {
            self.circuit.set(input, 0);
        }
        self.circuit.settle();
        self.loyalty = loyalty;
    }

    fn undo_needless(&mut self, goal: usize) {
        for &input in &self.changed {
            let value = self.circuit.value(input);
            self.circuit.set(input, 0);
            self.circuit.settle();
            if self.circuit.value(goal) == 0 {
                self.circuit.set(input, value);
            }
        }
        self.circuit.settle();
    }

    fn step(&mut self, goal: usize) {
        self.pending = vec![(goal, Wish::Exactly(1))];
        for _ in 0..SIDE_TRIPS {
            let mut next = self.pending.pop();
            while let Some((position, wish)) = next {
                next = self.pass_on(position, wish);
            }
        }
        self.circuit.settle();
    }

    /// What one of a gate's operands would have to be for the gate to meet the wish.
    fn pass_on(&mut self, position: usize, wish: Wish) -> Option<(usize, Wish)> {
        if wish.is_met_by(self.circuit.value(position)) {
            return None;
        }
        let holds = self.circuit.value(position) != 0;
        Some(match self.circuit.gate(position) {
            Gate::Constant => return None,
            Gate::Input => {
                let value = self.pick(position, wish);
                self.circuit.set(position, value);
                if !self.changed.contains(&position) {
                    self.changed.push(position);
                }
                return None;
            }
            Gate::Not(a) => self.flip(a),
            Gate::And(a, b) => {
                let is_loyal = self.is_loyal();
                let takes_first = match [a, b].map(|side| self.circuit.value(side) != 0) {
                    [true, true] => self.side(a, b, is_loyal),
                    [false, false] => is_loyal,
                    [_, second] => second,
                };
                self.flip(if takes_first { a } else { b })
            }
            Gate::Ite(condition, a, b) => self.choose(condition, a, b, wish),
            Gate::Equal(a, b) => {
                let (side, other) = self.either(a, b);
                let other = self.circuit.value(other);
                (
                    side,
                    if holds { Wish::Except } else { Wish::Exactly }(other),
                )
            }
            Gate::Less(a, b) => {
                let (side, other) = self.either(a, b);
                let other = self.circuit.value(other);
                let wish = match (side == a, holds) {
                    (true, true) => Wish::AtLeast(other),
                    (true, false) => Wish::AtMost(other.saturating_sub(1)),
                    (false, true) => Wish::AtMost(other),
                    (false, false) => Wish::AtLeast(other.saturating_add(1)),
                };
                (side, wish)
            }
            Gate::Binary(op, a, b) => {
                let result = self.pick(position, wish);
                self.undo(op, [a, b], result)
            }
            Gate::Resize { of, bits, .. } => {
                let low = (u64::MAX >> (64 - bits)) as i64;
                let value = self.pick(position, wish) & low | self.circuit.value(of) & !low;
                (of, self.exactly(of, value))
            }
        })
    }

    fn choose(&mut self, condition: usize, a: usize, b: usize, wish: Wish) -> (usize, Wish) {
        let (taken, other) = match self.circuit.value(condition) {
            0 => (b, a),
            _ => (a, b),
        };
        let stays = match wish.is_met_by(self.circuit.value(other)) {
            true => self.random.bool(),
            false => self.is_fixed(other) || self.is_loyal(),
        };
        if stays && !self.is_fixed(taken) {
            return (taken, wish);
        }
        self.pending.push((other, wish));
        self.flip(condition)
    }

    /// Prefers an operand whose change alone gives the result.
    fn undo(&mut self, op: Arithmetic, sides: [usize; 2], result: i64) -> (usize, Wish) {
        let width = self.circuit.width(sides[0]);
        let wrap = |value| Term::constant(value, width).seen;
        let [a, b] = sides.map(|side| self.circuit.value(side));
        let [new_a, new_b] = inverses(op, a, b, result, width).map(wrap);
        let works = [(new_a, b), (a, new_b)].map(|(a, b)| wrap(op.apply(a, b, width)) == result);
        let first = match works {
            [first, second] if first != second => first,
            _ => self.random.bool(),
        };
        match self.side(sides[0], sides[1], first) {
            true => (sides[0], Wish::Exactly(new_a)),
            false => (sides[1], Wish::Exactly(new_b)),
        }
    }

    /// A value that meets the wish, mostly the nearest one.
    fn pick(&mut self, position: usize, wish: Wish) -> i64 {
        let width = self.circuit.width(position);
        if width == 1 {
            return self.circuit.value(position) ^ 1;
        }
        let margin = match self.random.u8(..4) {
            0 => 1 << self.random.u8(..width - 1),
            _ => 0,
        };
        let value = match wish {
            Wish::Exactly(value) => value,
            Wish::Except(value) if self.random.bool() => value.wrapping_add(margin + 1),
            Wish::Except(value) => value.wrapping_sub(margin + 1),
            Wish::AtMost(most) => most.wrapping_sub(margin),
            Wish::AtLeast(least) => least.wrapping_add(margin),
        };
        Term::constant(value, width).seen
    }

    fn exactly(&self, position: usize, value: i64) -> Wish {
        Wish::Exactly(Term::constant(value, self.circuit.width(position)).seen)
    }

    fn flip(&self, condition: usize) -> (usize, Wish) {
        (condition, Wish::Exactly(self.circuit.value(condition) ^ 1))
    }

    /// The operand to change, and the one to keep.
    fn either(&mut self, a: usize, b: usize) -> (usize, usize) {
        let first = self.random.bool();
        if self.side(a, b, first) {
            (a, b)
        } else {
            (b, a)
        }
    }

    /// Whether to change the first operand: as preferred, unless one of them cannot change.
    fn side(&self, a: usize, b: usize, prefers_first: bool) -> bool {
        self.is_fixed(b) || (prefers_first && !self.is_fixed(a))
    }

    fn is_fixed(&self, position: usize) -> bool {
        self.circuit.gate(position) == Gate::Constant
    }

    fn is_loyal(&mut self) -> bool {
        self.random.u64(..100) < self.loyalty
    }
}

/// For each operand, a value near its own that gives `result` with the other, if one is easy to name.
fn inverses(op: Arithmetic, a: i64, b: i64, result: i64, width: u8) -> [i64; 2] {
    let quotient = |a, b| Arithmetic::Div.apply(a, b, width);
    let count = || {
        let gives = |&count: &i64| Term::constant(op.apply(a, count, width), width).seen == result;
        (0..width.into()).find(gives).unwrap_or(0)
    };
    match op {
        Arithmetic::Add => [b, a].map(|other| result.wrapping_sub(other)),
        Arithmetic::Sub => [result.wrapping_add(b), a.wrapping_sub(result)],
        Arithmetic::Mul => [quotient(result, b), quotient(result, a)],
        Arithmetic::Div => [result.wrapping_mul(b), quotient(a, result)],
        Arithmetic::Rem => [result, a.wrapping_sub(result)],
        Arithmetic::Shl => [result >> b, count()],
        Arithmetic::Shr | Arithmetic::Ushr => [result << b | a & !(-1 << b), count()],
        Arithmetic::And => [result | a & !b, result | b & !a],
        Arithmetic::Or => [result & (a | !b), result & (b | !a)],
        Arithmetic::Xor => [result ^ b, result ^ a],
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Answer, Smt};
    use super::Arithmetic::{Add, And, Div, Mul, Or, Rem, Shl, Shr, Sub, Ushr, Xor};
    use super::*;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    const OPERATIONS: [Arithmetic; 11] = [Add, Sub, Mul, Div, Rem, Shl, Shr, Ushr, And, Or, Xor];

    /// Each step makes a number from three earlier ones.
    fn compute(terms: &mut Terms, mut numbers: Vec<Term>, steps: &[(usize, [usize; 3])]) -> Term {
        for &(kind, operands) in steps {
            let [a, b, c] = operands.map(|back| numbers[numbers.len() - 1 - back]);
            let number = match kind {
                0..11 if matches!(OPERATIONS[kind], Shl | Shr | Ushr) => {
                    let count = terms.resize(b, 32, true, 32);
                    terms.binary(OPERATIONS[kind], a, count)
                }
                0..11 => terms.binary(OPERATIONS[kind], a, b),
                11 | 12 => terms.resize(a, 8, kind == 11, a.width),
                _ => {
                    let is_less = terms.less(a, b);
                    terms.ite(is_less, b, c)
                }
            };
            numbers.push(number);
        }
        numbers[numbers.len() - 1]
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 200,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn z3_contradicts_no_guess(
            is_long: bool,
            large: i64,
            small in -300..300i64,
            target in -300..300i64,
            steps in prop::collection::vec((0..15usize, prop::array::uniform3(0..4usize)), 1..8),
        ) {
            let (mut terms, mut smt) = (Terms::default(), Smt::default());
            let width = if is_long { 64 } else { 32 };
            let [large, small, target] = [large, small, target].map(|value| Term::constant(value, width));
            let unknowns = [terms.free(width, 1), terms.free(width, 1)];
            let result = compute(&mut terms, vec![large, unknowns[0], small, unknowns[1]], &steps);
            let goal = terms.equal(result, target);
            let mut problem = smt.assuming(0);
            prop_assume!(problem.guess(&terms, goal));
            let mut assumptions = vec![goal];
            for unknown in unknowns {
                let value = problem.value(&terms, unknown).unwrap();
                assumptions.push(terms.equal(unknown, Term::constant(value, width)));
            }
            prop_assert_ne!(problem.check(&terms, &assumptions), Answer::Unsat);
        }
    }

    #[test]
    fn mends_a_sum_that_is_too_long_for_z3_with_one_change() {
        let (mut terms, mut smt) = (Terms::default(), Smt::default());
        let (mut sum, mut switches) = (Term::int(0), Vec::new());
        for word in 0..1_000 {
            let (switch, other) = (terms.free(1, 1), terms.free(32, 1));
            let word = terms.ite(switch, other, Term::int(word * 61));
            let word = terms.binary(And, word, Term::int(0xffff));
            sum = terms.binary(Add, sum, word);
            switches.push(switch);
        }
        let low = terms.resize(sum, 16, false, 32);
        let goal = terms.equal(low, Term::int(0xb861));
        let mut problem = smt.assuming(0);
        assert_eq!(problem.check(&terms, &[goal]), Answer::Unknown);
        assert!(problem.guess(&terms, goal));
        assert_eq!(problem.value(&terms, low), Some(0xb861));
        switches.retain(|&switch| problem.holds(&terms, switch));
        assert_eq!(switches.len(), 1);
    }
}
