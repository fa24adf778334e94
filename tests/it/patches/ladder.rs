//! Tests that the fast way of running would get wrong, and very many tests.

use super::{add_tests, added, project};
use crate::support::Sandbox;

const FITS: &str =
    "    static boolean fits(int size, int limit) {\n        return size < limit;\n    }";
const OTHERS: &str = "assertTrue(Main.fits(4, 5)); assertFalse(Main.fits(6, 5));";

#[track_caller]
fn assert_repaired(project: &Sandbox, line: &str, note: &str) {
    let run = project.repair(&[]).expect(0);
    assert_eq!(added(&run.json()["patches"][0]), [line]);
    assert!(run.stderr.contains(note), "{}", run.stderr);
}

#[test]
fn a_class_that_registers_itself_once_is_loaded_once() {
    let registry = "    static {\n        if (System.setProperty(\"registered\", \"\") != null) {\n            throw new IllegalStateException();\n        }\n    }\n";
    let project = project(
        &format!("{registry}{FITS}"),
        &["assertTrue(Main.fits(5, 5));", OTHERS],
    );
    assert_repaired(
        &project,
        "        return size <= limit;",
        "loads them only once",
    );
}

#[test]
fn code_whose_result_a_library_keeps_is_repaired() {
    let project = project(FITS, &[OTHERS]);
    let cached = "assertEquals(true, System.getProperties().computeIfAbsent(Main.class, key -> Main.fits(5, 5)));";
    add_tests(&project, "CachedTest", &[cached]);
    assert_repaired(
        &project,
        "        return size <= limit;",
        "1 of 2 tests fail",
    );
}

#[test]
fn a_test_that_needs_its_predecessor_runs_after_it() {
    let project = project(FITS, &[OTHERS]);
    project.write(
        "src/test/java/StepsTest.java",
        "@org.junit.FixMethodOrder(org.junit.runners.MethodSorters.NAME_ASCENDING)\npublic class StepsTest {\n\
         static Integer limit;\n@org.junit.Test public void a() { limit = 5; }\n\
         @org.junit.Test public void b() { org.junit.Assert.assertTrue(Main.fits(5, limit)); }\n}\n",
    );
    assert_repaired(
        &project,
        "        return size <= limit;",
        "runs with its class",
    );
}

#[test]
fn a_test_that_fails_only_by_its_time_limit_keeps_it() {
    let main = "    static void pause(long millis) {\n        java.util.concurrent.locks.LockSupport.parkNanos(millis * 1000000 * 1000000);\n    }";
    let project = project(main, &["Main.pause(0);"]);
    project.write(
        "src/test/java/QuickTest.java",
        "public class QuickTest { @org.junit.Test(timeout = 1000) public void ends() { Main.pause(1); } }\n",
    );
    let run = project.repair(&[]).expect(0);
    assert_eq!(run.json()["patches"][0]["fixes"][0], "QuickTest#ends");
    assert!(run.stderr.contains("keeps such limits"), "{}", run.stderr);
}

#[test]
fn a_sample_stands_for_many_failing_tests_and_all_are_repaired() {
    let tests = Vec::from_iter(
        (3..103).map(|side| format!("assertEquals({}, Main.area({side}, 7));", side * 7)),
    );
    let main =
        "    static int area(int width, int height) {\n        return width + height;\n    }";
    let json = project(main, &Vec::from_iter(tests.iter().map(String::as_str)))
        .repair(&[])
        .expect(0)
        .json();
    assert_eq!(
        added(&json["patches"][0]),
        ["        return width * height;"]
    );
    assert_eq!(json["patches"][0]["fixes"].as_array().unwrap().len(), 100);
    assert_eq!(json["failing_tests"].as_array().unwrap().len(), 100);
}
