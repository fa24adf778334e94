//! Makes the constants of suspect statements holes, and solves for values that pass every test.

use super::explain;
use super::hypotheses::Round;
use super::judge::{may_pass, passes_exactly};
use super::state::Solver;
use crate::ir::{BinaryOp, Body, Constant, Expr, Operand, Place, StatementKind, Type};
use crate::localize::encode::Encoding;
use crate::localize::formula::{Answer, HYPOTHESES, Problem, Term, Terms};
use crate::localize::{SolvedConstant, Verdict};

/// How many values are offered for one hole.
const OFFERED: usize = 3;
/// So many values fit into one query under the tightest limit on its size.
const VALUES_PER_QUERY: usize = 64;
const PASSING_TESTS_PER_FUNCTION: usize = 12;
const PASSING_TESTS: usize = 24;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Use {
    Mask,
    Shift,
    /// Added, so that the source may have it as its negation, subtracted.
    Addend,
    Other,
}

/// One constant where it stands.
#[derive(Debug, Clone, Copy)]
struct Literal {
    suspect: usize,
    /// Its position among the operands of the suspect's statements.
    ordinal: usize,
    old: i64,
    width: u8,
    usage: Use,
    /// How many bits its destination keeps.
    bits: u8,
}

/// Occurrences of one constant that all change to one new value.
type Hole = Vec<Literal>;

impl Solver<'_> {
    pub(super) fn solve_constants(&mut self, target: &[usize], settled: &[bool]) {
        if (target.iter()).all(|&suspect| settled[suspect]) {
            return;
        }
        let holes = self.holes(target);
        let mut round = Round::default();
        let unknowns: Vec<_> = (holes.iter().enumerate())
            .map(|(index, hole)| self.punch(&mut round, index, hole))
            .collect();
        let mut failing = Vec::new();
        for test in 0..self.failing {
            failing.extend(self.encode(&mut round, test).and_then(Result::ok));
        }
        let is_promising = |solver: &mut Self, terms: &mut Terms, index: usize| {
            let mut problem = solver.smt.assuming(index);
            require_failing(&mut problem, terms, &failing)
                && problem.check(terms, &[]) == Answer::Sat
        };
        let promising: Vec<_> = (0..holes.len())
            .filter(|&i| is_promising(self, &mut round.terms, i))
            .collect();
        let suspects: Vec<_> = promising
            .iter()
            .map(|&index| holes[index][0].suspect)
            .collect();
        let mut passing = Vec::new();
        for test in self.passing_tests(&suspects) {
            passing.extend(self.encode(&mut round, test).and_then(Result::ok));
        }
        for index in promising {
            let terms = &mut round.terms;
            let mut problem = self.smt.assuming(index);
            require_failing(&mut problem, terms, &failing);
            for encoding in &passing {
                let passes = may_pass(&problem, terms, encoding);
                problem.require(terms, passes);
            }
            let values = solutions(&mut problem, terms, unknowns[index], holes[index][0]);
            drop(problem);
            self.offer(&holes[index], &values);
        }
    }

    /// Each constant of a statement that is not refuted, and each that the function repeats.
    fn holes(&self, target: &[usize]) -> Vec<Hole> {
        let all: Vec<_> = target
            .iter()
            .flat_map(|&suspect| self.literals(suspect))
            .collect();
        let mut holes: Vec<Hole> = Vec::new();
        for (position, literal) in all.iter().enumerate() {
            if self.findings[literal.suspect].verdict != Verdict::Refuted {
                holes.push(vec![*literal]);
            }
            let is_same =
                |other: &&Literal| (other.old, other.width) == (literal.old, literal.width);
            let same: Hole = all.iter().filter(is_same).copied().collect();
            let is_first = !all[..position].iter().any(|other| is_same(&other));
            if same.len() > 1 && is_first && literal.old.unsigned_abs() > 1 {
                holes.push(same);
            }
        }
        holes.truncate(HYPOTHESES);
        holes
    }

    fn literals(&self, suspect: usize) -> Vec<Literal> {
        let (mut literals, mut ordinal) = (Vec::new(), 0);
        for (code, kind) in self.suspects[suspect].statements() {
            let result = code.method.descriptor().result();
            let mut position = 0;
            kind.for_each_operand(|operand| {
                let number = match operand {
                    Operand::Constant(Constant::Int(old)) => Some((i64::from(*old), 32)),
                    Operand::Constant(Constant::Long(old)) => Some((*old, 64)),
                    _ => None,
                };
                let ty = code
                    .body
                    .as_ref()
                    .and_then(|body| destination(body, kind, position, result));
                if let Some((old, width)) = number.filter(|_| ty != Some(Type::Boolean)) {
                    let bits = match ty {
                        Some(Type::Byte) => 8,
                        Some(Type::Short | Type::Char) => 16,
                        _ => width,
                    };
                    let usage = usage(kind, position);
                    literals.push(Literal {
                        suspect,
                        ordinal,
                        old,
                        width,
                        usage,
                        bits,
                    });
                }
                (position, ordinal) = (position + 1, ordinal + 1);
            });
        }
        literals
    }

    fn punch(&self, round: &mut Round, index: usize, hole: &Hole) -> Term {
        let open = round.hypothesis(index);
        let unknown = round.terms.free(hole[0].width, open.varies);
        for literal in hole {
            let mut ordinal = 0;
            for (code, kind) in self.suspects[literal.suspect].statements() {
                kind.for_each_operand(|operand| {
                    if ordinal == literal.ordinal {
                        (round.sketch).punch(
                            &mut round.terms,
                            code,
                            operand,
                            (open, unknown),
                            literal.old,
                        );
                    }
                    ordinal += 1;
                });
            }
        }
        unknown
    }

    /// Records the passing tests that run these statements, as far as the limits allow.
    fn passing_tests(&mut self, suspects: &[usize]) -> Vec<usize> {
        let mut wanted: Vec<_> = (suspects.iter())
            .flat_map(|&suspect| self.query.statements[suspect].passing.iter().copied())
            .collect();
        wanted.sort_unstable();
        wanted.dedup();
        let mut tests = Vec::new();
        for index in wanted {
            if tests.len() == PASSING_TESTS_PER_FUNCTION || !self.has_budget() {
                break;
            }
            if !self.passing.contains_key(&index) && self.passing.len() < PASSING_TESTS {
                let test = self.record(&self.query.passing[index], true).ok();
                self.passing.insert(index, test);
            }
            tests.extend(self.passing.get(&index).copied().flatten());
        }
        tests
    }

    fn offer(&mut self, hole: &Hole, values: &[i64]) {
        let mut suspects: Vec<_> = hole.iter().map(|literal| literal.suspect).collect();
        suspects.dedup();
        let is_open = |&suspect: &usize| self.findings[suspect].verdict == Verdict::Feasible;
        if !values.is_empty() && suspects.len() > 1 && !suspects.iter().any(is_open) {
            self.blame_together(&suspects, Verdict::Feasible);
        }
        for literal in hole {
            let finding = &mut self.findings[literal.suspect];
            for &new in values {
                let solved = SolvedConstant {
                    old: literal.old,
                    new,
                };
                let negated = SolvedConstant {
                    old: literal.old.wrapping_neg(),
                    new: new.wrapping_neg(),
                };
                let negated =
                    Some(negated).filter(|_| literal.usage == Use::Addend && literal.old < 0);
                for constant in [solved].into_iter().chain(negated) {
                    if !finding.constants.contains(&constant) {
                        finding.constants.push(constant);
                    }
                }
                if finding.verdict == Verdict::Refuted {
                    finding.verdict = Verdict::Unknown;
                    finding.explanation = explain::unknown(explain::SHARED_CONSTANT);
                }
            }
        }
    }
}

/// Requires the failing tests that the hole reaches to pass, and says whether there are any.
fn require_failing(problem: &mut Problem, terms: &mut Terms, encodings: &[Encoding]) -> bool {
    let reached: Vec<_> = encodings
        .iter()
        .filter(|e| problem.allows(e.passes))
        .collect();
    let is_required = |encoding: &&Encoding| {
        let passes = passes_exactly(problem, terms, encoding);
        problem.require(terms, passes)
    };
    !reached.is_empty() && reached.iter().all(is_required)
}

fn usage(kind: &StatementKind, position: usize) -> Use {
    match kind {
        StatementKind::Assign {
            value: Expr::Binary { op, .. },
            ..
        } => match op {
            BinaryOp::And | BinaryOp::Or | BinaryOp::Xor => Use::Mask,
            BinaryOp::Shl | BinaryOp::Shr | BinaryOp::Ushr if position == 1 => Use::Shift,
            BinaryOp::Add => Use::Addend,
            _ => Use::Other,
        },
        _ => Use::Other,
    }
}

/// The declared type that the operand at a position goes to, or is compared with.
fn destination(
    body: &Body,
    kind: &StatementKind,
    position: usize,
    result: Option<&Type>,
) -> Option<Type> {
    match kind {
        StatementKind::Assign {
            target,
            value: Expr::Use(_),
        } => Some(body[*target].ty.clone()),
        StatementKind::Store { place, .. } => match place {
            Place::Static(field) | Place::Field(_, field) => Some(field.ty.clone()),
            Place::Element { ty, .. } => Some(ty.clone()).filter(|_| position == 2),
        },
        StatementKind::Call { call, .. } => {
            let own = usize::from(call.receiver().is_some());
            call.method
                .descriptor
                .parameters()
                .get(position.checked_sub(own)?)
                .cloned()
        }
        StatementKind::If { left, .. } => {
            Some(body.type_of(left)).filter(|ty| *ty == Type::Boolean)
        }
        StatementKind::Return(_) => result.cloned(),
        _ => None,
    }
}

/// The values that the tests pin down; where they leave many open, only natural ones, since any
/// other would fit these tests and nothing else.
fn solutions(problem: &mut Problem, terms: &mut Terms, hole: Term, literal: Literal) -> Vec<i64> {
    let constant = |value| Term::constant(value, hole.width);
    let half = 1i64 << (literal.bits.min(63) - 1);
    let ranges = match literal.usage {
        Use::Shift => vec![(0, 32), (0, 64)],
        _ if literal.bits < literal.width => vec![(-half, half), (0, 2 * half)],
        _ => vec![(0, 1 << 8), (0, 1 << 16), (-(1 << 15), 1 << 15), (0, 0)],
    };
    let mut is_solvable = false;
    for (low, high) in ranges {
        let inside = match low == high {
            true => Term::TRUE,
            false => terms.within(hole, constant(low), constant(high)),
        };
        let (mut assumptions, mut found) = (vec![inside], Vec::new());
        while found.len() <= OFFERED && problem.check(terms, &assumptions) == Answer::Sat {
            let Some(value) = problem.value(terms, hole) else {
                break;
            };
            found.push(value);
            let same = terms.equal(hole, constant(value));
            assumptions.push(terms.not(same));
        }
        is_solvable |= !found.is_empty();
        if (1..=OFFERED).contains(&found.len()) && literal.usage != Use::Mask {
            found.sort_by_key(|value| (value.abs_diff(literal.old), *value));
            return found;
        }
        if is_solvable {
            let natural = first_solutions(problem, terms, hole, &natural_values(literal));
            found.retain(|_| natural.is_empty() && assumptions.len() <= OFFERED + 1);
            return [natural, found].concat();
        }
    }
    Vec::new()
}

/// The first few of `candidates` that are solutions.
fn first_solutions(
    problem: &mut Problem,
    terms: &mut Terms,
    hole: Term,
    candidates: &[i64],
) -> Vec<i64> {
    let mut found = Vec::new();
    for mut rest in candidates.chunks(VALUES_PER_QUERY) {
        while found.len() < OFFERED
            && let Some(best) = first_solution(problem, terms, hole, rest)
        {
            found.push(rest[best]);
            rest = &rest[best + 1..];
        }
    }
    found
}

/// The position of the first of `candidates` that is a solution.
fn first_solution(
    problem: &mut Problem,
    terms: &mut Terms,
    hole: Term,
    candidates: &[i64],
) -> Option<usize> {
    let among = candidates.iter().fold(Term::FALSE, |any, &value| {
        let is_it = terms.equal(hole, Term::constant(value, hole.width));
        terms.or(any, is_it)
    });
    let value = (problem.check(terms, &[among]) == Answer::Sat).then(|| problem.value(terms, hole));
    let position = candidates
        .iter()
        .position(|&it| Some(it) == value.flatten())?;
    first_solution(problem, terms, hole, &candidates[..position]).or(Some(position))
}

/// Values that a programmer might write in this place, the likeliest first.
fn natural_values(literal: Literal) -> Vec<i64> {
    let (old, width) = (literal.old, u32::from(literal.width));
    let ones = |bits: u32| {
        if bits >= 64 {
            -1
        } else {
            (1u64 << bits).wrapping_sub(1) as i64
        }
    };
    let fit = |value: i64| Term::constant(value, literal.width).seen;
    let is_run =
        |value: i64| value != 0 && (value | value.wrapping_sub(1)).wrapping_add(1) & value == 0;
    let mut values = Vec::new();
    if literal.usage == Use::Mask || (old > 6 && old & 1 == 1 && is_run(old)) {
        for low in 0..width {
            let is_likely = |high: &u32| {
                width == 32 || (low | high).is_multiple_of(4) || low == 0 || *high == low + 1
            };
            values.extend(
                (low + 1..=width)
                    .filter(is_likely)
                    .map(|high| fit(ones(high) & !ones(low))),
            );
        }
        values.sort_by_key(|&mask| {
            let is_aligned = mask.trailing_zeros() % 4 == 0 && mask.leading_zeros() % 4 == 0;
            let moved = mask.trailing_zeros() != old.trailing_zeros()
                && mask.count_ones() != old.count_ones();
            (
                moved,
                (mask ^ old).count_ones() + 3 * u32::from(!is_aligned),
                mask,
            )
        });
    } else {
        values.extend([1, -1, 2, -2].map(|step| fit(old.wrapping_add(step))));
        let mut round: Vec<_> = (0..width - 1)
            .flat_map(|bits| [ones(bits), ones(bits) + 1])
            .collect();
        round
            .extend((0..7).flat_map(|zeros| [1, 2, 3, 5, 6].map(|digit| digit * 10i64.pow(zeros))));
        round.sort_by_key(|value| (value.abs_diff(old), *value));
        values.extend(round);
    }
    let mut seen = vec![old];
    values.retain(|value| {
        !seen.contains(value) && {
            seen.push(*value);
            true
        }
    });
    values
}
