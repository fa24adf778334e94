//! `netrep check` on patches that others wrote.

use super::project;
use crate::support::{Run, Sandbox};
use serde_json::Value;
use std::fs::File;
use std::process::Command;

const MAIN: &str = "src/main/java/Main.java";
const TEST: &str = "src/test/java/MainTest.java";
const CODE: &str = "    static boolean fits(int size, int limit) {
        return size < limit;
    }
    static int twice(int size) {
        return size * 2;
    }";
const TESTS: [&str; 3] = [
    "assertTrue(Main.fits(5, 5)); assertTrue(Main.fits(9, 9));",
    "assertTrue(Main.fits(4, 5)); assertFalse(Main.fits(6, 5));",
    "assertEquals(6, Main.twice(3));",
];
const FIX: (&str, &str, &str) = (MAIN, "size < limit", "size <= limit");

/// What `diff -ruN` prints for some replacements. In a new file they replace the empty text.
fn diff(project: &Sandbox, edits: &[(&str, &str, &str)]) -> String {
    let trees = Sandbox::empty();
    for (file, old, new) in edits {
        let (before, after) = (format!("a/{file}"), format!("b/{file}"));
        if old.is_empty() {
            trees.write(after, new);
            continue;
        }
        if !trees.path(&before).exists() {
            trees.write(&before, project.read(file));
            trees.write(&after, project.read(file));
        }
        trees.replace(&after, old, new);
    }
    Run::of(
        Command::new("diff")
            .args(["-ruN", "a", "b"])
            .current_dir(&trees.root),
    )
    .expect(1)
    .stdout
}

fn check(project: &Sandbox, diff: &str) -> Run {
    let (file, before) = (project.root.with_file_name("patch"), project.read(MAIN));
    std::fs::write(&file, diff).unwrap();
    let run = Run::of(
        project
            .command()
            .args(["check", "-", "--format=json"])
            .stdin(File::open(file).unwrap()),
    );
    assert_eq!(project.read(MAIN), before);
    run
}

fn texts(json: &Value, kind: &str) -> String {
    let all = json["patches"][0]["evidence"].as_array().unwrap().iter();
    all.filter(|reason| reason["kind"] == kind)
        .map(|reason| reason["text"].as_str().unwrap())
        .collect()
}

#[test]
fn a_patch_that_netrep_would_make_gets_a_confidence_whatever_its_line_ends() {
    let project = project(CODE, &TESTS);
    let json = check(&project, &diff(&project, &[FIX]).replace('\n', "\r\n"))
        .expect(0)
        .json();
    assert_eq!(json["check"]["verdict"], "sound");
    let patch = &json["patches"][0];
    assert!(
        patch["weak"].is_null() && patch["confidence"].is_number(),
        "{patch:#}"
    );
    assert_eq!(patch["fixes"][0], "MainTest#t0");
}

#[test]
fn the_signs_of_a_checked_patch_are_recorded_on_request() {
    let project = project(CODE, &TESTS);
    project.write("fix.diff", diff(&project, &[FIX]));
    let mut command = project.command();
    command.env("NETREP_EVIDENCE", project.path("signs.jsonl"));
    Run::of(command.args(["check", "fix.diff"])).expect(0);
    let line: Value = serde_json::from_str(&project.read("signs.jsonl")).unwrap();
    assert!(line["signs"]["trust.edit"].is_number(), "{line}");
}

#[test]
fn a_patch_far_down_among_the_candidates_gets_no_confidence_but_the_better_rival() {
    let project = project(CODE, &TESTS);
    let unusual = diff(&project, &[(MAIN, "size < limit", "size < limit + 1")]);
    let json = check(&project, &unusual).expect(0).json();
    let patch = &json["patches"][0];
    assert!(
        patch["confidence"].is_null() && patch["weak"].is_null(),
        "{patch:#}"
    );
    assert!(texts(&json, "rival").contains("size <= limit"), "{patch:#}");
}

#[test]
fn a_larger_patch_gets_no_confidence_but_its_needless_hunk_and_a_rival() {
    let project = project(CODE, &TESTS);
    let helper = "class Sizes {\n    static boolean atMost(int a, int b) { return a <= b; }\n}\n";
    let edits = [
        (MAIN, "size < limit", "Sizes.atMost(size, limit)"),
        (MAIN, "size * 2", "size + size"),
        ("src/main/java/Sizes.java", "", helper),
        ("CHANGES.md", "", "Sizes at the limit fit.\n"),
    ];
    let run = check(&project, &diff(&project, &edits)).expect(0);
    let json = run.json();
    assert!(
        json["patches"][0]["confidence"].is_null() && json["patches"][0]["weak"].is_null(),
        "{json:#}"
    );
    assert_eq!(
        texts(&json, "needless-hunk"),
        "the failing tests do not need the hunk at Main.java:6"
    );
    assert!(texts(&json, "rival").contains("size <= limit"), "{json:#}");
    assert!(run.stderr.contains("without CHANGES.md"));
    project.git_apply(run.diff());
    assert_eq!(project.read("src/main/java/Sizes.java"), helper);
}

#[test]
fn failing_tests_whose_class_can_be_set_up_only_once_do_not_refute_a_right_patch() {
    let project = project(CODE, &TESTS[1..]);
    let served = "import static org.junit.Assert.*;
public class ServedTest {
    static boolean isStopped;
    @org.junit.AfterClass public static void stop() { isStopped = true; }
    @org.junit.Test public void five() { assertTrue(Main.fits(5, 5)); assertFalse(isStopped); }
    @org.junit.Test public void nine() { assertTrue(Main.fits(9, 9)); assertFalse(isStopped); }
}
";
    project.write("src/test/java/ServedTest.java", served);
    let json = check(&project, &diff(&project, &[FIX])).expect(0).json();
    assert_eq!(json["check"]["text"], "it repairs 2 tests and breaks none");
}

#[test]
fn a_false_patch_is_refused_with_its_reason() {
    let project = project(CODE, &TESTS);
    let refused = |diff: &str, verdict: &str, words: &str| {
        let json = check(&project, diff).expect(1).json();
        assert_eq!(json["check"]["verdict"], verdict, "{json:#}");
        assert!(
            json["check"]["text"].as_str().unwrap().contains(words),
            "{json:#}"
        );
        assert_eq!(json["patches"], serde_json::json!([]));
    };
    let failing =
        "public class NewTest { @org.junit.Test public void t() { throw new Error(); } }\n";
    for (edits, verdict, words) in [
        (
            &[FIX, (MAIN, "int twice", "int doubled")][..],
            "does-not-compile",
            "MainTest.java",
        ),
        (
            &[(MAIN, "size < limit", "limit > size")],
            "still-fails",
            "MainTest#t0",
        ),
        (&[FIX, (MAIN, "* 2", "* 3")], "breaks-test", "MainTest#t2"),
        (
            &[FIX, ("src/test/java/NewTest.java", "", failing)],
            "breaks-test",
            "NewTest#t",
        ),
        (
            &[(TEST, "public void t0", "@org.junit.Ignore public void t0")],
            "still-fails",
            "MainTest#t0",
        ),
    ] {
        refused(&diff(&project, edits), verdict, words);
    }
    let lines: Vec<String> = project
        .read(MAIN)
        .lines()
        .map(|line| format!("-{line}\n"))
        .collect();
    let deletion = format!(
        "--- a/{MAIN}\n+++ /dev/null\n@@ -1,{} +0,0 @@\n{}",
        lines.len(),
        lines.concat()
    );
    refused(&deletion, "does-not-compile", "Main");
}

#[test]
fn a_patch_that_only_fits_the_tests_is_warned_of() {
    let project = project(CODE, &TESTS);
    let why = |edits: &[_]| {
        check(&project, &diff(&project, edits)).expect(0).json()["patches"][0]["weak"].to_string()
    };
    let bent = why(&[(
        TEST,
        "fits(5, 5)); assertTrue(Main.fits(9, 9))",
        "fits(1, 5))",
    )]);
    assert!(bent.contains("only because it edits them"), "{bent}");
    let switched_off = why(&[
        (
            MAIN,
            "        return size * 2;",
            "        if (true) return 6;\n        return size * 2;",
        ),
        FIX,
    ]);
    assert!(
        switched_off.contains("condition constant at Main.java:6"),
        "{switched_off}"
    );
}

#[test]
fn code_that_no_longer_runs_is_a_warning_only_if_a_passing_test_ran_it() {
    let code = "    static int hops(int ttl) {
        if (ttl > 100) {
            return 0;
        }
        if (ttl < 0) {
            return 0;
        }
        return ttl;
    }";
    let tests = [
        "assertEquals(200, Main.hops(200));",
        "assertEquals(0, Main.hops(-1)); assertEquals(3, Main.hops(3));",
    ];
    let project = project(code, &tests);
    for (new, warns) in [
        ("if (ttl > Math.max(255, Byte.MAX_VALUE)) {", false),
        (
            "ttl = Math.max(ttl, 0);\n        if (ttl > Math.max(255, Byte.MAX_VALUE)) {",
            true,
        ),
    ] {
        let json = check(
            &project,
            &diff(&project, &[(MAIN, "if (ttl > 100) {", new)]),
        )
        .expect(0)
        .json();
        assert!(
            texts(&json, "switches-off").contains("Main.java:4"),
            "{json:#}"
        );
        assert_eq!(json["patches"][0]["weak"].is_string(), warns, "{json:#}");
    }
}

#[test]
fn a_commit_as_mail_is_checked_on_a_green_build_in_a_subfolder() {
    let project = project(&CODE.replace('<', "<="), &TESTS);
    let script = "git init -q && git add project/src && git commit -qm a && sed -i 's/size \\* 2/2 * size/' project/src/main/java/Main.java \
                  && git commit -qam b && git format-patch -1 --stdout >mail && git checkout -q HEAD~1";
    let mut shell = Command::new("sh");
    for role in ["AUTHOR", "COMMITTER"] {
        shell
            .env(format!("GIT_{role}_NAME"), "tests")
            .env(format!("GIT_{role}_EMAIL"), "tests@example.invalid");
    }
    Run::of(shell.args(["-c", script]).current_dir(project.path(".."))).expect(0);
    let run = project.netrep(&["check", "../mail"]).expect(0);
    assert!(
        run.stdout.contains("The patch passes the tests.")
            && run.stdout.contains("+        return 2 * size;"),
        "{run:#?}"
    );
}

#[test]
fn a_patch_that_cannot_be_checked_is_refused_before_any_test_runs() {
    let project = project(CODE, &TESTS);
    let fix = diff(&project, &[FIX]);
    std::os::unix::fs::symlink(project.path(".."), project.path("up")).unwrap();
    let adding = |name: &str| format!("--- /dev/null\n+++ {name}\n@@ -0,0 +1 @@\n+x\n");
    for (diff, words) in [
        (
            fix.replace("size < limit", "size > limit"),
            "does not have the lines",
        ),
        (
            fix.replace("Main.java", "Other.java"),
            "has no file src/main/java/Other.java",
        ),
        (fix.replace(" b/src", " b/../src"), "outside"),
        (
            adding(&project.root.with_file_name("A.java").to_string_lossy()),
            "outside",
        ),
        (adding("b/up/A.java"), "outside"),
        (adding("b/pom.xml"), "only the build itself"),
        ("Looks good to me.\n".into(), "no unified diff"),
    ] {
        check(&project, &diff).expect_error(&[words]);
    }
}
