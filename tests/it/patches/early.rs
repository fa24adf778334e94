//! A first patch is shown before slow test classes have run.

use super::{add_tests, added, project};
use crate::support::{JUNIT_4, Run, Sandbox, jars};
use serde_json::{Value, json};

const OPTIONS: [&str; 5] = [
    "repair",
    "--description=description.json",
    "--format=json",
    "--progress=json",
    "--no-solver",
];

/// By the build's reports `MainTest` has failed, and `SlowTest`, which has this body, takes a minute.
fn after_a_build(slow: &str) -> Sandbox {
    let project = project(
        "    static boolean fits(int size, int limit) {\n        return size < limit;\n    }",
        &[
            "assertTrue(Main.fits(5, 5));",
            "assertTrue(Main.fits(4, 5)); assertFalse(Main.fits(6, 5));",
        ],
    );
    add_tests(&project, "SlowTest", &[slow]);
    let module = json!({
        "sources": [project.path("src/main/java")],
        "test_sources": [project.path("src/test/java")],
        "test_classpath": jars(&[JUNIT_4]),
        "last_failed": ["MainTest"],
        "last_millis": {"MainTest": 5, "SlowTest": 60_000},
    });
    let description = json!({"schema": 1, "root": project.root, "work_dir": project.path("out"), "modules": [module]});
    project.write("description.json", description.to_string());
    project
}

/// The events that are about a patch.
fn news(run: &Run) -> Vec<Value> {
    let events = run.stderr.lines().map(serde_json::from_str::<Value>);
    let is_news = |event: &Value| {
        ["provisional", "confirmed", "withdrawn"].contains(&event["event"].as_str().unwrap())
    };
    events.map(Result::unwrap).filter(is_news).collect()
}

#[test]
fn a_class_that_never_ends_does_not_hold_up_the_first_patch() {
    let project = after_a_build("while (true) { java.util.concurrent.locks.LockSupport.park(); }");
    let mut command = project.command();
    command.args(OPTIONS).arg("--apply");
    let json = Run::until(&mut command, r#""event":"provisional""#)
        .expect(1)
        .json();
    assert_eq!(
        added(&json["provisional"]),
        ["        return size <= limit;"]
    );
    assert_eq!(json["failing_tests"][0]["name"], "MainTest#t0");
    assert_eq!(json["patches"], json!([]));
    assert!(
        project
            .read("src/main/java/Main.java")
            .contains("size < limit")
    );
}

#[test]
fn an_early_patch_that_holds_is_confirmed() {
    let project = after_a_build("assertFalse(Main.fits(9, 2));");
    let run = project.netrep(&OPTIONS).expect(0);
    let news = news(&run);
    assert_eq!(news[0]["diff"], run.diff());
    assert_eq!(news[1]["event"], "confirmed");
    assert_eq!(run.json()["provisional"], Value::Null);
}

#[test]
fn an_early_patch_that_the_slow_class_refutes_is_withdrawn() {
    let project = after_a_build("assertFalse(Main.fits(7, 7)); assertFalse(Main.fits(3, 3));");
    let run = Run::until(project.command().args(OPTIONS), r#""event":"withdrawn""#);
    let news = news(&run);
    assert_eq!(added(&news[0]), ["        return size <= limit;"]);
    assert_eq!(news[1]["event"], "withdrawn");
    assert!(!run.stdout.contains("+        return size <= limit;"));
}
