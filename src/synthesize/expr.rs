//! Typed Java expressions, and constructors that refuse what javac would refuse.

use crate::source::outline::{NodeId, Unary};
use crate::source::types::{Constant, MemberId, TypeId, Types};
use crate::term::arithmetic;
use crate::term::program::Operator;
use std::sync::Arc;

#[derive(Debug, Clone, PartialEq)]
pub enum Form {
    /// With its spelling.
    Literal(Constant, String),
    Null,
    Local(NodeId),
    /// Of a class. A member of it is written without `this.` unless that is spelled out.
    This {
        class: NodeId,
        spelled: bool,
    },
    ClassOf(TypeId),
    /// The object is the one operand, unless the field is static.
    Field(MemberId),
    /// The receiver is the first operand, unless the member is static or a constructor.
    Call(MemberId),
    Length,
    Index,
    NewArray,
    Unary(Unary),
    Binary(Operator),
    Cast,
    InstanceOf(TypeId),
    Conditional,
    Parentheses,
    /// Source that only javac can run, such as a lambda or an assignment.
    Opaque,
}

#[derive(Debug)]
pub struct Data {
    pub form: Form,
    pub ty: TypeId,
    pub operands: Vec<Expr>,
    /// Set if this is the source's own expression, unchanged.
    pub node: Option<NodeId>,
    /// The source's expression that this is a changed copy of, whose layout it keeps.
    pub like: Option<Expr>,
    /// Whether a worker can evaluate it.
    pub is_live: bool,
}

#[derive(Debug, Clone)]
pub struct Expr(Arc<Data>);

impl std::ops::Deref for Expr {
    type Target = Data;

    fn deref(&self) -> &Data {
        &self.0
    }
}

/// Equal in meaning; layout and parentheses do not count.
impl PartialEq for Expr {
    fn eq(&self, other: &Self) -> bool {
        let (a, b) = (self.bare(), other.bare());
        match (&a.form, &b.form) {
            (Form::Literal(x, _), Form::Literal(y, _)) => x == y,
            (Form::This { class: x, .. }, Form::This { class: y, .. }) => x == y,
            (Form::Opaque, _) => a.node == b.node,
            (x, y) => x == y && a.ty == b.ty && a.operands == b.operands,
        }
    }
}

impl Expr {
    pub fn new(form: Form, ty: TypeId, operands: Vec<Self>) -> Self {
        Self::of_node(form, ty, operands, None)
    }

    pub fn of_node(form: Form, ty: TypeId, operands: Vec<Self>, node: Option<NodeId>) -> Self {
        let is_live = form != Form::Opaque && operands.iter().all(|operand| operand.is_live);
        Self(Arc::new(Data {
            form,
            ty,
            operands,
            node,
            like: None,
            is_live,
        }))
    }

    /// The same, to be printed in the layout of `original`.
    #[must_use]
    pub fn like(&self, original: &Self) -> Self {
        let like = if original.node.is_some() {
            Some(original.clone())
        } else {
            original.like.clone()
        };
        let like = like.filter(|like| like.operands.len() == self.operands.len());
        Self(Arc::new(Data {
            form: self.form.clone(),
            operands: self.operands.clone(),
            node: None,
            like,
            ..*self.0
        }))
    }

    pub fn bare(&self) -> &Self {
        if self.form == Form::Parentheses {
            self.operands[0].bare()
        } else {
            self
        }
    }

    /// Itself and all its operands, outermost first.
    pub fn parts(&self) -> Vec<&Self> {
        let (mut parts, mut next) = (Vec::new(), vec![self]);
        while let Some(part) = next.pop() {
            parts.push(part);
            next.extend(part.operands.iter().rev());
        }
        parts
    }

    pub fn size(&self) -> usize {
        self.parts()
            .iter()
            .filter(|part| !matches!(part.form, Form::Parentheses | Form::This { .. }))
            .count()
            .max(1)
    }

    pub fn member(&self) -> Option<MemberId> {
        match self.form {
            Form::Field(member) | Form::Call(member) => Some(member),
            _ => None,
        }
    }

    /// Whether it needs no parentheses anywhere.
    pub fn is_primary(&self) -> bool {
        matches!(
            self.form,
            Form::Local(_) | Form::Field(_) | Form::Call(_) | Form::Index | Form::Length
        )
    }

    pub fn is_literal(&self) -> bool {
        match self.form {
            Form::Cast | Form::Parentheses => self.operands[0].is_literal(),
            _ => matches!(self.form, Form::Literal(..) | Form::Null),
        }
    }

    /// The value of a constant expression of a primitive type.
    pub fn value(&self, types: &Types) -> Option<i64> {
        let operand = |index: usize, to: TypeId| {
            let operand = &self.operands[index];
            Some(arithmetic::convert(
                operand.ty.kind(),
                to.kind(),
                operand.value(types)?,
            ))
        };
        match &self.form {
            _ if !self.ty.is_primitive() => None,
            Form::Literal(Constant::Bits(bits), _) => Some(*bits),
            Form::Field(field) => match types[*field].constant {
                Some(Constant::Bits(bits)) => Some(bits),
                _ => None,
            },
            Form::Cast | Form::Parentheses => operand(0, self.ty),
            Form::Unary(Unary::Negate) => {
                Some(arithmetic::negate(self.ty.kind(), operand(0, self.ty)?))
            }
            Form::Binary(operator) if self.ty.is_numeric() => arithmetic::binary(
                *operator,
                self.ty.kind(),
                operand(0, self.ty)?,
                operand(1, self.ty)?,
            ),
            _ => None,
        }
    }

    pub fn null() -> Self {
        Self::new(Form::Null, TypeId::NULL, Vec::new())
    }

    pub fn boolean(value: bool) -> Self {
        Self::new(
            Form::Literal(Constant::Bits(value.into()), value.to_string()),
            TypeId::BOOLEAN,
            Vec::new(),
        )
    }

    pub fn int(value: i32) -> Self {
        Self::new(
            Form::Literal(Constant::Bits(value.into()), value.to_string()),
            TypeId::INT,
            Vec::new(),
        )
    }

    pub fn cast(&self, to: TypeId) -> Self {
        Self::new(Form::Cast, to, vec![self.clone()])
    }

    pub fn unary(operator: Unary, operand: &Self) -> Option<Self> {
        let ty = match operator {
            Unary::Not if operand.ty.is_boolean() => TypeId::BOOLEAN,
            Unary::Negate if operand.ty.is_numeric() => operand.ty.promoted(TypeId::INT),
            Unary::Complement if operand.ty.is_integral() => operand.ty.promoted(TypeId::INT),
            _ => return None,
        };
        Some(Self::new(Form::Unary(operator), ty, vec![operand.clone()]))
    }

    /// The opposite of a condition, as a person would write it.
    #[must_use]
    pub fn not(&self) -> Self {
        let bare = self.bare();
        match bare.form {
            Form::Unary(Unary::Not) => bare.operands[0].bare().clone(),
            Form::Binary(operator) if let Some(opposite) = opposite(operator) => Self::new(
                Form::Binary(opposite),
                TypeId::BOOLEAN,
                bare.operands.clone(),
            )
            .like(bare),
            Form::Binary(operator @ (Operator::And | Operator::Or)) if bare.node.is_none() => {
                let dual = if operator == Operator::And {
                    Operator::Or
                } else {
                    Operator::And
                };
                Self::new(
                    Form::Binary(dual),
                    TypeId::BOOLEAN,
                    bare.operands.iter().map(Self::not).collect(),
                )
            }
            _ => Self::new(Form::Unary(Unary::Not), TypeId::BOOLEAN, vec![self.clone()]),
        }
    }

    pub fn binary(types: &Types, operator: Operator, left: &Self, right: &Self) -> Option<Self> {
        use Operator::{Add, And, BitAnd, BitOr, BitXor, Equal, NotEqual, Or};
        let (a, b) = (left.ty, right.ty);
        let (numbers, integers) = (
            a.is_numeric() && b.is_numeric(),
            a.is_integral() && b.is_integral(),
        );
        let truths = a.is_boolean() && b.is_boolean();
        let ty = match operator {
            _ if a == TypeId::VOID || b == TypeId::VOID => return None,
            Add if a == TypeId::STRING || b == TypeId::STRING => TypeId::STRING,
            And | Or | BitAnd | BitOr | BitXor | Equal | NotEqual if truths => TypeId::BOOLEAN,
            Equal | NotEqual if a.is_reference() && b.is_reference() => {
                types.are_related(a, b).then_some(TypeId::BOOLEAN)?
            }
            _ if is_comparison(operator) && numbers => TypeId::BOOLEAN,
            _ if is_shift(operator) && integers => a.promoted(TypeId::INT),
            BitAnd | BitOr | BitXor if integers => a.promoted(b),
            _ if operator <= Operator::Remainder && numbers => a.promoted(b),
            _ => return None,
        };
        Some(Self::new(
            Form::Binary(operator),
            ty,
            vec![left.clone(), right.clone()],
        ))
    }

    pub fn conditional(types: &Types, condition: &Self, yes: &Self, no: &Self) -> Option<Self> {
        let ty = match (yes.ty, no.ty) {
            _ if !condition.ty.is_boolean() => return None,
            (a, b) if a == b => a,
            (TypeId::NULL, other) | (other, TypeId::NULL) => other.boxed(),
            (a, b) if a.is_numeric() && b.is_numeric() && a.unboxed() != b.unboxed() => {
                a.promoted(b)
            }
            (a, b) if a.unboxed() == b.unboxed() => a.unboxed(),
            (a, b) => [a, b]
                .into_iter()
                .find(|ty| types.is_assignable(a, *ty) && types.is_assignable(b, *ty))?,
        };
        (ty != TypeId::VOID).then(|| {
            Self::new(
                Form::Conditional,
                ty,
                vec![condition.clone(), yes.clone(), no.clone()],
            )
        })
    }

    pub fn index(types: &Types, array: &Self, index: &Self) -> Option<Self> {
        let element = types[array.ty]
            .element
            .filter(|_| types.is_assignable(index.ty, TypeId::INT))?;
        Some(Self::new(
            Form::Index,
            element,
            vec![array.clone(), index.clone()],
        ))
    }

    pub fn length(types: &Types, array: &Self) -> Option<Self> {
        types[array.ty]
            .element
            .map(|_| Self::new(Form::Length, TypeId::INT, vec![array.clone()]))
    }

    /// `object` is ignored for a static field.
    pub fn field(types: &Types, field: MemberId, object: Option<&Self>) -> Option<Self> {
        let operands = if types[field].is_static {
            Vec::new()
        } else {
            vec![object?.clone()]
        };
        Some(Self::new(Form::Field(field), types[field].ty, operands))
    }

    /// A call of the overload that the arguments select. `receiver` is ignored for a static method.
    pub fn call(
        types: &Types,
        class: TypeId,
        receiver: Option<&Self>,
        name: &str,
        arguments: &[Self],
    ) -> Option<Self> {
        let method = types.resolve(
            class,
            name,
            &arguments
                .iter()
                .map(|argument| argument.ty)
                .collect::<Vec<_>>(),
        )?;
        let has_receiver = !types[method].is_static && !types[method].is_constructor();
        let receiver = if has_receiver { Some(receiver?) } else { None };
        Some(Self::new(
            Form::Call(method),
            types[method].ty,
            receiver.into_iter().chain(arguments).cloned().collect(),
        ))
    }

    pub fn method(&self, types: &Types, name: &str, arguments: &[Self]) -> Option<Self> {
        Self::call(types, self.ty, Some(self), name, arguments)
    }

    /// Of a field or a call.
    pub fn receiver(&self, types: &Types) -> Option<&Self> {
        let member = &types[self.member()?];
        self.operands
            .first()
            .filter(|_| !member.is_static && !member.is_constructor())
    }

    /// Of a call.
    pub fn arguments(&self, types: &Types) -> &[Self] {
        &self.operands[usize::from(self.receiver(types).is_some())..]
    }

    /// Whether it may be assigned to a variable of the type, as a small constant may to a byte.
    pub fn fits(&self, types: &Types, to: TypeId) -> bool {
        types.is_assignable(self.ty, to)
            || self.ty.is_integral()
                && self.ty != TypeId::LONG
                && (TypeId::BYTE..TypeId::INT).contains(&to.unboxed())
                && self.value(types).is_some_and(|value| {
                    arithmetic::convert(self.ty.kind(), to.unboxed().kind(), value) == value
                })
    }
}

pub fn is_comparison(operator: Operator) -> bool {
    (Operator::Less..=Operator::NotEqual).contains(&operator)
}

pub fn is_shift(operator: Operator) -> bool {
    (Operator::ShiftLeft..=Operator::ShiftUnsigned).contains(&operator)
}

fn opposite(operator: Operator) -> Option<Operator> {
    use Operator::{Equal, Greater, GreaterEqual, Less, LessEqual, NotEqual};
    let pairs = [
        (Equal, NotEqual),
        (Less, GreaterEqual),
        (Greater, LessEqual),
    ];
    pairs.into_iter().find_map(|(a, b)| {
        if a == operator {
            Some(b)
        } else {
            (b == operator).then_some(a)
        }
    })
}
