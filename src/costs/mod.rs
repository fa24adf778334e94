//! Every cost in one table, and the sums that are made from it.
//!
//! `weights.toml` gives each feature a name, a weight and a meaning. Code says which features a
//! candidate has with [`cost!`], and reads a single weight with [`weight!`]. A name that the table
//! lacks does not compile.

mod reader;
mod sum;
mod table;

pub use sum::{Amount, Cost};
pub use table::{Feature, Table};

/// The nats in a unit of cost, which suit the bands and thresholds of the search.
pub(crate) const NATS: f64 = 2.5;

/// The cost of one feature with a value, which is 1 unless given. `$at` has a method `table()`.
macro_rules! cost {
    ($at:expr, $name:literal) => {
        $crate::costs::cost!($at, $name, true)
    };
    ($at:expr, $name:literal, $value:expr) => {
        $crate::costs::Cost::of(
            $at.table(),
            const { $crate::costs::Feature::named($name) },
            $value,
        )
    };
}

/// The weight of a name in the built-in table, as a constant.
macro_rules! weight {
    ($name:literal) => {
        const { $crate::costs::Table::built_in().weight($crate::costs::Feature::named($name)) }
    };
}

pub(crate) use {cost, weight};
