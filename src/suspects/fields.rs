//! A static field's initializer runs for every test of its class, but matters only to those that read the field.

use super::site::Site;
use crate::baseline::Baseline;
use crate::costs::weight;
use crate::workspace::Workspace;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

/// Makes the declarations less suspect whose fields no other suspect and no failing test's class names.
pub fn weigh(workspace: &Workspace<'_>, sites: &mut [Site], baseline: &Baseline) {
    let classes = BTreeSet::from_iter(baseline.failing.iter().map(|test| &test.class));
    let tests: Vec<String> = (classes.into_iter())
        .filter_map(|class| std::fs::read(class.source(workspace)?).ok())
        .map(|bytes| String::from_utf8_lossy(&bytes).into_owned())
        .collect();
    let headers = || (sites.iter()).map(|site| &site.source.text[site.header.clone()]);
    let mut mentions: FxHashMap<&str, usize> = FxHashMap::default();
    for text in headers().chain(tests.iter().map(String::as_str)) {
        for name in FxHashSet::from_iter(names(text)) {
            *mentions.entry(name).or_default() += 1;
        }
    }
    let unread: Vec<bool> = headers()
        .map(|text| static_field(text).is_some_and(|name| mentions[name] == 1))
        .collect();
    for (site, is_unread) in sites.iter_mut().zip(unread) {
        if is_unread && site.evidence.frame.is_none() {
            site.cost += weight!("place.unread_field");
        }
    }
}

fn names(code: &str) -> impl DoubleEndedIterator<Item = &str> {
    code.split(|c: char| !c.is_alphanumeric() && !matches!(c, '_' | '$'))
        .filter(|name| !name.is_empty())
}

/// The name of the static field that a statement declares.
fn static_field(statement: &str) -> Option<&str> {
    let (head, _) = statement.split_once('=')?;
    let is_static = names(head).any(|word| word == "static") && !head.contains(['(', '"']);
    names(head).next_back().filter(|_| is_static)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tells_a_static_field_from_other_statements() {
        for (statement, name) in [
            ("static final Pattern FIX = compile(\"a=b\");", Some("FIX")),
            ("private static int widths[] = {1, 2};", Some("widths")),
            ("private final Map<K, V> map = new HashMap<>();", None),
            ("log(\"static routes = \" + routes);", None),
            ("if (isStatic == wanted)", None),
        ] {
            assert_eq!(static_field(statement), name, "{statement}");
        }
    }
}
