//! What the text of a patch tells against it.

use super::hunks::Hunk;
use crate::baseline::Baseline;
use crate::outcome::Evidence;
use crate::source::tokens::tokens;
use crate::synthesize::{Mismatch, Weakness};

/// Runs of tokens, each with what it does and whether it is looked for in tests or in the main code.
const SIGNS: [(&[&str], &str, bool); 7] = [
    (&["@", "Ignore"], DISABLES, true),
    (&["@", "Disabled"], DISABLES, true),
    (&["assumeTrue", "(", "false"], DISABLES, true),
    (&["if", "(", "false"], CONSTANT, false),
    (&["if", "(", "true"], CONSTANT, false),
    (&["&&", "false"], CONSTANT, false),
    (&["||", "true"], CONSTANT, false),
];
const DISABLES: &str = "it disables a test";
const CONSTANT: &str = "it makes a condition constant";
/// A shorter literal is in code and in a test by chance.
const TELLING_LENGTH: usize = 3;

/// Each is enough to warn of the patch.
pub fn objections(baseline: &Baseline, hunks: &[Hunk<'_>]) -> Vec<Evidence> {
    let expected = baseline
        .targets()
        .filter_map(|test| Mismatch::in_message(&test.result.message));
    let expected: Vec<String> = expected
        .map(|it| it.expected)
        .filter(|it| it.len() >= TELLING_LENGTH)
        .collect();
    let mut found = Vec::new();
    for hunk in hunks {
        let edit = &hunk.undo.edits[0];
        let (added, removed) = (
            words(&hunk.source.text[edit.span.clone()]),
            words(&edit.text),
        );
        let mut object = |kind, what: &str| {
            found.push(Evidence::new(
                kind,
                false,
                &format!("{what} at {}", hunk.place()),
            ))
        };
        let brings = |count: &dyn Fn(&[&str]) -> usize| count(&added) > count(&removed);
        for (sign, what, _) in SIGNS.iter().filter(|sign| sign.2 == hunk.is_test) {
            if brings(&|words| words.windows(sign.len()).filter(|run| run == sign).count()) {
                object(
                    if hunk.is_test {
                        "disables-test"
                    } else {
                        "weakness"
                    },
                    what,
                );
            }
        }
        if hunk.is_test {
            continue;
        }
        if brings(&empty_catches) {
            object("weakness", Weakness::SwallowsException.reason());
        }
        let is_copied = |word: &&&str| {
            word.starts_with(|first: char| first == '"' || first.is_ascii_digit())
                && expected
                    .iter()
                    .any(|value| value == word.trim_matches('"').trim_end_matches('L'))
        };
        if brings(&|words| words.iter().filter(is_copied).count()) {
            object("weakness", Weakness::CopiesTest.reason());
        }
    }
    found
}

fn words(text: &str) -> Vec<&str> {
    tokens(text).iter().map(|token| token.text).collect()
}

fn empty_catches(words: &[&str]) -> usize {
    let is_empty =
        |rest: &&[&str]| rest.iter().skip_while(|word| **word != "{").nth(1) == Some(&"}");
    words
        .split(|word| *word == "catch")
        .skip(1)
        .filter(is_empty)
        .count()
}
