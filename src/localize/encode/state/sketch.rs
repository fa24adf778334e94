//! Says which statements of the program have a guard, and which constants are holes.

use crate::ir::{Body, Expr, Operand, Place, StatementKind, Var};
use crate::localize::formula::{Term, Terms};
use crate::localize::program::Code;
use rustc_hash::FxHashMap;
use std::ops::RangeInclusive;
use std::rc::Rc;

/// How much of a statement may change when its guard is false.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    /// As [`Self::Values`], but only from the last line of the test that runs its method. That can
    /// show a statement to be feasible, and refutes nothing.
    LastValues,
    /// The values that it assigns, stores, passes and returns, and the way that it jumps.
    Values,
    /// Also the methods that it calls, their receivers, and whether it throws.
    Everything,
}

/// The guard of one IR statement, in negated form.
#[derive(Debug, Clone, Copy)]
pub struct Guard {
    /// When the statement's values are free.
    pub relaxed: Term,
    /// When its callee, its receiver and its exceptions are free too.
    pub wide: Term,
    /// Whether the variable that it assigns is more than a step towards a value that is free.
    pub is_output: bool,
}

impl Guard {
    pub const NONE: Self = Self {
        relaxed: Term::FALSE,
        wide: Term::FALSE,
        is_output: false,
    };
}

/// The program with guards and holes. All tests share one, and so they share its unknowns.
#[derive(Debug, Default)]
pub struct Sketch {
    guards: FxHashMap<u32, Vec<Guard>>,
    /// By the address of the constant's operand in its body.
    holes: FxHashMap<usize, Term>,
    /// When a whole method may give anything.
    summaries: FxHashMap<u32, Term>,
    methods: Vec<Rc<Code>>,
    starts_late: bool,
}

impl Sketch {
    /// Frees the code on some lines of a method whenever `relaxed` holds.
    pub fn relax(
        &mut self,
        terms: &mut Terms,
        code: &Rc<Code>,
        lines: &RangeInclusive<u32>,
        relaxed: Term,
        reach: Reach,
    ) {
        let Some(body) = &code.body else { return };
        self.include(code);
        self.starts_late |= reach == Reach::LastValues;
        let guards =
            (self.guards.entry(code.id)).or_insert_with(|| vec![Guard::NONE; code.links.len()]);
        for (guard, statement) in guards.iter_mut().zip(&body.statements) {
            if !lines.contains(&statement.line) {
                continue;
            }
            guard.relaxed = terms.or(guard.relaxed, relaxed);
            if reach == Reach::Everything {
                guard.wide = terms.or(guard.wide, relaxed);
            }
            let defined = statement.kind.defined();
            guard.is_output |=
                defined.is_some_and(|var| is_output(body, &statement.kind, var, lines));
        }
    }

    /// Makes a constant `hole` whenever `open` holds. `operand` must be one of `code`'s own.
    pub fn punch(
        &mut self,
        terms: &mut Terms,
        code: &Rc<Code>,
        operand: &Operand,
        (open, hole): (Term, Term),
        old: i64,
    ) {
        self.include(code);
        let value = (self.holes.entry(address(operand))).or_insert(Term::constant(old, hole.width));
        *value = terms.ite(open, hole, *value);
    }

    /// Frees the result of a method without effects whenever `relaxed` holds.
    pub fn summarise(&mut self, code: &Rc<Code>, relaxed: Term) {
        self.include(code);
        self.summaries.insert(code.id, relaxed);
    }

    fn include(&mut self, code: &Rc<Code>) {
        if self.methods.iter().all(|known| known.id != code.id) {
            self.methods.push(code.clone());
        }
    }

    pub fn starts_late(&self) -> bool {
        self.starts_late
    }

    pub fn has_summaries(&self) -> bool {
        !self.summaries.is_empty()
    }

    pub fn summary(&self, code: &Code) -> Term {
        self.summaries.get(&code.id).copied().unwrap_or(Term::FALSE)
    }

    pub fn is_empty(&self) -> bool {
        self.methods.is_empty()
    }

    /// The methods that have guards or holes.
    pub fn methods(&self) -> impl Iterator<Item = &Code> {
        self.methods.iter().map(|code| &**code)
    }

    pub fn guards(&self, code: &Code) -> Option<&[Guard]> {
        self.guards.get(&code.id).map(Vec::as_slice)
    }

    pub fn hole(&self, operand: &Operand) -> Option<Term> {
        let hole = (!self.holes.is_empty()).then(|| self.holes.get(&address(operand)));
        hole.flatten().copied()
    }
}

/// Whether a statement computes anything that a change could make different.
pub fn has_value(kind: &StatementKind) -> bool {
    match kind {
        StatementKind::Assign { value, .. } => *value != Expr::Caught,
        StatementKind::Goto(_) | StatementKind::Return(None) | StatementKind::MonitorExit(_) => {
            false
        }
        _ => true,
    }
}

fn address(operand: &Operand) -> usize {
    std::ptr::from_ref(operand).addr()
}

/// A temporary needs no freedom of its own, unless it outlives the statement, or it is the
/// computed object that a store goes to.
fn is_output(body: &Body, source: &StatementKind, var: Var, lines: &RangeInclusive<u32>) -> bool {
    let (is_computed, is_fixed) = match source {
        StatementKind::Assign { value, .. } => (
            matches!(value, Expr::Load(Place::Element { .. })),
            matches!(value, Expr::Caught | Expr::New(_)),
        ),
        _ => (true, false),
    };
    let escapes = body.statements.iter().any(|statement| {
        let mut is_used = false;
        (statement.kind).for_each_operand(|operand| is_used |= operand.var() == Some(var));
        let is_base = matches!(
            &statement.kind,
            StatementKind::Store {
                place: Place::Field(base, _) | Place::Element { array: base, .. },
                ..
            } if base.var() == Some(var)
        );
        (is_used && !lines.contains(&statement.line)) || (is_base && is_computed)
    });
    let is_caught = matches!(
        source,
        StatementKind::Assign {
            value: Expr::Caught,
            ..
        }
    );
    !is_caught && ((body[var].slot.is_some() && !is_fixed) || escapes)
}
