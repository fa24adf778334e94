//! Puts terms to Z3, one hypothesis at a time, under a deterministic resource limit.

use super::arithmetic::Arithmetic;
use super::circuit::Circuit;
use super::guess::guess;
use super::term::{Op, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};
use z3::ast::{BV, Bool, Dynamic};
use z3::{Model, Params, SatResult, Solver, StatisticsValue};

/// What one query may take: Z3's `rlimit`, which counts work and not time, and a number of terms.
const GENEROUS: (u32, usize) = (120_000, 3_000);
/// The same, once all queries together have used up `EFFORT`.
const FRUGAL: (u32, usize) = (25_000, 400);
const EFFORT: u64 = 900_000;
const MEMORY_MEGABYTES: &str = "1024";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Answer {
    Sat,
    Unsat,
    Unknown,
}

/// One incremental solver, which serves all problems in turn.
pub struct Smt {
    solver: Solver,
    limits: (u32, usize),
    /// Z3's count of its work when the current allowance began.
    allowance_start: u64,
    pub queries: u64,
}

impl Default for Smt {
    fn default() -> Self {
        z3::set_global_param("memory_max_size", MEMORY_MEGABYTES);
        let mut smt = Self {
            solver: Solver::new(),
            limits: GENEROUS,
            allowance_start: 0,
            queries: 0,
        };
        smt.set_limits(GENEROUS);
        smt
    }
}

impl Smt {
    fn set_limits(&mut self, limits: (u32, usize)) {
        let mut parameters = Params::new();
        parameters.set_u32("rlimit", limits.0);
        parameters.set_bool("ctrl_c", false);
        parameters.set_u32("relevancy", 0);
        self.solver.set_params(&parameters);
        self.limits = limits;
    }

    fn effort(&self) -> u64 {
        match self.solver.get_statistics().value("rlimit count") {
            Some(StatisticsValue::UInt(count)) => count.into(),
            Some(StatisticsValue::Double(count)) => count as u64,
            None => 0,
        }
    }

    /// Lets the queries that follow be generous again.
    pub fn renew_allowance(&mut self) {
        self.allowance_start = self.effort();
        self.set_limits(GENEROUS);
    }

    /// Opens a scope in which hypothesis number `index` holds, and so no other does.
    pub fn assuming(&mut self, index: usize) -> Problem<'_> {
        if self.limits == GENEROUS && self.effort().saturating_sub(self.allowance_start) > EFFORT {
            self.set_limits(FRUGAL);
        }
        self.solver.push();
        Problem {
            smt: self,
            hypothesis: 1 << index,
            translated: FxHashMap::default(),
            cone: FxHashSet::default(),
            model: None,
            guessed: None,
        }
    }
}

pub struct Problem<'a> {
    smt: &'a mut Smt,
    hypothesis: u64,
    translated: FxHashMap<u32, Dynamic>,
    /// The terms that the questions so far depend on.
    cone: FxHashSet<u32>,
    model: Option<Model>,
    /// Stands in for the model, if it is the later of the two.
    guessed: Option<Circuit>,
}

impl Drop for Problem<'_> {
    fn drop(&mut self) {
        self.smt.solver.pop(1);
    }
}

impl Problem<'_> {
    /// Does nothing, and says so, if the condition is too large.
    pub fn require(&mut self, terms: &Terms, condition: Term) -> bool {
        let fits = self.fits(terms, &[condition]);
        if fits {
            let condition = self.condition(terms, condition);
            self.smt.solver.assert(condition);
        }
        fits
    }

    /// The cardinality constraint: exactly `count` of the conditions hold.
    pub fn require_exactly(&mut self, terms: &Terms, count: i32, conditions: &[Term]) {
        let all: Vec<_> = (conditions.iter())
            .map(|&condition| self.condition(terms, condition))
            .collect();
        let weighted: Vec<_> = all.iter().map(|condition| (condition, 1)).collect();
        self.smt.solver.assert(Bool::pb_eq(&weighted, count));
    }

    /// Whether what is required can hold together with `assumptions`.
    pub fn check(&mut self, terms: &Terms, assumptions: &[Term]) -> Answer {
        if !assumptions.iter().all(|&term| self.allows(term)) {
            return Answer::Unsat;
        }
        if !self.fits(terms, assumptions) {
            return Answer::Unknown;
        }
        let assumptions: Vec<_> = (assumptions.iter())
            .map(|&condition| self.condition(terms, condition))
            .collect();
        self.smt.queries += 1;
        match self.smt.solver.check_assumptions(&assumptions) {
            SatResult::Sat => {
                self.model = self.smt.solver.get_model();
                self.guessed = None;
                Answer::Sat
            }
            SatResult::Unsat => Answer::Unsat,
            SatResult::Unknown => Answer::Unknown,
        }
    }

    /// As [`Self::check`], for a question that is only worth a frugal answer.
    pub fn check_quickly(&mut self, terms: &Terms, assumption: Term) -> Answer {
        let limits = self.smt.limits;
        if !self.allows(assumption) || limits == FRUGAL {
            return self.check(terms, &[assumption]);
        }
        self.smt.set_limits(FRUGAL);
        let answer = self.check(terms, &[assumption]);
        self.smt.set_limits(limits);
        answer
    }

    /// Whether a search without Z3 finds a model of `goal`. It pays no heed to what is required.
    pub fn guess(&mut self, terms: &Terms, goal: Term) -> bool {
        let found = (self.allows(goal)).then(|| guess(terms, self.hypothesis, goal));
        let Some(circuit) = found.flatten() else {
            return false;
        };
        self.introduce(terms, goal);
        self.guessed = Some(circuit);
        true
    }

    /// After `Unsat`: the positions of the assumptions that cannot all hold.
    pub fn conflict(&mut self, terms: &Terms, assumptions: &[Term]) -> Vec<usize> {
        let core = self.smt.solver.get_unsat_core();
        (0..assumptions.len())
            .filter(|&i| core.contains(&self.condition(terms, assumptions[i])))
            .collect()
    }

    /// A term's value in the model of the latest `Sat` or guess.
    pub fn value(&mut self, terms: &Terms, term: Term) -> Option<i64> {
        if let Some(circuit) = &mut self.guessed {
            let position = circuit.add(terms, term);
            return Some(circuit.value(position));
        }
        let translated = self.translate(terms, term);
        let value = self.model.as_ref()?.eval(&translated, true)?;
        match value.as_bool() {
            Some(truth) => truth.as_bool().map(i64::from),
            None => Some(Term::constant(value.as_bv()?.as_u64()? as i64, term.width).seen),
        }
    }

    pub fn holds(&mut self, terms: &Terms, condition: Term) -> bool {
        self.allows(condition) && self.value(terms, condition) == Some(1)
    }

    /// Whether a condition may hold under the hypothesis, as far as folding tells.
    pub fn allows(&self, condition: Term) -> bool {
        condition.possible() & self.hypothesis != 0
    }

    pub fn hypothesis(&self) -> usize {
        self.hypothesis.trailing_zeros() as usize
    }

    /// Makes a term count as asked about.
    pub fn introduce(&mut self, terms: &Terms, term: Term) {
        let new = self.untranslated(terms, &[term], usize::MAX);
        self.cone.extend(new);
    }

    /// How many terms the questions so far depend on.
    pub fn size(&self) -> usize {
        self.cone.len()
    }

    fn fits(&mut self, terms: &Terms, roots: &[Term]) -> bool {
        let most = self.smt.limits.1;
        let new = self.untranslated(terms, roots, most);
        let fits = new.len() <= most;
        self.cone.extend(new);
        fits
    }

    /// The terms below `roots` that Z3 has yet to be given, or just more than `most` of them.
    fn untranslated(&self, terms: &Terms, roots: &[Term], most: usize) -> FxHashSet<u32> {
        let (mut pending, mut new) = (roots.to_vec(), FxHashSet::default());
        while let Some(term) = pending.pop().filter(|_| new.len() <= most) {
            let is_needed =
                term.varies & self.hypothesis != 0 && !self.translated.contains_key(&term.node);
            if is_needed && new.insert(term.node) {
                pending.extend(terms.operands(term, self.hypothesis));
            }
        }
        new
    }

    /// Whether anything asked so far depends on this unknown.
    pub fn mentions(&self, unknown: Term) -> bool {
        self.cone.contains(&unknown.node)
    }

    fn condition(&mut self, terms: &Terms, term: Term) -> Bool {
        let translated = self.translate(terms, term);
        translated.as_bool().expect("a condition has width 1")
    }

    fn number(&mut self, terms: &Terms, term: Term) -> BV {
        let translated = self.translate(terms, term);
        translated.as_bv().expect("a number is wider than 1")
    }

    fn translate(&mut self, terms: &Terms, term: Term) -> Dynamic {
        let width = u32::from(term.width.max(1));
        if term.varies & self.hypothesis == 0 {
            return match width {
                1 => Bool::from_bool(term.holds()).into(),
                _ => BV::from_i64(term.seen, width).into(),
            };
        }
        if let Some(known) = self.translated.get(&term.node) {
            return known.clone();
        }
        let translated: Dynamic = match terms.op(term) {
            Op::Hypothesis => Bool::from_bool(true).into(),
            Op::Free if width == 1 => Bool::new_const(term.node).into(),
            Op::Free => BV::new_const(term.node, width).into(),
            Op::Not(a) => self.condition(terms, a).not().into(),
            Op::And(a, b) => match [a, b].map(|side| terms.settled(side, self.hypothesis)) {
                [Some(true), _] => self.translate(terms, b),
                [_, Some(true)] => self.translate(terms, a),
                _ => Bool::and(&[self.condition(terms, a), self.condition(terms, b)]).into(),
            },
            Op::Ite(condition, a, b) => match terms.settled(condition, self.hypothesis) {
                Some(holds) => self.translate(terms, if holds { a } else { b }),
                None => (self.condition(terms, condition))
                    .ite(&self.translate(terms, a), &self.translate(terms, b)),
            },
            Op::Equal(a, b) => (self.translate(terms, a))
                .eq(self.translate(terms, b))
                .into(),
            Op::Less(a, b) => self.number(terms, a).bvslt(self.number(terms, b)).into(),
            Op::Binary(op, a, b) => {
                arithmetic(op, &self.number(terms, a), &self.number(terms, b)).into()
            }
            Op::Resize {
                of, bits, signed, ..
            } => {
                let bits = u32::from(bits);
                let low = self.number(terms, of).extract(bits - 1, 0);
                match signed {
                    true => low.sign_ext(width - bits).into(),
                    false => low.zero_ext(width - bits).into(),
                }
            }
        };
        self.translated.insert(term.node, translated.clone());
        translated
    }
}

fn arithmetic(op: Arithmetic, a: &BV, b: &BV) -> BV {
    match op {
        Arithmetic::Add => a.bvadd(b),
        Arithmetic::Sub => a.bvsub(b),
        Arithmetic::Mul => a.bvmul(b),
        Arithmetic::Div => a.bvsdiv(b),
        Arithmetic::Rem => a.bvsrem(b),
        Arithmetic::Shl => a.bvshl(b),
        Arithmetic::Shr => a.bvashr(b),
        Arithmetic::Ushr => a.bvlshr(b),
        Arithmetic::And => a.bvand(b),
        Arithmetic::Or => a.bvor(b),
        Arithmetic::Xor => a.bvxor(b),
    }
}
