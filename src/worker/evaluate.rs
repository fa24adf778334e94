//! Evaluates terms on the live values of one visit to a hole.
//!
//! A term is evaluated until it ends or needs a side effect. The caller performs the effect that a
//! group of candidates agrees on, and evaluates again; results are remembered by how many effects
//! came before them, so each read sees the heap of its own moment and nothing runs twice.

use super::java::{Java, Linked, Outcome, Value};
use crate::term::arithmetic::{binary, convert, negate, real};
use crate::term::program::{Kind, Op, OpId, Operator, Program};
use jni::sys::jobject;
use rustc_hash::{FxHashMap, FxHasher};
use std::hash::{Hash, Hasher};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

const NULL_POINTER: &str = "java/lang/NullPointerException";
/// A longer array is allocated only for the candidates that the run follows.
const SPECULATIVE_ARRAY: i64 = 1 << 16;
const LARGEST_ARRAY: i64 = 1 << 26;

/// A program with its symbols resolved on first use, for one generation of loaded classes.
pub struct Linker {
    linked: Vec<OnceLock<Option<Linked>>>,
    /// Pure methods whose speculation was abandoned once, and so is not tried again.
    unfit: Vec<AtomicBool>,
}

impl Linker {
    pub fn new(program: &Program) -> Self {
        Self {
            linked: program.symbols.iter().map(|_| OnceLock::new()).collect(),
            unfit: program
                .symbols
                .iter()
                .map(|_| AtomicBool::new(false))
                .collect(),
        }
    }

    pub fn release(self, java: Java) {
        for linked in self.linked.iter().filter_map(|slot| slot.get()?.as_ref()) {
            java.release(linked);
        }
    }
}

/// Why the evaluation of a term stopped short of a value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stop {
    Act(i32, Value),
    Thrown(jobject),
    /// An exception of the JVM's own, made only if the run follows it.
    Fault(&'static str),
    /// An index into the visit's wanted effects.
    Effect(usize),
}

type Step = Result<Value, Stop>;

/// What an effect does, apart from its operands.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
enum Effect {
    Call(u32),
    Put(u32),
    Store(Kind),
    NewArray(Kind, Option<u32>),
}

pub struct Visit<'a> {
    java: Java,
    program: &'a Program,
    linker: &'a Linker,
    variables: Value,
    /// By term and the effects before it: its result, and the effects before what follows it.
    memory: FxHashMap<(OpId, u32), (Step, u32)>,
    performed: Vec<Outcome>,
    wanted: Vec<(Effect, Vec<Value>)>,
    hashes: FxHashMap<usize, i64>,
}

impl<'a> Visit<'a> {
    pub fn new(java: Java, program: &'a Program, linker: &'a Linker, variables: Value) -> Self {
        Self {
            java,
            program,
            linker,
            variables,
            memory: FxHashMap::default(),
            performed: Vec::new(),
            wanted: Vec::new(),
            hashes: FxHashMap::default(),
        }
    }

    /// What a candidate does next, given the effects so far. Without a term it leaves the hole be.
    pub fn next(&mut self, term: Option<OpId>) -> Stop {
        match term.map(|term| self.evaluate(term, &mut 0)) {
            Some(Err(Stop::Act(action, value))) if action != 0 => Stop::Act(action, value),
            Some(Err(Stop::Act(..)) | Ok(_)) | None => Stop::Act(0, Value::Bits(0)),
            Some(Err(stop)) => stop,
        }
    }

    pub fn perform(&mut self, wanted: usize) {
        let (effect, operands) = self.wanted.swap_remove(wanted);
        self.wanted.clear();
        self.memory
            .retain(|_, (step, _)| !matches!(step, Err(Stop::Effect(_))));
        let java = self.java;
        let outcome = match effect {
            Effect::Call(symbol) => self
                .linked(symbol)
                .map(|method| java.call(method, &operands)),
            Effect::Put(symbol) => self.linked(symbol).map(|field| {
                let value = operands[operands.len() - 1];
                java.put(field, operands[0], value);
                Ok(value)
            }),
            Effect::Store(kind) => {
                Ok(java.store(kind, operands[0], operands[1].bits(), operands[2]))
            }
            Effect::NewArray(kind, class) => self
                .class(class)
                .map(|class| java.new_array(kind, class, operands[0].bits())),
        };
        self.performed.push(outcome.unwrap_or(Ok(Value::NULL)));
    }

    /// Whether the test could not tell the two apart.
    pub fn alike(&self, a: Stop, b: Stop) -> bool {
        match (a, b) {
            _ if a == b => true,
            (Stop::Act(x, a), Stop::Act(y, b)) => x == y && self.same(a, b),
            (Stop::Thrown(a), Stop::Thrown(b)) => self.java.in_frame(|| {
                self.java
                    .identical(self.java.class_of(a), self.java.class_of(b))
            }),
            (Stop::Effect(a), Stop::Effect(b)) => {
                let ((x, a), (y, b)) = (&self.wanted[a], &self.wanted[b]);
                x == y && a.iter().zip(b).all(|(a, b)| self.same(*a, *b))
            }
            _ => false,
        }
    }

    /// Equal for those that are [`Self::alike`].
    pub fn fingerprint(&mut self, stop: Stop) -> u64 {
        let mut hasher = FxHasher::default();
        match stop {
            Stop::Act(action, value) => (action, self.hash(value)).hash(&mut hasher),
            Stop::Thrown(thrown) => self.hash(self.java.class_of(thrown)).hash(&mut hasher),
            Stop::Fault(class) => class.hash(&mut hasher),
            Stop::Effect(index) => {
                let (effect, operands) = self.wanted[index].clone();
                effect.hash(&mut hasher);
                for operand in operands {
                    self.hash(operand).hash(&mut hasher);
                }
            }
        }
        hasher.finish()
    }

    /// The values of the variables, fields, elements and calls that were read before any effect.
    pub fn inputs(&self) -> Vec<(OpId, String)> {
        let mut inputs = Vec::new();
        for (&(id, before), (step, _)) in &self.memory {
            let kind = match &self.program.ops[id as usize] {
                Op::Variable(_, kind) | Op::Element(kind, ..) => Ok(*kind),
                Op::Length(_) => Ok(Kind::Int),
                Op::Get(symbol, _) | Op::Call { symbol, .. } => {
                    self.linked(*symbol).map(Linked::kind)
                }
                _ => continue,
            };
            if let (0, Ok(value), Ok(kind)) = (before, step, kind) {
                inputs.push((id, self.show(kind, *value)));
            }
        }
        inputs.sort();
        inputs
    }

    fn show(&self, kind: Kind, value: Value) -> String {
        match value {
            Value::Bits(bits) if kind == Kind::Boolean => (bits != 0).to_string(),
            Value::Bits(bits) if kind.is_real() => real(bits).to_string(),
            Value::Bits(bits) => bits.to_string(),
            Value::Object(_) => (self.java.call(&self.java.known().show, &[value]))
                .map_or_else(|_| String::new(), |text| self.java.text(text)),
        }
    }

    fn same(&self, a: Value, b: Value) -> bool {
        match (a, b) {
            (Value::Object(x), Value::Object(y)) if x != y => {
                self.java.call(&self.java.known().same, &[a, b]) == Ok(Value::Bits(1))
            }
            _ => a == b,
        }
    }

    fn hash(&mut self, value: Value) -> i64 {
        let java = self.java;
        match value {
            Value::Bits(bits) => bits,
            Value::Object(object) => *(self.hashes.entry(object as usize)).or_insert_with(|| {
                java.call(&java.known().hash, &[value])
                    .map_or(0, Value::bits)
            }),
        }
    }

    fn linked(&self, symbol: u32) -> Result<&'a Linked, Stop> {
        let java = self.java;
        let slot = self.linker.linked[symbol as usize].get_or_init(|| {
            // Linking may run a static initializer, which must not come back to a hole.
            let _ = java.call(&java.known().begin_speculation, &[Value::NULL]);
            let linked = java.in_frame(|| java.link(&self.program.symbols[symbol as usize]).ok());
            let _ = java.call(&java.known().end_speculation, &[]);
            linked
        });
        slot.as_ref().ok_or(Stop::Fault("java/lang/LinkageError"))
    }

    fn class(&self, symbol: Option<u32>) -> Step {
        symbol.map_or(Ok(Value::NULL), |symbol| Ok(self.linked(symbol)?.class()))
    }

    fn evaluate(&mut self, id: OpId, effects: &mut u32) -> Step {
        if let Op::Bits(bits) = self.program.ops[id as usize] {
            return Ok(Value::Bits(bits));
        }
        let key = (id, *effects);
        if let Some(&(step, after)) = self.memory.get(&key) {
            *effects = after;
            return step;
        }
        let step = self.compute(id, effects);
        self.memory.insert(key, (step, *effects));
        step
    }

    fn compute(&mut self, id: OpId, effects: &mut u32) -> Step {
        let java = self.java;
        match &self.program.ops[id as usize] {
            Op::Bits(bits) => Ok(Value::Bits(*bits)),
            Op::Null => Ok(Value::NULL),
            Op::Text(text) => java.literal(text).map_err(Stop::Thrown),
            Op::Variable(index, kind) => {
                let boxed = java.element(Kind::Reference, self.variables, (*index).into());
                Ok(java.unbox(*kind, boxed.map_err(Stop::Thrown)?))
            }
            Op::Class(symbol) => self.class(Some(*symbol)),
            Op::Get(symbol, None) => Ok(java.get(self.linked(*symbol)?, Value::NULL)),
            Op::Get(symbol, Some(object)) => {
                let object = not_null(self.evaluate(*object, effects)?)?;
                Ok(java.get(self.linked(*symbol)?, object))
            }
            Op::Call {
                symbol,
                operands,
                pure,
            } => {
                let operands = self.all(operands, effects)?;
                self.call(*symbol, operands, *pure, effects)
            }
            Op::Length(array) => Ok(Value::Bits(
                java.length(not_null(self.evaluate(*array, effects)?)?),
            )),
            Op::Element(kind, array, index) => {
                let (array, index) = (
                    self.evaluate(*array, effects)?,
                    self.evaluate(*index, effects)?.bits(),
                );
                if !(0..java.length(not_null(array)?)).contains(&index) {
                    return Err(Stop::Fault("java/lang/ArrayIndexOutOfBoundsException"));
                }
                java.element(*kind, array, index).map_err(Stop::Thrown)
            }
            Op::NewArray(kind, class, length) => match self.evaluate(*length, effects)?.bits() {
                ..0 => Err(Stop::Fault("java/lang/NegativeArraySizeException")),
                LARGEST_ARRAY.. => Err(Stop::Fault("java/lang/OutOfMemoryError")),
                length @ SPECULATIVE_ARRAY.. => self.effect(
                    Effect::NewArray(*kind, *class),
                    vec![Value::Bits(length)],
                    effects,
                ),
                length => java
                    .new_array(*kind, self.class(*class)?, length)
                    .map_err(Stop::Thrown),
            },
            Op::ArrayOf(kind, class, items) => {
                let items = self.all(items, effects)?;
                let array = java
                    .new_array(*kind, self.class(*class)?, items.len() as i64)
                    .map_err(Stop::Thrown)?;
                for (index, item) in (0..).zip(items) {
                    java.store(*kind, array, index, item)
                        .map_err(Stop::Thrown)?;
                }
                Ok(array)
            }
            Op::Negate(kind, operand) => Ok(Value::Bits(negate(
                *kind,
                self.evaluate(*operand, effects)?.bits(),
            ))),
            Op::Binary(operator, kind, left, right) => {
                self.binary(*operator, *kind, *left, *right, effects)
            }
            Op::Convert(from, to, operand) => Ok(Value::Bits(convert(
                *from,
                *to,
                self.evaluate(*operand, effects)?.bits(),
            ))),
            Op::Cast(class, operand) => {
                let value = self.evaluate(*operand, effects)?;
                let fits = java.fits(value, self.linked(*class)?);
                fits.then_some(value)
                    .ok_or(Stop::Fault("java/lang/ClassCastException"))
            }
            Op::InstanceOf(class, operand) => {
                let value = self.evaluate(*operand, effects)?;
                Ok(Value::Bits(
                    (value != Value::NULL && java.fits(value, self.linked(*class)?)).into(),
                ))
            }
            Op::Choose(condition, yes, no) => {
                let taken = if self.evaluate(*condition, effects)?.bits() == 0 {
                    no
                } else {
                    yes
                };
                self.evaluate(*taken, effects)
            }
            Op::Put(symbol, operands) => {
                let operands = self.all(operands, effects)?;
                if self.linked(*symbol)?.has_receiver() {
                    not_null(operands[0])?;
                }
                self.effect(Effect::Put(*symbol), operands, effects)
            }
            Op::Store(kind, operands) => {
                let operands = self.all(operands, effects)?;
                not_null(operands[0])?;
                self.effect(Effect::Store(*kind), operands, effects)
            }
            Op::Then(first, second) => {
                self.evaluate(*first, effects)?;
                self.evaluate(*second, effects)
            }
            Op::Throw(exception) => Err(Stop::Thrown(
                not_null(self.evaluate(*exception, effects)?)?.object(),
            )),
            Op::Act(action, value) => Err(Stop::Act(*action, self.evaluate(*value, effects)?)),
        }
    }

    fn all(&mut self, operands: &[OpId], effects: &mut u32) -> Result<Vec<Value>, Stop> {
        operands
            .iter()
            .map(|operand| self.evaluate(*operand, effects))
            .collect()
    }

    fn binary(
        &mut self,
        operator: Operator,
        kind: Kind,
        left: OpId,
        right: OpId,
        effects: &mut u32,
    ) -> Step {
        let left = self.evaluate(left, effects)?;
        if matches!(
            (operator, left.bits()),
            (Operator::And, 0) | (Operator::Or, 1)
        ) {
            return Ok(left);
        }
        let right = self.evaluate(right, effects)?;
        if kind == Kind::Reference {
            return Ok(Value::Bits(
                (self.java.identical(left, right) == (operator == Operator::Equal)).into(),
            ));
        }
        let result = binary(operator, kind, left.bits(), right.bits());
        result
            .map(Value::Bits)
            .ok_or(Stop::Fault("java/lang/ArithmeticException"))
    }

    fn call(&mut self, symbol: u32, operands: Vec<Value>, pure: bool, effects: &mut u32) -> Step {
        let (java, method) = (self.java, self.linked(symbol)?);
        let receiver = if method.has_receiver() {
            not_null(operands[0])?
        } else {
            Value::NULL
        };
        let unfit = &self.linker.unfit[symbol as usize];
        // A call that reaches this point after its effect was performed is that effect.
        let is_past = (*effects as usize) < self.performed.len();
        if pure
            && !is_past
            && !unfit.load(Ordering::Relaxed)
            && java.call(&java.known().begin_speculation, &[receiver]) == Ok(Value::Bits(1))
        {
            let outcome = java.call(method, &operands);
            if java.call(&java.known().end_speculation, &[]) == Ok(Value::Bits(1)) {
                return outcome.map_err(Stop::Thrown);
            }
            unfit.store(true, Ordering::Relaxed);
        }
        self.effect(Effect::Call(symbol), operands, effects)
    }

    fn effect(&mut self, effect: Effect, operands: Vec<Value>, effects: &mut u32) -> Step {
        if let Some(outcome) = self.performed.get(*effects as usize) {
            *effects += 1;
            return outcome.map_err(Stop::Thrown);
        }
        self.wanted.push((effect, operands));
        Err(Stop::Effect(self.wanted.len() - 1))
    }
}

fn not_null(value: Value) -> Step {
    if value == Value::NULL {
        Err(Stop::Fault(NULL_POINTER))
    } else {
        Ok(value)
    }
}
