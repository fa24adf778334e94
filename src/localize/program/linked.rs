//! Methods, fields and calls, with their references resolved.

use super::{Intrinsic, Kind, Manner, Origin};
use crate::frontend::MethodDef;
use crate::ir::{Body, Call, Constant, Expr, MethodRef, Name, Operand, StatementKind, Type};
use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

/// What a statement's reference to a member turned out to name.
#[derive(Debug, Default)]
pub struct Link {
    pub field: OnceCell<Option<Rc<Field>>>,
    pub signature: OnceCell<Rc<Signature>>,
    pub kind: OnceCell<Rc<Kind>>,
    /// For the head of a loop, the last statement that jumps back to it.
    pub loop_end: Option<usize>,
    /// For a jump that decides whether a loop goes on, the loop's head.
    pub decides_loop: Option<usize>,
    pub has_handler: bool,
    pub has_typed_handler: bool,
}

#[derive(Debug)]
pub struct Code {
    pub id: u32,
    pub method: MethodDef,
    pub owner: Rc<Kind>,
    pub body: Option<Arc<Body>>,
    /// One for each statement of the body.
    pub links: Vec<Link>,
}

impl Code {
    pub fn has_loop(&self) -> bool {
        self.links.iter().any(|link| link.loop_end.is_some())
    }

    /// Whether a call of its own is one on a `StringBuilder` that a single expression makes and
    /// uses up, as javac's `+` does. A builder in a field or a variable is state like any other.
    pub fn builds_scratch_text(&self, call: &Call) -> bool {
        let is_builder = |call: &Call| call.method.class == "java/lang/StringBuilder";
        let receiver = call.receiver().and_then(Operand::var);
        let Some((body, first)) = self
            .body
            .as_ref()
            .zip(receiver)
            .filter(|_| is_builder(call))
        else {
            return false;
        };
        let (mut vars, mut next) = (vec![first], 0);
        while let Some(&var) = vars.get(next) {
            next += 1;
            if body[var].slot.is_some() {
                return false;
            }
            let kinds = body.statements.iter().map(|statement| &statement.kind);
            for kind in kinds.filter(|kind| kind.defined() == Some(var)) {
                let source = match kind {
                    StatementKind::Assign {
                        value: Expr::New(_),
                        ..
                    } => continue,
                    StatementKind::Assign {
                        value: Expr::Use(other),
                        ..
                    } => Some(other),
                    StatementKind::Call { call, .. } if is_builder(call) => call.receiver(),
                    _ => None,
                };
                match source.and_then(Operand::var) {
                    Some(source) if vars.contains(&source) => {}
                    Some(source) => vars.push(source),
                    None => return false,
                }
            }
        }
        true
    }

    pub fn is_project(&self) -> bool {
        self.owner.origin == Origin::Project
    }
}

#[derive(Debug)]
pub struct Field {
    /// The same for all references to one field. No field has slot 0.
    pub slot: u32,
    pub owner: Rc<Kind>,
    pub name: Name,
    pub tag: i32,
    pub ty: Type,
    pub is_final: bool,
    pub constant: Option<Constant>,
}

/// A method as a call names it.
#[derive(Debug)]
pub struct Signature {
    pub id: u32,
    pub method: MethodRef,
    pub owner: Rc<Kind>,
    pub tag: i32,
    pub declaration: Option<MethodDef>,
}

impl Signature {
    pub fn is_static(&self) -> bool {
        (self.declaration.as_ref()).is_none_or(|method| method.access.is_static())
    }
}

#[derive(Debug)]
pub struct Target {
    /// The real code, unless it cannot or should not be followed.
    pub real: Option<Rc<Code>>,
    pub model: Option<Rc<Code>>,
    pub intrinsic: Option<Intrinsic>,
    pub manner: Manner,
}
