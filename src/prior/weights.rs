//! Fits the table to choices, within what the search asks of a table.

use super::logit::{Belief, Choice, Problem};
use crate::costs::{Feature, NATS, Table};

/// How far a weight is expected to be from the present one, for a feature whose value is 1.
const SPREAD: f64 = 0.3;

/// A fit never moves these. A name that ends in a dot stands for all that start so.
const FIXED: [&str; 1] = ["fixed."];
/// History has no failing test, so a feature for the lack of one applies to all its candidates. Its
/// weight is fitted, so that it distorts no other, and is then put back.
const OF_TESTS: [&str; 1] = ["need.not_shown"];
/// These edits pass tests easily when they are wrong, so being common does not make them cheaper.
const EASY: [&str; 8] = [
    "delete.",
    "drop.",
    "guess.",
    "guard.needed",
    "loss.effect",
    "loss.size",
    "loss.only_use",
    "name.plain",
];

fn is_among(feature: Feature, names: &[&str]) -> bool {
    let name = feature.name();
    (names.iter()).any(|it| name == *it || it.ends_with('.') && name.starts_with(it))
}

pub fn of(table: &Table) -> Vec<f64> {
    Feature::all()
        .map(|feature| table.weight(feature))
        .collect()
}

fn fit(choices: &[&Choice]) -> Table {
    let present = Table::built_in();
    let beliefs: Vec<_> = (Feature::all().zip(usual_values(choices)))
        .map(|(feature, usual)| belief(feature, present.weight(feature), usual))
        .collect();
    let problem = Problem {
        choices,
        beliefs: &beliefs,
        scale: NATS,
    };
    let mut table = present.clone();
    for (feature, weight) in Feature::all().zip(problem.solve()) {
        let weight = rounded(weight);
        let old = present.weight(feature);
        let is_kept = is_among(feature, &OF_TESTS) || is_among(feature, &EASY) && weight < old;
        table.set(feature, if is_kept { old } else { weight });
    }
    table
}

/// Like [`fit`], but the chosen alternatives keep their mean cost. A choice tells only how costs
/// differ, while the bands of the search also need their level.
pub fn fit_on_level(choices: &[&Choice]) -> Table {
    let (mut table, level) = (fit(choices), const { Feature::named("natural.usual") });
    let (old, new) = (of(Table::built_in()), of(&table));
    let rise: f64 = (choices
        .iter()
        .map(|it| it.chosen_cost(&new) - it.chosen_cost(&old)))
    .sum();
    table.set(
        level,
        rounded(table.weight(level) - rise / choices.len().max(1) as f64),
    );
    table
}

/// As the table's text has it, and never to a negative zero.
fn rounded(weight: f64) -> f64 {
    (weight * 1000.0).round() / 1000.0 + 0.0
}

fn belief(feature: Feature, weight: f64, usual_value: f64) -> Belief {
    Belief {
        mean: weight,
        spread: SPREAD / usual_value,
        // Enumeration stops early where a further feature can only add to a cost.
        range: match () {
            () if is_among(feature, &FIXED) => weight..=weight,
            () if weight < 0.0 => f64::MIN..=-0.001,
            () => 0.0..=f64::MAX,
        },
    }
}

/// For each feature, the root mean square of its values where it applies, and at least 1.
fn usual_values(choices: &[&Choice]) -> Vec<f64> {
    let mut sums = vec![(1.0, 1.0); Feature::all().len()];
    let groups = choices.iter().flat_map(|choice| &choice.0);
    for (index, value) in groups.flat_map(|alike| &alike.features) {
        let (squares, count) = &mut sums[usize::from(*index)];
        *squares += f64::from(*value).powi(2);
        *count += 1.0;
    }
    sums.into_iter()
        .map(|(squares, count): (f64, f64)| (squares / count).sqrt().max(1.0))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::prior::logit::Alike;

    /// How a weight moves when its feature is always chosen over twenty free alternatives.
    fn shift(name: &str) -> f64 {
        let feature = Feature::find(name).unwrap();
        let alike = |features, count, chosen| Alike {
            features,
            count,
            chosen,
        };
        let choice = Choice(vec![
            alike(vec![], 20, 0),
            alike(vec![(feature.index() as u16, 1.0)], 1, 1),
        ]);
        fit(&[&choice; 50]).weight(feature) - Table::built_in().weight(feature)
    }

    #[test]
    fn a_common_edit_gets_cheaper_down_to_nothing_unless_it_is_protected() {
        let all = Table::built_in().weight(Feature::find("operator.other").unwrap());
        assert_eq!(shift("operator.other"), -all);
        for name in ["delete.jump", "guess.any", "need.not_shown", "fixed.floor"] {
            assert_eq!(shift(name), 0.0, "{name}");
        }
    }

    #[test]
    fn every_protected_name_is_in_the_table() {
        for name in [&FIXED[..], &OF_TESTS, &EASY].concat() {
            assert!(
                Feature::all().any(|feature| is_among(feature, &[name])),
                "{name}"
            );
        }
    }
}
