//! The chance that a patch is right, by a logistic model of the evidence.

use super::behaviour::Behaviour;
use super::signs::{Sign, Signs, note};
use crate::costs::weight;
use crate::outcome::Evidence;

/// A patch with less confidence is only a guess.
pub const RECOMMENDED: f64 = weight!("trust.recommended");
/// A reason that moves the log-odds by less is not told.
const WORTH_TELLING: f64 = 0.15;

/// What is known of a patch's statement before any candidate is tried.
#[derive(Debug, Clone, Copy, Default)]
pub struct Place {
    /// Minus the log of the chance that the fault is there.
    pub surprise: f64,
    /// The latest change has touched it.
    pub is_changed: bool,
}

/// The other candidates that were seen to pass. The more there are, the less a pass means.
#[derive(Debug, Clone, Copy, Default)]
pub struct Crowd {
    /// How many are at the patch's statement.
    pub here: usize,
    /// At how many other statements there is one.
    pub places: usize,
    /// One of them only deletes code or switches it off.
    pub has_deletion: bool,
}

/// A patch among its rivals.
pub struct Standing<'a> {
    /// That of its edits.
    pub cost: f64,
    pub place: Place,
    pub crowd: Crowd,
    /// What its weakness adds to the score.
    pub suspicion: f64,
    pub doubts: &'a Signs,
    pub behaviour: Option<&'a Behaviour>,
    pub is_guess: bool,
    /// How many tests it repairs.
    pub fixes: usize,
    /// For each other candidate that passes and is about as likely: how far its score is above this one's, and whether it
    /// is at the same statement.
    pub rivals: Vec<(f64, bool)>,
}

#[derive(Debug, Clone, Default)]
pub struct Assessment {
    pub confidence: f64,
    /// The weightiest first.
    pub evidence: Vec<Evidence>,
    /// All that the confidence was computed from.
    pub signs: Signs,
}

impl Assessment {
    /// That of a patch which takes back so many tokens of the named change.
    pub fn of_undoing(change: &str, taken: usize, drops_work: bool) -> Self {
        let logit = weight!("trust.undo")
            + weight!("trust.undo_taken") * (taken as f64).ln_1p()
            + if drops_work {
                weight!("trust.undo_drops")
            } else {
                0.0
            };
        let mut evidence = vec![Evidence::new(
            "restores",
            true,
            &format!("it restores code from before {change}"),
        )];
        if drops_work || taken as f64 > weight!("trust.undo_slip") {
            let text =
                format!("it undoes more than a slip of {change}, which was made for a reason");
            evidence.push(Evidence::new("undoes-work", false, &text));
        }
        Self {
            confidence: chance(logit),
            evidence,
            signs: Signs::default(),
        }
    }

    /// That of the same patch when somebody else has written it too.
    pub fn seconded(&self) -> Self {
        let logit = (self.confidence / (1.0 - self.confidence)).ln() + weight!("trust.seconded");
        Self {
            confidence: chance(logit),
            ..self.clone()
        }
    }

    /// That of a patch of two steps, both of which must be right.
    pub fn and(&self, other: &Self) -> Self {
        let (weaker, stronger) = if self.confidence <= other.confidence {
            (self, other)
        } else {
            (other, self)
        };
        let is_new = |reason: &&Evidence| {
            !weaker
                .evidence
                .iter()
                .any(|known| known.kind == reason.kind)
        };
        let evidence = weaker
            .evidence
            .iter()
            .chain(stronger.evidence.iter().filter(is_new));
        Self {
            confidence: self.confidence * other.confidence,
            evidence: evidence.cloned().collect(),
            signs: weaker.signs.clone(),
        }
    }
}

fn chance(logit: f64) -> f64 {
    1.0 / (1.0 + (-logit).exp())
}

impl Standing<'_> {
    pub fn assess(&self) -> Assessment {
        let trust = self.trust();
        let logit = weight!("trust.base") + trust.sum();
        // A doubt counts through the score, of which the model sees only the sum.
        let effects = (self.doubts.0.iter())
            .map(|sign| (sign, sign.weighted() * weight!("trust.doubt")))
            .chain(trust.0.iter().map(|sign| (sign, sign.weighted())));
        let mut told: Vec<(&Sign, f64)> = effects
            .filter(|(sign, effect)| !sign.text.is_empty() && effect.abs() >= WORTH_TELLING)
            .collect();
        told.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
        let evidence = |(sign, effect): (&Sign, f64)| {
            let name = sign.feature.name().rsplit('.').next().unwrap_or_default();
            Evidence::new(&name.replace('_', "-"), effect > 0.0, &sign.text)
        };
        Assessment {
            confidence: chance(logit),
            evidence: told.into_iter().map(evidence).collect(),
            signs: Signs([&trust.0[..], &self.doubts.0].concat()),
        }
    }

    /// Costs count from those of a typical patch, so that the sign of each says whom it speaks for.
    fn trust(&self) -> Signs {
        let mut signs = Signs::default();
        let by = |excess: f64, below: &'static str, above: &'static str| {
            if excess < 0.0 { below } else { above }
        };
        let cost = self.cost - weight!("trust.typical_cost");
        note!(
            signs,
            "trust.edit",
            cost,
            "{}",
            by(
                cost,
                "real fixes often make this kind of edit",
                "real fixes seldom make this kind of edit"
            )
        );
        let place = self.place.surprise - weight!("trust.typical_place");
        note!(
            signs,
            "trust.place",
            place,
            "{}",
            by(
                place,
                "its statement is among the best suspects",
                "other statements are likelier at fault"
            )
        );
        note!(signs, "trust.changed", self.place.is_changed, "");
        let Crowd {
            here,
            places,
            has_deletion,
        } = self.crowd;
        note!(
            signs,
            "trust.crowd_here",
            (here as f64).ln_1p(),
            "the tests accept {} edits of this statement",
            here + 1
        );
        note!(
            signs,
            "trust.crowd_elsewhere",
            (places as f64).ln_1p(),
            "the tests can be made to pass at {} different statements",
            places + 1
        );
        note!(
            signs,
            "trust.deletion_passes",
            has_deletion,
            "the tests also pass if code is just deleted or switched off"
        );
        note!(signs, "trust.doubt", self.doubts.sum() + self.suspicion, "");
        note!(
            signs,
            "trust.guess",
            self.is_guess,
            "nothing in the code suggests its condition"
        );
        note!(
            signs,
            "trust.fixes",
            (self.fixes.max(1) as f64).ln(),
            "one edit repairs {} tests",
            self.fixes
        );
        let rivals = |here: bool| {
            let near = self.rivals.iter().filter(move |rival| rival.1 == here);
            (
                near.clone().count(),
                near.map(|rival| (-rival.0.max(0.0)).exp())
                    .sum::<f64>()
                    .ln_1p(),
            )
        };
        let others = |count: usize| match count {
            1 => "another edit passes".to_owned(),
            _ => format!("{count} other edits pass"),
        };
        let ((here, weight_here), (elsewhere, weight_elsewhere)) = (rivals(true), rivals(false));
        note!(
            signs,
            "trust.rivals_here",
            weight_here,
            "{} at the same statement, about as likely",
            others(here)
        );
        note!(
            signs,
            "trust.rivals_elsewhere",
            weight_elsewhere,
            "{} at other statements, about as likely",
            others(elsewhere)
        );
        if let Some(behaviour) = self.behaviour {
            behaviour.strength(&mut signs);
        }
        signs
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    fn confidence(cost: f64, rivals: Vec<(f64, bool)>, behaviour: &Behaviour) -> f64 {
        let doubts = &behaviour.doubts();
        let standing = Standing {
            cost,
            place: Place::default(),
            crowd: Crowd {
                here: rivals.len(),
                ..Crowd::default()
            },
            suspicion: 0.0,
            doubts,
            behaviour: Some(behaviour),
            is_guess: false,
            fixes: 1,
            rivals,
        };
        standing.assess().confidence
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn what_speaks_against_a_patch_never_raises_its_confidence(cost in 0.5..8.0, gap in -1.0..3.0, here: bool, worked in 1..50usize) {
            let calm = Behaviour { worked, ..Behaviour::default() };
            let alone = confidence(cost, Vec::new(), &calm);
            prop_assert!(alone > 0.0 && alone < 1.0);
            prop_assert!(confidence(cost + 1.0, Vec::new(), &calm) < alone);
            prop_assert!(confidence(cost, vec![(gap, here)], &calm) <= alone);
            let disturbing = Behaviour { disturbed: 1, ..calm.clone() };
            prop_assert!(confidence(cost, Vec::new(), &disturbing) < alone);
            let switching = Behaviour { switched_off: vec!["A.java:1".into()], ..calm };
            prop_assert!(confidence(cost, Vec::new(), &switching) < alone);
        }
    }
}
