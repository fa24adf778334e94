//! The features and their weights.

use super::reader::{self, Entry};

const TEXT: &str = include_str!("weights.toml");
const COUNT: usize = reader::count(TEXT);
const ENTRIES: &[Entry; COUNT] = &reader::entries(TEXT);

/// One line of the table.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Feature(u16);

impl Feature {
    /// Panics on an unknown name, which in a constant fails the build.
    pub(crate) const fn named(name: &str) -> Self {
        Self::find(name).expect("src/costs/weights.toml has no such name")
    }

    pub const fn find(name: &str) -> Option<Self> {
        let mut index = 0;
        while index < COUNT {
            if reader::are_same(ENTRIES[index].name, name) {
                return Some(Self(index as u16));
            }
            index += 1;
        }
        None
    }

    /// In the order of the table, which is that of [`Self::index`].
    pub fn all() -> impl ExactSizeIterator<Item = Self> {
        (0..COUNT as u16).map(Self)
    }

    pub const fn index(self) -> usize {
        self.0 as usize
    }

    pub fn name(self) -> &'static str {
        ENTRIES[self.index()].name
    }

    pub fn meaning(self) -> &'static str {
        ENTRIES[self.index()].meaning
    }
}

impl std::fmt::Debug for Feature {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(self.name())
    }
}

/// A weight for each feature.
#[derive(Debug, Clone, PartialEq)]
pub struct Table([f64; COUNT]);

impl Table {
    pub const fn built_in() -> &'static Self {
        const BUILT_IN: Table = {
            let (mut weights, mut index) = ([0.0; COUNT], 0);
            while index < COUNT {
                weights[index] = ENTRIES[index].weight;
                index += 1;
            }
            Table(weights)
        };
        &BUILT_IN
    }

    pub const fn weight(&self, feature: Feature) -> f64 {
        self.0[feature.index()]
    }

    /// Lets a table stand where `cost!` wants something that has one.
    pub(crate) fn table(&self) -> &Self {
        self
    }

    pub fn set(&mut self, feature: Feature, weight: f64) {
        self.0[feature.index()] = weight;
    }

    /// The text of `weights.toml` with these weights, to three decimals.
    pub fn text(&self) -> String {
        let line = |line: &str| match line.split_whitespace().next().and_then(Feature::find) {
            Some(feature) => {
                let weight = (self.weight(feature) * 1000.0).round() / 1000.0;
                let entry = format!("{} = {weight:?}", feature.name());
                format!("{entry:<42} # {}\n", feature.meaning())
            }
            None => format!("{line}\n"),
        };
        TEXT.lines().map(line).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_is_toml_and_each_name_has_one_line_and_a_meaning() {
        TEXT.parse::<toml::Table>().unwrap();
        for feature in Feature::all() {
            assert_eq!(Feature::find(feature.name()), Some(feature));
            assert!(!feature.meaning().is_empty(), "{feature:?}");
        }
    }

    #[test]
    fn new_weights_change_only_their_lines() {
        let (mut table, feature) = (
            Table::built_in().clone(),
            Feature::named("operator.boundary"),
        );
        let before = table.text();
        table.set(feature, -7.12349);
        let after = table.text();
        let changed: Vec<_> = (before.lines().zip(after.lines()))
            .filter(|(old, new)| old != new)
            .collect();
        assert_eq!(changed.len(), 1);
        assert!(changed[0].1.starts_with("operator.boundary = -7.123 "));
        assert!(changed[0].1.ends_with(feature.meaning()));
    }
}
