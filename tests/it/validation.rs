//! Which tests guard a patch, in a suite of which the baseline has run only a part.

use crate::support::{JUNIT_4, Sandbox};

/// The cheapest patch for the target is `size <= limit`.
const MAIN: &str = "package p;\npublic class Main {\n    public static boolean fits(int size, int limit) {\n        return size < limit;\n    }\n}\n";
const CALL: &str = r#"Class.forName("p.M" + "AIN".toLowerCase(java.util.Locale.ROOT)).getMethod("fits", int.class, int.class).invoke(null, 7, 7)"#;

/// Each of its test classes leaves a line in `runs.txt` whenever it runs.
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
        let note = format!(
            r#"try (var log = new java.io.FileWriter("runs.txt", true)) {{ log.write("{class}\n"); }}"#
        );
        let note = if class == "MainTest" { "" } else { &note };
        let text = format!(
            "package q;\nimport static org.junit.Assert.*;\npublic class {class} {{\n\
             @org.junit.Test public void test() throws Exception {{ {note} {body} }}\n}}\n"
        );
        project.write(format!("src/test/java/q/{class}.java"), text);
    }
    project
}

#[test]
fn classes_that_cannot_reach_the_patch_do_not_run_and_failures_without_it_run_once() {
    let project = project(&[("BrokenTest", r#"Class.forName("gone.Driver");"#)]);
    let diff = project.repair(&["--test", "MainTest"]).expect(0).diff();
    assert!(diff.contains("+        return size <= limit;"), "{diff}");
    assert_eq!(project.read("runs.txt"), "BrokenTest\n");
}

#[test]
fn a_test_that_gets_to_the_patch_by_a_computed_name_guards_it() {
    let body = format!("assertEquals(false, {CALL});");
    let project = project(&[("ReflectiveTest", &body)]);
    let run = project.repair(&["--test", "MainTest", "--timeout", "5", "--verbose"]);
    assert!(
        run.stderr.contains("it breaks q.ReflectiveTest#test"),
        "{}",
        run.stderr
    );
    assert!(
        !run.stdout.contains("+        return size <= limit;"),
        "{}",
        run.stdout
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
    let run = project.repair(&["--test", "MainTest", "--timeout", "5", "--verbose"]);
    assert!(
        run.stderr.contains("it breaks q.ForkingTest#test"),
        "{}",
        run.stderr
    );
    assert!(
        !run.stdout.contains("+        return size <= limit;"),
        "{}",
        run.stdout
    );
}
