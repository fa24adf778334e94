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
fn a_heap_that_is_too_small_for_a_worker_does_not_end_the_run() {
    let project = project(
        "    static int thrice(int x) {\n        return x + 3;\n    }",
        &["assertEquals(15, Main.thrice(5)); assertEquals(21, Main.thrice(7));"],
    );
    // JUnit calls these methods while it looks for tests, and no one JVM of the build holds them all.
    for index in 0..8 {
        let class = format!(
            "@org.junit.runner.RunWith(org.junit.runners.Parameterized.class) public class Table{index}Test {{
            static final byte[] TABLE = new byte[5 << 20];
            @org.junit.runners.Parameterized.Parameters public static Object[] rows() {{ return new Object[] {{0}}; }}
            public Table{index}Test(int row) {{}}
            @org.junit.Test public void it() {{}} }}"
        );
        project.write(format!("src/test/java/Table{index}Test.java"), class);
    }
    let run = project
        .repair(&["--jvm-arg=-Xmx24m", "--no-solver"])
        .expect(0);
    assert_eq!(added(&run.json()["patches"][0]), ["        return x * 3;"]);
    assert_eq!(run.json()["stats"]["tests"], 9);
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
