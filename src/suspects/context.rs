//! What a statement's surroundings add to its cost: its method's coverage, and the failing tests' names and parts.

use super::site::Site;
use crate::baseline::Baseline;
use crate::costs::weight;
use crate::synthesize::stems;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// These words of a name say nothing about its subject.
const EMPTY_WORDS: [&str; 5] = ["test", "get", "set", "is", "to"];

pub fn weigh(sites: &mut [Site], baseline: &Baseline) {
    let ochiai = |site: &Site| site.evidence.ochiai(baseline.failing.len());
    let method = |site: &Site| {
        let mut lines = site.lines.iter();
        let methods = lines.find_map(|line| baseline.methods.get(&(site.file, *line)));
        methods.and_then(BTreeSet::first)
    };
    let (mut best, mut of_method) = (f64::MIN_POSITIVE, FxHashMap::default());
    for site in sites.iter() {
        best = best.max(ochiai(site));
        let own = of_method.entry(method(site)).or_insert(f64::MIN_POSITIVE);
        *own = ochiai(site).max(*own);
    }
    let names: Vec<BTreeSet<String>> = (baseline.failing.iter())
        .map(|test| subjects(test.name()))
        .collect();
    for site in sites.iter_mut() {
        let coverage = weight!("place.method_coverage") * (best / of_method[&method(site)]).ln();
        site.cost += coverage.min(weight!("place.coverage_most"));
        let own = stems(&site.source.text[site.header.clone()]);
        if (site.failing.iter()).all(|test| names[*test].is_disjoint(&own)) {
            site.cost += weight!("place.unnamed");
        }
        site.cost += passed_before(site, baseline);
    }
    let least = (sites.iter().map(|site| site.cost)).fold(f64::INFINITY, f64::min);
    sites.iter_mut().for_each(|site| site.cost -= least);
}

/// A test that fails late has passed for its earlier cases, which count as passing tests would.
fn passed_before(site: &Site, baseline: &Baseline) -> f64 {
    let lines = site.lines.iter().map(|line| (site.file, *line));
    let cost = |test: &usize| {
        let (passes, is_only_there) = baseline.failing[*test].stretches.passes(lines.clone());
        let growth = passes as f64 / (1 + site.evidence.passing) as f64;
        weight!("place.passed_before") * growth.ln_1p()
            + weight!("place.only_before") * f64::from(is_only_there)
    };
    site.failing
        .iter()
        .map(cost)
        .reduce(f64::min)
        .unwrap_or(0.0)
}

/// The words in the name of a test's method.
fn subjects(test: &str) -> BTreeSet<String> {
    let method = test.split_once('#').map_or("", |(_, method)| method);
    let mut words = stems(method.split(['[', '(']).next().unwrap_or(method));
    words.retain(|word| !EMPTY_WORDS.iter().any(|empty| stems(empty).contains(word)));
    words
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_test_names_what_a_statement_has_a_word_of() {
        let named = subjects("net.TableTest#testDropsExpired_leases2[ports]");
        for (statement, is_named) in [
            ("if (lease.isOld())", true),
            ("count += MOST_DROPS;", true),
            ("return table.get(port);", false),
            ("test = 2;", false),
        ] {
            assert_eq!(
                !named.is_disjoint(&stems(statement)),
                is_named,
                "{statement}"
            );
        }
    }
}
