//! The three-address representation of Java methods. Nothing here does I/O.

mod body;
mod cfg;
mod class;
mod constant;
mod effect;
mod members;
mod names;
mod print;
mod statement;
mod types;

pub use body::{Body, Handler, Variable};
pub use cfg::{Block, BlockId, Cfg};
pub use class::{Access, Annotation, AnnotationValue, Class, Field, Method};
pub use constant::{Bootstrap, Constant, DynamicConstant, JavaString, MethodHandle};
pub use effect::Effect;
pub use members::{CallKind, FieldRef, MethodRef};
pub use names::{ClassName, Name};
pub use print::Printer;
pub use statement::{
    BinaryOp, Call, Comparison, ConcatPart, Dynamic, DynamicKind, Expr, Operand, Place,
    RecordMethod, Statement, StatementId, StatementKind, Var,
};
pub use types::{Descriptor, Type};
