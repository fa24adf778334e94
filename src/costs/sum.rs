//! A cost that knows which features it is the weighted sum of.

use super::table::{Feature, Table};
use std::borrow::Borrow;
use std::cmp::Ordering;
use std::ops::{Add, AddAssign};

/// The value of a feature: whether it applies, how often, or how much.
pub trait Amount {
    fn amount(self) -> f64;
}

impl Amount for bool {
    fn amount(self) -> f64 {
        self.into()
    }
}

impl Amount for usize {
    fn amount(self) -> f64 {
        self as f64
    }
}

impl Amount for f64 {
    fn amount(self) -> f64 {
        self
    }
}

/// Features with their values. The only way to a number is through a table's weights.
#[derive(Debug, Clone, Default)]
pub struct Cost {
    total: f64,
    /// A feature may stand more than once.
    parts: Vec<(Feature, f64)>,
    /// See [`Self::not_below`].
    floor: f64,
}

impl Cost {
    pub const FREE: Self = Self {
        total: 0.0,
        parts: Vec::new(),
        floor: 0.0,
    };

    pub fn of(table: &Table, feature: Feature, value: impl Amount) -> Self {
        match value.amount() {
            0.0 => Self::FREE,
            value => Self {
                total: table.weight(feature) * value,
                parts: vec![(feature, value)],
                floor: 0.0,
            },
        }
    }

    /// The sum of each value times its feature's weight.
    pub fn total(&self) -> f64 {
        self.total
    }

    /// Each feature once with its value, in the order of the table.
    pub fn features(&self) -> Vec<(Feature, f64)> {
        let mut parts = self.parts.clone();
        parts.sort_by_key(|(feature, _)| *feature);
        let same = parts.chunk_by(|a, b| a.0 == b.0);
        same.map(|same| (same[0].0, same.iter().map(|(_, value)| value).sum()))
            .collect()
    }

    /// With every value multiplied.
    #[must_use]
    pub fn times(mut self, factor: f64) -> Self {
        self.total *= factor;
        self.parts
            .iter_mut()
            .for_each(|(_, value)| *value *= factor);
        self
    }

    /// Notes that what has this cost is enumerated only under a limit of at least `floor`.
    /// Every sum that it goes into keeps the note.
    #[must_use]
    pub(crate) fn not_below(self, floor: f64) -> Self {
        Self {
            floor: self.floor.max(floor),
            ..self
        }
    }

    /// What the total lacks to its floor, which is at least 0.
    pub(crate) fn shortfall(&self) -> f64 {
        (self.floor - self.total).max(0.0)
    }

    pub fn compare(&self, other: &Self) -> Ordering {
        self.total.total_cmp(&other.total)
    }

    /// The cheaper of the two, with its features.
    #[must_use]
    pub fn min(self, other: Self) -> Self {
        if other.total < self.total {
            other
        } else {
            self
        }
    }
}

impl<Other: Borrow<Cost>> AddAssign<Other> for Cost {
    fn add_assign(&mut self, other: Other) {
        self.total += other.borrow().total;
        self.floor = self.floor.max(other.borrow().floor);
        self.parts.extend_from_slice(&other.borrow().parts);
    }
}

impl<Other: Borrow<Cost>> Add<Other> for Cost {
    type Output = Cost;

    fn add(mut self, other: Other) -> Cost {
        self += other;
        self
    }
}

impl<Other: Borrow<Cost>> Add<Other> for &Cost {
    type Output = Cost;

    fn add(self, other: Other) -> Cost {
        let other = other.borrow();
        Cost {
            total: self.total + other.total,
            parts: [&self.parts[..], &other.parts].concat(),
            floor: self.floor.max(other.floor),
        }
    }
}

impl From<Cost> for f64 {
    fn from(cost: Cost) -> Self {
        cost.total
    }
}

impl From<&Cost> for f64 {
    fn from(cost: &Cost) -> Self {
        cost.total
    }
}
