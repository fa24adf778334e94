//! Compares two candidates for one expression on boundary values of what they read.
//!
//! Variables, fields and calls keep to the values that they can have, and to the conditions on the way
//! to the expression. Beyond that they are taken as independent, so an input that is found may be one
//! that the program never produces. Finding none proves nothing: only `proof` calls two equivalent.

use super::change::Change;
use super::expr::{Expr, Form, is_comparison, is_shift};
use super::file::File;
use super::print::Printer;
use crate::source::outline::{NodeId, Unary};
use crate::source::types::TypeId;
use crate::term::arithmetic::{binary, convert, negate};
use crate::term::program::Operator;

const ROUNDS: u64 = 4000;

#[derive(Debug, Clone, PartialEq)]
pub enum Comparison {
    /// No input tells them apart.
    Equivalent,
    /// They disagree on this input.
    Differ(String),
    Unknown,
}

struct Inputs<'a> {
    file: &'a File<'a>,
    leaves: Vec<Expr>,
    values: Vec<i64>,
}

pub fn compare(file: &File<'_>, a: &[Change], b: &[Change]) -> Comparison {
    compare_replacements(file, a, b).unwrap_or(Comparison::Unknown)
}

/// As [`compare`], without the search for an input, which is slow in a long condition.
pub(crate) fn are_equivalent(file: &File<'_>, a: &[Change], b: &[Change]) -> bool {
    comparable(file, a, b).is_some_and(|(_, a, b)| file.are_equivalent(&a, &b))
}

/// The expression that both candidates change, and the whole number or truth value that each makes of it.
fn comparable(file: &File<'_>, a: &[Change], b: &[Change]) -> Option<(NodeId, Expr, Expr)> {
    let whole = |changes: &[Change]| {
        let groups = file.replacements_by(changes, |node| file.top(node));
        let (top, replacements) = groups
            .first_key_value()
            .filter(|_| groups.len() == 1 && changes.iter().all(Change::is_value_only))?;
        Some((*top, file.rewrite(file.expr(*top)?, replacements)?))
    };
    let ((top, mut a), (other, mut b)) = (whole(a)?, whole(b)?);
    // Of two calls that differ in one argument, that argument is compared.
    while let Some((x, y)) = only_difference(&a, &b)
        .filter(|_| matches!(a.form, Form::Call(_) | Form::Index | Form::NewArray))
    {
        (a, b) = (x, y);
    }
    let is_exact = |expr: &Expr| expr.ty.is_primitive() && !expr.ty.kind().is_real();
    (top == other && is_exact(&a) && is_exact(&b)).then_some((top, a, b))
}

fn compare_replacements(file: &File<'_>, a: &[Change], b: &[Change]) -> Option<Comparison> {
    let (top, a, b) = comparable(file, a, b)?;
    if file.are_equivalent(&a, &b) {
        return Some(Comparison::Equivalent);
    }
    let mut inputs = Inputs {
        file,
        leaves: Vec::new(),
        values: Vec::new(),
    };
    let known = file.known_at(top);
    let constants = [&a, &b]
        .into_iter()
        .chain(known.iter().map(|(condition, _)| condition))
        .flat_map(|expr| expr.parts())
        .filter_map(|part| part.value(file.types()));
    let mut edges: Vec<i64> = vec![0, 1, 2, 3];
    edges.extend(constants.flat_map(|value| [value, value.wrapping_sub(1), value.wrapping_add(1)]));
    let ordinary = edges.len();
    edges.extend([
        -1,
        -2,
        127,
        128,
        255,
        256,
        65_535,
        i32::MAX.into(),
        i32::MIN.into(),
        i64::MAX,
        i64::MIN,
    ]);
    for round in 0..ROUNDS {
        // Ordinary values first, since they make the clearest example.
        let choices = &edges[..if round < ROUNDS / 2 {
            ordinary
        } else {
            edges.len()
        }];
        let mut random = round.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        inputs.values = (0..64)
            .map(|_| {
                random = random
                    .wrapping_mul(6_364_136_223_846_793_005)
                    .wrapping_add(1_442_695_040_888_963_407);
                choices[(random >> 33) as usize % choices.len()]
            })
            .collect();
        let (x, y) = (inputs.evaluate(&a), inputs.evaluate(&b));
        let mut on_the_way = known.iter();
        if x != y && on_the_way.all(|(condition, value)| inputs.allows(condition, *value)) {
            return Some(Comparison::Differ(inputs.describe(top)));
        }
    }
    None
}

fn only_difference(a: &Expr, b: &Expr) -> Option<(Expr, Expr)> {
    let mut different = a.operands.iter().zip(&b.operands).filter(|(x, y)| x != y);
    let (x, y) = different
        .next()
        .filter(|_| a.form == b.form && a.operands.len() == b.operands.len())?;
    different.next().is_none().then(|| (x.clone(), y.clone()))
}

impl Inputs<'_> {
    fn value_of(&self, index: usize) -> i64 {
        let (leaf, value) = (&self.leaves[index], self.values[index % self.values.len()]);
        let is_size =
            leaf.form == Form::Length || matches!(self.file.name_of(leaf), Some("size" | "length"));
        if let Some(state) = self.file.state_of(leaf) {
            return state.values[value.unsigned_abs() as usize % state.values.len()];
        }
        let value = match leaf.ty.unboxed() {
            TypeId::BOOLEAN => value & 1,
            _ if is_size => value.clamp(0, i32::MAX.into()),
            ty => convert(TypeId::LONG.kind(), ty.kind(), value),
        };
        (self.file.bounds(leaf)).map_or(value, |(least, most)| {
            i128::from(value).clamp(least, most) as i64
        })
    }

    /// A condition that reads more than the inputs is taken to hold.
    fn allows(&mut self, condition: &Expr, value: bool) -> bool {
        let count = self.leaves.len();
        let is_met = self.evaluate(condition) == Some(value.into());
        let reads_more = self.leaves.len() > count;
        self.leaves.truncate(count);
        is_met || reads_more
    }

    fn leaf(&mut self, expr: &Expr) -> i64 {
        let is_equality =
            |leaf: &Expr| self.file.name_of(leaf) == Some("equals") && leaf.operands.len() == 2;
        let is_same = |known: &Expr| {
            known == expr
                || is_equality(known)
                    && is_equality(expr)
                    && known
                        .operands
                        .iter()
                        .all(|side| expr.operands.contains(side))
        };
        let index = self.leaves.iter().position(is_same).unwrap_or_else(|| {
            self.leaves.push(expr.clone());
            self.leaves.len() - 1
        });
        self.value_of(index)
    }

    fn converted(&mut self, expr: &Expr, to: TypeId) -> Option<i64> {
        Some(convert(
            expr.ty.unboxed().kind(),
            to.kind(),
            self.evaluate(expr)?,
        ))
    }

    /// `None` is a division by zero.
    fn evaluate(&mut self, expr: &Expr) -> Option<i64> {
        if let Some(value) = expr.value(self.file.types()) {
            return Some(value);
        }
        match (&expr.form, &expr.operands[..]) {
            (Form::Parentheses | Form::Cast, [inner]) if expr.ty.is_primitive() => {
                self.converted(inner, expr.ty)
            }
            (Form::Unary(Unary::Not), [inner]) => Some(self.evaluate(inner)? ^ 1),
            (Form::Unary(Unary::Negate), [inner]) => {
                Some(negate(expr.ty.kind(), self.converted(inner, expr.ty)?))
            }
            (Form::Unary(Unary::Complement), [inner]) => Some(!self.converted(inner, expr.ty)?),
            (Form::Conditional, [condition, yes, no]) => {
                let taken = if self.evaluate(condition)? == 0 {
                    no
                } else {
                    yes
                };
                self.converted(taken, expr.ty)
            }
            (Form::Binary(Operator::NotEqual), [left, right])
                if !left.ty.is_primitive() && !right.ty.is_primitive() =>
            {
                Some(self.leaf(&expr.not()) ^ 1)
            }
            (Form::Binary(operator), [left, right])
                if left.ty.is_primitive() || right.ty.is_primitive() =>
            {
                let ty = if is_comparison(*operator) && left.ty.is_numeric() {
                    left.ty.promoted(right.ty)
                } else {
                    expr.ty
                };
                let right = self.converted(
                    right,
                    if is_shift(*operator) {
                        TypeId::LONG
                    } else {
                        ty
                    },
                )?;
                binary(*operator, ty.kind(), self.converted(left, ty)?, right)
            }
            _ => Some(self.leaf(expr)),
        }
    }

    fn describe(&self, at: NodeId) -> String {
        let show = |(index, leaf): (usize, &Expr)| {
            let value = match (leaf.ty.unboxed(), self.value_of(index)) {
                (TypeId::BOOLEAN, value) => (value != 0).to_string(),
                (TypeId::CHAR, value @ 32..=126) => format!("{:?}", char::from(value as u8)),
                (ty, value) if ty.kind().is_real() => {
                    crate::term::arithmetic::real(value).to_string()
                }
                (_, value) => value.to_string(),
            };
            format!("`{}` is {value}", Printer::new(self.file, at).expr(leaf))
        };
        self.leaves
            .iter()
            .enumerate()
            .map(show)
            .collect::<Vec<_>>()
            .join(", ")
    }
}
