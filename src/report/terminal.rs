//! An outcome as text for a terminal, in colour where standard output takes it.

use super::text::{one_line, printable};
use super::{diff, sentences, words};
use crate::localize::Verdict;
use crate::outcome::{Outcome, Patch, Status};
use console::{Style, style};

const SHOWN_TESTS: usize = 5;
const SHOWN_SUSPECTS: usize = 10;
const SUSPECTS_BEFORE_GUESS: usize = 3;

/// With `everything`, no list is cut short.
pub fn render(outcome: &Outcome, everything: bool) -> String {
    let limit = |usual| if everything { usize::MAX } else { usual };
    let mut blocks = vec![failing_tests(outcome, limit(SHOWN_TESTS))];
    let diagnosis = sentences::diagnosis(outcome);
    blocks.extend(diagnosis.map(|text| vec![style(printable(&text)).yellow().bold().to_string()]));
    match outcome.patches.first() {
        None => blocks.push(suspects(outcome, limit(SHOWN_SUSPECTS))),
        Some(best) if best.weak.is_some() => {
            blocks.push(suspects(outcome, limit(SUSPECTS_BEFORE_GUESS)))
        }
        Some(_) => {}
    }
    let numbered = |one: &Patch| patch(&format!("{}:", sentences::title(outcome, one)), one);
    blocks.extend(outcome.patches.iter().map(numbered));
    blocks
        .extend((outcome.provisional.iter()).map(|one| patch("Provisional, not validated:", one)));
    blocks.push(conclusion(outcome));
    blocks.retain(|block| !block.is_empty());
    let blocks: Vec<_> = blocks.iter().map(|block| block.join("\n")).collect();
    blocks.join("\n\n") + "\n"
}

fn failing_tests(outcome: &Outcome, limit: usize) -> Vec<String> {
    let tests = &outcome.failing_tests;
    let mut lines = Vec::new();
    // Without a patch to read, the user must look into each cause, so its first test comes first.
    let is_open = outcome.check.is_none()
        && outcome
            .patches
            .first()
            .is_none_or(|best| best.weak.is_some());
    let mut shown: Vec<_> = tests.iter().collect();
    shown.sort_by_key(|test| {
        !outcome
            .causes
            .iter()
            .any(|cause| cause.tests.first() == Some(&test.name))
    });
    for test in shown.into_iter().take(limit) {
        let name = one_line(&test.name);
        lines.push(format!("{} {name}", style("Failing").red().bold()));
        lines.push(format!("    {}", style(one_line(&test.message)).dim()));
        let cause = (outcome.causes.iter())
            .find(|cause| is_open && cause.tests.first() == Some(&test.name));
        let details = cause.into_iter().flat_map(sentences::failure);
        lines.extend(details.map(|line| format!("    {}", printable(&line))));
    }
    lines.extend(more(tests.len(), limit, "failing test"));
    if !outcome.flaky_tests.is_empty() {
        let names = printable(&words::first_few(&outcome.flaky_tests));
        lines.push(format!("{} {names}", style("Flaky, left out:").yellow()));
    }
    lines
}

fn patch(title: &str, patch: &Patch) -> Vec<String> {
    let title = style(title).bold();
    let title = if patch.weak.is_some() {
        title.yellow()
    } else {
        title.green()
    };
    let mut lines = vec![format!("{title} {}", printable(&patch.summary))];
    lines.extend(sentences::confidence(patch).map(|confidence| format!("  {confidence}")));
    for reason in sentences::reasons(patch) {
        let sign = if reason.supports {
            "for:    "
        } else {
            "against:"
        };
        lines.push(format!(
            "  {} {}",
            style(sign).dim(),
            printable(&reason.text)
        ));
    }
    for caution in sentences::cautions(patch) {
        lines.push(style(printable(&caution)).yellow().to_string());
    }
    for line in diff::lines(&patch.diff) {
        let colour = match line.kind {
            diff::Kind::Header => Style::new().bold(),
            diff::Kind::Hunk => Style::new().cyan(),
            diff::Kind::Context => Style::new(),
            diff::Kind::Removed => Style::new().red(),
            diff::Kind::Added => Style::new().green(),
        };
        lines.push(colour.apply_to(printable(line.text)).to_string());
    }
    lines
}

fn suspects(outcome: &Outcome, limit: usize) -> Vec<String> {
    let (refuted, open): (Vec<_>, Vec<_>) =
        (outcome.suspects.iter()).partition(|suspect| suspect.verdict == Verdict::Refuted);
    let mut lines = Vec::new();
    for (index, suspect) in open.iter().take(limit).enumerate() {
        let place = style(printable(&words::place(suspect))).bold();
        let verdict = match suspect.verdict {
            Verdict::Feasible => ", feasible",
            _ => "",
        };
        let (rank, score) = (index + 1, suspect.score);
        lines.push(format!("{rank:>2}. {place} (score {score:.2}{verdict})"));
        lines.push(format!("    {}", style(one_line(&suspect.code)).cyan()));
        if !suspect.explanation.is_empty() {
            lines.push(format!("    {}", printable(&suspect.explanation)));
        }
    }
    lines.extend(more(open.len(), limit, "suspect"));
    if !refuted.is_empty() {
        let statements = words::count(refuted.len(), "statement");
        lines.push(format!("The solver ruled out {statements}."));
    }
    lines
}

fn more(total: usize, limit: usize, noun: &str) -> Option<String> {
    let hidden = total.checked_sub(limit).filter(|&hidden| hidden > 0)?;
    let hidden = words::count(hidden, &format!("more {noun}"));
    Some(format!("... and {hidden}; --verbose shows all."))
}

fn conclusion(outcome: &Outcome) -> Vec<String> {
    let colour = match outcome.status {
        Status::NoPatch => Style::new().red(),
        _ if outcome
            .patches
            .first()
            .is_some_and(|best| best.weak.is_some()) =>
        {
            Style::new().yellow()
        }
        _ => Style::new().green(),
    };
    let phases: Vec<_> = (sentences::phases(&outcome.stats).iter())
        .map(|(name, seconds)| format!("{name} {seconds:.1}"))
        .collect();
    let total = sentences::total_seconds(&outcome.stats);
    let time = match phases.join(", ").as_str() {
        "" => format!("Took {total:.1} s."),
        phases => format!("Took {total:.1} s ({phases})."),
    };
    let headline = colour.bold().apply_to(sentences::headline(outcome) + ".");
    let mut lines = vec![headline.to_string()];
    lines.extend(
        outcome
            .check
            .iter()
            .map(|check| format!("  {}", printable(&check.text))),
    );
    lines.extend(sentences::search(outcome));
    lines.push(style(time).dim().to_string());
    lines
}
