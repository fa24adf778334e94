//! Tests that depend on static state, on their order, on luck or on their surroundings.

use super::{PORTS, changes, checked, fixes_ports, names, ports};
use crate::support::{JUNIT_4, Run};
use std::net::TcpListener;

/// The flaky tests count their runs in files.
const KEEP_COUNTS: [&str; 2] = ["--writable", "."];

#[test]
fn unruly_tests_get_the_clean_patch() {
    let project = ports().with_files("robust/unruly");
    let free_port = TcpListener::bind("127.0.0.1:0")
        .unwrap()
        .local_addr()
        .unwrap()
        .port();
    let mut netrep = project.command();
    netrep.args(["repair", "--format", "json", "--jobs", "2"]);
    netrep
        .arg("--jvm-arg=@jvm.options")
        .env("JDK_JAVA_OPTIONS", "-Dzone=lab");
    let run = Run::of(
        netrep
            .env("TOP_PORT", "20")
            .env("FIXED_PORT", free_port.to_string()),
    );
    assert_eq!(
        names(&run.json()["patches"][0]["still_failing"]),
        ["UnrulyTest#wasAlreadyBroken"]
    );
    assert!(run.stderr.len() < 10_000);
    let expected = [
        "PortsTest#includesBothEnds",
        "UnrulyTest#bindsAFixedPort",
        "UnrulyTest#readsItsSurroundings",
        "UnrulyTest#writesAFile",
    ];
    assert_eq!(fixes_ports(run), expected);
}

#[test]
fn flakes_are_named_and_neither_make_nor_block_a_patch() {
    let run = ports().with_files("robust/flaky").repair(&KEEP_COUNTS);
    let flaky = names(&run.json()["flaky_tests"]);
    assert_eq!(fixes_ports(run), ["PortsTest#includesBothEnds"]);
    let expected = [
        "failsEveryOtherTime",
        "failsTheFirstTimes",
        "passesOnlyOnce",
    ];
    assert_eq!(flaky, expected.map(|name| format!("FlakyTest#{name}")));
}

#[test]
fn a_flake_alone_gets_no_patch() {
    let project = ports().with_files("robust/flaky");
    project.replace(PORTS, "port < high", "port <= high");
    // It outlasts the baseline, and then passes with any candidate.
    project.replace("src/test/java/acl/FlakyTest.java", "> 40", "> 17");
    let outcome = project.repair(&KEEP_COUNTS).json();
    assert_eq!(outcome["patches"], serde_json::json!([]), "{outcome}");
}

#[test]
fn static_state_is_fresh_for_each_candidate_and_initializers_are_repaired() {
    let run = checked("static-state")
        .on_newest_jdk()
        .with_jars(&[JUNIT_4])
        .repair(&[])
        .expect(0);
    let mut added = changes(&run);
    added.retain(|line| line.starts_with('+'));
    added.sort();
    let expected = [
        "+            next = next + 1;",
        "+        for (int i = 0; i < BITS.length; i++) {",
    ];
    assert_eq!(added, expected);
}
