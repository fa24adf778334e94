//! A patch is shown before it is validated, and survives a validation that is cut short.

use super::{add_tests, added, project};
use crate::support::{Run, Sandbox};
use serde_json::Value;

/// Its validation never ends: a test that the search does not know waits once the patch is in.
fn endless() -> Sandbox {
    let main =
        "    static boolean fits(int size, int limit) {\n        return size < limit;\n    }";
    let tests = [
        "assertTrue(Main.fits(5, 5));",
        "assertTrue(Main.fits(4, 5)); assertFalse(Main.fits(6, 5));",
    ];
    let project = project(main, &tests);
    project.write(
        "src/main/java/Front.java",
        "class Front { static boolean admits() { return Main.fits(0, 0); } }",
    );
    for index in 0..16 {
        add_tests(&project, &format!("Other{index}Test"), &[""]);
    }
    add_tests(
        &project,
        "SlowTest",
        &["while (Front.admits()) { java.util.concurrent.locks.LockSupport.park(); }"],
    );
    project
}

#[track_caller]
fn assert_provisional(project: &Sandbox, run: Run, stopped: &str) {
    let json = run.expect(1).json();
    assert_eq!(
        added(&json["provisional"]),
        ["        return size <= limit;"]
    );
    assert_eq!(
        (&json["patches"][0], &json["search"]["stopped"]),
        (&Value::Null, &stopped.into())
    );
    assert!(
        project
            .read("src/main/java/Main.java")
            .contains("size < limit")
    );
}

#[test]
fn a_signal_during_the_validation_leaves_a_provisional_patch_that_is_not_applied() {
    let project = endless();
    let mut command = project.command();
    command.args([
        "repair",
        "--test=MainTest",
        "--format=json",
        "--progress=json",
        "--apply",
        "--out=out",
    ]);
    let run = Run::until(&mut command, r#""phase":"validate""#);
    let event = |line| {
        serde_json::from_str::<Value>(line).unwrap()["event"]
            .as_str()
            .unwrap()
            .to_owned()
    };
    let mut events: Vec<String> = run.stderr.lines().map(event).collect();
    events.retain(|event| !["phase", "step", "note"].contains(&event.as_str()));
    // On a slow machine, the search has shown other patches in between.
    assert_eq!(
        events.join(" ").replace("provisional withdrawn ", ""),
        "failing-tests suspects provisional"
    );
    assert_provisional(&project, run, "interrupted");
    assert!(
        project
            .read("out/report.html")
            .contains("A provisional patch")
    );
}

#[test]
fn a_deadline_ends_a_run_whose_tests_never_do() {
    let project = project(
        "",
        &["while (true) { java.util.concurrent.locks.LockSupport.park(); }"],
    );
    let run = project.repair(&["--deadline=3", "--test-timeout=100000"]);
    assert_eq!(run.json()["search"]["stopped"], "timeout");
    run.expect_error(&["--deadline"]);
}

#[test]
fn the_library_example_repairs_a_project() {
    let project = project(
        "    static int thrice(int x) {\n        return x + 3;\n    }",
        &["assertEquals(15, Main.thrice(5)); assertEquals(21, Main.thrice(7));"],
    );
    let mut cargo = std::process::Command::new(env!("CARGO"));
    cargo
        .args(["run", "--quiet", "--example", "repair", "--"])
        .arg(&project.root);
    let printed = Run::of(cargo.current_dir(env!("CARGO_MANIFEST_DIR")))
        .expect(0)
        .stdout;
    assert!(printed.contains("+        return x * 3;"), "{printed}");
}
