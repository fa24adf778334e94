//! A conditional logit: the chance of an alternative falls exponentially with its cost, which is a
//! weighted sum of its features. Nothing here knows Java.

use serde::{Deserialize, Serialize};
use std::ops::RangeInclusive;

const MOST_STEPS: usize = 60;
/// In nats over all choices. A step that gains less is the last.
const LEAST_GAIN: f64 = 1e-4;
/// Alternatives that are less likely than this do not shape a step, though they count in the loss.
const NEGLIGIBLE: f64 = 1e-7;

/// All the alternatives of a choice that have the same features.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Alike {
    /// The index of each feature, ascending, and its value.
    pub features: Vec<(u16, f32)>,
    pub count: u32,
    /// How many of them are right.
    pub chosen: u32,
}

impl Alike {
    pub fn cost(&self, weights: &[f64]) -> f64 {
        let terms = self.features.iter();
        terms
            .map(|(index, value)| weights[usize::from(*index)] * f64::from(*value))
            .sum()
    }
}

/// Alternatives of which at least one was chosen.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Choice(pub Vec<Alike>);

impl Choice {
    /// The negative logarithm of the chance of choosing rightly. A unit of cost is `scale` nats.
    pub fn loss(&self, weights: &[f64], scale: f64) -> f64 {
        let (_, all, chosen) = self.masses(weights, scale);
        (all / chosen).ln()
    }

    pub fn chosen_cost(&self, weights: &[f64]) -> f64 {
        let chosen = self.0.iter().filter(|alike| alike.chosen > 0);
        chosen
            .map(|alike| alike.cost(weights))
            .fold(f64::INFINITY, f64::min)
    }

    /// Counted from 1. Half of the wrong alternatives that cost the same come first.
    pub fn rank(&self, weights: &[f64]) -> f64 {
        let own = self.chosen_cost(weights);
        let ahead = |alike: &Alike| {
            let share = match alike.cost(weights) - own {
                ..-1e-6 => 1.0,
                ..1e-6 => 0.5,
                _ => 0.0,
            };
            share * f64::from(alike.count - alike.chosen)
        };
        1.0 + self.0.iter().map(ahead).sum::<f64>()
    }

    /// The odds of one alternative of each group, their sum over all, and that over the right ones.
    fn masses(&self, weights: &[f64], scale: f64) -> (Vec<f64>, f64, f64) {
        let mut odds: Vec<f64> = self.0.iter().map(|alike| alike.cost(weights)).collect();
        let least = odds.iter().copied().fold(f64::INFINITY, f64::min);
        let (mut all, mut chosen) = (0.0, f64::MIN_POSITIVE);
        for (odds, alike) in odds.iter_mut().zip(&self.0) {
            *odds = (scale * (least - *odds)).exp();
            all += *odds * f64::from(alike.count);
            chosen += *odds * f64::from(alike.chosen);
        }
        (odds, all, chosen)
    }
}

/// What is known of a weight before any choice is seen: a normal distribution, cut to a range.
#[derive(Debug, Clone)]
pub struct Belief {
    pub mean: f64,
    pub spread: f64,
    pub range: RangeInclusive<f64>,
}

impl Belief {
    fn nearest(&self, weight: f64) -> f64 {
        weight.clamp(*self.range.start(), *self.range.end())
    }
}

pub struct Problem<'a> {
    pub choices: &'a [&'a Choice],
    pub beliefs: &'a [Belief],
    /// The nats in a unit of cost.
    pub scale: f64,
}

impl Problem<'_> {
    /// The likeliest weights, by Newton's method with steps that are cut back to the ranges.
    pub fn solve(&self) -> Vec<f64> {
        let start = self.beliefs.iter().map(|it| it.nearest(it.mean));
        let mut weights: Vec<f64> = start.collect();
        let mut loss = self.objective(&weights);
        for _ in 0..MOST_STEPS {
            let step = self.step(&weights);
            let better = (0..30).find_map(|halvings| {
                let moved = (weights.iter().zip(&step).zip(self.beliefs))
                    .map(|((weight, step), it)| it.nearest(weight - step * 0.5f64.powi(halvings)));
                let moved: Vec<f64> = moved.collect();
                let new_loss = self.objective(&moved);
                (new_loss < loss).then_some((moved, new_loss))
            });
            let Some((moved, new_loss)) = better else {
                break;
            };
            let gain = loss - new_loss;
            (weights, loss) = (moved, new_loss);
            if gain < LEAST_GAIN {
                break;
            }
        }
        weights
    }

    fn objective(&self, weights: &[f64]) -> f64 {
        let surprise =
            |(weight, it): (&f64, &Belief)| ((weight - it.mean) / it.spread).powi(2) / 2.0;
        let losses = self.choices.iter().map(|it| it.loss(weights, self.scale));
        losses.sum::<f64>() + weights.iter().zip(self.beliefs).map(surprise).sum::<f64>()
    }

    /// What to take from each weight.
    fn step(&self, weights: &[f64]) -> Vec<f64> {
        let size = weights.len();
        let (mut slope, mut curvature) = (vec![0.0; size], vec![vec![0.0; size]; size]);
        for choice in self.choices {
            self.add_derivatives(choice, weights, &mut slope, &mut curvature);
        }
        for (index, belief) in self.beliefs.iter().enumerate() {
            slope[index] += (weights[index] - belief.mean) / belief.spread.powi(2);
            curvature[index][index] += belief.spread.powi(-2);
            // A weight that is pressed against an end of its range moves there, and on its own.
            let end = belief.nearest(weights[index] - slope[index].signum());
            if (end - weights[index]).abs() < 1e-3 {
                curvature[index].fill(0.0);
                curvature.iter_mut().for_each(|row| row[index] = 0.0);
                (curvature[index][index], slope[index]) = (1.0, weights[index] - end);
            }
        }
        solve_linear(curvature, slope)
    }

    /// Fills the lower triangle of `curvature`, with the covariance of the features.
    fn add_derivatives(
        &self,
        choice: &Choice,
        weights: &[f64],
        slope: &mut [f64],
        curvature: &mut [Vec<f64>],
    ) {
        let (odds, all, chosen) = choice.masses(weights, self.scale);
        let mut mean = vec![0.0; weights.len()];
        for (alike, odds) in choice.0.iter().zip(odds) {
            let chance = odds * f64::from(alike.count) / all;
            let share = odds * f64::from(alike.chosen) / chosen;
            for (place, (index, value)) in alike.features.iter().enumerate() {
                let (index, value) = (usize::from(*index), self.scale * f64::from(*value));
                slope[index] += (share - chance) * value;
                if chance > NEGLIGIBLE {
                    mean[index] += chance * value;
                    for (other, its) in &alike.features[..=place] {
                        curvature[index][usize::from(*other)] +=
                            chance * value * self.scale * f64::from(*its);
                    }
                }
            }
        }
        for (index, own) in mean.iter().enumerate().filter(|(_, own)| **own != 0.0) {
            for (cell, other) in curvature[index].iter_mut().zip(&mean[..=index]) {
                *cell -= own * other;
            }
        }
    }
}

/// Solves a positive definite system, given by its lower triangle, with Cholesky's method.
fn solve_linear(mut matrix: Vec<Vec<f64>>, mut vector: Vec<f64>) -> Vec<f64> {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    for row in 0..vector.len() {
        for column in 0..=row {
            let rest = matrix[row][column] - dot(&matrix[row][..column], &matrix[column][..column]);
            matrix[row][column] = if column == row {
                rest.max(1e-12).sqrt()
            } else {
                rest / matrix[column][column]
            };
        }
        vector[row] = (vector[row] - dot(&matrix[row][..row], &vector[..row])) / matrix[row][row];
    }
    for row in (0..vector.len()).rev() {
        vector[row] /= matrix[row][row];
        for column in 0..row {
            vector[column] -= matrix[row][column] * vector[row];
        }
    }
    vector
}

/// The nats in a unit of cost at which these weights explain the choices best.
pub fn best_scale(choices: &[&Choice], weights: &[f64]) -> f64 {
    let loss = |scale| {
        choices
            .iter()
            .map(|it| it.loss(weights, scale))
            .sum::<f64>()
    };
    let (mut low, mut high) = (0.0, 8.0);
    while high - low > 0.01 {
        let middle = f64::midpoint(low, high);
        if loss(middle) < loss(middle + 0.001) {
            high = middle;
        } else {
            low = middle;
        }
    }
    f64::midpoint(low, high)
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    const FEATURES: usize = 4;

    fn alike(features: &[(u16, f32)], count: u32, chosen: u32) -> Alike {
        let features = features.into();
        Alike {
            features,
            count,
            chosen,
        }
    }

    #[test]
    fn a_weight_becomes_the_log_odds_and_an_unseen_one_stays() {
        let choice = |first| Choice(vec![alike(&[], 1, first), alike(&[(0, 1.0)], 5, 1 - first)]);
        let (first, second) = (choice(1), choice(0));
        let choices = [vec![&first; 300], vec![&second; 100]].concat();
        let belief = Belief {
            mean: 0.7,
            spread: 100.0,
            range: -9.0..=9.0,
        };
        let problem = Problem {
            choices: &choices,
            beliefs: &[belief.clone(), belief],
            scale: 2.0,
        };
        let weights = problem.solve();
        assert!((weights[0] - 15f64.ln() / 2.0).abs() < 1e-3, "{weights:?}");
        assert!((weights[1] - 0.7).abs() < 1e-12);
        assert!((best_scale(&choices, &[1.0]) - 15f64.ln()).abs() < 0.02);
    }

    #[test]
    fn ties_share_their_rank() {
        let choice = Choice(vec![alike(&[], 2, 0), alike(&[(0, 1.0)], 5, 1)]);
        let ranks = [1.0, 0.0, -1.0].map(|weight| choice.rank(&[weight]));
        assert_eq!(ranks.map(|rank| rank as u32), [5, 4, 3]);
    }

    fn any_choice() -> impl Strategy<Value = Choice> {
        let group = (prop::array::uniform::<_, FEATURES>(-2.0f32..2.0), 1..20u32);
        prop::collection::vec(group, 2..6).prop_map(|groups| {
            let groups = groups
                .into_iter()
                .enumerate()
                .map(|(index, (values, count))| {
                    alike(
                        &(0..).zip(values).collect::<Vec<_>>(),
                        count,
                        u32::from(index == 0),
                    )
                });
            Choice(groups.collect())
        })
    }

    fn any_belief() -> impl Strategy<Value = Belief> {
        (-2.0..2.0, 0.1..3.0, -1.0..0.5, 0.0..2.0).prop_map(|(mean, spread, low, width)| Belief {
            mean,
            spread,
            range: low..=low + width,
        })
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn no_other_weights_in_the_ranges_are_better(
            choices in prop::collection::vec(any_choice(), 0..12),
            beliefs in prop::collection::vec(any_belief(), FEATURES),
            shifts in prop::collection::vec(prop::array::uniform::<_, FEATURES>(-0.3..0.3), 30),
        ) {
            let choices: Vec<_> = choices.iter().collect();
            let problem = Problem { choices: &choices, beliefs: &beliefs, scale: 1.5 };
            let weights = problem.solve();
            prop_assert!(weights.iter().zip(&beliefs).all(|(it, belief)| belief.range.contains(it)));
            for shift in shifts {
                let other: Vec<f64> = (0..FEATURES)
                    .map(|index| beliefs[index].nearest(weights[index] + shift[index]))
                    .collect();
                prop_assert!(problem.objective(&weights) <= problem.objective(&other) + 0.01);
            }
        }
    }
}
