//! Gathers for synthesis what the failing tests and the solver say about a statement.

use crate::baseline::{Baseline, Test, TestClass};
use crate::suspects::Site;
use crate::synthesize::{Clues, Hints, Mismatch};
use crate::trials::Sketched;
use crate::workspace::Workspace;
use regex::Regex;
use std::collections::BTreeSet;
use std::fs;
use std::sync::LazyLock;

const MOST_LITERALS: usize = 40;
const MOST_FAILURES: usize = 8;
/// How far around the line of a failure its inputs are looked for.
const STATEMENT_LINES: usize = 4;

/// What the failures say, and the literals of the failing tests.
pub fn from_tests(workspace: &Workspace<'_>, baseline: &Baseline) -> Clues {
    let mut clues = Clues::from(literals(workspace, baseline));
    for test in baseline.failing.iter().take(MOST_FAILURES) {
        let message = &test.result.message;
        clues
            .mismatches
            .extend(Mismatch::in_message(message).filter(|new| !clues.mismatches.contains(new)));
        clues
            .awaited
            .extend(awaited(message).filter(|new| !clues.awaited.contains(new)));
        for input in inputs(workspace, test) {
            if !clues.inputs.contains(&input) {
                clues.inputs.push(input);
            }
        }
    }
    clues.inputs.truncate(MOST_LITERALS);
    clues
}

fn regex(pattern: &str) -> Regex {
    Regex::new(pattern).expect("a valid pattern")
}

/// The class of the exception that a test expected.
fn awaited(message: &str) -> Option<String> {
    static AWAITED: LazyLock<Regex> = LazyLock::new(|| {
        regex(
            r"(?i-u:expect|should)[^.]{0,60}?((?:[a-z][a-z0-9_]*\.)*[A-Z][A-Za-z0-9_$]*(?:Exception|Error))|([A-Z][A-Za-z0-9_]*Exception) (?:was |is )?expected",
        )
    });
    let found = AWAITED.captures(message)?;
    Some(found.get(1).or(found.get(2))?.as_str().replace('$', "."))
}

/// The strings in the statement of the test's own class at which it fails.
fn inputs(workspace: &Workspace<'_>, test: &Test) -> Vec<String> {
    static STRING: LazyLock<Regex> = LazyLock::new(|| regex(r#""((?:\\.|[^"\\\n])+)""#));
    let name = test.class.source_name();
    let frame = test.result.frames.iter().rfind(|(file, _)| *file == name);
    let Some(((_, line), text)) = frame.zip(test_source(workspace, &test.class)) else {
        return Vec::new();
    };
    let lines: Vec<&str> = text.lines().collect();
    let (before, after) = lines.split_at((*line as usize).saturating_sub(1).min(lines.len()));
    // What it checks is often made in the lines before, up to an empty one.
    let earlier = before
        .iter()
        .rev()
        .take(STATEMENT_LINES)
        .take_while(|line| {
            !line.trim().is_empty() && !line.contains("assert") && !line.contains("void ")
        });
    let length = after
        .iter()
        .take(STATEMENT_LINES)
        .take_while(|line| !line.contains(");"))
        .count()
        + 1;
    let found = after
        .iter()
        .take(length)
        .chain(earlier)
        .flat_map(|line| STRING.captures_iter(line));
    found
        .map(|found| found[1].replace("\\\"", "\"").replace("\\\\", "\\"))
        .collect()
}

fn test_source(workspace: &Workspace<'_>, class: &TestClass) -> Option<String> {
    let bytes = fs::read(class.source(workspace)?).ok()?;
    Some(String::from_utf8_lossy(&bytes).into_owned())
}

/// The literals in the failure messages and in the sources of the failing tests.
fn literals(workspace: &Workspace<'_>, baseline: &Baseline) -> Hints {
    static LITERAL: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r#""([^"\\\n]{1,60})"|\b0[xX]([0-9a-fA-F]{1,15})[lL]?\b|\b(\d{1,18})[lL]?\b"#)
            .expect("a valid pattern")
    });
    let mut texts: Vec<String> = baseline
        .failing
        .iter()
        .map(|test| test.result.message.clone())
        .collect();
    for class in baseline
        .failing
        .iter()
        .map(|test| &test.class)
        .collect::<BTreeSet<_>>()
    {
        texts.extend(test_source(workspace, class));
    }
    let mut hints = Hints::default();
    // Messages may hold addresses and times, which would make each run's candidates differ.
    let (messages, sources) = texts.split_at(baseline.failing.len());
    let expected = messages
        .iter()
        .filter_map(|message| message.split_once("expected")?.1.split("but").next());
    for found in expected
        .chain(sources.iter().map(String::as_str))
        .flat_map(|text| LITERAL.captures_iter(text))
    {
        let hexadecimal = found
            .get(2)
            .and_then(|digits| i64::from_str_radix(digits.as_str(), 16).ok());
        let number = hexadecimal.or_else(|| found.get(3)?.as_str().parse().ok());
        hints
            .test_numbers
            .extend(number.filter(|number| !hints.test_numbers.contains(number)));
        let text = found.get(1).map(|text| text.as_str().to_owned());
        hints
            .test_strings
            .extend(text.filter(|text| !hints.test_strings.contains(text)));
    }
    hints.test_numbers.truncate(MOST_LITERALS);
    hints.test_strings.truncate(MOST_LITERALS);
    hints
}

pub fn for_site(from_tests: &Clues, sketched: &Sketched<'_>, sites: &[Site], site: usize) -> Clues {
    let thrown = sketched.statements.iter().flat_map(|(site, node)| {
        sites[*site]
            .exceptions
            .iter()
            .map(|exception| (*node, exception.clone()))
    });
    let mut clues = from_tests.clone();
    clues.hints.throwing = thrown.collect();
    clues
        .hints
        .solved
        .clone_from(&sites[site].finding.constants);
    clues
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_the_awaited_exception() {
        for (message, class) in [
            (
                "Expected exception: java.io.IOException",
                "java.io.IOException",
            ),
            (
                "Unexpected exception, expected<a.B$CException> but was<java.lang.Error>",
                "a.B.CException",
            ),
            (
                "expected java.lang.ArithmeticException to be thrown, but nothing was thrown",
                "java.lang.ArithmeticException",
            ),
            ("Expecting NumberFormatException", "NumberFormatException"),
            ("IllegalStateException expected", "IllegalStateException"),
        ] {
            assert_eq!(awaited(message).as_deref(), Some(class), "{message}");
        }
        assert_eq!(awaited("expected:<1> but was:<2>"), None);
    }
}
