//! An outcome as one self-contained page.

use super::{diff, page, sentences, words};
use crate::error::Result;
use crate::localize::Verdict;
use crate::outcome::{FailingTest, Outcome, Patch, Suspect};
use serde_json::{Value, json};
use std::path::Path;

const SHOWN_SUSPECTS: usize = 50;

pub fn render(outcome: &Outcome, root: &Path) -> Result<String> {
    let (refuted, open): (Vec<_>, Vec<_>) =
        (outcome.suspects.iter()).partition(|suspect| suspect.verdict == Verdict::Refuted);
    let first = |suspects: &[&Suspect]| -> Vec<_> {
        let shown = suspects.iter().take(SHOWN_SUSPECTS);
        shown.map(|one| suspect(one, &open)).collect()
    };
    let failing = |test: &FailingTest| {
        let cause = outcome
            .causes
            .iter()
            .find(|cause| cause.tests.first() == Some(&test.name));
        json!({"name": test.name, "message": test.message, "details": cause.map(sentences::failure)})
    };
    let data = json!({
        "project": root.file_name().unwrap_or_default().to_string_lossy(),
        "status": outcome.status,
        "headline": sentences::headline(outcome),
        "search": sentences::search(outcome),
        "warnings": outcome.warnings,
        "failing_tests": outcome.failing_tests.iter().map(failing).collect::<Vec<_>>(),
        "check": outcome.check.as_ref().map(|check| &check.text),
        "flaky_tests": outcome.flaky_tests,
        "patches": outcome.patches.iter().map(patch).collect::<Vec<_>>(),
        "provisional": outcome.provisional.as_ref().map(patch),
        "diagnosis": sentences::diagnosis(outcome),
        "is_guess": outcome.patches.first().is_some_and(|best| best.weak.is_some()),
        "suspects": first(&open),
        "suspect_count": open.len(),
        "refuted": first(&refuted),
        "refuted_count": refuted.len(),
        "phases": sentences::phases(&outcome.stats),
        "total": sentences::total_seconds(&outcome.stats),
        "stats": outcome.stats,
    });
    page::render(include_str!("templates/report.html"), &data)
}

fn patch(patch: &Patch) -> Value {
    json!({
        "rank": patch.rank,
        "summary": patch.summary,
        "confidence": sentences::confidence(patch),
        "evidence": patch.evidence.iter().filter(|reason| patch.weak.as_ref() != Some(&reason.text)).collect::<Vec<_>>(),
        "cautions": sentences::cautions(patch),
        "lines": diff::lines(&patch.diff),
    })
}

fn suspect(suspect: &Suspect, open: &[&Suspect]) -> Value {
    let covers = |other: &Suspect, line| {
        other.file == suspect.file && (other.line..=other.end_line).contains(&line)
    };
    let lines: Vec<_> = (suspect.excerpt.iter())
        .flat_map(|excerpt| (excerpt.first_line..).zip(&excerpt.lines))
        .map(|(number, text)| {
            let shade = (open.iter().filter(|other| covers(other, number)))
                .map(|other| other.score)
                .fold(0.0, f64::max);
            json!({"number": number, "text": text, "shade": shade, "own": covers(suspect, number)})
        })
        .collect();
    json!({
        "place": words::place(suspect),
        "score": suspect.score,
        "verdict": suspect.verdict,
        "explanation": suspect.explanation,
        "code": suspect.code,
        "lines": lines,
    })
}
