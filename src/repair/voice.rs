//! Decides whether a patch is recommended or only a guess.

use crate::baseline::Baseline;
use crate::costs::weight;
use crate::evidence::RECOMMENDED;
use crate::outcome::{Diagnosis, Evidence, Patch};
use crate::search::Solution;

const FITTED: &str =
    "it adjusts a number to one value in one test, and that test may be what is wrong";
const PARTIAL: &str = "other tests that run the changed file still fail";

/// Gives the patch its confidence, its evidence and, unless it is recommended, the reason why not.
pub fn judge(
    patch: &mut Patch,
    solution: &Solution,
    baseline: &Baseline,
    diagnosis: Option<&Diagnosis>,
) {
    let mut left = baseline
        .sought()
        .filter(|test| !solution.fixes.contains(test.id()));
    let is_partial = left.any(|test| {
        test.lines
            .keys()
            .any(|(file, _)| solution.variant.files.contains_key(file))
    });
    let objections = [
        diagnosis.map(|_| {
            (
                "diagnosis",
                "the cause seems to lie outside the code",
                weight!("trust.diagnosed"),
            )
        }),
        (solution.weakness).map(|weakness| ("weakness", weakness.reason(), weight!("trust.weak"))),
        solution
            .is_fitted
            .then_some(("one-value", FITTED, weight!("trust.weak"))),
        (is_partial && solution.weakness.is_none()).then_some((
            "partial",
            PARTIAL,
            weight!("trust.weak"),
        )),
    ];
    let mut confidence = solution.assessment.confidence;
    for (kind, reason, most) in objections.into_iter().flatten() {
        confidence = confidence.min(most);
        patch.weak.get_or_insert_with(|| reason.into());
        patch.evidence.push(Evidence::new(kind, false, reason));
    }
    patch
        .evidence
        .extend_from_slice(&solution.assessment.evidence);
    // No measurement here is finer than this, and none shows certainty.
    let confidence = (confidence * 100.0).round().clamp(1.0, 99.0) / 100.0;
    if confidence < RECOMMENDED && patch.weak.is_none() {
        let against = patch.evidence.iter().find(|reason| !reason.supports);
        let reason = against.map_or("little but the tests speaks for it", |reason| &reason.text);
        patch.weak = Some(reason.into());
    }
    patch.confidence = Some(confidence);
}
