//! Gives terms for operands and expressions, with Java's arithmetic.

use super::machine::{Machine, width, zero};
use super::state::{Frame, Guard, NULL, Nature, Reason, Role, reference};
use crate::ir::{BinaryOp, Constant, Expr, Operand, Type, Var};
use crate::localize::formula::{Arithmetic, Term};
use crate::localize::program::{Kind, Origin};
use std::cmp::Ordering;
use std::rc::Rc;

impl Machine<'_, '_> {
    pub fn operand(&mut self, frame: &Frame, operand: &Operand) -> Term {
        match operand {
            Operand::Var(var) => match frame.locals[var.index()] {
                value if value.width == 0 => zero(&frame.body[*var].ty),
                value => self.simplified(value),
            },
            Operand::Constant(constant) => match self.sketch.hole(operand) {
                Some(hole) => self.simplified(hole),
                None => self.constant(constant),
            },
        }
    }

    pub fn constant(&mut self, constant: &Constant) -> Term {
        let real = match constant {
            Constant::Null => return NULL,
            Constant::Int(value) => return Term::int((*value).into()),
            Constant::Long(value) => return Term::constant(*value, 64),
            Constant::Float(value) => return Term::int(value.to_bits().into()),
            Constant::Double(value) => return Term::constant(value.to_bits() as i64, 64),
            Constant::String(text) => self.recording.literal(text),
            Constant::Class(ty) => self.recording.class_object(ty),
            _ => None,
        };
        match real {
            Some(real) => self.found(real),
            None => self.approximate(&constant.ty(), Term::TRUE, &Reason::Object),
        }
    }

    pub fn assign(&mut self, frame: &mut Frame, target: Var, mut value: Term, guard: &Guard) {
        if guard.is_output && !self.is_dead() {
            value = self.relaxed(frame, guard, value, &frame.body[target].ty, Role::Value);
        }
        frame.locals[target.index()] = value;
    }

    fn linked_kind(&mut self, frame: &Frame, ty: impl FnOnce() -> Type) -> Rc<Kind> {
        let link = &frame.code.links[frame.pc].kind;
        link.get_or_init(|| self.program.kind(&ty())).clone()
    }

    pub fn evaluate(&mut self, frame: &mut Frame, expression: &Expr, guard: &Guard) -> Term {
        match expression {
            Expr::Use(operand) => self.operand(frame, operand),
            Expr::Load(place) => self.load(frame, place),
            Expr::Binary {
                op,
                ty,
                left,
                right,
            } => {
                let (a, b) = (self.operand(frame, left), self.operand(frame, right));
                match ty {
                    Type::Float | Type::Double => self.floating(&[a, b], real_binary(*op, a, b)),
                    _ => self.integral(*op, a, b),
                }
            }
            Expr::Negate(operand) => {
                let value = self.operand(frame, operand);
                let constant = |number| Term::constant(number, value.width);
                if is_floating(&frame.body.type_of(operand)) {
                    let sign = constant(1 << (value.width - 1));
                    return self.terms.binary(Arithmetic::Xor, value, sign);
                }
                self.terms.binary(Arithmetic::Sub, constant(0), value)
            }
            Expr::Convert(operand, to) => {
                let value = self.operand(frame, operand);
                self.convert(value, &frame.body.type_of(operand), to)
            }
            Expr::Cast(operand, ty) => {
                let (value, kind) = (
                    self.operand(frame, operand),
                    self.linked_kind(frame, || ty.clone()),
                );
                self.cast(value, &kind)
            }
            Expr::InstanceOf(operand, ty) => {
                let (value, kind) = (
                    self.operand(frame, operand),
                    self.linked_kind(frame, || ty.clone()),
                );
                let holds = self.instance_of(value, &kind);
                self.terms.indicator(holds)
            }
            Expr::Length(array) => {
                let array = self.operand(frame, array);
                self.each_object(array, Self::length)
            }
            Expr::New(class) => {
                let kind = self.linked_kind(frame, || Type::Class(class.clone()));
                self.instantiate(kind)
            }
            Expr::NewArray { ty, lengths } => {
                let lengths: Vec<_> = (lengths.iter())
                    .map(|length| {
                        self.relaxed_operand(frame, guard, length, &Type::Int, Role::Length)
                    })
                    .collect();
                let kind = self.linked_kind(frame, || ty.clone());
                let array = self.new_array(&kind, &lengths);
                if let Some(real) = self.recorded_read(frame, 0) {
                    self.agrees(array, real);
                }
                array
            }
            Expr::Caught => frame.locals[frame.body.variables.len()],
            Expr::Dynamic(dynamic) => self.dynamic(frame, dynamic, guard),
        }
    }

    pub fn instantiate(&mut self, kind: Rc<Kind>) -> Term {
        let value_model = (kind.model.as_ref()).filter(|m| kind.origin == Origin::Model && m.value);
        if let Some(real) = value_model.and_then(|model| model.of.first()) {
            let kind = self.program.kind_named(real);
            return reference(self.allocate(kind, Nature::Pooled));
        }
        self.initialize(&kind);
        reference(self.allocate(kind, Nature::Made))
    }

    fn integral(&mut self, op: BinaryOp, a: Term, b: Term) -> Term {
        let op = match op {
            BinaryOp::Add => Arithmetic::Add,
            BinaryOp::Sub => Arithmetic::Sub,
            BinaryOp::Mul => Arithmetic::Mul,
            BinaryOp::Div => Arithmetic::Div,
            BinaryOp::Rem => Arithmetic::Rem,
            BinaryOp::Shl => Arithmetic::Shl,
            BinaryOp::Shr => Arithmetic::Shr,
            BinaryOp::Ushr => Arithmetic::Ushr,
            BinaryOp::And => Arithmetic::And,
            BinaryOp::Or => Arithmetic::Or,
            BinaryOp::Xor => Arithmetic::Xor,
            BinaryOp::CompareLow | BinaryOp::CompareHigh => {
                let (less, greater) = (self.terms.less(a, b), self.terms.less(b, a));
                let otherwise = self.terms.indicator(greater);
                return self.terms.ite(less, Term::int(-1), otherwise);
            }
        };
        if matches!(op, Arithmetic::Div | Arithmetic::Rem) {
            let divides = self.terms.nonzero(b);
            self.require(divides, "ArithmeticException");
        }
        self.terms.binary(op, a, b)
    }

    pub fn convert(&mut self, value: Term, from: &Type, to: &Type) -> Term {
        if !is_floating(from) && !is_floating(to) {
            let resized = self
                .terms
                .resize(value, value.width.min(width(to)), true, width(to));
            return self.narrowed(resized, to);
        }
        let result = match (is_floating(from), to) {
            (false, Type::Float) => Term::int((value.seen as f32).to_bits().into()),
            (false, _) => bits(value.seen as f64, 64),
            (true, Type::Long) => Term::constant(real(value) as i64, 64),
            (true, Type::Float | Type::Double) => bits(real(value), width(to)),
            (true, _) => Term::int((real(value) as i32).into()),
        };
        self.floating(&[value], result)
    }

    /// Floating point is exact on the recorded operands, and unknown on any others.
    fn floating(&mut self, operands: &[Term], recorded: Term) -> Term {
        let mut same = Term::TRUE;
        for &operand in operands {
            let unchanged = self.terms.unchanged(operand);
            same = self.terms.and(same, unchanged);
        }
        let when = self.terms.and_not(self.selector(), same);
        let other = self.unknown(recorded.width, when, Some(&Reason::FloatingPoint));
        self.terms.ite(same, recorded, other)
    }
}

pub fn is_floating(ty: &Type) -> bool {
    matches!(ty, Type::Float | Type::Double)
}

fn real(term: Term) -> f64 {
    match term.width {
        32 => f32::from_bits(term.seen as u32).into(),
        _ => f64::from_bits(term.seen as u64),
    }
}

fn bits(value: f64, width: u8) -> Term {
    match width {
        32 => Term::int((value as f32).to_bits().into()),
        _ => Term::constant(value.to_bits() as i64, 64),
    }
}

/// A `double` has enough digits that rounding twice gives what `float` arithmetic does.
fn real_binary(op: BinaryOp, left: Term, right: Term) -> Term {
    let (a, b) = (real(left), real(right));
    let order = |if_nan| Term::int(a.partial_cmp(&b).unwrap_or(if_nan) as i64);
    let result = match op {
        BinaryOp::CompareLow => return order(Ordering::Less),
        BinaryOp::CompareHigh => return order(Ordering::Greater),
        BinaryOp::Add => a + b,
        BinaryOp::Sub => a - b,
        BinaryOp::Mul => a * b,
        BinaryOp::Div => a / b,
        _ => a % b,
    };
    bits(result, left.width)
}
