//! Every cost comes from the one table.

use super::javac::Java;
use super::ranked::{clues, mark};
use crate::support::files_under;
use netrep::costs::{Feature, Table};
use netrep::synthesize::{Hints, candidates, groups, pairs, propose};
use regex::Regex;
use std::fs;
use std::path::Path;

/// The real numbers other than 0 and 1 that are no costs, by file.
const NO_COSTS: [(&str, &[&str]); 3] = [
    // Factors by which a literal of the repaired program is changed.
    ("edits/constants.rs", &["2.0", "10.0"]),
    // The values of features.
    ("edits/callees.rs", &["2.0"]),
    ("words.rs", &["0.9", "0.7"]),
];

/// The code of each Rust file under a folder of `src`, without comments and tests.
fn code(folder: &str) -> Vec<(String, String)> {
    let files = files_under(
        &Path::new(env!("CARGO_MANIFEST_DIR"))
            .join("src")
            .join(folder),
    );
    let read = |path: &std::path::PathBuf| {
        let text = fs::read_to_string(path).unwrap();
        let lines = text.lines().take_while(|line| *line != "#[cfg(test)]");
        let lines: Vec<&str> = lines
            .filter(|line| !line.trim_start().starts_with("//"))
            .collect();
        (path.display().to_string(), lines.join("\n"))
    };
    files
        .iter()
        .filter(|path| path.extension().is_some_and(|end| end == "rs"))
        .map(read)
        .collect()
}

#[test]
fn no_cost_stands_outside_the_table() {
    let real = Regex::new(r"(?:^|[^\w.])(\d+\.\d+)").unwrap();
    let files = code("synthesize");
    assert!(files.len() > 20);
    for (path, code) in files {
        let allowed = NO_COSTS
            .iter()
            .find(|(file, _)| path.ends_with(file))
            .map_or(&[][..], |(_, numbers)| numbers);
        for found in real.captures_iter(&code) {
            let is_allowed = ["0.0", "1.0"].contains(&&found[1]) || allowed.contains(&&found[1]);
            assert!(
                is_allowed,
                "{path} has the number {}; give it a name in src/costs/weights.toml",
                &found[1]
            );
        }
    }
}

/// Each weight changed by up to a half, in either direction.
pub fn shaken(seed: u64) -> Table {
    let (mut table, mut random) = (Table::built_in().clone(), fastrand::Rng::with_seed(seed));
    for feature in Feature::all().filter(|feature| !feature.name().starts_with("fixed.")) {
        table.set(feature, table.weight(feature) * (0.5 + random.f64()));
    }
    table
}

#[test]
fn a_cost_is_the_weighted_sum_of_its_features_under_any_table() {
    let (table, mut checked) = (shaken(1), 0);
    Java::of("candidates/Everyday.java").each(|file, statements| {
        let file = file.with_table(&table);
        let all = statements
            .iter()
            .flat_map(|statement| candidates(&file, *statement, &Hints::default(), 4.5));
        let singles: Vec<_> = all.map(|candidate| (candidate, 0.0)).collect();
        for (candidate, _) in [groups(&file, &singles), pairs(&file, &singles), singles].concat() {
            let features = candidate.features();
            let sum: f64 = features
                .iter()
                .map(|(feature, value)| table.weight(*feature) * value)
                .sum();
            assert!((candidate.cost - sum).abs() < 1e-9, "{features:?}");
            assert!(!candidate.kind().is_empty());
            checked += 1;
        }
    });
    assert!(checked > 1000, "{checked}");
}

/// The search looks at each band of cost once, so a candidate that a low limit leaves out is never tried.
#[test]
fn a_limit_leaves_out_only_what_is_dearer_under_any_table() {
    for (seed, name) in (0..).zip([
        "Everyday", "Decoder", "Routes", "Language", "Texts", "Leases",
    ]) {
        let tables = [Table::built_in().clone(), shaken(seed)];
        Java::of(&format!("candidates/{name}.java")).each(|file, statements| {
            let mut file = file;
            for table in &tables {
                file = file.with_table(table);
                for &statement in statements {
                    let Some(clues) = mark(&file, statement).map(|mark| clues(mark, statement))
                    else {
                        continue;
                    };
                    let all = propose(&file, statement, &clues, 4.5);
                    for limit in [1.2, 1.61, 2.21, 2.81, 3.41] {
                        let found: Vec<_> = propose(&file, statement, &clues, limit)
                            .iter()
                            .map(|candidate| file.edits(&candidate.changes))
                            .collect();
                        for candidate in all.iter().filter(|candidate| candidate.cost <= limit) {
                            let edits = file.edits(&candidate.changes);
                            assert!(
                                found.contains(&edits),
                                "{name}, {limit}: {edits:?} {:?}",
                                candidate.features()
                            );
                        }
                    }
                }
            }
        });
    }
}
