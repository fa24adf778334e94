//! An outcome as Markdown, for a job summary or a comment. Users' text becomes no markup, link or mention.

use super::sentences;
use super::text::{one_line, printable};
use super::words::{first_few, place};
use crate::localize::Verdict;
use crate::outcome::{Cause, Outcome, Patch};

const SHOWN_CAUSES: usize = 5;
const SHOWN_SUSPECTS: usize = 5;

pub fn render(outcome: &Outcome) -> String {
    let mut blocks = vec![format!(
        "## NetRep: {}",
        prose(&sentences::headline(outcome))
    )];
    blocks.extend(
        outcome
            .check
            .iter()
            .map(|check| fenced("text", &check.text)),
    );
    blocks.extend(sentences::diagnosis(outcome).map(|text| format!("> {}", prose(&text))));
    let is_recommended = outcome
        .patches
        .first()
        .is_some_and(|best| best.weak.is_none());
    if !is_recommended && outcome.check.is_none() {
        blocks.extend(outcome.causes.iter().take(SHOWN_CAUSES).flat_map(cause));
        blocks.extend(suspects(outcome));
    }
    for one in &outcome.patches {
        blocks.extend(patch(&sentences::title(outcome, one), one));
    }
    if let Some(one) = &outcome.provisional {
        blocks.extend(patch("Provisional, not validated", one));
    }
    blocks.extend(
        outcome
            .warnings
            .iter()
            .map(|warning| format!("Warning: {}", prose(warning))),
    );
    blocks.extend(sentences::search(outcome).map(|text| prose(&text)));
    blocks.join("\n\n") + "\n"
}

fn cause(cause: &Cause) -> [String; 2] {
    let lines = [vec![cause.message.clone()], sentences::failure(cause)].concat();
    [
        format!("### Failing: {}", code(&first_few(&cause.tests))),
        fenced("text", &lines.join("\n")),
    ]
}

fn suspects(outcome: &Outcome) -> Option<String> {
    let open = outcome
        .suspects
        .iter()
        .filter(|suspect| suspect.verdict != Verdict::Refuted);
    let items: Vec<String> = (open.take(SHOWN_SUSPECTS))
        .map(|one| {
            format!(
                "1. {}: {}. {}",
                code(&place(one)),
                code(&one.code),
                prose(&one.explanation)
            )
        })
        .collect();
    (!items.is_empty()).then(|| format!("### Suspects\n\n{}", items.join("\n")))
}

fn patch(title: &str, patch: &Patch) -> Vec<String> {
    let confidence = sentences::confidence(patch).map_or(String::new(), |text| format!(", {text}"));
    vec![
        format!("### {title}{confidence}"),
        reasons(patch),
        fenced("diff", &patch.diff),
    ]
}

/// The summary, and a list of what speaks for and against the patch.
pub fn reasons(patch: &Patch) -> String {
    let mut lines = vec![prose(&patch.summary), String::new()];
    lines.extend(
        sentences::cautions(patch)
            .iter()
            .map(|text| format!("- {}", prose(text))),
    );
    for reason in sentences::reasons(patch) {
        let side = if reason.supports { "For" } else { "Against" };
        lines.push(format!("- {side}: {}", prose(&reason.text)));
    }
    lines.join("\n").trim_end().into()
}

/// More backticks than any run of them in the text.
fn ticks(text: &str, least: usize) -> String {
    let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    "`".repeat(least.max(longest + 1))
}

fn fenced(language: &str, text: &str) -> String {
    let fence = ticks(text, 3);
    format!(
        "{fence}{language}\n{}\n{fence}",
        printable(text).trim_end_matches('\n')
    )
}

fn code(text: &str) -> String {
    let (text, ticks) = (one_line(text), ticks(text, 1));
    let space = if text.contains('`') || text.is_empty() {
        " "
    } else {
        ""
    };
    format!("{ticks}{space}{text}{space}{ticks}")
}

/// A sentence that quotes code in backticks. Hosts find mentions and links even in escaped text, so
/// every word that is more than a plain one becomes code too.
fn prose(text: &str) -> String {
    let is_plain = |word: &str| {
        let inside = word
            .trim_start_matches('(')
            .trim_end_matches([',', '.', ':', ';', ')', '%']);
        !inside.contains("www.")
            && inside
                .chars()
                .all(|c| c.is_alphanumeric() || "-'.".contains(c))
    };
    let mut pieces = Vec::new();
    for (index, part) in printable(text).split('`').enumerate() {
        if index % 2 == 1 {
            pieces.push(code(part));
            continue;
        }
        for word in part.split_whitespace() {
            let (stem, end) = word.split_at(word.trim_end_matches([',', '.', ':', ';']).len());
            match pieces.last_mut() {
                Some(last) if stem.is_empty() && last.ends_with('`') => last.push_str(end),
                _ if is_plain(word) => pieces.push(word.into()),
                _ => pieces.push(code(stem) + end),
            }
        }
    }
    pieces.join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_plain_words_stay_outside_code() {
        assert_eq!(
            prose("It replaces `a*b`, which fixes T#x[<b>] @all,\n# www.example.org (50%)."),
            "It replaces `a*b`, which fixes `T#x[<b>]` `@all`, `#` `www.example.org` (50%)."
        );
    }

    #[test]
    fn no_text_closes_its_fence() {
        assert_eq!(fenced("text", "a\n````\n"), "`````text\na\n````\n`````");
        assert_eq!(code("`a`"), "`` `a` ``");
    }
}
