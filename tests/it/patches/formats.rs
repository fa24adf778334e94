//! What a reader or a review tool gets from a repair.

use super::project;
use serde_json::{Value, json};

#[test]
fn without_a_patch_each_cause_shows_its_frames_and_its_invisible_characters() {
    let main = "    static native String line();\n    static String header() {\n        return \"Host\" + (char) 160 + \"\\r\\n\";\n    }\n    static void open() {\n        line();\n    }";
    let project = project(
        main,
        &["assertEquals(\"Host \\n\", Main.header());", "Main.open();"],
    );
    let run = project
        .netrep(&["localize", "--no-solver", "--out=out"])
        .expect(0);
    let details = [
        r#"expected: "Host \n""#,
        r#"actual:   "Host\u{a0}\r\n""#,
        "at src/main/java/Main.java:7",
        "at src/test/java/MainTest.java:4",
    ];
    for text in [run.stdout, project.read("out/report.md")] {
        assert!(details.iter().all(|line| text.contains(line)), "{text}");
    }
    assert!(project.read("out/report.html").contains("Main.java:7"));
}

#[test]
fn without_a_patch_the_best_suspects_show_their_last_values() {
    let main = "    static String label(String host, int[] ports) {\n        String text = \"\";\n        for (int i = 0; i < ports.length; i++) {\n            text = host + ports[i];\n        }\n        return text;\n    }";
    let test = r#"assertEquals(4711, Main.label("<b>\n", new int[] {80, 443}).length());"#;
    let project = project(main, &[test]);
    let arguments = [
        "repair",
        "--no-solver",
        "--timeout=10",
        "--min-confidence=0.9",
        "--out=out",
    ];
    let run = project.netrep(&arguments).expect(1);
    for value in [
        r#"`host` is "<b>\n""#,
        "`i` is 1",
        "`ports[i]` is 443",
        "`ports.length` is 2",
    ] {
        assert!(run.stdout.contains(value), "{value} in {}", run.stdout);
    }
    let page = project.read("out/report.html");
    assert!(
        page.contains("is 443") && !page.contains("<b>\\n"),
        "{page}"
    );
}

#[test]
fn only_a_recommended_patch_becomes_a_suggested_change() {
    let main =
        "    static boolean fits(int size, int limit) {\n        return size < limit;\n    }";
    let tests = [
        "assertTrue(Main.fits(5, 5)); assertTrue(Main.fits(9, 9));",
        "assertTrue(Main.fits(4, 5)); assertFalse(Main.fits(6, 5));",
    ];
    let good = project(main, &tests);
    let found = &good
        .netrep(&["repair", "--format=rdjson", "--out=out"])
        .expect(0)
        .json()["diagnostics"][0];
    assert_eq!(found["location"]["path"], "src/main/java/Main.java");
    let range = json!({"start": {"line": 3}, "end": {"line": 3}});
    assert_eq!(
        found["suggestions"],
        json!([{"range": range, "text": "        return size <= limit;"}])
    );
    let page = good.read("out/report.md");
    assert!(
        page.contains("### Patch 1, confidence")
            && page.contains("```diff\n--- a/src/main/java/Main.java"),
        "{page}"
    );

    let guess = project(
        "    static void close() {\n        throw new IllegalStateException();\n    }",
        &["Main.close();"],
    );
    let run = guess
        .netrep(&["repair", "--format=markdown", "--out=out"])
        .expect(0);
    assert!(
        run.stdout.starts_with("## NetRep: Only a guess"),
        "{}",
        run.stdout
    );
    let suggested: Value = serde_json::from_str(&guess.read("out/report.rdjson")).unwrap();
    assert_eq!(suggested["diagnostics"], json!([]));
}
