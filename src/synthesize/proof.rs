//! Proves that two expressions always have the same value, for two kinds that can be decided outright:
//! sums with constant factors, and conditions made of comparisons. Anything else counts as different.

use super::expr::{Expr, Form, is_comparison};
use super::file::File;
use crate::source::outline::Unary;
use crate::source::types::TypeId;
use crate::term::arithmetic::{binary, convert};
use crate::term::program::Operator::{
    Add, And, Equal, Multiply, NotEqual, Or, ShiftLeft, Subtract,
};

const MOST_INPUTS: usize = 200_000;

/// The values of what a condition reads, and which of them it has read that might have thrown.
struct World<'a> {
    file: &'a File<'a>,
    unknowns: Vec<Expr>,
    constants: Vec<i64>,
    values: Vec<i64>,
    read: Vec<usize>,
}

impl File<'_> {
    pub(super) fn are_equivalent(&self, a: &Expr, b: &Expr) -> bool {
        a == b
            || a.ty == b.ty
                && self.is_pure(a)
                && self.is_pure(b)
                && match a.ty {
                    TypeId::BOOLEAN => self.agree_in_every_order(a, b),
                    TypeId::INT | TypeId::LONG => self.are_same_sum(a, b),
                    _ => false,
                }
    }

    fn are_same_sum(&self, a: &Expr, b: &Expr) -> bool {
        let mut terms = [Vec::new(), Vec::new()];
        self.add_terms(a, a.ty, 1, &mut terms[0]);
        self.add_terms(b, a.ty, 1, &mut terms[1]);
        // A term that cancels out is still evaluated, and may throw.
        let factor = |terms: &[(Option<&Expr>, i64)], wanted: Option<&Expr>| {
            let factors = terms
                .iter()
                .filter(|(term, _)| *term == wanted)
                .map(|(_, factor)| *factor);
            let sum = factors
                .reduce(i64::wrapping_add)
                .or(wanted.is_none().then_some(0));
            sum.map(|sum| convert(TypeId::LONG.kind(), a.ty.kind(), sum))
        };
        terms
            .iter()
            .flatten()
            .all(|(term, _)| factor(&terms[0], *term) == factor(&terms[1], *term))
    }

    /// Arithmetic of one type is exact modulo its width. The constant term is `None`.
    fn add_terms<'e>(
        &self,
        expr: &'e Expr,
        ty: TypeId,
        factor: i64,
        terms: &mut Vec<(Option<&'e Expr>, i64)>,
    ) {
        let (expr, value) = (expr.bare(), |expr: &Expr| expr.value(self.types()));
        if let Some(constant) = value(expr) {
            return terms.push((None, constant.wrapping_mul(factor)));
        }
        let parts = match (&expr.form, &expr.operands[..]) {
            _ if expr.ty != ty => Vec::new(),
            (Form::Binary(Add), [a, b]) => vec![(a, 1), (b, 1)],
            (Form::Binary(Subtract), [a, b]) => vec![(a, 1), (b, -1)],
            (Form::Unary(Unary::Negate), [a]) => vec![(a, -1)],
            (Form::Binary(Multiply), [a, b]) => {
                Vec::from_iter(value(b).map(|by| (a, by)).or(value(a).map(|by| (b, by))))
            }
            (Form::Binary(ShiftLeft), [a, b]) if let Some(count @ 0..32) = value(b) => {
                vec![(a, 1 << count)]
            }
            _ => Vec::new(),
        };
        if parts.is_empty() {
            terms.push((Some(expr), factor));
        }
        for (part, by) in parts {
            self.add_terms(part, ty, factor.wrapping_mul(by), terms);
        }
    }

    /// Only the order of the compared values counts, so a few values around each constant stand for all.
    fn agree_in_every_order(&self, a: &Expr, b: &Expr) -> bool {
        let mut world = World {
            file: self,
            unknowns: Vec::new(),
            constants: vec![0],
            values: Vec::new(),
            read: Vec::new(),
        };
        world.collect(a);
        world.collect(b);
        let reach = world
            .unknowns
            .iter()
            .filter(|unknown| !unknown.ty.is_boolean())
            .count() as i64;
        let mut numbers: Vec<i64> = world
            .constants
            .iter()
            .flat_map(|constant| (-reach..=reach).map(|step| constant.saturating_add(step)))
            .collect();
        numbers.sort_unstable();
        numbers.dedup();
        let choices: Vec<&[i64]> = world
            .unknowns
            .iter()
            .map(|unknown| {
                if unknown.ty.is_boolean() {
                    &[0, 1]
                } else {
                    &numbers[..]
                }
            })
            .collect();
        let count = choices
            .iter()
            .try_fold(1_usize, |count, choices| count.checked_mul(choices.len()));
        count
            .filter(|count| *count <= MOST_INPUTS)
            .is_some_and(|count| {
                (0..count).all(|mut input| {
                    let mut pick = |choices: &&[i64]| {
                        let value = choices[input % choices.len()];
                        input /= choices.len();
                        value
                    };
                    world.values = choices.iter().map(&mut pick).collect();
                    world.outcome(a) == world.outcome(b)
                })
            })
    }
}

/// Whether the expression's value follows from the truth or the order of its operands.
fn is_transparent(expr: &Expr) -> bool {
    match expr.form {
        Form::Unary(Unary::Not) | Form::Binary(And | Or) => true,
        Form::Binary(operator) => {
            is_comparison(operator)
                && expr
                    .operands
                    .iter()
                    .all(|side| side.ty.is_primitive() && !side.ty.kind().is_real())
        }
        _ => false,
    }
}

/// Of two references or real numbers, `!=` is the opposite of `==`, which is the unknown.
fn as_unknown(expr: &Expr) -> (Expr, bool) {
    match expr.form {
        Form::Binary(NotEqual) => (
            Expr::new(Form::Binary(Equal), expr.ty, expr.operands.clone()),
            true,
        ),
        _ => (expr.clone(), false),
    }
}

impl World<'_> {
    fn collect(&mut self, expr: &Expr) {
        let expr = expr.bare();
        if let Some(value) = expr.value(self.file.types()) {
            self.constants.push(value);
        } else if is_transparent(expr) {
            expr.operands
                .iter()
                .for_each(|operand| self.collect(operand));
        } else if !self.unknowns.contains(&as_unknown(expr).0) {
            self.unknowns.push(as_unknown(expr).0);
        }
    }

    fn outcome(&mut self, condition: &Expr) -> (Option<i64>, Vec<usize>) {
        let value = self.evaluate(condition);
        let mut read = std::mem::take(&mut self.read);
        read.sort_unstable();
        read.dedup();
        (value, read)
    }

    fn evaluate(&mut self, expr: &Expr) -> Option<i64> {
        let expr = expr.bare();
        if let Some(value) = expr.value(self.file.types()) {
            return Some(value);
        }
        if !is_transparent(expr) {
            let (unknown, is_opposite) = as_unknown(expr);
            let index = self.unknowns.iter().position(|known| *known == unknown)?;
            let is_safe = matches!(expr.form, Form::Local(_)) && expr.ty.is_primitive();
            self.read.extend((!is_safe).then_some(index));
            return Some(self.values[index] ^ i64::from(is_opposite));
        }
        let first = self.evaluate(&expr.operands[0])?;
        match expr.form {
            Form::Binary(operator @ (And | Or)) if (first != 0) != (operator == And) => Some(first),
            Form::Binary(And | Or) => self.evaluate(&expr.operands[1]),
            Form::Binary(operator) => binary(
                operator,
                TypeId::LONG.kind(),
                first,
                self.evaluate(&expr.operands[1])?,
            ),
            _ => Some(first ^ 1),
        }
    }
}
