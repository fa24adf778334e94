//! A worker tells at which lines of a test a second candidate would have differed from the first.

use super::world::java_home;
use crate::support::{JUNIT_4, Run, Sandbox, files_under, jdk_tool};
use netrep::jvm::protocol::ARGUMENT;
use netrep::jvm::{Agent, Jdk};
use netrep::term::program::{Kind, Op, Operator, Program};
use serde_json::{Value, json};
use std::fs::File;

/// The first candidate gives `x < 3`, and the second `x <= 3`.
fn two_comparisons() -> Program {
    let compare = |operator| Op::Binary(operator, Kind::Int, 0, 1);
    Program {
        ops: vec![
            Op::Variable(0, Kind::Int),
            Op::Bits(3),
            compare(Operator::Less),
            compare(Operator::LessEqual),
            Op::Act(1, 2),
            Op::Act(1, 3),
        ],
        symbols: Vec::new(),
    }
}

#[test]
fn one_run_follows_the_first_candidate_and_compares_the_second() {
    let project = Sandbox::empty().with_jars(&[JUNIT_4]);
    Agent::unpack(&project.path("lib")).unwrap();
    project.write(
        "main/Limit.java",
        "import dev.netrep.runtime.Hole;
        class Limit {
            static boolean allows(int x) { return Hole.at(0, new Object[] {x}) && Hole.truth(); }
        }",
    );
    project.write(
        "test/LimitTest.java",
        "public class LimitTest { @org.junit.Test public void limits() {
            org.junit.Assert.assertTrue(Limit.allows(1));
            org.junit.Assert.assertFalse(Limit.allows(3) | Limit.allows(4));
            org.junit.Assert.assertFalse(Limit.allows(5));
        } }",
    );
    for part in ["main", "test"] {
        let sources = files_under(&project.path(part));
        let mut javac = jdk_tool("javac");
        Run::of(
            javac
                .args(["-cp", "lib/*:main"])
                .args(sources)
                .current_dir(&project.root),
        )
        .expect(0);
    }
    let classpath = std::env::join_paths(files_under(&project.path("lib"))).unwrap();
    let trial = json!({"program": two_comparisons(), "candidates": [[0, [[0, 4]]], [1, [[0, 5]]]],
        "test": "LimitTest#limits\tLimitTest", "steps": 100_000, "millis": 100_000,
        "fresh": false, "observe": false});
    let jdk = Jdk::find(Some(&java_home(&project))).unwrap();
    let requests = [
        json!({"libjvm": jdk.libjvm, "options": [format!("-Djava.class.path={}", classpath.display())]}),
        json!({"Java": {"op": "open", "classes": ["main"], "test_classes": ["test"],
            "include_tags": [], "exclude_tags": []}}),
        json!({"Java": {"op": "load", "overlay": [], "coverage": false}}),
        json!({"Java": {"op": "census", "trial": trial}}),
    ];
    project.write(
        "requests",
        requests.map(|request| format!("{request}\n")).concat(),
    );
    let input = File::open(project.path("requests")).unwrap();
    let run = Run::of(project.command().arg(ARGUMENT).stdin(input)).expect(0);

    let reply: Value = serde_json::from_str(run.stdout.lines().last().unwrap()).unwrap();
    let census: Vec<(u64, bool)> = serde_json::from_value(reply["Ok"].clone()).expect(&run.stdout);
    assert!(census.is_sorted_by(|first, second| first.0 < second.0));
    let differs: Vec<bool> = census.iter().map(|entry| entry.1).collect();
    assert_eq!(differs, [false, true, false], "{}", run.stdout);
}
