//! Three-address statements and their expressions.
//!
//! Arithmetic is the JVM's: `boolean`, `byte`, `char` and `short` values are 32-bit `int`s, which
//! only [`Expr::Convert`] and a store into a field or an array narrow.

use super::{
    Bootstrap, CallKind, ClassName, Constant, Descriptor, FieldRef, JavaString, MethodHandle,
    MethodRef, Name, Type,
};
use std::sync::Arc;

/// An index into [`Body::variables`](super::Body::variables). A variable may be assigned often.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(pub u32);

/// An index into [`Body::statements`](super::Body::statements). With its method it is unique in
/// the program.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StatementId(pub u32);

impl Var {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl StatementId {
    pub fn index(self) -> usize {
        self.0 as usize
    }

    #[must_use]
    pub fn next(self) -> Self {
        Self(self.0 + 1)
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Statement {
    pub kind: StatementKind,
    /// The source line; 0 when the class has no line table.
    pub line: u32,
    /// The bytecode offset of the instruction that it came from.
    pub offset: u32,
}

#[derive(Debug, Clone, PartialEq)]
pub enum StatementKind {
    Assign {
        target: Var,
        value: Expr,
    },
    Store {
        place: Place,
        value: Operand,
    },
    /// `result` is `None` when the method is `void` or its result is dropped.
    Call {
        result: Option<Var>,
        call: Call,
    },
    /// Jumps when the comparison holds. The operands are both int-like, both `long` or both
    /// references; floating-point values go through [`BinaryOp::CompareLow`] or its twin first.
    If {
        comparison: Comparison,
        left: Operand,
        right: Operand,
        target: StatementId,
    },
    Goto(StatementId),
    Switch {
        key: Operand,
        cases: Vec<(i32, StatementId)>,
        default: StatementId,
    },
    Return(Option<Operand>),
    Throw(Operand),
    MonitorEnter(Operand),
    MonitorExit(Operand),
}

#[derive(Debug, Clone, PartialEq)]
pub enum Operand {
    Var(Var),
    Constant(Constant),
}

/// A location on the heap.
#[derive(Debug, Clone, PartialEq)]
pub enum Place {
    Static(Arc<FieldRef>),
    Field(Operand, Arc<FieldRef>),
    /// `ty` is the element type that the instruction gives, refined by the array's own type.
    Element {
        array: Operand,
        index: Operand,
        ty: Type,
    },
}

#[derive(Debug, Clone, PartialEq)]
pub enum Expr {
    Use(Operand),
    Load(Place),
    /// `ty` is the operands' type: `int`, `long`, `float` or `double`. A shift's count is an `int`.
    Binary {
        op: BinaryOp,
        ty: Type,
        left: Operand,
        right: Operand,
    },
    Negate(Operand),
    /// A conversion between primitive types.
    Convert(Operand, Type),
    /// A checked cast of a reference.
    Cast(Operand, Type),
    InstanceOf(Operand, Type),
    Length(Operand),
    /// Only allocates; a later [`CallKind::Special`] call runs the constructor.
    New(ClassName),
    /// `ty` is the type of the whole array; `lengths` are those of its leading dimensions.
    NewArray {
        ty: Type,
        lengths: Vec<Operand>,
    },
    /// The exception being handled. Every handler starts with an assignment of it.
    Caught,
    Dynamic(Box<Dynamic>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    Shl,
    Shr,
    Ushr,
    And,
    Or,
    Xor,
    /// -1, 0 or 1 as an `int`; -1 when an operand is NaN. Also compares `long`s.
    CompareLow,
    /// -1, 0 or 1 as an `int`; 1 when an operand is NaN.
    CompareHigh,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Comparison {
    Eq,
    Ne,
    Lt,
    Ge,
    Gt,
    Le,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Call {
    pub kind: CallKind,
    pub method: Arc<MethodRef>,
    /// The receiver comes first, unless the call is static.
    pub arguments: Vec<Operand>,
}

/// An `invokedynamic` instruction. A `void` one assigns a variable that nothing reads.
#[derive(Debug, Clone, PartialEq)]
pub struct Dynamic {
    pub kind: DynamicKind,
    pub name: Name,
    /// The types of `arguments` and of the result.
    pub descriptor: Descriptor,
    pub arguments: Vec<Operand>,
}

#[derive(Debug, Clone, PartialEq)]
pub enum DynamicKind {
    /// Makes an object of the result type whose method `name`, of descriptor `erased`, calls
    /// `implementation` with the captured arguments followed by its own.
    Lambda {
        erased: Descriptor,
        instantiated: Descriptor,
        implementation: MethodHandle,
    },
    Concat(Vec<ConcatPart>),
    /// The generated method of a record, over these fields.
    Record {
        method: RecordMethod,
        fields: Vec<Arc<FieldRef>>,
    },
    /// Takes a value and a first index, and gives the index of the first label from there on that
    /// matches: -1 for `null`, the number of labels for none. Over an enum, a string label names
    /// one of its constants.
    TypeSwitch {
        labels: Vec<Constant>,
        over_enum: bool,
    },
    Other(Bootstrap),
}

#[derive(Debug, Clone, PartialEq)]
pub enum ConcatPart {
    Text(JavaString),
    /// An index into [`Dynamic::arguments`].
    Argument(usize),
    Constant(Constant),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RecordMethod {
    Equals,
    HashCode,
    ToString,
}

impl Operand {
    pub fn var(&self) -> Option<Var> {
        match self {
            Self::Var(var) => Some(*var),
            Self::Constant(_) => None,
        }
    }
}

impl Call {
    pub fn receiver(&self) -> Option<&Operand> {
        self.arguments
            .first()
            .filter(|_| self.kind != CallKind::Static)
    }
}

/// Defines a visitor of a statement's operands, by shared or by mutable reference.
macro_rules! operand_visitor {
    ($(#[$doc:meta])* $name:ident $(, $mutable:tt)?) => {
        $(#[$doc])*
        pub fn $name(&$($mutable)? self, mut visit: impl FnMut(&$($mutable)? Operand)) {
            let mut visit_place = |place: &$($mutable)? Place| match place {
                Place::Static(_) => {}
                Place::Field(object, _) => visit(object),
                Place::Element { array, index, .. } => {
                    visit(array);
                    visit(index);
                }
            };
            let list = match self {
                Self::Assign { value, .. } => match value {
                    Expr::Use(operand)
                    | Expr::Negate(operand)
                    | Expr::Convert(operand, _)
                    | Expr::Cast(operand, _)
                    | Expr::InstanceOf(operand, _)
                    | Expr::Length(operand) => return visit(operand),
                    Expr::Load(place) => return visit_place(place),
                    Expr::Binary { left, right, .. } => {
                        visit(left);
                        return visit(right);
                    }
                    Expr::New(_) | Expr::Caught => return,
                    Expr::NewArray { lengths, .. } => lengths,
                    Expr::Dynamic(dynamic) => &$($mutable)? dynamic.arguments,
                },
                Self::Store { place, value } => {
                    visit_place(place);
                    return visit(value);
                }
                Self::Call { call, .. } => &$($mutable)? call.arguments,
                Self::If { left, right, .. } => {
                    visit(left);
                    return visit(right);
                }
                Self::Switch { key: operand, .. }
                | Self::Return(Some(operand))
                | Self::Throw(operand)
                | Self::MonitorEnter(operand)
                | Self::MonitorExit(operand) => return visit(operand),
                Self::Goto(_) | Self::Return(None) => return,
            };
            for operand in list {
                visit(operand);
            }
        }
    };
}

impl StatementKind {
    operand_visitor! {
        /// Visits the operands that it reads, in the order of evaluation.
        for_each_operand
    }

    operand_visitor! {
        /// Visits the operands that it reads, to change them.
        for_each_operand_mut, mut
    }

    /// The variable that it assigns.
    pub fn defined(&self) -> Option<Var> {
        match self {
            Self::Assign { target, .. } => Some(*target),
            Self::Call { result, .. } => *result,
            _ => None,
        }
    }

    pub fn defined_mut(&mut self) -> Option<&mut Var> {
        match self {
            Self::Assign { target, .. } => Some(target),
            Self::Call { result, .. } => result.as_mut(),
            _ => None,
        }
    }

    /// Whether the next statement can follow it without a jump.
    pub fn falls_through(&self) -> bool {
        !matches!(
            self,
            Self::Goto(_) | Self::Switch { .. } | Self::Return(_) | Self::Throw(_)
        )
    }

    /// The statements that it may jump to.
    pub fn targets(&self) -> impl Iterator<Item = StatementId> {
        let (cases, last) = match self {
            Self::If { target, .. } | Self::Goto(target) => (&[][..], Some(*target)),
            Self::Switch { cases, default, .. } => (&cases[..], Some(*default)),
            _ => (&[][..], None),
        };
        cases.iter().map(|case| case.1).chain(last)
    }

    pub fn for_each_target_mut(&mut self, mut visit: impl FnMut(&mut StatementId)) {
        match self {
            Self::If { target, .. } | Self::Goto(target) => visit(target),
            Self::Switch { cases, default, .. } => {
                cases.iter_mut().for_each(|case| visit(&mut case.1));
                visit(default);
            }
            _ => {}
        }
    }
}
