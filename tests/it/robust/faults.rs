//! Tests and candidates that end, block or crash the JVM, and calls that must never be tried.

use super::{changes, checked, fixes_ports, names, ports};
use crate::support::JUNIT_4;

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
    let project = checked("fatal-candidates")
        .on_newest_jdk()
        .with_jars(&[JUNIT_4]);
    let run = project.repair(&[SMALL_HEAP]).expect(0);
    assert_eq!(changes(&run)[1..], ["+        int mode = first + step;"]);
}

#[test]
fn a_test_that_hangs_or_halts_leads_to_its_fault() {
    let project = checked("lost-workers").with_jars(&[JUNIT_4]);
    let run = project
        .repair(&["--test-timeout", "5", "--no-solver"])
        .expect(0);
    assert_eq!(
        names(&run.json()["patches"][0]["fixes"]),
        ["LostTest#halts", "LostTest#hangs"]
    );
    assert_eq!(changes(&run)[3], "+        return length <= limit;");
    let repairs = ["int i = 0; i < frames;", "int i = 1; i <= frames;"];
    assert!(
        repairs.iter().any(|it| run.diff().contains(it)),
        "{}",
        run.diff()
    );
}

#[test]
fn a_call_that_deletes_a_file_is_never_tried() {
    let project = checked("dangerous").with_jars(&[JUNIT_4]);
    let outcome = project.repair(&["--no-private-view"]).expect(1).json();
    assert_eq!(outcome["search"]["stopped"], "exhausted");
    assert!(outcome["stats"]["candidates"].as_u64().unwrap() > 0);
    assert_eq!(project.read("precious.txt"), "keep me\n");
}

#[test]
fn the_solver_does_not_wait_for_a_test_that_hangs() {
    let project = checked("lost-workers").with_jars(&[JUNIT_4]);
    let options = ["--test=LostTest#hangs", "--test-timeout=3", "--format=json"];
    let run = project.netrep(&[&["localize"], &options[..]].concat());
    let explanation = run.expect(0).json()["suspects"][0]["explanation"].to_string();
    assert!(explanation.contains("never end"), "{explanation}");
}
