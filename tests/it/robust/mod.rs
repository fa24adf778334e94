//! Files and tests as people write them, and faults while they run: each gets the same patch as
//! the clean project, or a message that names the cause.

mod faults;
mod files;
mod frameworks;
mod lifetime;
mod state;

use crate::support::{JUNIT_4, Run, Sandbox};
use serde_json::Value;

const PORTS: &str = "src/main/java/acl/Ports.java";
const PORTS_FIX: [&str; 2] = [
    "-        return port >= low && port < high;",
    "+        return port >= low && port <= high;",
];

/// A copy of a folder under `tests/robust`, to be run under `-Xcheck:jni`.
fn checked(folder: &str) -> Sandbox {
    Sandbox::of(&format!("robust/{folder}")).checking_jni()
}

/// One faulty class and its two JUnit 4 tests.
fn ports() -> Sandbox {
    ports_in(Sandbox::empty())
}

fn ports_in(project: Sandbox) -> Sandbox {
    project
        .checking_jni()
        .with_files("robust/ports")
        .with_files("robust/junit4")
        .with_jars(&[JUNIT_4])
}

/// The lines that the first patch removes and adds.
#[track_caller]
fn changes(run: &Run) -> Vec<String> {
    let diff = run.diff();
    let lines = diff
        .lines()
        .filter(|line| !line.starts_with("---") && !line.starts_with("+++"));
    lines
        .filter(|line| line.starts_with(['-', '+']))
        .map(str::to_owned)
        .collect()
}

/// A list of tests, sorted and without their package.
fn names(tests: &Value) -> Vec<String> {
    let names = tests
        .as_array()
        .into_iter()
        .flatten()
        .map(|test| test.get("name").unwrap_or(test));
    let mut names: Vec<_> = names
        .map(|name| name.as_str().unwrap().replace("acl.", ""))
        .collect();
    names.sort();
    names
}

/// Checks that the run found the clean project's patch, and returns the tests that it fixes.
#[track_caller]
fn fixes_ports(run: Run) -> Vec<String> {
    let run = run.expect(0);
    assert_eq!(changes(&run), PORTS_FIX, "{}", run.stderr);
    names(&run.json()["patches"][0]["fixes"])
}
