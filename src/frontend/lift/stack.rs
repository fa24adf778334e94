//! Runs instructions on a symbolic operand stack, and emits a statement for each effect.
//!
//! Constants and locals stay on the stack as they are; every computed value gets a temporary.
//! Jump targets are left as bytecode offsets.

use super::decode::Op;
use super::draft::{DraftVariable, Kind, push_variable};
use super::dynamic::Linker;
use crate::frontend::bytes::{Parsed, malformed};
use crate::ir::{
    BinaryOp, Call, CallKind, Comparison, Constant, Descriptor, Expr, FieldRef, Method, Operand,
    Place, Statement, StatementId, StatementKind, Type, Var,
};
use rustc_hash::FxHashMap;
use std::sync::Arc;

#[derive(Clone)]
pub(super) struct Value {
    pub operand: Operand,
    pub kind: Kind,
}

pub(super) struct Machine<'a> {
    linker: &'a Linker<'a>,
    result: Option<Kind>,
    /// One variable for each use of a slot with one kind of value. A later pass splits them.
    locals: FxHashMap<(u16, Kind), Var>,
    /// The offsets that follow a `jsr`.
    pub return_sites: Vec<u32>,
    pub variables: Vec<DraftVariable>,
    pub stack: Vec<Value>,
    pub statements: Vec<Statement>,
    pub line: u32,
    pub offset: u32,
}

impl Value {
    pub fn var(var: Var, kind: Kind) -> Self {
        let operand = Operand::Var(var);
        Self { operand, kind }
    }

    /// Unlike `==` on floating-point numbers, it tells 0.0 from -0.0.
    pub fn is_same(&self, other: &Self) -> bool {
        let is_floating = matches!(self.kind, Kind::Float | Kind::Double);
        self.operand == other.operand && (!is_floating || self.operand.var().is_some())
    }
}

impl<'a> Machine<'a> {
    /// Its first variables are the method's parameters.
    pub fn new(method: &Method, linker: &'a Linker<'a>) -> Parsed<Self> {
        let mut machine = Self {
            linker,
            result: method.descriptor().result().map(Kind::of),
            locals: FxHashMap::default(),
            return_sites: Vec::new(),
            variables: Vec::with_capacity(16),
            stack: Vec::with_capacity(8),
            statements: Vec::new(),
            line: 0,
            offset: 0,
        };
        let this = (!method.access.is_static()).then(|| Type::Class(method.id.class.clone()));
        let mut slot = 0;
        for ty in this
            .into_iter()
            .chain(method.descriptor().parameters().iter().cloned())
        {
            if slot > 255 {
                return malformed("it has more parameters than the JVM allows");
            }
            let kind = Kind::of(&ty);
            let var = machine.local(slot, kind);
            machine.variables[var.index()].ty = Some(ty);
            slot += kind.slots() as u16;
        }
        Ok(machine)
    }

    fn local(&mut self, slot: u16, kind: Kind) -> Var {
        *self.locals.entry((slot, kind)).or_insert_with(|| {
            let variable = DraftVariable {
                kind,
                name: None,
                ty: None,
                slot: Some(slot),
            };
            push_variable(&mut self.variables, variable)
        })
    }

    pub fn temporary(&mut self, kind: Kind, ty: Option<Type>) -> Var {
        let variable = DraftVariable {
            kind,
            name: None,
            ty,
            slot: None,
        };
        push_variable(&mut self.variables, variable)
    }

    /// `next` is the offset of the following instruction.
    pub fn step(&mut self, op: &Op, next: u32) -> Parsed<()> {
        let pool = self.linker.pool;
        match *op {
            Op::Nop => {}
            Op::Push(ref constant) => self.push_constant(constant.clone()),
            Op::PushPooled(index) => self.push_constant(self.linker.constant(index)?),
            Op::Load(kind, slot) => {
                let var = self.local(slot, kind);
                self.stack.push(Value::var(var, kind));
            }
            Op::Store(kind, slot) => self.store(kind, slot)?,
            Op::Increment(slot, amount) => self.increment(slot, amount.into())?,
            Op::LoadElement(ref element) => {
                let kind = element.as_ref().map_or(Kind::Reference, Kind::of);
                let place = self.pop_element(element.as_ref())?;
                self.compute_as(Expr::Load(place), kind, None);
            }
            Op::StoreElement(ref element) => {
                let value = self.pop(element.as_ref().map_or(Kind::Reference, Kind::of))?;
                let place = self.pop_element(element.as_ref())?;
                self.emit(StatementKind::Store { place, value });
            }
            Op::Pop(count) => self.stack.truncate(self.below(self.stack.len(), count)?),
            Op::Duplicate { count, under } => {
                let top = self.below(self.stack.len(), count)?;
                let (bottom, copied) = (self.below(top, under)?, self.stack.len() - top);
                self.stack.extend_from_within(top..);
                self.stack[bottom..].rotate_right(copied);
            }
            Op::Swap => {
                let top = self.below(self.stack.len(), 1)?;
                let second = self.below(top, 1)?;
                self.stack.swap(top, second);
            }
            Op::Binary(op, kind) => self.binary(op, kind)?,
            Op::Negate(kind) => {
                let operand = self.pop(kind)?;
                self.compute(Expr::Negate(operand), kind.widest_type());
            }
            Op::Convert(from, ref to) => {
                let operand = self.pop(from)?;
                self.compute(Expr::Convert(operand, to.clone()), to.clone());
            }
            Op::If(comparison, kind, target) => {
                let right = self.pop(kind)?;
                self.branch(comparison, kind, right, target)?;
            }
            Op::IfZero(comparison, kind, target) => {
                let zero = if kind == Kind::Int {
                    Constant::Int(0)
                } else {
                    Constant::Null
                };
                self.branch(comparison, kind, Operand::Constant(zero), target)?;
            }
            Op::Goto(target) => self.emit(StatementKind::Goto(StatementId(target))),
            Op::Jsr(target) => {
                let operand = Operand::Constant(Constant::Int(next as i32));
                self.stack.push(Value {
                    operand,
                    kind: Kind::ReturnAddress,
                });
                self.emit(StatementKind::Goto(StatementId(target)));
            }
            Op::Ret(slot) => self.leave_subroutine(slot)?,
            Op::Switch { ref cases, default } => {
                let key = self.pop(Kind::Int)?;
                self.switch(key, cases.iter().copied(), default);
            }
            Op::Return(kind) if kind != self.result => {
                return malformed("it returns a value of the wrong kind");
            }
            Op::Return(kind) => {
                let value = kind.map(|kind| self.pop(kind)).transpose()?;
                self.emit(StatementKind::Return(value));
            }
            Op::Throw => self.consume(StatementKind::Throw)?,
            Op::MonitorEnter => self.consume(StatementKind::MonitorEnter)?,
            Op::MonitorExit => self.consume(StatementKind::MonitorExit)?,
            Op::Get { field, is_static } => {
                let field = pool.field(field)?;
                let ty = field.ty.clone();
                let place = self.pop_field(field, is_static)?;
                self.compute(Expr::Load(place), ty);
            }
            Op::Put { field, is_static } => {
                let field = pool.field(field)?;
                let value = self.pop(Kind::of(&field.ty))?;
                let place = self.pop_field(field, is_static)?;
                self.emit(StatementKind::Store { place, value });
            }
            Op::Invoke(kind, method) => self.invoke(kind, method)?,
            Op::InvokeDynamic(index) => self.invoke_dynamic(index)?,
            Op::New(class) => {
                let class = pool.class_name(class)?;
                self.compute(Expr::New(class.clone()), Type::Class(class));
            }
            Op::NewPrimitiveArray(ref element) => self.new_array(element.clone().array(), 1)?,
            Op::NewReferenceArray(class) => self.new_array(pool.class_type(class)?.array(), 1)?,
            Op::NewMultiArray(class, count) => self.new_array(pool.class_type(class)?, count)?,
            Op::Length => {
                let array = self.pop(Kind::Reference)?;
                self.compute(Expr::Length(array), Type::Int);
            }
            Op::Cast(class) => {
                let (value, ty) = (self.pop(Kind::Reference)?, pool.class_type(class)?);
                self.compute(Expr::Cast(value, ty.clone()), ty);
            }
            Op::InstanceOf(class) => {
                let (value, ty) = (self.pop(Kind::Reference)?, pool.class_type(class)?);
                self.compute(Expr::InstanceOf(value, ty), Type::Boolean);
            }
        }
        Ok(())
    }

    fn emit(&mut self, kind: StatementKind) {
        let (line, offset) = (self.line, self.offset);
        self.statements.push(Statement { kind, line, offset });
    }

    fn push_constant(&mut self, constant: Constant) {
        let kind = match &constant {
            Constant::Int(_) => Kind::Int,
            Constant::Long(_) => Kind::Long,
            Constant::Float(_) => Kind::Float,
            Constant::Double(_) => Kind::Double,
            // Loading it runs its bootstrap method, which must happen at this very point.
            Constant::Dynamic(dynamic) => {
                let ty = dynamic.ty.clone();
                return self.compute(Expr::Use(Operand::Constant(constant)), ty);
            }
            _ => Kind::Reference,
        };
        let operand = Operand::Constant(constant);
        self.stack.push(Value { operand, kind });
    }

    fn compute(&mut self, value: Expr, ty: Type) {
        self.compute_as(value, Kind::of(&ty), Some(ty));
    }

    fn compute_as(&mut self, value: Expr, kind: Kind, ty: Option<Type>) {
        let target = self.temporary(kind, ty);
        self.emit(StatementKind::Assign { target, value });
        self.stack.push(Value::var(target, kind));
    }

    fn pop(&mut self, kind: Kind) -> Parsed<Operand> {
        match self.stack.pop() {
            Some(value) if value.kind == kind => Ok(value.operand),
            Some(_) => malformed("an operand is of the wrong kind"),
            None => malformed("an operand is missing"),
        }
    }

    /// The height that is `slots` below `height`.
    fn below(&self, mut height: usize, slots: usize) -> Parsed<usize> {
        let mut passed = 0;
        while passed < slots && height > 0 {
            height -= 1;
            passed += self.stack[height].kind.slots();
        }
        if passed != slots {
            return malformed("an operand is missing or cut in half");
        }
        Ok(height)
    }

    fn consume(&mut self, statement: fn(Operand) -> StatementKind) -> Parsed<()> {
        let object = self.pop(Kind::Reference)?;
        self.emit(statement(object));
        Ok(())
    }

    fn store(&mut self, kind: Kind, slot: u16) -> Parsed<()> {
        let kind = match self.stack.last() {
            Some(top) if top.kind == Kind::ReturnAddress && kind == Kind::Reference => top.kind,
            _ => kind,
        };
        let (value, target) = (self.pop(kind)?, self.local(slot, kind));
        self.assign_local(target, Expr::Use(value))
    }

    fn increment(&mut self, slot: u16, amount: i32) -> Parsed<()> {
        let target = self.local(slot, Kind::Int);
        let value = Expr::Binary {
            op: if amount < 0 {
                BinaryOp::Sub
            } else {
                BinaryOp::Add
            },
            ty: Type::Int,
            left: Operand::Var(target),
            right: Operand::Constant(Constant::Int(amount.abs())),
        };
        self.assign_local(target, value)
    }

    /// Where the stack still stands for the local's old value, as in `a[i++]`, saves that first.
    fn assign_local(&mut self, target: Var, value: Expr) -> Parsed<()> {
        self.linker.budget.spend(self.stack.len())?;
        let is_old = |value: &Value| value.operand.var() == Some(target);
        if self.stack.iter().any(is_old) {
            let saved = self.temporary(self.variables[target.index()].kind, None);
            let old = Expr::Use(Operand::Var(target));
            self.emit(StatementKind::Assign {
                target: saved,
                value: old,
            });
            for value in self.stack.iter_mut().filter(|value| is_old(value)) {
                value.operand = Operand::Var(saved);
            }
        }
        self.emit(StatementKind::Assign { target, value });
        Ok(())
    }

    fn pop_element(&mut self, element: Option<&Type>) -> Parsed<Place> {
        let (index, array) = (self.pop(Kind::Int)?, self.pop(Kind::Reference)?);
        let ty = element.cloned().unwrap_or_else(Type::object);
        Ok(Place::Element { array, index, ty })
    }

    fn pop_field(&mut self, field: Arc<FieldRef>, is_static: bool) -> Parsed<Place> {
        Ok(if is_static {
            Place::Static(field)
        } else {
            Place::Field(self.pop(Kind::Reference)?, field)
        })
    }

    fn binary(&mut self, op: BinaryOp, kind: Kind) -> Parsed<()> {
        use BinaryOp::{And, CompareHigh, CompareLow, Or, Shl, Shr, Ushr, Xor};
        let right = self.pop(if matches!(op, Shl | Shr | Ushr) {
            Kind::Int
        } else {
            kind
        })?;
        let (left, ty) = (self.pop(kind)?, kind.widest_type());
        let value = Expr::Binary {
            op,
            ty,
            left,
            right,
        };
        match (op, kind) {
            (CompareLow | CompareHigh, _) => self.compute(value, Type::Int),
            // The operands decide whether it is a `boolean`.
            (And | Or | Xor, Kind::Int) => self.compute_as(value, kind, None),
            _ => self.compute(value, kind.widest_type()),
        }
        Ok(())
    }

    fn branch(
        &mut self,
        comparison: Comparison,
        kind: Kind,
        right: Operand,
        to: u32,
    ) -> Parsed<()> {
        let (left, target) = (self.pop(kind)?, StatementId(to));
        self.emit(StatementKind::If {
            comparison,
            left,
            right,
            target,
        });
        Ok(())
    }

    fn switch(&mut self, key: Operand, cases: impl Iterator<Item = (i32, u32)>, default: u32) {
        let cases = cases.map(|(key, to)| (key, StatementId(to))).collect();
        let default = StatementId(default);
        self.emit(StatementKind::Switch {
            key,
            cases,
            default,
        });
    }

    /// A `ret` becomes a switch over the places that it can return to.
    fn leave_subroutine(&mut self, slot: u16) -> Parsed<()> {
        self.linker.budget.spend(self.return_sites.len())?;
        let mut sites = self.return_sites.clone();
        let Some(last) = sites.pop() else {
            return malformed("it has a `ret` but no `jsr`");
        };
        let key = Operand::Var(self.local(slot, Kind::ReturnAddress));
        self.switch(key, sites.into_iter().map(|site| (site as i32, site)), last);
        Ok(())
    }

    fn pop_arguments(
        &mut self,
        descriptor: &Descriptor,
        has_receiver: bool,
    ) -> Parsed<Vec<Operand>> {
        let parameters = descriptor.parameters();
        let mut arguments = Vec::with_capacity(parameters.len() + usize::from(has_receiver));
        for parameter in parameters.iter().rev() {
            arguments.push(self.pop(Kind::of(parameter))?);
        }
        if has_receiver {
            arguments.push(self.pop(Kind::Reference)?);
        }
        arguments.reverse();
        Ok(arguments)
    }

    fn invoke(&mut self, kind: CallKind, method: u16) -> Parsed<()> {
        let method = self.linker.pool.method(method)?;
        let arguments = self.pop_arguments(&method.descriptor, kind != CallKind::Static)?;
        let result = method.descriptor.result().map(|ty| {
            let result = self.temporary(Kind::of(ty), Some(ty.clone()));
            self.stack.push(Value::var(result, Kind::of(ty)));
            result
        });
        let call = Call {
            kind,
            method,
            arguments,
        };
        self.emit(StatementKind::Call { result, call });
        Ok(())
    }

    fn invoke_dynamic(&mut self, index: u16) -> Parsed<()> {
        let mut dynamic = Box::new(self.linker.call_site(index)?);
        dynamic.arguments = self.pop_arguments(&dynamic.descriptor, false)?;
        let result = dynamic.descriptor.result().cloned();
        let is_void = result.is_none();
        self.compute(Expr::Dynamic(dynamic), result.unwrap_or_else(Type::object));
        if is_void {
            self.stack.pop();
        }
        Ok(())
    }

    fn new_array(&mut self, ty: Type, count: u8) -> Parsed<()> {
        let dimensions = std::iter::successors(ty.element(), |ty| ty.element()).count();
        if !(1..=dimensions).contains(&count.into()) {
            return malformed("an array has more lengths than dimensions, or none");
        }
        let mut lengths = (0..count)
            .map(|_| self.pop(Kind::Int))
            .collect::<Parsed<Vec<_>>>()?;
        lengths.reverse();
        self.compute(
            Expr::NewArray {
                ty: ty.clone(),
                lengths,
            },
            ty,
        );
        Ok(())
    }
}
