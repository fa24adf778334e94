//! Tests the search's strategy against an oracle that only recites a script.

use super::oracle::{Draft, Oracle, Ruling};
use super::solution::Solution;
use super::strategy::Search;
use crate::error::{Error, Result};
use crate::evidence::Behaviour;
use crate::outcome::Stop;
use crate::synthesize::{Candidate, Change, Weakness};
use crate::trials::Found;
use crate::workspace::{FileId, Variant};
use proptest::prelude::*;
use std::ops::Range;

/// A candidate that passes some tests. It is known by its number, which it carries as its site.
#[derive(Debug, Clone, Default)]
struct Edit {
    cost: f64,
    fixes: Vec<usize>,
    weakness: Option<Weakness>,
    /// The edit that must be in place for this one to help.
    needs: Option<usize>,
    is_refuted: bool,
    switches_off: usize,
}

#[derive(Default)]
struct Script {
    edits: Vec<Edit>,
    /// The time is up at the first band that ends above this.
    time: Option<f64>,
    cuts_validation_short: bool,
    level: f64,
    validated: Vec<String>,
    /// Each with the end of the band after which it was shown.
    previewed: Vec<(usize, f64)>,
    previewed_steps: Vec<Vec<usize>>,
}

struct Scripted {
    applied: Vec<usize>,
    failing: Vec<usize>,
}

fn edit(cost: f64, fixes: &[usize]) -> Edit {
    Edit {
        cost,
        fixes: fixes.into(),
        ..Edit::default()
    }
}

/// A variant lists its edits where a real one lists its changed constants.
fn edits_of(variant: &Variant) -> Vec<usize> {
    variant
        .constants
        .iter()
        .flat_map(|name| name.parse())
        .collect()
}

fn variant_of(edits: impl Iterator<Item = usize>) -> Variant {
    Variant {
        constants: edits.map(|edit| edit.to_string()).collect(),
        ..Variant::default()
    }
}

impl Oracle for Scripted {
    type Means = Script;

    fn failing(&self) -> Vec<String> {
        self.failing.iter().map(usize::to_string).collect()
    }

    fn explore(
        &mut self,
        script: &mut Script,
        band: &Range<f64>,
        found: &mut Vec<Found>,
    ) -> Result<()> {
        if script.time.is_some_and(|time| band.end > time) {
            return Err(Error::out_of_time());
        }
        script.level = script.level.max(band.end);
        for (number, edit) in script.edits.iter().enumerate() {
            let is_fixed = |index: &usize| edit.fixes.contains(&self.failing[*index]);
            let fixes: std::collections::BTreeSet<_> =
                (0..self.failing.len()).filter(is_fixed).collect();
            let only_helps = edit.fixes.is_empty() && !self.applied.contains(&number);
            if edit.cost > band.start
                && edit.cost <= band.end
                && (only_helps || !fixes.is_empty())
                && edit.needs.is_none_or(|other| self.applied.contains(&other))
            {
                let nothing = Change::Delete(serde_json::from_str("0").unwrap());
                let candidate = Candidate::new(nothing, edit.cost).weak(edit.weakness);
                found.push(Found::new(
                    FileId::default(),
                    vec![number],
                    (candidate, 0.0),
                    fixes,
                ));
            }
        }
        Ok(())
    }

    fn catch_up(&mut self, _: &mut Script, _: &mut Vec<Found>) -> Result<()> {
        Ok(())
    }

    fn examine(&self, script: &mut Script, one: &mut Found) -> Result<bool> {
        let lines = script.edits[one.sites[0]].switches_off;
        let behaviour = Behaviour {
            switched_off: vec![String::new(); lines],
            ..Behaviour::default()
        };
        one.doubts = behaviour.doubts();
        one.behaviour = Some(behaviour);
        Ok(true)
    }

    fn preview_steps(&self, script: &mut Script) -> Result<()> {
        script.previewed_steps.push(self.applied.clone());
        Ok(())
    }

    fn preview(&self, script: &mut Script, one: &Found) -> Result<()> {
        script.previewed.push((one.sites[0], script.level));
        Ok(())
    }

    fn are_equivalent(&self, _: &Found, _: &Found) -> bool {
        false
    }

    fn draft(&self, _: &Script, one: &Found, _: &[Solution]) -> Result<Option<Draft>> {
        Ok(Some(Draft {
            variant: variant_of(self.applied.iter().chain(&one.sites).copied()),
            clauses: vec![one.sites[0].to_string()],
        }))
    }

    fn validate(
        &mut self,
        script: &mut Script,
        solution: &Solution,
        _: &mut Vec<Found>,
    ) -> Result<Ruling> {
        script.validated.push(solution.clauses.join("+"));
        let is_refuted = |edit: &usize| script.edits[*edit].is_refuted;
        Ok(if script.cuts_validation_short {
            Ruling::Unfinished
        } else if edits_of(&solution.variant).iter().any(is_refuted) {
            Ruling::Refuted
        } else {
            Ruling::Sound(solution.fixes.clone())
        })
    }

    fn after(&self, script: &mut Script, step: &Variant, _: bool) -> Result<Option<Self>> {
        let applied = edits_of(step);
        let mut failing = self.failing.clone();
        failing.retain(|test| {
            !applied
                .iter()
                .any(|edit| script.edits[*edit].fixes.contains(test))
        });
        Ok((!failing.is_empty()).then_some(Self { applied, failing }))
    }

    fn without_step(
        &self,
        script: &mut Script,
        step: &Variant,
        solution: &Solution,
    ) -> Result<Option<Variant>> {
        let (step, mut rest) = (edits_of(step).pop(), edits_of(&solution.variant));
        rest.retain(|edit| Some(*edit) != step);
        let needs_step = rest.iter().any(|edit| script.edits[*edit].needs == step);
        let rest = variant_of(rest.into_iter());
        Ok((!needs_step && self.after(script, &rest, false)?.is_none()).then_some(rest))
    }

    fn check_time(_: &mut Script) -> Result<()> {
        Ok(())
    }
}

impl Script {
    fn of(edits: impl Into<Vec<Edit>>) -> Self {
        Self {
            edits: edits.into(),
            ..Self::default()
        }
    }

    fn search(&mut self, tests: usize, wanted: usize) -> (Search<Scripted>, Stop) {
        let oracle = Scripted {
            applied: Vec::new(),
            failing: (0..tests).collect(),
        };
        let mut search = Search::new(oracle, wanted);
        let stop = search.run(self).unwrap();
        (search, stop)
    }

    fn patches(&mut self, tests: usize, wanted: usize) -> Vec<String> {
        let accepted = self.search(tests, wanted).0.accepted;
        accepted
            .iter()
            .map(|patch| patch.clauses.join("+"))
            .collect()
    }
}

#[test]
fn it_stops_once_no_untried_candidate_can_be_better() {
    let mut script = Script::of([edit(6.0, &[0]), edit(1.0, &[0])]);
    assert_eq!(script.patches(1, 1), ["1"]);
    assert!(script.level < 6.0);
    assert_eq!(script.validated, ["1"]);
}

#[test]
fn a_patch_that_waits_for_rivals_is_shown_at_once_unless_it_is_weak() {
    let mut script = Script::of([edit(2.1, &[0, 1]), edit(1.0, &[0])]);
    assert_eq!(script.patches(2, 1), ["0"]);
    assert_eq!(script.previewed[..2], [(1, 1.6), (0, 2.2)]);
    assert!(script.level > 2.2);

    let weakness = Some(Weakness::Deletes);
    let mut script = Script::of([Edit {
        weakness,
        ..edit(2.1, &[0])
    }]);
    assert_eq!(script.patches(1, 1), ["0"]);
    assert_eq!(script.previewed, []);
}

#[test]
fn a_fair_patch_for_one_cause_is_shown_while_another_is_searched_for() {
    for weakness in [None, Some(Weakness::Deletes)] {
        let mut script = Script::of([Edit {
            weakness,
            ..edit(1.0, &[0])
        }]);
        assert_eq!(script.patches(2, 1), ["0"]);
        let expected = weakness.is_none().then_some(vec![0]);
        assert_eq!(script.previewed_steps.pop(), expected);
    }
}

#[test]
fn a_weak_patch_waits_for_a_dearer_one_and_is_taken_when_time_runs_out() {
    let weak = Edit {
        weakness: Some(Weakness::Deletes),
        ..edit(1.0, &[0])
    };
    let mut script = Script::of([weak, edit(3.0, &[0])]);
    assert_eq!(script.patches(1, 1), ["1"]);
    script.time = Some(2.5);
    let (search, stop) = script.search(1, 1);
    assert_eq!(
        (search.accepted[0].weakness, stop),
        (Some(Weakness::Deletes), Stop::Timeout)
    );
}

#[test]
fn evidence_reorders_patches_and_a_rival_lowers_the_confidence() {
    let harsh = Edit {
        switches_off: 20,
        ..edit(1.0, &[0])
    };
    assert_eq!(Script::of([harsh, edit(2.5, &[0])]).patches(1, 1), ["1"]);
    let confidence = |edits: &[Edit]| {
        Script::of(edits).search(1, 1).0.accepted[0]
            .assessment
            .confidence
    };
    assert!(confidence(&[edit(1.0, &[0]), edit(1.1, &[0])]) < confidence(&[edit(1.0, &[0])]));
}

#[test]
fn a_crowd_of_dearer_candidates_and_a_deletion_that_passes_count_against_a_patch() {
    let deletion = Edit {
        weakness: Some(Weakness::Deletes),
        ..edit(1.4, &[0])
    };
    let assess = |edits: &[Edit]| {
        Script::of(edits).search(1, 1).0.accepted[0]
            .assessment
            .clone()
    };
    let (alone, crowded) = (
        assess(&[edit(0.6, &[0])]),
        assess(&[edit(0.6, &[0]), deletion]),
    );
    assert!(crowded.confidence < alone.confidence);
    for kind in ["crowd-elsewhere", "deletion-passes"] {
        assert!(
            crowded
                .evidence
                .iter()
                .any(|it| it.kind == kind && !it.supports),
            "{crowded:?}"
        );
    }
}

#[test]
fn a_patch_whose_validation_is_cut_short_is_provisional_and_ends_the_search() {
    let mut script = Script::of([edit(1.0, &[0]), edit(1.2, &[0])]);
    script.cuts_validation_short = true;
    let (search, stop) = script.search(1, 1);
    assert!(search.accepted.is_empty());
    assert_eq!(search.provisional.unwrap().clauses, ["0"]);
    assert_eq!((script.validated.len(), stop), (1, Stop::Timeout));
}

#[test]
fn independent_faults_are_repaired_one_after_another() {
    let mut script = Script::of(Vec::from_iter((0..10).map(|test| edit(1.0, &[test]))));
    assert_eq!(script.patches(10, 1), ["0+1+2+3+4+5+6+7+8+9"]);
}

#[test]
fn an_edit_that_only_takes_a_test_further_is_built_on() {
    let second = Edit {
        needs: Some(0),
        ..edit(1.0, &[0])
    };
    assert_eq!(
        Script::of([edit(1.0, &[]), second.clone()]).patches(1, 1),
        ["0+1"]
    );
    let (search, _) = Script::of([edit(3.5, &[]), second]).search(1, 1);
    assert_eq!(search.accepted[0].weakness, Some(Weakness::Pieced));
}

#[test]
fn of_two_steps_as_cheap_the_one_that_repairs_more_is_built_on() {
    let doubted = Edit {
        switches_off: 1,
        ..edit(1.0, &[0, 1, 2])
    };
    let mut script = Script::of([edit(1.0, &[0]), doubted, edit(1.0, &[3])]);
    assert_eq!(script.patches(4, 1), ["2+1"]);
    assert_eq!(
        Script::of([edit(1.0, &[0]), script.edits[1].clone()]).patches(4, 1),
        ["1"]
    );
}

#[test]
fn a_patch_for_some_tests_is_the_last_resort() {
    let (search, _) = Script::of([edit(1.0, &[0])]).search(2, 1);
    assert_eq!(Vec::from_iter(&search.accepted[0].fixes), ["0"]);
    assert_eq!(Script::of([]).search(1, 1).1, Stop::Exhausted);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn patches_come_cheapest_first_and_none_is_refuted(edits in prop::collection::vec((0.6..11.0, any::<bool>()), 0..8)) {
        let edits: Vec<_> = edits.into_iter().map(|(cost, is_refuted)| Edit { is_refuted, ..edit(cost, &[0]) }).collect();
        let mut sound: Vec<usize> = (0..edits.len()).filter(|edit| !edits[*edit].is_refuted).collect();
        sound.sort_by(|a, b| edits[*a].cost.total_cmp(&edits[*b].cost));
        let expected: Vec<String> = sound.iter().map(usize::to_string).collect();
        let patches = Script::of(edits).patches(1, 3);
        prop_assert!(expected.starts_with(&patches) && patches.is_empty() == expected.is_empty());
    }
}
