//! The sentences about an outcome that the terminal and the pages share.

use super::text::spelt_out;
use super::words::{count, first_few};
use crate::outcome::{Cause, CheckVerdict, Evidence, Outcome, Patch, Stats, Status, Stop};

pub fn headline(outcome: &Outcome) -> String {
    if let Some(check) = &outcome.check {
        let is_weak = outcome.patches.iter().any(|patch| patch.weak.is_some());
        let verdict = match check.verdict {
            CheckVerdict::Sound if is_weak => "passes the tests, but look twice at it",
            CheckVerdict::Sound => "passes the tests",
            CheckVerdict::DoesNotCompile => "does not compile",
            CheckVerdict::StillFails => "leaves a test failing",
            CheckVerdict::BreaksTest => "breaks a test",
        };
        return format!("The patch {verdict}");
    }
    let failing = count(outcome.failing_tests.len(), "failing test");
    match (outcome.status, outcome.patches.first()) {
        (Status::Repaired, Some(best)) if best.weak.is_some() && best.still_failing.is_empty() => {
            format!("Only a guess for {failing}: no patch is recommended")
        }
        (Status::Repaired, Some(best)) if best.weak.is_some() => {
            format!(
                "Only a guess for {} of {failing}: no patch is recommended",
                best.fixes.len()
            )
        }
        (Status::Repaired, Some(best)) if !best.still_failing.is_empty() => {
            format!("Found a patch for {} of {failing}", best.fixes.len())
        }
        (Status::Repaired, _) => {
            let patches = count(outcome.patches.len(), "patch");
            format!("Found {patches} for {failing}")
        }
        (Status::NoPatch, _) if outcome.provisional.is_some() => {
            format!("A provisional patch for {failing}: its validation did not finish")
        }
        (Status::NoPatch, _) if outcome.failing_tests.is_empty() => {
            "Stopped before the tests had run".into()
        }
        (Status::NoPatch, _) => format!("No patch found for {failing}"),
        (Status::NothingToRepair, _) => "No test fails: nothing to repair".into(),
        (Status::Localized, _) => format!("Suspects for {failing}"),
    }
}

/// What was searched, and why the search stopped.
pub fn search(outcome: &Outcome) -> Option<String> {
    let search = outcome.search.as_ref()?;
    let stopped = match search.stopped {
        Stop::Found => "",
        Stop::Exhausted if outcome.causes.len() > 1 && outcome.patches.is_empty() => {
            " The search finished: every candidate within its bounds was tried. The tests fail in several ways; --test NAME searches for one of them alone."
        }
        Stop::Exhausted => " The search finished: every candidate within its bounds was tried.",
        Stop::Timeout => " Time ran out before the search finished; --timeout allows more.",
        Stop::Interrupted => " The search was interrupted before it finished.",
    };
    Some(format!(
        "Searched {} in {}: {}, {}.{stopped}",
        count(search.statements, "statement"),
        count(search.files, "file"),
        count(outcome.stats.candidates as usize, "candidate"),
        count(outcome.stats.test_runs as usize, "test run"),
    ))
}

/// What a patch is called.
pub fn title(outcome: &Outcome, patch: &Patch) -> String {
    match (&outcome.check, &patch.weak) {
        (Some(_), _) => "Checked patch".into(),
        (None, Some(_)) => format!("Guess {}", patch.rank),
        (None, None) => format!("Patch {}", patch.rank),
    }
}

/// The lines that follow a failure's message: its two values, and the project's own frames.
pub fn failure(cause: &Cause) -> Vec<String> {
    let values = [("expected:", &cause.expected), ("actual:  ", &cause.actual)];
    let values = values
        .into_iter()
        .filter_map(|(label, value)| Some(format!("{label} {}", spelt_out(value.as_ref()?))));
    values
        .chain(cause.frames.iter().map(|frame| format!("at {frame}")))
        .collect()
}

/// The sentence on a cause outside the code.
pub fn diagnosis(outcome: &Outcome) -> Option<String> {
    let text = &outcome.diagnosis.as_ref()?.text;
    Some(format!("The code may not be at fault: {text}."))
}

/// "confidence 85%".
pub fn confidence(patch: &Patch) -> Option<String> {
    Some(format!("confidence {:.0}%", patch.confidence? * 100.0))
}

/// The evidence that matters most, apart from what the weak label says already.
pub fn reasons(patch: &Patch) -> Vec<&Evidence> {
    const SHOWN: usize = 3;
    const ALWAYS: [&str; 4] = ["rival", "needless-hunk", "edits-tests", "disables-test"];
    let new = (patch.evidence.iter()).filter(|reason| patch.weak.as_ref() != Some(&reason.text));
    let shown = new
        .enumerate()
        .filter(|(rank, reason)| *rank < SHOWN || ALWAYS.contains(&reason.kind.as_str()));
    shown.map(|(_, reason)| reason).collect()
}

/// Reasons to look twice at a patch.
pub fn cautions(patch: &Patch) -> Vec<String> {
    let weak = patch.weak.iter().map(|why| format!("Weak patch: {why}"));
    let failing = Some(&patch.still_failing)
        .filter(|tests| !tests.is_empty())
        .map(|tests| format!("Still failing: {}", first_few(tests)));
    let differs =
        (patch.differs_from_next.iter()).map(|input| format!("This patch and the next: {input}"));
    weak.chain(failing).chain(differs).collect()
}

/// The seconds of each phase, in the order in which the phases run.
pub fn phases(stats: &Stats) -> Vec<(&str, f64)> {
    const ORDER: [&str; 6] = [
        "project", "compile", "baseline", "localize", "search", "validate",
    ];
    let mut phases: Vec<_> = (stats.seconds.iter())
        .map(|(name, &seconds)| (name.as_str(), seconds))
        .filter(|&(name, _)| name != "total")
        .collect();
    let position = |name: &str| ORDER.iter().position(|&known| known == name);
    phases.sort_by_key(|(name, _)| position(name).unwrap_or(ORDER.len()));
    phases
}

pub fn total_seconds(stats: &Stats) -> f64 {
    stats.seconds.get("total").copied().unwrap_or(0.0)
}
