//! How patches are ranked, combined and written.

use super::{add_tests, added, project};
use crate::support::{JUNIT_4, Sandbox, installed_jdks};

#[test]
fn alternatives_are_distinct_and_come_with_an_input_that_tells_them_apart() {
    let main =
        "    static boolean fits(int size, int limit) {\n        return size < limit;\n    }";
    let project = project(
        main,
        &[
            "assertTrue(Main.fits(5, 5));",
            "assertFalse(Main.fits(6, 5));",
        ],
    );
    let json = project.repair(&["--max-patches", "2"]).expect(0).json();
    let [first, second] = &json["patches"].as_array().unwrap()[..] else {
        panic!("{json}")
    };
    assert_eq!(added(first), ["        return size <= limit;"]);
    assert_eq!(added(second), ["        return size == limit;"]);
    assert_eq!(
        first["summary"],
        "It replaces `size < limit` with `size <= limit`, which fixes MainTest#t0."
    );
    let input = first["differs_from_next"].as_str().unwrap();
    assert!(
        input.contains("`size` is") && input.contains("`limit` is"),
        "{input}"
    );
}

#[test]
fn a_test_that_cannot_be_repaired_hides_no_patch_and_is_named() {
    let main = "    static int thrice(int x) {\n        return x + 3;\n    }\n    static int one() {\n        return 1;\n    }";
    let tests = [
        "assertEquals(15, Main.thrice(5));",
        "assertEquals(21, Main.thrice(7));",
        "Main.one(); fail();",
    ];
    let json = project(main, &tests).repair(&[]).expect(0).json();
    assert_eq!(added(&json["patches"][0]), ["        return x * 3;"]);
    assert_eq!(
        json["patches"][0]["still_failing"],
        serde_json::json!(["MainTest#t2"])
    );
}

#[test]
fn an_edit_that_a_later_one_makes_needless_is_dropped() {
    let main = "    static int size(int rows, int width) {
        return rows;
    }
    static boolean exceeds(int size, int limit) {
        return size > limit;
    }
    static int thrice(int x) {
        return x + 3;
    }";
    // The cheapest edit for the first test is `>=`.
    let tests = [
        "assertTrue(Main.exceeds(Main.size(100, 7), 100));",
        "assertEquals(2600, Main.size(200, 13));",
        "assertEquals(15, Main.thrice(5)); assertEquals(21, Main.thrice(7));",
    ];
    let json = project(main, &tests).repair(&[]).expect(0).json();
    let patch = &json["patches"][0];
    assert_eq!(
        added(patch),
        ["        return rows * width;", "        return x * 3;"]
    );
    assert!(
        !patch["summary"].as_str().unwrap().contains(">="),
        "{patch}"
    );
}

#[test]
fn a_stack_overflow_blames_the_calls_that_repeat() {
    let main = "    static int digits(int n) {
        if (isDigit(n)) {
            return 1;
        }
        return 1 + digits(n % 100);
    }
    static boolean isDigit(int n) {
        return n < 10;
    }";
    let project = project(main, &["assertEquals(3, Main.digits(345));"]);
    let json = project.repair(&[]).json();
    let suspects = &json["suspects"];
    assert_eq!(suspects[0]["code"], "return 1 + digits(n % 100);", "{json}");
    assert!(suspects[0]["score"].as_f64() > suspects[1]["score"].as_f64());
}

#[test]
fn a_class_outside_the_baseline_refutes_a_patch() {
    let main =
        "    static boolean fits(int size, int limit) {\n        return size < limit;\n    }";
    let project = project(main, &["assertTrue(Main.fits(5, 5));"]);
    project.write(
        "src/main/java/Front.java",
        "class Front { static boolean admits(int size) { return Main.fits(size, 0); } }",
    );
    // Enough classes that `--test` runs only its neighbours first.
    for index in 0..17 {
        add_tests(
            &project,
            &format!("Other{index}Test"),
            &["assertEquals(\"a\", \"a \".trim());"],
        );
    }
    add_tests(&project, "FarTest", &["assertFalse(Front.admits(0));"]);
    let run = project.repair(&["--test", "MainTest", "--verbose", "--timeout", "15"]);
    assert!(
        run.stderr.contains("it breaks FarTest#t0"),
        "{}",
        run.stderr
    );
    assert!(!run.stdout.contains("size <= limit;"), "{}", run.stdout);
}

#[test]
fn a_constant_is_changed_where_it_is_declared_and_its_users_are_compiled_again() {
    let main = "    static int size(int payload) {\n        return Sizes.HEADER + payload;\n    }";
    let tests = [
        "assertEquals(9, Main.size(1));",
        "assertEquals(16, Frame.both());",
    ];
    let project = project(main, &tests);
    project.write(
        "src/main/java/Sizes.java",
        "interface Sizes {\n    int HEADER = 0x04;\n    int BOTH = HEADER * 2;\n}\n",
    );
    project.write(
        "src/main/java/Frame.java",
        "class Frame {\n    static int both() {\n        return Sizes.BOTH;\n    }\n}\n",
    );
    let json = project.repair(&[]).expect(0).json();
    assert_eq!(
        added(&json["patches"][0]),
        ["    int HEADER = 0x08;"],
        "{json}"
    );
    assert_eq!(json["patches"][0]["fixes"].as_array().unwrap().len(), 2);
}

#[test]
fn a_guard_is_written_in_the_layout_of_its_file() {
    let main = "\tstatic int count(String[] names)\n\t{\n\t\tint count = 0;\n\t\tfor(String name : names)\n\t\t{\n\t\t\t// Count it.\n\
        \t\t\tcount += name.length();\n\t\t\tcount += name.indexOf('a');\n\t\t}\n\t\tif(count < 0)\n\t\t{\n\t\t\treturn 0;\n\t\t}\n\t\treturn count;\n\t}";
    let project = project(
        main,
        &["assertEquals(3, Main.count(new String[] {null, \"ba\"}));"],
    );
    let json = project.repair(&["--max-patches", "2"]).expect(0).json();
    let mut guards = [0, 1].map(|rank| added(&json["patches"][rank]).join("\n"));
    guards.sort();
    let around = "\t\t\tif(name != null)\n\t\t\t{\n\t\t\t\tcount += name.length();\n\t\t\t\tcount += name.indexOf('a');\n\t\t\t}";
    let before = "\t\t\tif(name == null)\n\t\t\t{\n\t\t\t\tcontinue;\n\t\t\t}";
    assert_eq!(guards, [around, before]);
}

/// The worker evaluates the unchanged expressions too, so any slip of its own makes the test fail elsewhere.
#[test]
fn every_construct_gets_its_holes_and_is_evaluated_as_the_jvm_does() {
    let project = Sandbox::of("constructs").with_jars(&[JUNIT_4]);
    for jdk in installed_jdks() {
        let home = format!("--java-home={}", jdk.home.display());
        let run = project
            .repair(&["--verbose", "--no-solver", "--timeout", "8", &home])
            .expect(1);
        assert!(run.json()["stats"]["candidates"].as_u64().unwrap() > 0);
        for complaint in ["javac refused", "is not searched", "fails differently"] {
            assert!(!run.stderr.contains(complaint), "{home}: {}", run.stderr);
        }
    }
}

#[test]
fn a_candidate_does_not_use_up_the_stream_of_another() {
    let project = project(
        "    static long count(java.util.List<String> names) {
        java.util.stream.Stream<String> all = names.stream();
        return all.count() - 1;
    }",
        &[
            r#"assertEquals(4, Main.count(java.util.List.of("a", "b", "a")));"#,
            "assertEquals(1, Main.count(java.util.List.of()));",
        ],
    );
    let run = project.repair(&["--verbose", "--no-solver"]).expect(0);
    assert!(!run.stderr.contains("fails differently"), "{}", run.stderr);
    assert!(run.diff().contains("+        return all.count() + 1;"));
}

#[test]
fn one_literal_of_a_constant_that_is_a_product_or_a_sum_is_mended() {
    for (wrong, right) in [
        ("5 * 61 * 1000", "5 * 60 * 1000"),
        ("299000 + 1001", "299000 + 1000"),
    ] {
        let code = format!(
            "    static final int LEASE = {wrong};
    static long end(long now) {{ return now + LEASE; }}
    static long start(long end) {{ return end - LEASE; }}"
        );
        let tests = [
            "assertEquals(7, Main.end(7) - 300 * 1000L);",
            "assertEquals(1, Main.start(300 * 1000L + 1));",
        ];
        let json = project(&code, &tests)
            .repair(&["--no-solver"])
            .expect(0)
            .json();
        assert_eq!(
            added(&json["patches"][0]),
            [format!("    static final int LEASE = {right};")]
        );
    }
}

#[test]
fn the_least_long_is_a_constant_like_any_other() {
    let code = "    static final long NEVER = Long.MIN_VALUE;
    static long expiry(long now, int ttl) {
        return ttl < 0 ? 0L : now + ttl;
    }";
    let tests = [
        "assertEquals(Main.NEVER, Main.expiry(9, -1));",
        "assertEquals(12, Main.expiry(9, 3));",
    ];
    let json = project(code, &tests).repair(&[]).expect(0).json();
    assert_eq!(
        added(&json["patches"][0]),
        ["        return ttl < 0 ? NEVER : now + ttl;"]
    );
}

#[test]
fn what_a_patch_leaves_alone_gets_no_new_parentheses() {
    let code = "    static int port(int known, int spare) {
        return known != 0 ? known = spare * 3 : known;
    }";
    let tests = [
        "assertEquals(240, Main.port(0, 80));",
        "assertEquals(21, Main.port(0, 7));",
        "assertEquals(443, Main.port(443, 80));",
        "assertEquals(-1, Main.port(-1, 9));",
    ];
    let json = project(code, &tests).repair(&[]).expect(0).json();
    assert_eq!(
        added(&json["patches"][0]),
        ["        return known == 0 ? known = spare * 3 : known;"]
    );
}

#[test]
fn a_plus_sign_goes_with_its_number() {
    let main =
        "    static int order(int a, int b) {\n        return a > b ? 1 : a < b ? +1 : 0;\n    }";
    let tests = [
        "assertEquals(-1, Main.order(1, 5)); assertEquals(-1, Main.order(-9, 0));",
        "assertEquals(1, Main.order(5, 1)); assertEquals(0, Main.order(5, 5));",
    ];
    let json = project(main, &tests).repair(&[]).expect(0).json();
    assert_eq!(
        added(&json["patches"][0]),
        ["        return a > b ? 1 : a < b ? -1 : 0;"]
    );
}

#[test]
fn code_that_only_passed_cases_ran_and_fields_that_nothing_read_are_the_last_suspects() {
    let main = "    static final int[] UNUSED = {7};
    static int size(int type) {
        if (type == 1) {
            return 4;
        }
        return 6;
    }";
    let test = "assertEquals(4, Main.size(1)); assertEquals(16, Main.size(2));";
    let run = project(main, &[test]).netrep(&["localize", "--no-solver", "--format=json"]);
    let json = run.expect(0).json();
    let suspects = json["suspects"].as_array().unwrap().iter();
    let code: Vec<&str> = suspects.map(|it| it["code"].as_str().unwrap()).collect();
    let expected = [
        "return 6;",
        "if (type == 1)",
        "return 4;",
        "static final int[] UNUSED = {7};",
    ];
    assert_eq!(code, expected);
    let score = |rank: usize| json["suspects"][rank]["score"].as_f64().unwrap();
    assert!(
        score(2) < score(1) * 0.8 && score(3) < score(1) * 0.6,
        "{json}"
    );
}

#[test]
fn a_call_that_takes_a_lambda_is_replaced_by_its_sibling() {
    let project = project(
        "    static boolean clean(java.util.List<String> names) {
        return names.stream().allMatch(name -> name.isEmpty());
    }",
        &[
            r#"assertTrue(Main.clean(java.util.List.of("a", "b")));"#,
            r#"assertFalse(Main.clean(java.util.List.of("a", "")));"#,
            r#"assertFalse(Main.clean(java.util.List.of("", "a")));"#,
            "assertTrue(Main.clean(java.util.List.of()));",
        ],
    );
    let json = project.repair(&["--max-patches=2"]).expect(0).json();
    let patches = json["patches"].as_array().unwrap();
    let wanted = ["        return names.stream().noneMatch(name -> name.isEmpty());"];
    assert!(patches.iter().any(|patch| added(patch) == wanted), "{json}");
}

#[test]
fn a_wrong_first_state_is_mended_and_not_the_condition_that_reads_it() {
    let members = "    static final int BODY = 0;
    static final int OPEN = 3;

    static int count(String text) {
        int place = BODY;
        int marks = 0;
        for (char next : text.toCharArray()) {
            if (next == '*' && place == OPEN) {
                marks++;
            }
            place = next == ';' ? OPEN : BODY;
        }
        return marks;
    }";
    let tests = [
        r#"assertEquals(1, Main.count("*a;"));"#,
        r#"assertEquals(1, Main.count("a;*b"));"#,
    ];
    let json = project(members, &tests).repair(&[]).expect(0).json();
    assert_eq!(added(&json["patches"][0]), ["        int place = OPEN;"]);
}

#[test]
fn a_call_that_leaves_a_chain_takes_only_its_own_comment_with_it() {
    let members = "    static String frame(String host, int port) {
        return new StringBuilder()
            .append(host)  // where
            .reverse()     // as on the wire
            .append(port)  // which
            .toString();
    }";
    let tests = [
        r#"assertEquals("ab1", Main.frame("ab", 1));"#,
        r#"assertEquals("xyz22", Main.frame("xyz", 22));"#,
    ];
    let diff = project(members, &tests).repair(&[]).expect(0).diff();
    let changed = Vec::from_iter(
        diff.lines()
            .filter(|line| line.starts_with("- ") || line.starts_with("+ ")),
    );
    assert_eq!(changed, ["-            .reverse()     // as on the wire"]);
}
