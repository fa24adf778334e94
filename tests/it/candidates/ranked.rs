//! The cheapest candidates of the statements that are marked `// ?` in `tests/candidates`.

use super::javac::Java;
use netrep::source::outline::NodeId;
use netrep::synthesize::{Candidate, File, Hints, candidates};
use std::fmt::Write;

const LIMIT: f64 = 5.0;
const SHOWN: usize = 15;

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

/// A mark that names a kind of edit shows only the candidates of that kind.
fn ranked(name: &str) -> String {
    let mut text = String::new();
    Java::of(&format!("candidates/{name}.java")).each(|file, statements| {
        for &statement in statements {
            let Some(kind) = mark(&file, statement) else {
                continue;
            };
            let head = file.outline.text(statement).lines().next().unwrap();
            writeln!(text, "{}", head.split(" //").next().unwrap()).unwrap();
            let all = candidates(&file, statement, &Hints::default(), LIMIT);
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
