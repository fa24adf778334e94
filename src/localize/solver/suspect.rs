//! A statement of the query, linked to its code, and the faults in it that no other value stands for.

use crate::ir::{Constant, Expr, MethodRef, Operand, StatementKind, Type};
use crate::localize::encode::has_value;
use crate::localize::program::Code;
use std::ops::RangeInclusive;
use std::rc::Rc;

pub struct Suspect {
    pub codes: Vec<Rc<Code>>,
    pub lines: RangeInclusive<u32>,
    /// How many of the failing tests it is known to be able to mend.
    pub mends: usize,
    /// Whether a change to it takes a test further, though not to its end.
    pub advances: bool,
    /// Whether an encoding has refuted it, or shown how it mends a test.
    pub is_decided: bool,
}

impl Suspect {
    /// Its IR statements, each with its method.
    pub fn statements(&self) -> impl Iterator<Item = (&Rc<Code>, &StatementKind)> {
        self.codes.iter().flat_map(|code| {
            let all = code.body.iter().flat_map(|body| &body.statements);
            let own = all.filter(|statement| self.lines.contains(&statement.line));
            own.map(move |statement| (code, &statement.kind))
        })
    }

    pub fn has_values(&self) -> bool {
        self.statements().any(|(_, kind)| has_value(kind))
    }

    pub fn throws(&self) -> bool {
        (self.statements()).any(|(_, kind)| matches!(kind, StatementKind::Throw(_)))
    }

    /// Its integer constants, without those that any code has.
    pub fn numbers(&self) -> Vec<i64> {
        let mut numbers = Vec::new();
        for (_, kind) in self.statements() {
            kind.for_each_operand(|operand| match operand {
                Operand::Constant(Constant::Int(number)) => numbers.push(i64::from(*number)),
                Operand::Constant(Constant::Long(number)) => numbers.push(*number),
                _ => {}
            });
        }
        numbers.retain(|number| number.unsigned_abs() > 1);
        numbers
    }

    /// The methods without parameters that it calls for their results.
    pub fn queries(&self) -> impl Iterator<Item = &MethodRef> {
        self.statements().filter_map(|(_, kind)| match kind {
            StatementKind::Call {
                result: Some(_),
                call,
            } if call.method.descriptor.parameters().is_empty() => Some(&*call.method),
            _ => None,
        })
    }

    /// Whether it is an `if` whose body changes a variable that its condition reads, in a line
    /// that has run.
    pub fn might_repeat(&self, has_run: impl Fn(&Code, u32) -> bool) -> bool {
        let mut read = Vec::new();
        self.statements().any(|(code, kind)| {
            kind.for_each_operand(|operand| read.extend(operand.var()));
            let (StatementKind::If { target, .. }, Some(body)) = (kind, &code.body) else {
                return false;
            };
            let before = body.statements[..target.index()].iter().rev();
            let mut block = before
                .take_while(|statement| !std::ptr::eq(&statement.kind, kind))
                .peekable();
            block.peek().is_some_and(|last| last.kind.falls_through())
                && block.any(|statement| {
                    let assigned = statement.kind.defined();
                    statement.line > *self.lines.end()
                        && assigned.is_some_and(|var| read.contains(&var))
                        && has_run(code, statement.line)
                })
        })
    }

    /// Whether it declares a variable that is later widened, and may have lost bits by then.
    pub fn might_be_too_narrow(&self) -> bool {
        self.statements().any(|(code, kind)| {
            let (Some(var), Some(body)) = (kind.defined(), &code.body) else {
                return false;
            };
            let mut kinds = body.statements.iter().map(|statement| &statement.kind);
            let is_declaration = body[var].slot.is_some()
                && var.index() >= body.parameter_count
                && (kinds.find(|other| other.defined() == Some(var)))
                    .is_some_and(|first| std::ptr::eq(first, kind));
            is_declaration
                && match body[var].ty {
                    Type::Byte | Type::Short | Type::Char => {
                        kinds.any(|later| later.defined() == Some(var))
                    }
                    Type::Int | Type::Float => kinds.any(|later| match later {
                        StatementKind::Assign {
                            value: Expr::Convert(operand, Type::Long | Type::Double),
                            ..
                        } => operand.var() == Some(var),
                        _ => false,
                    }),
                    _ => false,
                }
        })
    }
}
