//! The operations on integers, and what they give on known values.

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Arithmetic {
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
}

impl Arithmetic {
    /// Division by zero gives what SMT-LIB says; the encoding throws before it is used.
    pub(super) fn apply(self, a: i64, b: i64, width: u8) -> i64 {
        match self {
            Self::Add => a.wrapping_add(b),
            Self::Sub => a.wrapping_sub(b),
            Self::Mul => a.wrapping_mul(b),
            Self::Div if b == 0 => [-1, 1][usize::from(a < 0)],
            Self::Div => a.wrapping_div(b),
            Self::Rem if b == 0 => a,
            Self::Rem => a.wrapping_rem(b),
            Self::Shl => a << b,
            Self::Shr => a >> b,
            Self::Ushr if width == 32 => i64::from(a as u32 >> b),
            Self::Ushr => (a as u64 >> b) as i64,
            Self::And => a & b,
            Self::Or => a | b,
            Self::Xor => a ^ b,
        }
    }
}

/// The low `bits` of a value, extended to 64.
pub(super) fn extend(value: i64, bits: u8, signed: bool) -> i64 {
    let high = value << (64 - bits);
    match signed {
        true => high >> (64 - bits),
        false => (high as u64 >> (64 - bits)) as i64,
    }
}
