//! Gathers for synthesis what the failing tests and the solver say about a statement.

use crate::baseline::Baseline;
use crate::suspects::Site;
use crate::synthesize::Hints;
use crate::trials::Sketched;
use crate::workspace::Workspace;
use regex::Regex;
use std::collections::BTreeSet;
use std::fs;
use std::sync::LazyLock;

const MOST_LITERALS: usize = 40;

/// The literals in the failure messages and in the sources of the failing tests.
pub fn from_tests(workspace: &Workspace<'_>, baseline: &Baseline) -> Hints {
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
        let name = format!(
            "{}.java",
            class
                .name
                .split('$')
                .next()
                .unwrap_or_default()
                .replace('.', "/")
        );
        let roots = &workspace.module_of(class.suite).test_sources;
        texts.extend(
            roots
                .iter()
                .find_map(|root| fs::read(root.join(&name)).ok())
                .map(|bytes| String::from_utf8_lossy(&bytes).into_owned()),
        );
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

pub fn for_site(from_tests: &Hints, sketched: &Sketched<'_>, sites: &[Site], site: usize) -> Hints {
    let thrown = sketched.statements.iter().flat_map(|(site, node)| {
        sites[*site]
            .exceptions
            .iter()
            .map(|exception| (*node, exception.clone()))
    });
    Hints {
        throwing: thrown.collect(),
        solved: sites[site].finding.constants.clone(),
        ..from_tests.clone()
    }
}
