//! Which tests guard a patch, in a suite of which the baseline has run only a part.

use crate::support::{JUNIT_4, Run, Sandbox, jars};
use serde_json::{Value, json};
use std::net::TcpListener;

/// The cheapest patch for the target is `size <= limit`.
const MAIN: &str = "package p;\npublic class Main {\n    public static boolean fits(int size, int limit) {\n        return size < limit;\n    }\n}\n";
const CALL: &str = r#"Class.forName("p.M" + "AIN".toLowerCase(java.util.Locale.ROOT)).getMethod("fits", int.class, int.class).invoke(null, 7, 7)"#;

fn project(tests: &[(&str, &str)]) -> Sandbox {
    let project = Sandbox::empty().with_jars(&[JUNIT_4]);
    project.write("src/main/java/p/Main.java", MAIN);
    let target = (
        "MainTest",
        "assertTrue(p.Main.fits(5, 5)); assertFalse(p.Main.fits(6, 5));",
    );
    let fillers: Vec<_> = (0..16).map(|number| format!("Apart{number}Test")).collect();
    let fillers = fillers.iter().map(|name| (name.as_str(), ""));
    for (class, body) in fillers.chain([target]).chain(tests.iter().copied()) {
        let text = format!(
            "package q;\nimport static org.junit.Assert.*;\npublic class {class} {{\n\
             @org.junit.Test public void test() throws Exception {{ {body} }}\n}}\n"
        );
        project.write(format!("src/test/java/q/{class}.java"), text);
    }
    project
}

/// Checks that a test refutes the cheapest patch, and that this patch is not reported.
#[track_caller]
fn assert_guards(project: &Sandbox, breaks: &str) {
    let mut command = project.command();
    command.args(["repair", "--test", "MainTest", "--verbose", "--no-solver"]);
    let run = Run::until(&mut command, &format!("it breaks {breaks}"));
    assert!(
        !run.stdout.contains("+        return size <= limit;"),
        "{}",
        run.stdout
    );
}

#[test]
fn classes_that_the_patch_cannot_affect_do_not_run() {
    let run = project(&[])
        .repair(&["--test", "MainTest", "--verbose"])
        .expect(0);
    assert!(run.diff().contains("+        return size <= limit;"));
    assert!(
        run.stderr.contains("after running 1 of 17 test classes"),
        "{}",
        run.stderr
    );
}

#[test]
fn a_test_that_fails_with_and_without_the_patch_refutes_nothing() {
    let project = project(&[("BrokenTest", &format!("{CALL}; fail();"))]);
    let diff = project.repair(&["--test", "MainTest"]).expect(0).diff();
    assert!(diff.contains("+        return size <= limit;"), "{diff}");
}

#[test]
fn a_test_that_gets_to_the_patch_by_a_computed_name_guards_it() {
    let body = format!("assertEquals(false, {CALL});");
    assert_guards(
        &project(&[("ReflectiveTest", &body)]),
        "q.ReflectiveTest#test",
    );
}

#[test]
fn a_test_that_gets_to_the_patch_in_a_child_process_guards_it() {
    let body = r#"String tool = System.getProperty("java.home") + "/bin/java";
        Process child = new ProcessBuilder(tool, "-cp", System.getProperty("java.class.path"), "p.T" + "OOL".toLowerCase(java.util.Locale.ROOT)).start();
        assertEquals(0, child.waitFor());"#;
    let project = project(&[("ForkingTest", body)]);
    project.write(
        "src/main/java/p/Tool.java",
        "package p;\npublic class Tool {\n    public static void main(String[] arguments) {\n        System.exit(Main.fits(7, 7) ? 1 : 0);\n    }\n}\n",
    );
    assert_guards(&project, "q.ForkingTest#test");
}

#[test]
fn a_test_that_passes_only_on_what_an_earlier_class_left_guards_the_patch() {
    let project = project(&[
        ("FirstTest", "Memo.value = p.Main.fits(7, 7) ? 1 : 2;"),
        ("LaterTest", "assertEquals(2, Memo.value);"),
    ]);
    project.write(
        "src/test/java/q/Memo.java",
        "package q;\nclass Memo { static int value; }\n",
    );
    assert_guards(&project, "q.LaterTest#test");
}

#[test]
fn a_slow_test_is_left_to_the_validation_until_it_has_refuted_a_patch() {
    let body = "assertFalse(p.Main.fits(7, 7)); Thread.sleep(2100);";
    let options = ["--verbose", "--no-solver", "--timeout=15"];
    let run = project(&[("SlowTest", body)]).repair(&options);
    let refutations = run.stderr.matches("it breaks q.SlowTest#test").count();
    assert_eq!(refutations, 1, "{}", run.stderr);
    assert!(!run.stdout.contains("+        return size <= limit;"));
}

#[test]
fn a_class_that_fails_after_its_tests_guards_the_patch() {
    let body = "} @org.junit.AfterClass public static void end() { assertFalse(p.Main.fits(7, 7));";
    assert_guards(&project(&[("AuditTest", body)]), "q.AuditTest#(class)");
}

#[test]
fn a_test_that_the_patch_would_skip_guards_it() {
    let body = format!("org.junit.Assume.assumeFalse((Boolean) {CALL});");
    assert_guards(&project(&[("AssumingTest", &body)]), "q.AssumingTest#test");
}

#[test]
fn a_changed_constant_reaches_the_tests_into_which_javac_copied_it() {
    let project = project(&[("CopyTest", "assertEquals(8, p.Twice.MOST);")]);
    let main = "package p;\npublic class Main {\n    public static final int MOST = 4;\n    public static boolean fits(int size, int limit) {\n        return size <= MOST;\n    }\n}\n";
    project.write("src/main/java/p/Main.java", main);
    let twice =
        "package p;\npublic class Twice { public static final int MOST = 2 * Main.MOST; }\n";
    project.write("src/main/java/p/Twice.java", twice);
    let run = project
        .repair(&["--test", "MainTest", "--max-patches", "5"])
        .expect(0);
    assert!(!run.stdout.contains("MOST = 5"), "{}", run.stdout);
}

/// The project as a build that gives each class a JVM would describe it.
fn forking(tests: &[(&str, &str)]) -> Sandbox {
    let project = project(tests);
    for number in 0..16 {
        std::fs::remove_file(project.path(format!("src/test/java/q/Apart{number}Test.java")))
            .unwrap();
    }
    described(project, json!({"fork_every": 1}))
}

/// Adds a description, whose module has these settings, and the cheapest patch.
fn described(project: Sandbox, mut module: Value) -> Sandbox {
    module["sources"] = json!([project.path("src/main/java")]);
    module["test_sources"] = json!([project.path("src/test/java")]);
    module["test_classpath"] = json!(jars(&[JUNIT_4]));
    let description = json!({"schema": 1, "root": project.root, "work_dir": project.path("out"), "modules": [module]});
    project.write("description.json", description.to_string());
    project.write(
        "fix.diff",
        "--- a/src/main/java/p/Main.java\n+++ b/src/main/java/p/Main.java\n@@ -4 +4 @@\n-        return size < limit;\n+        return size <= limit;\n",
    );
    project
}

const CHECK: [&str; 6] = [
    "check",
    "fix.diff",
    "--description=description.json",
    "--jobs=3",
    "--no-solver",
    "--format=json",
];

#[test]
fn a_class_that_runs_beside_others_guards_the_patch() {
    let project = forking(&[
        ("OtherTest", ""),
        ("StrictTest", "assertFalse(p.Main.fits(7, 7));"),
    ]);
    let report = project.netrep(&CHECK).expect(1).json();
    assert_eq!(report["check"]["verdict"], "breaks-test");
    assert!(
        report["check"]["text"]
            .to_string()
            .contains("q.StrictTest#test")
    );
}

#[test]
fn classes_that_get_in_each_others_way_refute_nothing() {
    let port = TcpListener::bind("127.0.0.1:0")
        .unwrap()
        .local_addr()
        .unwrap()
        .port();
    let body = format!(
        "try (java.net.ServerSocket own = new java.net.ServerSocket({port}, 1, java.net.InetAddress.getLoopbackAddress())) {{ \
         assertTrue(p.Main.fits(1, 2)); Thread.sleep(1000); }}"
    );
    let project = forking(&[("FirstTest", &body), ("LaterTest", &body)]);
    let report = project.netrep(&CHECK).expect(0).json();
    assert_eq!(report["flaky_tests"], json!([]));
}

/// By the reports the classes are slow enough for a JVM each, where that changes no result.
fn slow(tests: &[(&str, &str)]) -> Sandbox {
    let times = tests.iter().map(|test| (format!("q.{}", test.0), 20_000));
    let module = json!({"last_failed": ["q.MainTest"], "last_millis": Value::from_iter(times)});
    let project = described(project(tests), module);
    project.write(
        "src/test/java/q/Memo.java",
        "package q;\nclass Memo { static int value; }\n",
    );
    project
}

#[test]
fn slow_classes_that_share_state_stay_in_one_jvm_while_others_are_dealt_out() {
    let project = slow(&[
        ("FirstTest", "Memo.value = p.Main.fits(7, 7) ? 1 : 0;"),
        ("FreeTest", "assertTrue(p.Main.fits(1, 2));"),
        ("LaterTest", "assertEquals(0, Memo.value);"),
    ]);
    let run = project
        .netrep(&[&CHECK[..], &["--verbose"]].concat())
        .expect(1);
    assert!(run.stderr.contains("in 3 JVMs"), "{}", run.stderr);
    let text = run.json()["check"]["text"].to_string();
    assert!(text.contains("q.LaterTest#test"), "{text}");
}
