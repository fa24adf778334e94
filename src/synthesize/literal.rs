//! Writes a number in the manner of the literal that it replaces.

use super::expr::{Expr, Form};
use crate::source::Edit;
use crate::source::outline::{NodeId, Outline, Role, Syntax};
use crate::source::types::{Constant, TypeId};
use crate::term::arithmetic;
use crate::term::program::Operator;

/// A literal of type `int`, `long` or `char` in the radix, width and letter case of `old`.
pub fn spelled_like(old: &str, ty: TypeId, value: i64) -> Option<Expr> {
    let is_long = ty == TypeId::LONG;
    let body = old
        .trim_start_matches(['-', '+'])
        .trim_end_matches(['l', 'L']);
    let radix = body
        .get(..2)
        .filter(|prefix| ["0x", "0X", "0b", "0B"].contains(prefix));
    let unsigned = if is_long {
        value.cast_unsigned()
    } else {
        u64::from(value as u32)
    };
    let fits =
        is_long || i32::try_from(value).is_ok() || radix.is_some() && u32::try_from(value).is_ok();
    let mut text = match radix {
        _ if !fits => return None,
        _ if ty == TypeId::CHAR => match u8::try_from(value).ok()? {
            b'\n' => r"'\n'".into(),
            b'\r' => r"'\r'".into(),
            b'\t' => r"'\t'".into(),
            byte @ (b'\'' | b'\\') => format!(r"'\{}'", char::from(byte)),
            byte @ b' '..=b'~' => format!("'{}'", char::from(byte)),
            _ => return None,
        },
        Some(prefix) if !(-0xffff..0).contains(&value) => {
            let (digits, width) = (&body[2..], body[2..].replace('_', "").len());
            match () {
                () if prefix.ends_with(['b', 'B']) => format!("{prefix}{unsigned:0width$b}"),
                () if digits.contains(char::is_uppercase) => format!("{prefix}{unsigned:0width$X}"),
                () if digits.starts_with('0') || width % 2 == 0 && width <= 4 => {
                    format!("{prefix}{unsigned:0width$x}")
                }
                () => format!("{prefix}{unsigned:x}"),
            }
        }
        _ if body.contains('_') => {
            let digits = value.unsigned_abs().to_string();
            let groups = digits
                .as_bytes()
                .rchunks(3)
                .rev()
                .map(String::from_utf8_lossy);
            format!(
                "{}{}",
                if value < 0 { "-" } else { "" },
                groups.collect::<Vec<_>>().join("_")
            )
        }
        _ => value.to_string(),
    };
    if is_long {
        text.push(if old.ends_with('l') { 'l' } else { 'L' });
    }
    Some(Expr::new(
        Form::Literal(
            Constant::Bits(arithmetic::convert(TypeId::LONG.kind(), ty.kind(), value)),
            text,
        ),
        ty,
        Vec::new(),
    ))
}

/// A literal of type `float` or `double` with the suffix of `old`, without the noise of arithmetic.
pub fn real_like(old: &str, ty: TypeId, value: f64) -> Option<Expr> {
    let value: f64 = if ty == TypeId::FLOAT {
        format!("{value:.5e}")
    } else {
        format!("{value:.11e}")
    }
    .parse()
    .ok()?;
    let (plain, short) = (value.to_string(), format!("{value:?}"));
    let digits = if plain.contains('.') && plain.len() < 12 {
        plain
    } else {
        short
    };
    let suffix = if old.ends_with(['f', 'F']) { "f" } else { "" };
    let bits = arithmetic::convert(TypeId::DOUBLE.kind(), ty.kind(), arithmetic::bits(value));
    value.is_finite().then(|| {
        Expr::new(
            Form::Literal(Constant::Bits(bits), digits + suffix),
            ty,
            Vec::new(),
        )
    })
}

pub fn string(text: &str) -> Expr {
    let escape = |character: char| -> String {
        match character {
            '"' | '\\' => format!("\\{character}"),
            ' '..='~' => character.into(),
            '\n' => "\\n".into(),
            '\r' => "\\r".into(),
            '\t' => "\\t".into(),
            _ => character
                .encode_utf16(&mut [0; 2])
                .iter()
                .fold(String::new(), |text, unit: &u16| {
                    text + &format!("\\u{unit:04x}")
                }),
        }
    };
    let spelling = format!("\"{}\"", text.chars().map(escape).collect::<String>());
    Expr::new(
        Form::Literal(Constant::Text(text.into()), spelling),
        TypeId::STRING,
        Vec::new(),
    )
}

/// The type of a constant that the file declares, its value without casts, and whether it has one.
fn definition(outline: &Outline, owner: &str, name: &str) -> Option<(TypeId, NodeId, bool)> {
    let is_it = |field: crate::source::types::MemberId| {
        outline.types[field].owner == owner && outline.types[field].name == name
    };
    let declaration = outline.all().find(|id| {
        outline[*id].syntax == Syntax::Variable && outline[*id].member.is_some_and(is_it)
    })?;
    let (ty, mut node) = (
        outline[declaration].ty?,
        outline.child(declaration, Role::Value)?,
    );
    let mut is_cast = false;
    while matches!(outline[node].syntax, Syntax::Cast | Syntax::Parentheses) {
        is_cast |= outline[node].syntax == Syntax::Cast;
        node = outline.child(node, Role::Value)?;
    }
    Some((ty, node, is_cast))
}

/// The operands of a chain of one operator, such as `5 * 60 * 1000`. `None` unless all are literals.
fn literals(outline: &Outline, node: NodeId, operator: Operator) -> Option<Vec<(NodeId, i64)>> {
    match (outline[node].syntax, &outline[node].constant) {
        (Syntax::Literal, Some(Constant::Bits(value))) => Some(vec![(node, *value)]),
        (Syntax::Binary(own), _) if own == operator => {
            let parts = outline[node].children.iter();
            let parts = parts.map(|part| literals(outline, *part, operator));
            Some(parts.collect::<Option<Vec<_>>>()?.concat())
        }
        _ => None,
    }
}

/// The factors of a constant that the file declares as a product of literals.
pub(super) fn factors(outline: &Outline, owner: &str, name: &str) -> Vec<i64> {
    let node = definition(outline, owner, name).map(|(_, node, _)| node);
    let all = node.and_then(|node| literals(outline, node, Operator::Multiply));
    let values = all.filter(|all| all.len() > 1).into_iter().flatten();
    values.map(|(_, value)| value).collect()
}

/// The literal of a product or sum that changes least to give it a value, with its new value.
fn nearest_operand(
    outline: &Outline,
    node: NodeId,
    operator: Operator,
    value: i64,
) -> Option<(NodeId, i64)> {
    let mut all = literals(outline, node, operator)?;
    let mut values = all.iter().map(|(_, value)| *value);
    let whole = if operator == Operator::Add {
        values.try_fold(0, i64::checked_add)?
    } else {
        values.try_fold(1, i64::checked_mul)?
    };
    let changed = |(literal, old): (NodeId, i64)| {
        let new = if operator == Operator::Add {
            value.checked_sub(whole)?.checked_add(old)?
        } else {
            let rest = whole.checked_div(old)?;
            (value.checked_rem(rest)? == 0).then(|| value / rest)?
        };
        (new > 0).then_some((new.abs_diff(old), literal, new))
    };
    // The last term of a sum is taken, but the first factor of a product, which is most often the count.
    if operator == Operator::Add {
        all.reverse();
    }
    let nearest = all.into_iter().filter_map(changed).min_by_key(|it| it.0)?;
    Some((nearest.1, nearest.2))
}

/// The edit that gives a constant a new value, in the outline of the file that declares it.
pub fn constant_edit(outline: &Outline, owner: &str, name: &str, value: i64) -> Option<Edit> {
    let (ty, node, is_cast) = definition(outline, owner, name)?;
    let (node, value) = match (outline[node].syntax, &outline[node].children[..]) {
        (Syntax::Binary(Operator::ShiftLeft), [one, count])
            if outline[*one].constant == Some(Constant::Bits(1)) && value.count_ones() == 1 =>
        {
            (*count, value.trailing_zeros().into())
        }
        (Syntax::Binary(operator @ (Operator::Multiply | Operator::Add)), _) => {
            nearest_operand(outline, node, operator, value)?
        }
        // A constant that is computed from others is not where the mistake is.
        (Syntax::Literal, _) => (node, value),
        _ => return None,
    };
    let old = outline.text(node);
    let unsigned = match ty {
        TypeId::BYTE if is_cast && old.starts_with("0x") => value & 0xff,
        TypeId::SHORT if is_cast && old.starts_with("0x") => value & 0xffff,
        _ => value,
    };
    let literal_type = if i32::try_from(value).is_ok() {
        outline[node].ty?
    } else {
        ty
    };
    match &spelled_like(old, literal_type, unsigned)?.form {
        Form::Literal(_, text) => Some(Edit::replace(outline[node].span(), text)),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spelling(expr: &Expr) -> &str {
        let Form::Literal(_, text) = &expr.form else {
            panic!("not a literal")
        };
        text
    }

    #[test]
    fn keeps_radix_width_and_case() {
        for (old, ty, value, new) in [
            ("0x0800", TypeId::INT, 0x806, "0x0806"),
            ("0xFF", TypeId::INT, 0x1fff, "0x1FFF"),
            ("0xffL", TypeId::LONG, 0xffff_ffff, "0xffffffffL"),
            ("0xff", TypeId::INT, 0xffff_0000, "0xffff0000"),
            ("0b0100", TypeId::INT, 2, "0b0010"),
            ("8", TypeId::INT, -1, "-1"),
            ("6_000", TypeId::INT, 60_000, "60_000"),
            ("'a'", TypeId::CHAR, 65, "'A'"),
        ] {
            assert_eq!(spelling(&spelled_like(old, ty, value).unwrap()), new);
        }
        assert!(spelled_like("8", TypeId::INT, 1 << 31).is_none());
    }

    #[test]
    fn escapes_text() {
        assert_eq!(spelling(&string("a\"\\\né")), r#""a\"\\\n\u00e9""#);
    }
}
