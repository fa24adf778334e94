//! Runs the IR of static methods on numbers and arrays, to compare it with the JVM.

use netrep::frontend::ClassFile;
use netrep::ir::{
    BinaryOp, Body, Comparison, Constant, Expr, Operand, Place, StatementId, StatementKind, Type,
};
use std::cell::RefCell;
use std::cmp::Ordering;
use std::collections::HashMap;
use std::rc::Rc;

/// The simple name of an exception's class.
pub type Thrown = &'static str;

#[derive(Debug, Clone, PartialEq, PartialOrd)]
pub enum Value {
    Int(i32),
    Long(i64),
    Float(f32),
    Double(f64),
    Array(Rc<RefCell<Vec<Value>>>),
    Exception(Thrown),
    Null,
}

use Value::{Array, Double, Exception, Float, Int, Long, Null};

pub struct Interpreter<'a> {
    class: &'a ClassFile,
    statics: HashMap<String, Value>,
}

struct Frame<'a> {
    body: &'a Body,
    /// Reading a variable that was never assigned fails the test.
    values: Vec<Option<Value>>,
    caught: Option<Thrown>,
}

enum Next {
    Statement(StatementId),
    Return(Value),
}

impl<'a> Interpreter<'a> {
    pub fn new(class: &'a ClassFile) -> Self {
        let zeros = class
            .fields
            .iter()
            .map(|it| (it.id.name.to_string(), convert(Int(0), &it.id.ty)));
        Self {
            class,
            statics: zeros.collect(),
        }
    }

    pub fn call(&mut self, name: &str, arguments: Vec<Value>) -> Result<Value, Thrown> {
        let index = self
            .class
            .methods
            .iter()
            .position(|it| it.id.name == name)
            .unwrap();
        let body = self
            .class
            .body(index)
            .unwrap_or_else(|| panic!("{:?}", self.class.lift(index)));
        let mut values: Vec<_> = arguments.into_iter().map(Some).collect();
        values.resize(body.variables.len(), None);
        let mut frame = Frame {
            body,
            values,
            caught: None,
        };
        let mut id = StatementId(0);
        for _ in 0..1_000_000 {
            id = match self.step(&mut frame, id) {
                Ok(Next::Statement(next)) => next,
                Ok(Next::Return(value)) => return Ok(value),
                Err(thrown) => {
                    let mut handlers = body.handlers_at(id);
                    let handler = handlers
                        .find(|it| it.class.as_ref().is_none_or(|it| it.simple() == thrown));
                    frame.caught = Some(thrown);
                    handler.ok_or(thrown)?.target
                }
            };
        }
        panic!("{name} does not end:\n{body}");
    }

    fn step(&mut self, frame: &mut Frame, id: StatementId) -> Result<Next, Thrown> {
        let statement = &frame.body[id].kind;
        let result = match statement {
            StatementKind::Assign { value, .. } => self.evaluate(frame, value)?,
            StatementKind::Call { call, .. } => {
                let arguments = call.arguments.iter().map(|it| frame.get(it)).collect();
                self.call(&call.method.name, arguments)?
            }
            StatementKind::Store { place, value } => {
                self.at(frame, place, |held, ty| {
                    *held = convert(frame.get(value), ty)
                })?;
                Null
            }
            StatementKind::If {
                comparison,
                left,
                right,
                target,
            } => {
                let order = frame.get(left).partial_cmp(&frame.get(right)).unwrap();
                return Ok(Next::Statement(if holds(*comparison, order) {
                    *target
                } else {
                    id.next()
                }));
            }
            StatementKind::Goto(target) => return Ok(Next::Statement(*target)),
            StatementKind::Switch {
                key,
                cases,
                default,
            } => {
                let case = cases.iter().find(|case| Int(case.0) == frame.get(key));
                return Ok(Next::Statement(case.map_or(*default, |case| case.1)));
            }
            StatementKind::Return(Some(value)) => return Ok(Next::Return(frame.get(value))),
            StatementKind::Throw(value) => match frame.get(value) {
                Exception(thrown) => return Err(thrown),
                _ => return Err("NullPointerException"),
            },
            other => panic!("cannot run {other:?}"),
        };
        if let Some(var) = statement.defined() {
            let ty = &frame.body[var].ty;
            let is_nan = result.partial_cmp(&result).is_none();
            assert!(
                is_nan || fits(&result, ty),
                "{result:?} in a {ty} at {id:?}:\n{}",
                frame.body
            );
            frame.values[var.index()] = Some(result);
        }
        Ok(Next::Statement(id.next()))
    }

    fn evaluate(&mut self, frame: &Frame, expr: &Expr) -> Result<Value, Thrown> {
        Ok(match expr {
            Expr::Use(operand) => frame.get(operand),
            Expr::Load(place) => self.at(frame, place, |held, _| held.clone())?,
            Expr::Binary {
                op, left, right, ..
            } => binary(*op, frame.get(left), frame.get(right))?,
            Expr::Negate(operand) => match frame.get(operand) {
                Float(value) => Float(-value),
                Double(value) => Double(-value),
                Long(value) => Long(value.wrapping_neg()),
                value => binary(BinaryOp::Sub, Int(0), value)?,
            },
            Expr::Convert(operand, ty) => convert(frame.get(operand), ty),
            Expr::Length(array) => Int(frame.array(array).borrow().len() as i32),
            Expr::NewArray { ty, lengths } => {
                let zero = convert(Int(0), ty.element().unwrap());
                Array(Rc::new(RefCell::new(vec![zero; frame.index(&lengths[0])])))
            }
            Expr::Caught => Exception(frame.caught.unwrap()),
            other => panic!("cannot evaluate {other:?}"),
        })
    }

    fn at<T>(
        &mut self,
        frame: &Frame,
        place: &Place,
        visit: impl FnOnce(&mut Value, &Type) -> T,
    ) -> Result<T, Thrown> {
        match place {
            Place::Static(field) => Ok(visit(
                self.statics.get_mut(&*field.name).unwrap(),
                &field.ty,
            )),
            Place::Element { array, index, ty } => {
                let array = frame.array(array);
                let mut elements = array.borrow_mut();
                let element = elements.get_mut(frame.index(index));
                Ok(visit(element.ok_or("ArrayIndexOutOfBoundsException")?, ty))
            }
            Place::Field(..) => panic!("there are no objects"),
        }
    }
}

impl Frame<'_> {
    fn get(&self, operand: &Operand) -> Value {
        match operand {
            Operand::Var(var) => self.values[var.index()]
                .clone()
                .expect("an assigned variable"),
            Operand::Constant(Constant::Int(value)) => Int(*value),
            Operand::Constant(Constant::Long(value)) => Long(*value),
            Operand::Constant(Constant::Float(value)) => Float(*value),
            Operand::Constant(Constant::Double(value)) => Double(*value),
            Operand::Constant(_) => Null,
        }
    }

    fn array(&self, operand: &Operand) -> Rc<RefCell<Vec<Value>>> {
        let Array(array) = self.get(operand) else {
            panic!("no array")
        };
        array
    }

    fn index(&self, operand: &Operand) -> usize {
        let Int(index) = self.get(operand) else {
            panic!("no int")
        };
        index as usize
    }
}

fn fits(value: &Value, ty: &Type) -> bool {
    match value {
        Array(_) | Exception(_) | Null => ty.is_reference(),
        _ => !ty.is_reference() && convert(value.clone(), ty) == *value,
    }
}

fn holds(comparison: Comparison, order: Ordering) -> bool {
    match comparison {
        Comparison::Eq => order.is_eq(),
        Comparison::Ne => order.is_ne(),
        Comparison::Lt => order.is_lt(),
        Comparison::Ge => order.is_ge(),
        Comparison::Gt => order.is_gt(),
        Comparison::Le => order.is_le(),
    }
}

/// Rust's casts wrap and saturate as Java's do.
fn convert(value: Value, ty: &Type) -> Value {
    let (int, long, float, double) = match value {
        Int(it) => (it, it.into(), it as f32, it.into()),
        Long(it) => (it as i32, it, it as f32, it as f64),
        Float(it) => (it as i32, it as i64, it, it.into()),
        Double(it) => (it as i32, it as i64, it as f32, it),
        other => return other,
    };
    match ty {
        Type::Boolean => Int(int & 1),
        Type::Byte => Int((int as i8).into()),
        Type::Char => Int((int as u16).into()),
        Type::Short => Int((int as i16).into()),
        Type::Int => Int(int),
        Type::Long => Long(long),
        Type::Float => Float(float),
        Type::Double => Double(double),
        _ => Null,
    }
}

macro_rules! integer {
    ($op:expr, $a:expr, $b:expr) => {
        match $op {
            BinaryOp::Div | BinaryOp::Rem if $b == 0 => return Err("ArithmeticException"),
            BinaryOp::Add => $a.wrapping_add($b),
            BinaryOp::Sub => $a.wrapping_sub($b),
            BinaryOp::Mul => $a.wrapping_mul($b),
            BinaryOp::Div => $a.wrapping_div($b),
            BinaryOp::Rem => $a.wrapping_rem($b),
            BinaryOp::Shl => $a.wrapping_shl($b as u32),
            BinaryOp::Shr => $a.wrapping_shr($b as u32),
            BinaryOp::Ushr => $a.cast_unsigned().wrapping_shr($b as u32).cast_signed(),
            BinaryOp::And => $a & $b,
            BinaryOp::Or => $a | $b,
            _ => $a ^ $b,
        }
    };
}

macro_rules! floating {
    ($op:expr, $a:expr, $b:expr) => {
        match $op {
            BinaryOp::Add => $a + $b,
            BinaryOp::Sub => $a - $b,
            BinaryOp::Mul => $a * $b,
            BinaryOp::Div => $a / $b,
            _ => $a % $b,
        }
    };
}

fn binary(op: BinaryOp, left: Value, right: Value) -> Result<Value, Thrown> {
    let order = left.partial_cmp(&right).map(|order| order as i32);
    Ok(match (op, left, right) {
        (BinaryOp::CompareLow, ..) => Int(order.unwrap_or(-1)),
        (BinaryOp::CompareHigh, ..) => Int(order.unwrap_or(1)),
        (_, Int(a), Int(b)) => Int(integer!(op, a, b)),
        (_, Long(a), Long(b)) => Long(integer!(op, a, b)),
        (_, Long(a), Int(count)) => Long(integer!(op, a, i64::from(count))),
        (_, Float(a), Float(b)) => Float(floating!(op, a, b)),
        (_, Double(a), Double(b)) => Double(floating!(op, a, b)),
        other => panic!("cannot compute {other:?}"),
    })
}
