//! The cheapest candidates of the statements that are marked `// ?` in `tests/candidates`.

use super::javac::Java;
use netrep::source::outline::NodeId;
use netrep::synthesize::{Candidate, Clues, File, Mismatch, propose};
use std::fmt::Write;

const LIMIT: f64 = 5.0;
const SHOWN: usize = 12;

/// The rest of the comment `// ?` on the statement's first line, if it is the first statement there.
pub fn mark<'a>(file: &'a File<'_>, statement: NodeId) -> Option<&'a str> {
    let (source, start) = (&file.outline.source, file.outline[statement].start);
    let line = source.line(source.line_of(start));
    let is_first =
        source.line_span(source.line_of(start)).start + source.indentation(start).len() == start;
    line.split_once("// ?")
        .filter(|_| is_first)
        .map(|(_, rest)| rest.trim())
}

pub fn describe(file: &File<'_>, candidate: &Candidate) -> String {
    let clauses: Vec<String> = candidate
        .changes
        .iter()
        .map(|change| file.describe(change))
        .collect();
    clauses.join(" and ")
}

/// What a mark such as `kind | expected 1 | actual 2` says that the failing tests show.
pub fn clues(mark: &str, statement: NodeId) -> Clues {
    let given = |key: &str| mark.split(" | ").find_map(|part| part.strip_prefix(key));
    let mut clues = Clues::default();
    clues.mismatches.extend(
        given("expected ")
            .zip(given("actual "))
            .map(|(expected, actual)| Mismatch::new(expected, actual)),
    );
    clues.inputs.extend(given("input ").map(String::from));
    clues.awaited.extend(given("awaited ").map(String::from));
    clues
        .hints
        .throwing
        .extend(given("thrown ").map(|class| (statement, class.into())));
    clues
}

/// A mark that names a kind of edit shows only the candidates of that kind.
fn ranked(name: &str) -> String {
    let mut text = String::new();
    Java::of(&format!("candidates/{name}.java")).each(|file, statements| {
        for &statement in statements {
            let Some(mark) = mark(&file, statement) else {
                continue;
            };
            let kind = mark.split(" | ").next().unwrap();
            let head = file.outline.text(statement).lines().next().unwrap();
            writeln!(text, "{}", head.split(" //").next().unwrap()).unwrap();
            let all = propose(&file, statement, &clues(mark, statement), LIMIT);
            let wanted = all
                .iter()
                .filter(|candidate| kind.is_empty() || candidate.kind() == kind);
            for candidate in wanted.take(SHOWN) {
                let weak = if candidate.weakness.is_some() {
                    " (weak)"
                } else {
                    ""
                };
                let what = describe(&file, candidate);
                writeln!(
                    text,
                    "  {:.2} {:<12} {what}{weak}",
                    candidate.cost,
                    candidate.kind()
                )
                .unwrap();
            }
            text.push('\n');
        }
    });
    text
}

#[test]
fn everyday() {
    insta::assert_snapshot!(ranked("Everyday"));
}

#[test]
fn decoder() {
    insta::assert_snapshot!(ranked("Decoder"));
}

#[test]
fn texts() {
    insta::assert_snapshot!(ranked("Texts"));
}

#[test]
fn donors() {
    insta::assert_snapshot!(ranked("Routes"));
}

#[test]
fn language() {
    insta::assert_snapshot!(ranked("Language"));
}

#[test]
fn objects_and_loops() {
    insta::assert_snapshot!(ranked("Leases"));
}
