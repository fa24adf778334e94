//! What code scanning needs from a SARIF report.

use super::{read_json, run};
use crate::support::{Sandbox, fixture};
use netrep::outcome::Outcome;
use serde_json::{Value, json};
use std::fs;

const FILE: &str = "services/ports/src/main/java/net/Ports.java";

#[test]
fn results_are_named_from_the_repository_and_keep_their_fingerprint() {
    let tree = Sandbox::empty();
    run(&tree, "git", &["init"]).expect(0);
    let source = "package net;\n\n\n\n\n\nreturn port <= LIMIT;\n";
    tree.write(FILE, source);
    let report = fs::read(fixture("stored/0.1.0/report.json")).unwrap();
    let mut outcome: Outcome = serde_json::from_slice(&report).unwrap();
    outcome.patches[0].files[0].before = source.into();
    outcome.patches[0].confidence = Some(0.75);
    let sarif = |outcome: &Outcome| -> Value {
        netrep::report::write(outcome, &tree.path("services/ports"), &tree.path("out")).unwrap();
        read_json(&tree, "out/report.sarif")["runs"][0].take()
    };

    let repaired = sarif(&outcome);
    let base = &repaired["originalUriBaseIds"]["%SRCROOT%"]["uri"];
    assert_eq!(*base, format!("file://{}/", tree.root.display()));
    let fault = &repaired["results"][0];
    let artifact = json!({"uri": FILE, "uriBaseId": "%SRCROOT%"});
    assert_eq!(
        fault["locations"][0]["physicalLocation"]["artifactLocation"],
        artifact
    );
    assert_eq!(
        fault["fixes"][0]["artifactChanges"][0]["artifactLocation"],
        artifact
    );
    assert_eq!(
        [&fault["rank"], &fault["properties"]["confidence"]],
        [75.0, 0.75]
    );
    for rule in repaired["tool"]["driver"]["rules"].as_array().unwrap() {
        for part in ["shortDescription", "fullDescription", "help"] {
            assert!(rule[part]["text"].is_string(), "{rule}");
        }
    }

    let fingerprint = &fault["partialFingerprints"]["primaryLocationLineHash"];
    assert!(fingerprint.is_string());
    tree.write(FILE, format!("// A new first line.\n{source}"));
    outcome.patches.clear();
    outcome.suspects[0].line += 1;
    let suspect = &sarif(&outcome)["results"][0];
    assert_eq!(suspect["partialFingerprints"], fault["partialFingerprints"]);
}
