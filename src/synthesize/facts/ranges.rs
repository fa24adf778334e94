//! The values that an integer expression can have, by its type and its form.

use crate::source::outline::Role;
use crate::source::types::TypeId;
use crate::synthesize::expr::{Expr, Form};
use crate::synthesize::file::File;
use crate::synthesize::words;
use crate::term::program::Operator;

/// The least and the greatest value.
pub type Bounds = (i128, i128);

pub fn of_type(ty: TypeId) -> Option<Bounds> {
    Some(match ty.unboxed() {
        TypeId::BYTE => (i8::MIN.into(), i8::MAX.into()),
        TypeId::SHORT => (i16::MIN.into(), i16::MAX.into()),
        TypeId::CHAR => (0, u16::MAX.into()),
        TypeId::INT => (i32::MIN.into(), i32::MAX.into()),
        TypeId::LONG => (i64::MIN.into(), i64::MAX.into()),
        _ => return None,
    })
}

impl File<'_> {
    /// `None` if the expression is no integer.
    pub(in crate::synthesize) fn bounds(&self, expr: &Expr) -> Option<Bounds> {
        let all = of_type(expr.ty)?;
        let known = self.known_bounds(expr, all.1);
        // What does not fit the type wraps around, and may then be anything.
        Some(
            known
                .filter(|known| all.0 <= known.0 && known.1 <= all.1)
                .unwrap_or(all),
        )
    }

    fn known_bounds(&self, expr: &Expr, most: i128) -> Option<Bounds> {
        let (outline, types) = (&self.outline, self.types());
        if let Some(value) = expr.value(types) {
            return Some((value.into(), value.into()));
        }
        if let Some(state) = self.state_of(expr) {
            return Some((
                (*state.values.first()?).into(),
                (*state.values.last()?).into(),
            ));
        }
        match (&expr.form, &expr.operands[..]) {
            (Form::Length, _) => Some((0, most)),
            (Form::Parentheses | Form::Cast, [inner]) => self.bounds(inner),
            (Form::Local(local), _) if !outline.is_reassigned(*local) => {
                // A local is in scope in its own initializer.
                let value = outline.child(*local, Role::Value)?;
                let is_circular = outline[*local]
                    .uses
                    .iter()
                    .any(|name| outline.contains(value, *name));
                self.bounds(self.expr(value).filter(|_| !is_circular)?)
            }
            (Form::Call(method), _) => {
                let method = &types[*method];
                let name = words::words(&method.name);
                let is_jdk = method.owner.starts_with("java/");
                match method.name.as_str() {
                    "size" | "length" | "ordinal" | "remaining" if is_jdk => Some((0, most)),
                    "indexOf" | "lastIndexOf" if is_jdk => Some((-1, most)),
                    _ => is_unsigned_read(&name, expr.ty).then_some((0, most)),
                }
            }
            (Form::Binary(operator), [left, right]) => {
                let (a, b) = (self.bounds(left)?, self.bounds(right)?);
                match operator {
                    Operator::Add => Some((a.0 + b.0, a.1 + b.1)),
                    Operator::Subtract => Some((a.0 - b.1, a.1 - b.0)),
                    Operator::BitAnd => [a, b]
                        .into_iter()
                        .filter(|side| side.0 >= 0)
                        .map(|side| (0, side.1))
                        .min(),
                    Operator::Remainder if a.0 >= 0 && b.0 > 0 => Some((0, b.1 - 1)),
                    Operator::Divide if a.0 >= 0 && b.0 >= 0 => Some((0, a.1)),
                    Operator::ShiftRight | Operator::ShiftUnsigned if a.0 >= 0 => Some((0, a.1)),
                    _ => None,
                }
            }
            _ => None,
        }
    }
}

/// An unsigned number is never negative where the result is wider than what the name says is read.
fn is_unsigned_read(name: &[String], result: TypeId) -> bool {
    let widths = [
        ("byte", TypeId::BYTE),
        ("short", TypeId::SHORT),
        ("int", TypeId::INT),
    ];
    name.windows(2).any(|pair| {
        pair[0] == "unsigned"
            && widths
                .iter()
                .any(|(word, ty)| pair[1] == *word && *ty < result.unboxed())
    })
}
