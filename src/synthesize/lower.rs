//! Turns candidates into the terms that a worker evaluates, with Java's implicit conversions spelled out.

use super::change::{Change, Statement};
use super::expr::{Expr, Form, is_comparison, is_shift};
use super::file::File;
use super::print::Printer;
use crate::ir::Effect;
use crate::source::outline::{NodeId, Syntax, Unary};
use crate::source::types::{Constant, Member, MemberId, TypeId};
use crate::source::{Action, Hole, HoleAt, Place, Sketch, Variable};
use crate::term::program::{Kind, Op, OpId, Operator, Program, Symbol, signature};
use rustc_hash::FxHashMap;

/// The term for each hole that a candidate uses, by the hole's id.
pub type Terms = Vec<(u32, OpId)>;

pub struct Lowering<'a> {
    file: &'a File<'a>,
    sketch: &'a Sketch,
    pub program: Program,
    ops: FxHashMap<Op, OpId>,
    symbols: FxHashMap<Symbol, u32>,
    /// The source's own expressions, which most candidates share.
    unchanged: FxHashMap<(u32, NodeId), Option<OpId>>,
    /// For each value hole in use, the term of the code as it is.
    originals: FxHashMap<u32, OpId>,
    /// The expressions behind the ops that read something, by hole.
    reads: FxHashMap<(u32, OpId), Expr>,
}

impl<'a> Lowering<'a> {
    pub fn new(file: &'a File<'a>, sketch: &'a Sketch) -> Self {
        Self {
            file,
            sketch,
            program: Program::default(),
            ops: FxHashMap::default(),
            symbols: FxHashMap::default(),
            unchanged: FxHashMap::default(),
            originals: FxHashMap::default(),
            reads: FxHashMap::default(),
        }
    }

    /// `None` if the sketch has no holes that can serve the changes.
    pub fn terms(&mut self, changes: &[Change]) -> Option<Terms> {
        let file = self.file;
        let changes: Vec<Change> = changes
            .iter()
            .flat_map(|change| self.at_uses(change))
            .collect();
        let mut terms = Terms::new();
        for (root, replacements) in file.replacements_by(&changes, |node| file.root(node)) {
            let old = file.expr(root)?;
            let new = file
                .rewrite(old, &replacements)
                .filter(|new| file.accepts(root, new))?;
            match file.outline[root]
                .parent
                .map(|parent| (parent, file.outline[parent].syntax))
            {
                Some((statement, Syntax::Evaluate)) => {
                    self.substitute(statement, &Statement::Evaluate(new), &mut terms)?
                }
                // The hole of the thrown value has the old exception's type.
                Some((statement, Syntax::Throw)) if !file.types().is_subtype(new.ty, old.ty) => {
                    self.substitute(statement, &Statement::Throw(new), &mut terms)?
                }
                _ => {
                    let hole = self.sketch.holes.get(&HoleAt::Value(root))?;
                    terms.push((
                        hole.id,
                        self.answer(hole, Action::Take, &new, hole.value.as_ref()?.0)?,
                    ));
                    if let Some(original) =
                        self.answer(hole, Action::Take, old, hole.value.as_ref()?.0)
                    {
                        self.originals.insert(hole.id, original);
                    }
                }
            }
        }
        for change in &changes {
            match change {
                Change::Replace(..) | Change::Constant { .. } => {}
                Change::Insert(place, statement) => self.insert(*place, statement, &mut terms)?,
                Change::Substitute(node, statement) => {
                    self.substitute(*node, statement, &mut terms)?
                }
                Change::Delete(node) => self.skip(*node, None, &mut terms)?,
                Change::Move(node, place, statement) => {
                    self.skip(*node, None, &mut terms)?;
                    self.insert(*place, statement, &mut terms)?;
                }
                Change::Guard(nodes, condition) => nodes
                    .iter()
                    .try_for_each(|node| self.skip(*node, Some(condition), &mut terms))?,
                Change::Text { .. } => return None,
            }
        }
        terms.sort_unstable();
        terms
            .windows(2)
            .all(|pair| pair[0].0 != pair[1].0)
            .then_some(terms)
    }

    /// Gives each candidate the original term at the value holes that only others use, so that all compare.
    pub fn complete(&self, candidates: &mut [(u32, Terms)]) {
        let mut used: Vec<u32> = candidates
            .iter()
            .flat_map(|(_, terms)| terms.iter().map(|(hole, _)| *hole))
            .collect();
        used.sort_unstable();
        used.dedup();
        let originals: Terms = used
            .into_iter()
            .filter_map(|hole| Some((hole, *self.originals.get(&hole)?)))
            .collect();
        for (_, terms) in candidates {
            let missing: Terms = originals
                .iter()
                .filter(|(hole, _)| terms.iter().all(|(own, _)| own != hole))
                .copied()
                .collect();
            terms.extend(missing);
        }
    }

    /// The source text of the value that an op reads at a hole.
    pub fn spell(&self, hole: u32, op: OpId) -> Option<String> {
        let (at, _) = self
            .sketch
            .holes
            .iter()
            .find(|(_, known)| known.id == hole)?;
        let read = (self.reads.get(&(hole, op))).filter(|read| read.ty != TypeId::VOID)?;
        Some(Printer::new(self.file, at.place().node).expr(read))
    }

    fn at_uses(&self, change: &Change) -> Vec<Change> {
        let Change::Constant { field, value, uses } = change else {
            return vec![change.clone()];
        };
        let value = Expr::new(
            Form::Literal(Constant::Bits(*value), String::new()),
            self.file.types()[*field].ty,
            Vec::new(),
        );
        uses.iter()
            .map(|node| Change::Replace(*node, value.clone()))
            .collect()
    }

    fn insert(&mut self, place: Place, statement: &Statement, terms: &mut Terms) -> Option<()> {
        let hole = self.sketch.holes.get(&HoleAt::Between(place))?;
        terms.push((hole.id, self.statement(hole, place, statement)?));
        Some(())
    }

    fn substitute(&mut self, node: NodeId, statement: &Statement, terms: &mut Terms) -> Option<()> {
        self.insert(Place::before(node), statement, terms)?;
        if statement.is_jump() {
            Some(())
        } else {
            self.skip(node, None, terms)
        }
    }

    fn skip(&mut self, node: NodeId, unless: Option<&Expr>, terms: &mut Terms) -> Option<()> {
        let hole = self.sketch.holes.get(&HoleAt::Skip(node))?;
        let nothing = self.op(Op::Bits(0));
        let mut term = self.op(Op::Act(hole.code(Action::Take)?, nothing));
        if let Some(condition) = unless {
            let condition = self.converted(hole, condition, TypeId::BOOLEAN)?;
            term = self.op(Op::Choose(condition, nothing, term));
        }
        terms.push((hole.id, term));
        Some(())
    }

    fn answer(&mut self, hole: &Hole, action: Action, value: &Expr, ty: TypeId) -> Option<OpId> {
        let value = self.converted(hole, value, ty)?;
        Some(self.op(Op::Act(hole.code(action)?, value)))
    }

    fn statement(&mut self, hole: &Hole, place: Place, statement: &Statement) -> Option<OpId> {
        let nothing = self.op(Op::Bits(0));
        let op = match statement {
            Statement::Evaluate(expr) => return self.expr(hole, expr),
            Statement::Assign(target, operator, value) => {
                return self.assign(hole, target, *operator, value);
            }
            Statement::Return(Some(value)) => {
                return self.answer(
                    hole,
                    Action::Return,
                    value,
                    self.file.outline.return_type(place.node)?,
                );
            }
            Statement::Return(None) => Op::Act(hole.code(Action::Return)?, nothing),
            Statement::Continue => Op::Act(hole.code(Action::Continue)?, nothing),
            Statement::Break => Op::Act(hole.code(Action::Break)?, nothing),
            Statement::Throw(exception) => Op::Throw(self.expr(hole, exception)?),
            Statement::If(condition, body) => Op::Choose(
                self.converted(hole, condition, TypeId::BOOLEAN)?,
                self.statement(hole, place, body)?,
                nothing,
            ),
        };
        Some(self.op(op))
    }

    fn assign(
        &mut self,
        hole: &Hole,
        target: &Expr,
        operator: Option<Operator>,
        value: &Expr,
    ) -> Option<OpId> {
        let value = match operator {
            Some(operator) => {
                Expr::binary(self.file.types(), operator, target, value)?.cast(target.ty.unboxed())
            }
            None => value.clone(),
        };
        let op = match &target.form {
            Form::Local(local) => {
                return self.answer(hole, Action::Assign(*local), &value, target.ty);
            }
            Form::Field(field) if !self.file.types()[*field].is_final => {
                let mut operands: Vec<OpId> = target
                    .operands
                    .iter()
                    .map(|object| self.expr(hole, object))
                    .collect::<Option<_>>()?;
                operands.push(self.converted(hole, &value, target.ty)?);
                Op::Put(self.member(*field), operands)
            }
            Form::Index => {
                let (array, index) = (
                    self.expr(hole, &target.operands[0])?,
                    self.converted(hole, &target.operands[1], TypeId::INT)?,
                );
                Op::Store(
                    target.ty.kind(),
                    vec![array, index, self.converted(hole, &value, target.ty)?],
                )
            }
            _ => return None,
        };
        Some(self.op(op))
    }

    fn op(&mut self, op: Op) -> OpId {
        let ops = &mut self.program.ops;
        *self.ops.entry(op).or_insert_with_key(|op| {
            ops.push(op.clone());
            ops.len() as OpId - 1
        })
    }

    fn symbol(&mut self, owner: &str, name: &str, descriptor: &str, is_static: bool) -> u32 {
        let symbols = &mut self.program.symbols;
        let symbol = Symbol {
            owner: owner.into(),
            name: name.into(),
            descriptor: descriptor.into(),
            is_static,
        };
        *self.symbols.entry(symbol).or_insert_with_key(|symbol| {
            symbols.push(symbol.clone());
            symbols.len() as u32 - 1
        })
    }

    fn member(&mut self, member: MemberId) -> u32 {
        let member = &self.file.types()[member];
        self.symbol(
            &member.owner,
            &member.name,
            &member.descriptor,
            member.is_static,
        )
    }

    fn class(&mut self, ty: TypeId) -> u32 {
        self.symbol(self.file.types()[ty].internal_name(), "", "", true)
    }

    fn library_call(
        &mut self,
        class: TypeId,
        name: &str,
        descriptor: &str,
        is_static: bool,
        operands: Vec<OpId>,
    ) -> OpId {
        let symbol = self.symbol(
            self.file.types()[class].internal_name(),
            name,
            descriptor,
            is_static,
        );
        self.op(Op::Call {
            symbol,
            operands,
            pure: true,
        })
    }

    fn converted(&mut self, hole: &Hole, expr: &Expr, to: TypeId) -> Option<OpId> {
        let value = self.expr(hole, expr)?;
        self.convert(value, expr.ty, to)
    }

    fn convert(&mut self, value: OpId, from: TypeId, to: TypeId) -> Option<OpId> {
        let types = self.file.types();
        Some(match (from.is_primitive(), to.is_primitive()) {
            _ if from == TypeId::VOID => return None,
            (true, true) if from == to => value,
            (true, true) => self.op(Op::Convert(from.kind(), to.kind(), value)),
            (true, false) => {
                let primitive = if to.unboxed().is_primitive() {
                    to.unboxed()
                } else {
                    from
                };
                let value = self.convert(value, from, primitive)?;
                let descriptor = format!(
                    "({}){}",
                    types[primitive].descriptor,
                    types[primitive.boxed()].descriptor
                );
                self.library_call(primitive.boxed(), "valueOf", &descriptor, true, vec![value])
            }
            (false, true) => {
                let primitive = if from.unboxed().is_primitive() {
                    from.unboxed()
                } else {
                    to
                };
                let value = if from == primitive.boxed() {
                    value
                } else {
                    self.checked(value, primitive.boxed())
                };
                let (name, descriptor) = (
                    format!("{}Value", types[primitive].name),
                    format!("(){}", types[primitive].descriptor),
                );
                let value =
                    self.library_call(primitive.boxed(), &name, &descriptor, false, vec![value]);
                self.convert(value, primitive, to)?
            }
            (false, false) => value,
        })
    }

    fn checked(&mut self, value: OpId, ty: TypeId) -> OpId {
        let class = self.class(ty);
        self.op(Op::Cast(class, value))
    }

    fn expr(&mut self, hole: &Hole, expr: &Expr) -> Option<OpId> {
        if let Some(known) = expr
            .node
            .and_then(|node| self.unchanged.get(&(hole.id, node)))
        {
            return *known;
        }
        let op = self.compute(hole, expr);
        if let Some(node) = expr.node {
            self.unchanged.insert((hole.id, node), op);
        }
        if matches!(
            expr.form,
            Form::Local(_) | Form::Field(_) | Form::Call(_) | Form::Index | Form::Length
        ) {
            self.reads
                .entry((hole.id, op?))
                .or_insert_with(|| expr.clone());
        }
        op
    }

    fn compute(&mut self, hole: &Hole, expr: &Expr) -> Option<OpId> {
        let (types, operands) = (self.file.types(), &expr.operands);
        let slot = |variable| {
            hole.variables
                .iter()
                .position(|known| *known == variable)
                .map(|index| index as u32)
        };
        let op = match &expr.form {
            Form::Literal(constant, _) => constant_op(constant),
            Form::Field(field) if let Some(constant) = &types[*field].constant => {
                constant_op(constant)
            }
            Form::Null => Op::Null,
            Form::Local(local) => Op::Variable(slot(Variable::Local(*local))?, expr.ty.kind()),
            Form::This { class, .. } => {
                Op::Variable(slot(Variable::This(*class))?, Kind::Reference)
            }
            Form::ClassOf(class) => Op::Class(self.class(*class)),
            Form::Field(member) | Form::Call(member) => {
                return self.use_member(hole, expr, *member);
            }
            Form::Length => Op::Length(self.expr(hole, &operands[0])?),
            Form::Index => Op::Element(
                expr.ty.kind(),
                self.expr(hole, &operands[0])?,
                self.converted(hole, &operands[1], TypeId::INT)?,
            ),
            Form::NewArray => {
                let element = types[expr.ty].element?;
                let class = element.is_reference().then(|| self.class(element));
                Op::NewArray(
                    element.kind(),
                    class,
                    self.converted(hole, &operands[0], TypeId::INT)?,
                )
            }
            Form::Unary(operator) => {
                let operand = self.converted(hole, &operands[0], expr.ty)?;
                match operator {
                    Unary::Negate => Op::Negate(expr.ty.kind(), operand),
                    Unary::Not => Op::Binary(
                        Operator::BitXor,
                        Kind::Boolean,
                        operand,
                        self.op(Op::Bits(1)),
                    ),
                    Unary::Complement => Op::Binary(
                        Operator::BitXor,
                        expr.ty.kind(),
                        operand,
                        self.op(Op::Bits(-1)),
                    ),
                }
            }
            Form::Binary(operator) => return self.binary(hole, expr, *operator),
            Form::Cast if expr.ty.is_reference() => {
                let value = self.converted(hole, &operands[0], expr.ty)?;
                return Some(self.checked(value, expr.ty));
            }
            Form::Cast | Form::Parentheses => return self.converted(hole, &operands[0], expr.ty),
            Form::InstanceOf(class) => {
                Op::InstanceOf(self.class(*class), self.expr(hole, &operands[0])?)
            }
            Form::Conditional => Op::Choose(
                self.converted(hole, &operands[0], TypeId::BOOLEAN)?,
                self.converted(hole, &operands[1], expr.ty)?,
                self.converted(hole, &operands[2], expr.ty)?,
            ),
            Form::Opaque => return None,
        };
        Some(self.op(op))
    }

    fn binary(&mut self, hole: &Hole, expr: &Expr, operator: Operator) -> Option<OpId> {
        let (left, right) = (&expr.operands[0], &expr.operands[1]);
        if expr.ty == TypeId::STRING {
            let mut text = |part: &Expr| {
                let object = self.converted(hole, part, TypeId::OBJECT)?;
                Some(self.library_call(
                    TypeId::STRING,
                    "valueOf",
                    "(Ljava/lang/Object;)Ljava/lang/String;",
                    true,
                    vec![object],
                ))
            };
            let parts = vec![text(left)?, text(right)?];
            return Some(self.library_call(
                TypeId::STRING,
                "concat",
                "(Ljava/lang/String;)Ljava/lang/String;",
                false,
                parts,
            ));
        }
        let ty = match operator {
            Operator::Equal | Operator::NotEqual
                if !left.ty.is_primitive() && !right.ty.is_primitive() =>
            {
                TypeId::OBJECT
            }
            _ if left.ty.is_boolean() => TypeId::BOOLEAN,
            _ if is_comparison(operator) && left.ty.is_numeric() && right.ty.is_numeric() => {
                left.ty.promoted(right.ty)
            }
            _ if is_comparison(operator) => return None,
            _ => expr.ty,
        };
        let right_ty = if is_shift(operator) { TypeId::LONG } else { ty };
        let op = Op::Binary(
            operator,
            ty.kind(),
            self.converted(hole, left, ty)?,
            self.converted(hole, right, right_ty)?,
        );
        Some(self.op(op))
    }

    fn use_member(&mut self, hole: &Hole, expr: &Expr, id: MemberId) -> Option<OpId> {
        let (types, symbol) = (self.file.types(), self.member(id));
        let member = &types[id];
        let mut operands = Vec::new();
        if let Some(receiver) = expr.receiver(types) {
            operands.push(self.converted(hole, receiver, TypeId::OBJECT)?);
        }
        let op = if member.is_field() {
            Op::Get(symbol, operands.pop())
        } else {
            self.arguments(hole, expr, id, &mut operands)?;
            Op::Call {
                symbol,
                operands,
                pure: self.file.effect(id) == Effect::Pure && !takes_stream(member),
            }
        };
        let value = self.op(op);
        // JNI checks no types, so what erasure hides is checked here, as javac's own casts do.
        let is_erased = expr.ty.is_reference()
            && !member.is_constructor()
            && signature(&member.descriptor).1 != types[expr.ty].descriptor;
        Some(if is_erased {
            self.checked(value, expr.ty)
        } else {
            value
        })
    }

    fn arguments(
        &mut self,
        hole: &Hole,
        call: &Expr,
        method: MemberId,
        operands: &mut Vec<OpId>,
    ) -> Option<()> {
        let types = self.file.types();
        let (method, arguments) = (&types[method], call.arguments(types));
        let given: Vec<TypeId> = arguments.iter().map(|argument| argument.ty).collect();
        let spreads = types.spreads(method, &method.parameters, &given);
        let fixed = method.parameters.len() - usize::from(spreads);
        if !spreads && arguments.len() != fixed {
            return None;
        }
        for (argument, parameter) in arguments.iter().zip(&method.parameters[..fixed]) {
            operands.push(self.converted(hole, argument, *parameter)?);
        }
        if spreads {
            let element = types[method.parameters[fixed]].element?;
            let items = arguments[fixed..]
                .iter()
                .map(|item| self.converted(hole, item, element))
                .collect::<Option<_>>()?;
            let class = element.is_reference().then(|| self.class(element));
            operands.push(self.op(Op::ArrayOf(element.kind(), class, items)));
        }
        Some(())
    }
}

/// A stream can be used once, so a call on speculation would take it from the other candidates.
fn takes_stream(method: &Member) -> bool {
    let is_stream = |class: &str| {
        class.starts_with("java/util/stream/") && class.trim_end_matches(';').ends_with("Stream")
    };
    let (parameters, _) = signature(&method.descriptor);
    !method.is_static && is_stream(&method.owner) || parameters.iter().any(|ty| is_stream(&ty[1..]))
}

fn constant_op(constant: &Constant) -> Op {
    match constant {
        Constant::Bits(bits) => Op::Bits(*bits),
        Constant::Text(text) => Op::Text(text.clone()),
    }
}
