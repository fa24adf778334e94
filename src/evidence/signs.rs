//! Named observations about one patch, each with a value and a weight in the table.

use crate::costs::{Feature, Table};
use crate::source::tokens::tokens;
use crate::source::{Edit, Source};
use crate::synthesize::Fact;
use std::collections::BTreeMap;

#[derive(Debug, Clone)]
pub struct Sign {
    pub feature: Feature,
    pub value: f64,
    /// A clause for users; empty if the sign is not worth telling.
    pub text: String,
}

impl Sign {
    pub fn weighted(&self) -> f64 {
        self.value * Table::built_in().weight(self.feature)
    }
}

#[derive(Debug, Clone, Default)]
pub struct Signs(pub Vec<Sign>);

/// Adds a sign by its name in the table, unless its value is 0.
macro_rules! note {
    ($signs:expr, $name:literal, $value:expr, $($text:tt)+) => {
        $signs.add(
            const { $crate::costs::Feature::named($name) },
            $crate::costs::Amount::amount($value),
            || format!($($text)+),
        )
    };
}

pub(super) use note;

impl Signs {
    /// What the form and the types of an edit tell.
    pub fn of_facts(facts: BTreeMap<Fact, String>) -> Self {
        let sign = |(fact, text): (Fact, String)| {
            let feature = Feature::find(&format!("doubt.{}", fact.name().replace('-', "_")))?;
            Some(Sign {
                feature,
                value: 1.0,
                text,
            })
        };
        Self(facts.into_iter().filter_map(sign).collect())
    }

    /// For edits of code that the user has just written, of which a patch should keep all it can.
    pub fn note_rewrite(&mut self, source: &Source, edits: &[Edit]) {
        let old = edits.iter().map(|edit| &source.text[edit.span.clone()]);
        let (mut lost, mut added) = (Vec::from_iter(old.flat_map(tokens)), 0);
        for new in edits.iter().flat_map(|edit| tokens(&edit.text)) {
            match lost.iter().position(|token| token.text == new.text) {
                Some(index) => _ = lost.swap_remove(index),
                None => added += 1,
            }
        }
        let lost = lost.len();
        note!(
            self,
            "doubt.undoes_work",
            (lost.max(1) as f64).ln(),
            "it takes {lost} tokens out of code that has just changed"
        );
        // The costs come from fixes of code that had passed its tests, as an inverted condition seldom does.
        let inverts = const { Feature::named("doubt.inverts_condition") };
        let is_turned = self.0.iter().any(|sign| sign.feature == inverts);
        note!(
            self,
            "doubt.mends_slip",
            is_turned && lost.max(added) == 1,
            "it turns a new condition round by one token"
        );
    }

    /// For an edit of a condition or a sum that the tests would as well do without a part of.
    pub fn note_like_deletion(&mut self) {
        let text = "the tests pass as well with a part of this expression left out";
        self.add_once(const { Feature::named("doubt.like_deletion") }, text);
    }

    /// For one of many names that the tests accept in the same place.
    pub fn note_arbitrary(&mut self) {
        let text = "the tests pass as well with several other names in that place";
        self.add_once(const { Feature::named("doubt.arbitrary") }, text);
    }

    fn add_once(&mut self, feature: Feature, text: &str) {
        if self.0.iter().all(|sign| sign.feature != feature) {
            self.add(feature, 1.0, || text.into());
        }
    }

    pub(super) fn add(&mut self, feature: Feature, value: f64, text: impl FnOnce() -> String) {
        if value != 0.0 {
            self.0.push(Sign {
                feature,
                value,
                text: text(),
            });
        }
    }

    pub fn sum(&self) -> f64 {
        self.0.iter().map(Sign::weighted).sum()
    }

    pub fn values(&self) -> BTreeMap<&'static str, f64> {
        (self.0.iter())
            .map(|sign| (sign.feature.name(), sign.value))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_fact_has_a_weight() {
        let facts = Fact::ALL.iter().map(|fact| (*fact, String::new()));
        assert_eq!(Signs::of_facts(facts.collect()).0.len(), Fact::ALL.len());
    }
}
