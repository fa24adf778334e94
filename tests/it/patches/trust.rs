//! Which patches are recommended, why others are weak, and when the code is not blamed.

use super::{added, project};
use crate::support::Sandbox;
use serde_json::Value;

const FITS: &str =
    "    static boolean fits(int size, int limit) {\n        return size < limit;\n    }";
const FITS_TESTS: [&str; 2] = [
    "assertTrue(Main.fits(5, 5)); assertTrue(Main.fits(9, 9));",
    "assertTrue(Main.fits(4, 5)); assertFalse(Main.fits(6, 5));",
];

/// The first patch, which must be weak for a reason that has these words.
#[track_caller]
fn weak(project: &Sandbox, arguments: &[&str], words: &str) -> Value {
    let mut json = project.repair(arguments).expect(0).json();
    let mut patches = json["patches"].as_array_mut().unwrap().iter_mut();
    let has_words = |patch: &&mut Value| {
        patch["weak"]
            .as_str()
            .is_some_and(|why| why.contains(words))
    };
    let patch = patches.find(has_words).map(Value::take);
    let patch = patch.unwrap_or_else(|| panic!("no patch is weak as {words:?}: {json:#}"));
    assert!(patch["confidence"].as_f64().unwrap() <= 0.5, "{patch:#}");
    patch
}

#[test]
fn a_common_edit_that_the_tests_pin_is_recommended_with_its_reasons() {
    let project = project(FITS, &FITS_TESTS);
    let patch = project.repair(&[]).expect(0).json()["patches"][0].take();
    assert_eq!(added(&patch), ["        return size <= limit;"]);
    assert_eq!(
        (&patch["weak"], &patch["evidence"][0]["supports"]),
        (&Value::Null, &true.into()),
        "{patch:#}"
    );
    let text = project.netrep(&["repair"]).expect(0).stdout;
    let confidence = format!(
        "confidence {:.0}%",
        100.0 * patch["confidence"].as_f64().unwrap()
    );
    assert!(
        text.contains(&confidence) && text.contains("Found 1 patch"),
        "{text}"
    );

    let json = project.repair(&["--min-confidence", "1"]).expect(1).json();
    assert_eq!(
        (&json["status"], &json["patches"][0]),
        (&"no-patch".into(), &Value::Null)
    );
    assert!(
        json["warnings"][0]
            .as_str()
            .unwrap()
            .contains("--min-confidence")
    );
    project
        .repair(&["--min-confidence", "80"])
        .expect_error(&["from 0 to 1"]);
}

#[test]
fn a_number_fitted_to_one_value_is_only_a_guess_and_the_suspects_come_first() {
    let project = project(
        "    static int payload(int mtu) {\n        return mtu - 40;\n    }",
        &["assertEquals(1461, Main.payload(1500));"],
    );
    weak(&project, &[], "one value in one test");
    let text = project.netrep(&["repair"]).expect(0).stdout;
    assert!(text.contains("Only a guess"), "{text}");
    assert!(
        text.find("Main.java:3 (score").unwrap() < text.find("Guess 1:").unwrap(),
        "{text}"
    );
}

#[test]
fn deleting_is_weak() {
    let main = "    static void send() {\n        fail();\n    }\n    static void fail() { throw new Error(); }";
    let project = project(
        main,
        &["Main.send();", "assertThrows(Error.class, Main::fail);"],
    );
    weak(&project, &[], "it deletes behaviour");
}

#[test]
fn a_guessed_condition_that_no_test_checks_is_weak() {
    let main = "    static void send(int size) {\n        fail();\n    }\n    static void fail() { throw new Error(); }";
    let project = project(
        main,
        &["Main.send(3);", "assertThrows(Error.class, Main::fail);"],
    );
    weak(
        &project,
        &["--max-patches", "4"],
        "do not check the new condition",
    );
}

#[test]
fn a_constant_condition_is_weak() {
    let main = "    static boolean isBusy() {\n        return Thread.interrupted();\n    }";
    let test = "assertFalse(Main.isBusy()); Thread.currentThread().interrupt();\
                boolean isBusy = Main.isBusy(); Thread.interrupted(); assertFalse(isBusy);";
    weak(&project(main, &[test]), &[], "makes a condition constant");
}

#[test]
fn swallowing_an_exception_is_weak() {
    let main = "    static void close() {\n        throw new IllegalStateException();\n    }";
    weak(
        &project(main, &["Main.close();"]),
        &["--max-patches", "4"],
        "swallows an exception",
    );
}

#[test]
fn copying_a_value_from_a_test_is_weak() {
    let main = "    static String name() {\n        return \"eth\";\n    }";
    weak(
        &project(main, &["assertEquals(\"quartz-7\", Main.name());"]),
        &[],
        "copies a value from a test",
    );
}

#[test]
fn a_patch_that_leaves_tests_of_its_code_failing_is_weak() {
    let project = project(
        FITS,
        &[FITS_TESTS[0], FITS_TESTS[1], "Main.fits(1, 2); fail();"],
    );
    let patch = weak(&project, &[], "still fail");
    assert_eq!(patch["still_failing"][0], "MainTest#t2");
}

#[test]
fn a_missing_file_is_diagnosed() {
    let main = "    static java.util.List<String> hosts = java.util.List.of();\n    static void load(String file) throws java.io.IOException {\n        hosts = java.nio.file.Files.readAllLines(java.nio.file.Path.of(file));\n    }";
    let test =
        "try { Main.load(\"hosts.txt\"); } catch (java.io.IOException e) { throw new Error(e); }";
    let json = project(main, &[test]).repair(&[]).json();
    assert_eq!(json["diagnosis"]["kind"], "missing-file", "{json:#}");
    assert!(
        json["diagnosis"]["text"]
            .as_str()
            .unwrap()
            .contains("hosts.txt")
    );
    assert!(
        json["patches"]
            .as_array()
            .unwrap()
            .iter()
            .all(|patch| patch["weak"].is_string())
    );
}

#[test]
fn a_test_that_lacks_a_file_does_not_hold_up_the_patch_for_another() {
    let project = project(
        r#"    static boolean fits(int size, int limit) {
        return size < limit;
    }
    static long size() {
        try {
            return java.nio.file.Files.size(java.nio.file.Path.of("absent.txt"));
        } catch (java.io.IOException e) {
            throw new java.io.UncheckedIOException(e);
        }
    }"#,
        &[
            "assertTrue(Main.fits(5, 5));",
            "assertTrue(Main.fits(4, 5)); assertFalse(Main.fits(6, 5));",
            "assertEquals(3, Main.size());",
        ],
    );
    let json = project.repair(&["--no-solver"]).expect(0).json();
    assert_eq!(
        added(&json["patches"][0]),
        ["        return size <= limit;"]
    );
    assert_eq!(json["patches"][0]["still_failing"][0], "MainTest#t2");
    let warnings = json["warnings"].to_string();
    assert!(
        warnings.contains("did not search for MainTest#t2") && warnings.contains("absent.txt"),
        "{warnings}"
    );
}

#[test]
fn a_failure_that_another_default_mends_is_diagnosed() {
    let main = "    static String hour(long time) {\n        return new java.text.SimpleDateFormat(\"HH\").format(time);\n    }\n    \
        static String load(double share) {\n        return String.format(\"%.1f\", share);\n    }\n    \
        static int size(String text) {\n        return text.getBytes().length;\n    }";
    let defaults = [
        "--jvm-arg=-Duser.timezone=UTC",
        "--jvm-arg=-Duser.language=en",
        "--jvm-arg=-Dfile.encoding=UTF-8",
    ];
    for (test, kind, value) in [
        (
            "assertEquals(\"09\", Main.hour(0));",
            "time-zone",
            "Asia/Tokyo",
        ),
        (
            "assertEquals(\"0,5\", Main.load(0.5));",
            "locale",
            "-Duser.language=de",
        ),
        (
            "assertEquals(1, Main.size(\"\\u00e9\"));",
            "charset",
            "ISO-8859-1",
        ),
    ] {
        let project = project(main, &[test]);
        let run = project
            .netrep(&[&["localize", "--format=json", "--no-solver"], &defaults[..]].concat());
        let diagnosis = run.expect(0).json()["diagnosis"].take();
        assert_eq!(diagnosis["kind"], kind, "{diagnosis}");
        assert!(
            diagnosis["text"].as_str().unwrap().contains(value),
            "{diagnosis}"
        );
    }
}
