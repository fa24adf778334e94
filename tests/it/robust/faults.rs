//! Tests and candidates that end, block or crash the JVM, and calls that must never be tried.

use super::{changes, fixes_ports, names, ports};
use crate::support::{JUNIT_4, Sandbox};

const SMALL_HEAP: &str = "--jvm-arg=-Xmx64m";

#[test]
fn a_fatal_test_costs_one_worker() {
    let project = ports().with_files("robust/fatal-tests");
    let run = project.repair(&[SMALL_HEAP, "--test-timeout", "5"]);
    let fatal = ["crashes", "deadlocks", "exhaustsMemory", "exits", "halts"];
    let still_failing = names(&run.json()["patches"][0]["still_failing"]);
    assert_eq!(fixes_ports(run), ["PortsTest#includesBothEnds"]);
    assert_eq!(still_failing, fatal.map(|name| format!("FatalTest#{name}")));
    let mut left: Vec<_> = project
        .root
        .read_dir()
        .unwrap()
        .map(|it| it.unwrap().file_name())
        .collect();
    left.sort();
    assert_eq!(left, ["build", "lib", "src"]);
}

#[test]
fn a_fatal_candidate_costs_one_worker() {
    let project = Sandbox::of("robust/fatal-candidates").with_jars(&[JUNIT_4]);
    let run = project.repair(&[SMALL_HEAP]).expect(0);
    assert_eq!(changes(&run)[1..], ["+        int mode = first + step;"]);
}

#[test]
fn a_call_that_deletes_a_file_is_never_tried() {
    let project = Sandbox::of("robust/dangerous").with_jars(&[JUNIT_4]);
    let outcome = project.repair(&[]).expect(1).json();
    assert_eq!(outcome["search"]["stopped"], "exhausted");
    assert!(outcome["stats"]["candidates"].as_u64().unwrap() > 0);
    assert_eq!(project.read("precious.txt"), "keep me\n");
}
