//! The least and the greatest value that a number can have, whatever its unknowns are.

use super::arithmetic::Arithmetic;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Range {
    pub low: i64,
    pub high: i64,
}

impl Range {
    pub const fn only(value: i64) -> Self {
        Self {
            low: value,
            high: value,
        }
    }

    /// All that so many bits can hold. Unsigned, they must be fewer than 64.
    pub fn of_bits(bits: u8, signed: bool) -> Self {
        let high = i64::MAX >> (63 + u8::from(signed) - bits);
        let low = if signed { !high } else { 0 };
        Self { low, high }
    }

    pub fn size(self) -> u64 {
        self.high.abs_diff(self.low).saturating_add(1)
    }

    pub fn contains(self, other: Self) -> bool {
        self.low <= other.low && other.high <= self.high
    }

    pub fn meets(self, other: Self) -> bool {
        self.low <= other.high && other.low <= self.high
    }

    pub fn hull(self, other: Self) -> Self {
        Self {
            low: self.low.min(other.low),
            high: self.high.max(other.high),
        }
    }

    /// The results of an operation at a width. One that may overflow can give anything.
    pub fn after(self, op: Arithmetic, other: Self, width: u8) -> Self {
        let anything = Self::of_bits(width, true);
        let exact = self.without_overflow(op, other, width);
        let range = exact.and_then(|(low, high)| {
            let (low, high) = (low.try_into().ok()?, high.try_into().ok()?);
            Some(Self { low, high })
        });
        range.filter(|&r| anything.contains(r)).unwrap_or(anything)
    }

    fn without_overflow(self, op: Arithmetic, other: Self, width: u8) -> Option<(i128, i128)> {
        let [a, b] = [self, other].map(|r| (i128::from(r.low), i128::from(r.high)));
        let corners = |apply: fn(i128, i128) -> i128| {
            let all = [(a.0, b.0), (a.0, b.1), (a.1, b.0), (a.1, b.1)].map(|(x, y)| apply(x, y));
            all.into_iter().min().zip(all.into_iter().max())
        };
        let is_count = b.0 >= 0 && b.1 < i128::from(width);
        match op {
            Arithmetic::Add => corners(|x, y| x + y),
            Arithmetic::Sub => corners(|x, y| x - y),
            Arithmetic::Mul => corners(|x, y| x * y),
            Arithmetic::Div if b.0 > 0 => corners(|x, y| x / y),
            Arithmetic::Rem if b.0 > 0 => Some((if a.0 < 0 { 1 - b.1 } else { 0 }, b.1 - 1)),
            Arithmetic::Shl if is_count => corners(|x, y| x << y),
            Arithmetic::Shr if is_count => corners(|x, y| x >> y),
            Arithmetic::Ushr if is_count && a.0 >= 0 => corners(|x, y| x >> y),
            Arithmetic::Ushr if is_count => Some((0, ((1 << width) - 1) >> b.0)),
            Arithmetic::And => {
                let bounds = [a, b].into_iter().filter(|side| side.0 >= 0);
                bounds.map(|side| (0, side.1)).min()
            }
            Arithmetic::Or | Arithmetic::Xor if a.0 >= 0 && b.0 >= 0 => {
                Some((0, (1 << (128 - a.1.max(b.1).leading_zeros())) - 1))
            }
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::arithmetic::extend;
    use super::Arithmetic::{Add, And, Div, Mul, Or, Rem, Shl, Shr, Sub, Ushr, Xor};
    use super::*;
    use proptest::prelude::*;
    use proptest::sample::select;
    use proptest::test_runner::RngSeed;

    /// Three numbers of any magnitude.
    fn three() -> impl Strategy<Value = [i64; 3]> {
        let number = (any::<i64>(), prop_oneof![0..64, 58..64]).prop_map(|(n, shift)| n >> shift);
        proptest::array::uniform3(number)
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 20_000,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn holds_every_result(
            op in select(&[Add, Sub, Mul, Div, Rem, Shl, Shr, Ushr, And, Or, Xor][..]),
            width in select(&[32u8, 64][..]),
            a in three(),
            mut b in three(),
        ) {
            if matches!(op, Shl | Shr | Ushr) {
                b = b.map(|count| count & i64::from(width - 1));
            }
            let [a, b] = [a, b].map(|side| side.map(|n| extend(n, width, true)));
            let hull = |side: [i64; 3]| side.map(Range::only).into_iter().reduce(Range::hull);
            let range = hull(a).unwrap().after(op, hull(b).unwrap(), width);
            let result = extend(op.apply(a[0], b[0], width), width, true);
            prop_assert!(range.contains(Range::only(result)), "{result} is not in {range:?}");
        }
    }
}
