//! Java's arithmetic on the 64-bit values of [`super::program::Op`].

use super::program::{Kind, Operator};

pub fn real(bits: i64) -> f64 {
    f64::from_bits(bits.cast_unsigned())
}

pub fn bits(real: f64) -> i64 {
    real.to_bits().cast_signed()
}

pub fn convert(from: Kind, to: Kind, value: i64) -> i64 {
    match (from.is_real(), to) {
        (true, Kind::Double) => value,
        (true, Kind::Float) => bits(f64::from(real(value) as f32)),
        (true, Kind::Long) => real(value) as i64,
        (true, _) => convert(Kind::Int, to, i64::from(real(value) as i32)),
        (false, Kind::Double) => bits(value as f64),
        (false, Kind::Float) => bits(f64::from(value as f32)),
        (false, Kind::Byte) => i64::from(value as i8),
        (false, Kind::Short) => i64::from(value as i16),
        (false, Kind::Char) => i64::from(value as u16),
        (false, Kind::Int) => i64::from(value as i32),
        (false, _) => value,
    }
}

pub fn negate(kind: Kind, value: i64) -> i64 {
    if kind.is_real() {
        bits(-real(value))
    } else {
        convert(Kind::Long, kind, value.wrapping_neg())
    }
}

/// `None` is an integer division by zero.
pub fn binary(operator: Operator, kind: Kind, a: i64, b: i64) -> Option<i64> {
    if kind.is_real() {
        return Some(on_reals(operator, kind, real(a), real(b)));
    }
    let shift = (b & if kind == Kind::Long { 63 } else { 31 }) as u32;
    let wide = match operator {
        Operator::Add => a.wrapping_add(b),
        Operator::Subtract => a.wrapping_sub(b),
        Operator::Multiply => a.wrapping_mul(b),
        Operator::Divide | Operator::Remainder if b == 0 => return None,
        Operator::Divide => a.wrapping_div(b),
        Operator::Remainder => a.wrapping_rem(b),
        Operator::ShiftLeft => a << shift,
        Operator::ShiftRight => a >> shift,
        Operator::ShiftUnsigned if kind == Kind::Long => (a.cast_unsigned() >> shift).cast_signed(),
        Operator::ShiftUnsigned => i64::from(a as u32 >> shift),
        Operator::BitAnd | Operator::And => a & b,
        Operator::BitOr | Operator::Or => a | b,
        Operator::BitXor => a ^ b,
        _ => return Some(compare(operator, a, b)),
    };
    Some(convert(Kind::Long, kind, wide))
}

/// A double holds enough digits that rounding its result gives the float's exact result.
fn on_reals(operator: Operator, kind: Kind, a: f64, b: f64) -> i64 {
    let result = match operator {
        Operator::Add => a + b,
        Operator::Subtract => a - b,
        Operator::Multiply => a * b,
        Operator::Divide => a / b,
        Operator::Remainder => a % b,
        _ => return compare(operator, a, b),
    };
    convert(Kind::Double, kind, bits(result))
}

fn compare<T: PartialOrd>(operator: Operator, a: T, b: T) -> i64 {
    i64::from(match operator {
        Operator::Less => a < b,
        Operator::LessEqual => a <= b,
        Operator::Greater => a > b,
        Operator::GreaterEqual => a >= b,
        Operator::Equal => a == b,
        _ => a != b,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    #[test]
    fn follows_java_at_the_edges() {
        let int = |operator, a: i32, b: i32| binary(operator, Kind::Int, a.into(), b.into());
        assert_eq!(int(Operator::Divide, i32::MIN, -1), Some(i32::MIN.into()));
        assert_eq!(int(Operator::Remainder, -7, 2), Some(-1));
        assert_eq!(int(Operator::Remainder, 1, 0), None);
        assert_eq!(int(Operator::ShiftUnsigned, -1, 32), Some(-1));
        assert_eq!(convert(Kind::Double, Kind::Byte, bits(1e20)), -1);
        assert_eq!(convert(Kind::Double, Kind::Int, bits(f64::NAN)), 0);
        assert_eq!(convert(Kind::Byte, Kind::Char, -1), 0xffff);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn ints_wrap_at_32_bits(a: i32, b: i32) {
            let int = |operator| binary(operator, Kind::Int, a.into(), b.into());
            prop_assert_eq!(int(Operator::Add), Some(a.wrapping_add(b).into()));
            prop_assert_eq!(int(Operator::Multiply), Some(a.wrapping_mul(b).into()));
            prop_assert_eq!(int(Operator::ShiftLeft), Some(a.wrapping_shl(b as u32).into()));
            prop_assert_eq!(int(Operator::ShiftUnsigned), Some(((a as u32).wrapping_shr(b as u32) as i32).into()));
        }

        #[test]
        fn floats_round_as_floats(a in -1e20f32..1e20, b in 1e-9f32..1e20) {
            let float = |operator| binary(operator, Kind::Float, bits(a.into()), bits(b.into()));
            prop_assert_eq!(float(Operator::Divide), Some(bits((a / b).into())));
            prop_assert_eq!(float(Operator::Add), Some(bits((a + b).into())));
        }
    }
}
