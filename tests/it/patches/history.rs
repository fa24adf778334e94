//! The latest change in the git history guides a repair.

use super::{add_tests, added, project};
use crate::support::{Run, Sandbox};
use serde_json::Value;
use std::process::Command;

const MAIN: &str = "src/main/java/Main.java";
const CODE: &str = "    static final int LIMIT = 1500;
    static int sent;
    static boolean fits(int size) {
        return size <= LIMIT;
    }
    static String label(String name, int port) {
        sent += name.length() * 31 + port;
        return name.trim() + \"->\" + port;
    }";
const TESTS: [&str; 2] = [
    "assertTrue(Main.fits(1500)); assertFalse(Main.fits(1501));",
    "Main.sent = 0; assertEquals(\"a->1\", Main.label(\" a\", 1)); assertEquals(63, Main.sent);",
];

fn git(project: &Sandbox, arguments: &[&str]) -> String {
    let mut git = Command::new("git");
    git.args([
        "-c",
        "user.name=tests",
        "-c",
        "user.email=tests@example.invalid",
    ]);
    Run::of(git.args(arguments).current_dir(&project.root))
        .expect(0)
        .stdout
}

fn commit(project: &Sandbox) {
    git(project, &["add", "src"]);
    git(project, &["commit", "--quiet", "--message", "Change"]);
}

fn committed() -> Sandbox {
    let project = project(CODE, &TESTS);
    git(&project, &["init", "--quiet", "--initial-branch", "main"]);
    commit(&project);
    project
}

fn repaired(project: &Sandbox, arguments: &[&str]) -> Value {
    project.repair(arguments).expect(0).json()
}

fn evidence<'a>(json: &'a Value, kind: &str) -> &'a str {
    let all = json["patches"][0]["evidence"].as_array().unwrap();
    let found = all.iter().find(|reason| reason["kind"] == kind);
    found.unwrap_or_else(|| panic!("no {kind} in {json:#}"))["text"]
        .as_str()
        .unwrap()
}

#[test]
fn a_slip_is_taken_back_and_the_rest_of_its_line_stays() {
    let project = committed();
    project.replace(
        MAIN,
        "name.trim() + \"->\" + port;",
        "name.strip() + \"=>\" + port; // Why.",
    );
    let index = std::fs::read(project.path(".git/index")).unwrap();
    let run = project.repair(&[]).expect(0);
    assert!(
        run.stderr
            .contains("Looking first at the uncommitted change")
    );
    let json = run.json();
    assert_eq!(
        added(&json["patches"][0]),
        ["        return name.strip() + \"->\" + port; // Why."]
    );
    assert!(json["patches"][0]["weak"].is_null());
    assert!(evidence(&json, "restores").contains("the uncommitted change"));
    assert_eq!(json["stats"]["solver_queries"], 0);
    assert_eq!(std::fs::read(project.path(".git/index")).unwrap(), index);
}

#[test]
fn a_statement_that_the_last_commit_deleted_is_put_back() {
    let project = committed();
    project.replace(MAIN, "        sent += name.length() * 31 + port;\n", "");
    commit(&project);
    let json = repaired(&project, &[]);
    assert_eq!(
        added(&json["patches"][0]),
        ["        sent += name.length() * 31 + port;"]
    );
    let head = git(&project, &["rev-parse", "HEAD"]);
    assert_eq!(json["change"], format!("commit {}", &head[..9]));
}

#[test]
fn a_branch_is_compared_with_its_trunk_unless_the_options_say_otherwise() {
    let project = committed();
    git(&project, &["switch", "--quiet", "--create", "topic"]);
    project.replace(MAIN, "= 1500", "= 1492");
    commit(&project);
    project.replace(MAIN, "int sent;", "int sent = 0;");
    commit(&project);
    let json = repaired(&project, &[]);
    assert_eq!(
        added(&json["patches"][0]),
        ["    static final int LIMIT = 1500;"]
    );
    assert!(evidence(&json, "restores").contains("since main"));

    let change = |option: &str| {
        project
            .netrep(&["localize", "--format=json", "--no-solver", option])
            .expect(0)
            .json()["change"]
            .take()
    };
    assert_eq!(change("--since=HEAD~1"), "the change since HEAD~1");
    assert!(change("--no-history").is_null());
    project
        .repair(&["--since=--output=x"])
        .expect_error(&["--output=x", "no commit"]);
    project.write("netrep.toml", "no-history = true\n");
    assert!(change("--quiet").is_null());
}

#[test]
fn a_fault_in_new_code_is_mended_there() {
    let project = committed();
    project.replace(MAIN, "        return size <=", "        if (size > 0 && size % 2 == 0 || size < 0) {\n            sent = size;\n        }\n        if (size >= 0) {\n            return false;\n        }\n        return size <=");
    add_tests(
        &project,
        "NewTest",
        &["assertFalse(Main.fits(-1)); assertTrue(Main.fits(0));"],
    );
    let json = repaired(&project, &[]);
    assert_eq!(added(&json["patches"][0]), ["        if (size < 0) {"]);
    assert!(evidence(&json, "latest-change").contains("uncommitted"));
    assert!(
        json["suspects"][0]["explanation"]
            .as_str()
            .unwrap()
            .contains("Part of the uncommitted change")
    );
}

#[test]
fn a_new_statement_is_mended_and_kept_though_the_tests_pass_without_it() {
    let project = committed();
    project.replace(
        MAIN,
        "        return size <=",
        "        if (size >= 0) {\n            return false;\n        }\n        return size <=",
    );
    let json = repaired(&project, &[]);
    let diff = json["patches"][0]["diff"].as_str().unwrap();
    assert_eq!(added(&json["patches"][0]).len(), 1, "{diff}");
    assert!(!diff.contains("-            return false;"), "{diff}");
}

#[test]
fn a_slip_in_a_refactoring_is_mended_and_the_refactoring_stays() {
    let long = "if (size > LIMIT) {\n            return false;\n        }\n        return true;";
    let project = project(&CODE.replace("return size <= LIMIT;", long), &TESTS);
    git(&project, &["init", "--quiet"]);
    commit(&project);
    project.replace(MAIN, long, "return size < LIMIT;");
    let json = repaired(&project, &[]);
    assert_eq!(
        added(&json["patches"][0]),
        ["        return size <= LIMIT;"]
    );
}

#[test]
fn a_plain_slip_in_a_new_method_needs_no_solver() {
    let project = committed();
    project.replace(
        MAIN,
        "    static int sent;",
        "    static int sent;\n    static int room(int size) {\n        return LIMIT + size;\n    }",
    );
    let tests = [
        "assertEquals(1400, Main.room(100)); assertEquals(1, Main.room(1499));",
        "assertEquals(1500, Main.room(0));",
    ];
    add_tests(&project, "NewTest", &tests);
    let json = repaired(&project, &[]);
    assert_eq!(added(&json["patches"][0]), ["        return LIMIT - size;"]);
    assert!(json["patches"][0]["weak"].is_null());
    assert_eq!(json["stats"]["solver_queries"], 0);
}

#[test]
fn a_fault_outside_the_change_is_found_also_in_a_first_commit_and_a_shallow_clone() {
    let project = project(&CODE.replace("<=", "<"), &TESTS);
    project
        .repair(&["--since", "HEAD"])
        .expect_error(&["needs a git work tree"]);
    let is_mended = |project: &Sandbox, change: Value| {
        let json = repaired(project, &[]);
        assert_eq!(
            added(&json["patches"][0]),
            ["        return size <= LIMIT;"]
        );
        assert_eq!(json["change"], change);
    };
    git(&project, &["init", "--quiet"]);
    commit(&project);
    is_mended(&project, Value::Null);
    project.replace(MAIN, "trim", "strip");
    is_mended(&project, "the uncommitted change".into());
    commit(&project);
    let clone = Sandbox::empty();
    git(
        &clone,
        &[
            "clone",
            "--quiet",
            "--depth=1",
            &format!("file://{}", project.root.display()),
            ".",
        ],
    );
    is_mended(&clone.with_jars(&[crate::support::JUNIT_4]), Value::Null);
}

#[test]
fn a_change_that_its_own_test_needs_stays_and_the_old_test_is_blamed() {
    let project = committed();
    project.replace(MAIN, "= 1500", "= 9000");
    add_tests(
        &project,
        "JumboTest",
        &["assertTrue(Main.fits(1501)); assertTrue(Main.fits(9000));"],
    );
    let json = project.repair(&["--timeout", "60"]).expect(1).json();
    assert_eq!(json["diagnosis"]["kind"], "outdated-test");
    let text = json["diagnosis"]["text"].as_str().unwrap();
    assert!(
        text.contains("MainTest#t0 may be out of date") && text.contains("JumboTest#t0"),
        "{text}"
    );
}

#[test]
fn a_value_that_a_new_comment_explains_is_taken_back_only_as_a_guess() {
    let project = committed();
    project.replace(MAIN, "= 1500;", "= 9000; // Jumbo frames have 9000 bytes.");
    let json = repaired(&project, &[]);
    assert_eq!(json["diagnosis"]["kind"], "outdated-test");
    assert!(json["patches"][0]["weak"].is_string());
}

/// The third test runs the code of the first, and no edit can make both pass.
fn with_older_failure() -> Sandbox {
    let hopeless = "assertTrue(Main.fits(1)); assertEquals(\"on\", System.getenv(\"UNSET\"));";
    let project = project(CODE, &[TESTS[0], TESTS[1], hopeless]);
    git(&project, &["init", "--quiet", "--initial-branch", "main"]);
    commit(&project);
    project
}

#[test]
fn a_failure_from_before_the_change_neither_holds_up_its_patch_nor_counts_against_it() {
    let project = with_older_failure();
    project.replace(MAIN, "size <= LIMIT", "size < LIMIT");
    let json = repaired(&project, &[]);
    let patch = &json["patches"][0];
    assert_eq!(added(patch), ["        return size <= LIMIT;"]);
    assert!(patch["weak"].is_null(), "{patch:#}");
    assert_eq!(json["search"]["stopped"], "found");
    assert_eq!(json["stats"]["solver_queries"], 0);
    let [left] = &patch["still_failing"].as_array().unwrap()[..] else {
        panic!("{patch:#}");
    };
    let warning = json["warnings"][0].as_str().unwrap();
    assert!(warning.contains(left.as_str().unwrap()), "{warning}");
}

#[test]
fn a_failure_that_a_changed_constant_causes_is_not_taken_for_an_older_one() {
    let project = with_older_failure();
    project.replace(MAIN, "size <= LIMIT", "size <= Link.MTU");
    let link = "src/main/java/Link.java";
    project.write(link, "class Link {\n    static final int MTU = 1500;\n}\n");
    commit(&project);
    project.replace(link, "1500", "1492");
    let json = repaired(&project, &[]);
    assert_eq!(
        added(&json["patches"][0]),
        ["    static final int MTU = 1500;"]
    );
    assert!(json["patches"][0]["weak"].is_null(), "{json:#}");
}
