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
    with_times(slow, json!({"MainTest": 5, "SlowTest": 60_000}))
}

fn with_times(slow: &str, millis: Value) -> Sandbox {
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
        "last_millis": millis,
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
    // The search comes before the baseline, or within it if the failing class is slow too.
    for failing in [5, 20_000] {
        let endless = "while (true) { java.util.concurrent.locks.LockSupport.park(); }";
        let millis = json!({"MainTest": failing, "SlowTest": 60_000});
        shows_the_patch_and_applies_nothing(&with_times(endless, millis));
    }
}

fn shows_the_patch_and_applies_nothing(project: &Sandbox) {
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

#[test]
fn a_slow_suite_gets_its_first_patch_before_the_baseline_and_the_same_result() {
    let repair = |millis: u32| {
        let project = with_times("", json!({"MainTest": 5, "SlowTest": millis}));
        // With so many classes, one that does not name `Main` is no part of the baseline.
        (0..16).for_each(|n| add_tests(&project, &format!("Other{n}Test"), &[""]));
        let run = project.netrep(&OPTIONS).expect(0);
        let at = |text: &str| run.stderr.find(text).unwrap();
        let is_early = at(r#""event":"provisional""#) < at("tests fail");
        (is_early, run.json()["patches"].clone())
    };
    let (slow, quick) = (repair(60_000), repair(5));
    assert_eq!((slow.0, quick.0), (true, false));
    assert_eq!(slow.1, quick.1);
}

#[test]
fn neither_another_failure_nor_a_failed_initializer_holds_up_the_first_patch() {
    let project = after_a_build("");
    let holder = "class Limits { static int most; static { org.junit.Assert.assertTrue(Main.fits(5, 5)); } }";
    project.write("src/test/java/Limits.java", holder);
    let uses = "assertEquals(0, Limits.most);";
    let guard = "assertTrue(Main.fits(4, 5)); assertFalse(Main.fits(6, 5));";
    add_tests(&project, "MainTest", &[uses, uses, guard, "fail();"]);
    let run = Run::until(project.command().args(OPTIONS), r#""event":"provisional""#);
    let before = run.stderr.split(r#""event":"provisional""#).next().unwrap();
    assert!(!before.contains("tests fail"), "{before}");
    assert!(before.contains("size <= limit"), "{before}");
}
