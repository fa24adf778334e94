//! The reports of an outcome that has markup wherever a project's text can appear.

use crate::browser;
use netrep::repair::Outcome;
use netrep::report;
use serde_json::{Value, json};
use std::fs;
use std::path::Path;

const MARKUP: &str = "</pre></code><img src=x onerror=\"document.title='run'\"><script>\
                      document.title='run'</script> &amp; {{ 6 * 7 }} [a](1) é";
const FILE: &str = "src/a b/<i>#é.java";

fn outcome() -> Outcome {
    let suspect = |line: u32, verdict: &str| {
        json!({
            "file": FILE, "line": line, "end_line": line, "verdict": verdict, "score": 1.0,
            "explanation": format!("`{MARKUP}`"), "code": MARKUP,
            "excerpt": {"first_line": 11, "lines": ["int a;", MARKUP, "int b;"]},
        })
    };
    let patch = |rank: u32| {
        json!({
            "rank": rank, "summary": MARKUP, "weak": MARKUP, "fixes": [MARKUP], "still_failing": [],
            "diff": format!("--- a/{FILE}\n+++ b/{FILE}\n@@ -12 +12 @@\n-{MARKUP}\n+fixed {rank}\n"),
            "files": [{"file": FILE, "replacements": [
                {"line": 12, "column": 3, "end_line": 12, "end_column": 9, "text": "a[0] {}"},
            ]}],
        })
    };
    let mut outcome: Outcome = serde_json::from_value(json!({
        "schema": 1, "status": "repaired", "flaky_tests": [MARKUP], "warnings": [MARKUP],
        "failing_tests": [{"name": MARKUP, "message": MARKUP}],
        "patches": [patch(1), patch(2)],
        "suspects": [suspect(12, "feasible"), suspect(13, "refuted")],
        "search": {"statements": 2, "files": 1, "stopped": "found"},
        "stats": {"tests": 3, "candidates": 9, "test_runs": 4, "solver_queries": 2,
                  "seconds": {"search": 3.0, "compile": 1.0, "total": 4.0}},
    }))
    .unwrap();
    for patch in &mut outcome.patches {
        patch.diff_bytes = b"caf\xe9 in Latin-1".to_vec();
    }
    outcome
}

fn written(outcome: &Outcome) -> tempfile::TempDir {
    let out = tempfile::tempdir().unwrap();
    report::write_all(outcome, Path::new("/my project/<b>"), out.path()).unwrap();
    out
}

fn sarif_run(outcome: &Outcome) -> Value {
    let text = fs::read(written(outcome).path().join("report.sarif")).unwrap();
    let log: Value = serde_json::from_slice(&text).unwrap();
    assert_eq!(log["version"], "2.1.0");
    log["runs"][0].clone()
}

#[test]
fn the_page_shows_markup_as_text_and_loads_nothing() {
    let page = browser::evaluate(
        &written(&outcome()).path().join("report.html"),
        "const shade = line => getComputedStyle(line).backgroundColor != 'rgba(255, 150, 0, 0)';
        const bars = [...document.querySelectorAll('.bar')].map(bar => bar.offsetWidth);
        return {
            title: document.title,
            foreign: texts('img, i, b, link, [src], main script').length,
            tests: texts('.test code, .test .message'),
            removed: texts('.patch .removed'),
            added: texts('.patch .added'),
            own: texts('.suspect .own'),
            shaded: [...document.querySelectorAll('.source span')].map(shade),
            explanation: texts('.suspect p code'),
            phases: texts('th'),
            ratio: Math.round(bars[1] / bars[0]),
        };",
    );
    let expected = json!({
        "title": "NetRep: <b>",
        "foreign": 0,
        "tests": [MARKUP, MARKUP],
        "removed": [format!("-{MARKUP}\n"), format!("-{MARKUP}\n")],
        "added": ["+fixed 1\n", "+fixed 2\n"],
        "own": [format!("{MARKUP}\n")],
        "shaded": [false, true, false],
        "explanation": [MARKUP],
        "phases": ["compile", "search", "total"],
        "ratio": 3,
    });
    assert_eq!(page, expected);
}

#[test]
fn sarif_offers_each_patch_as_a_fix() {
    let run = sarif_run(&outcome());
    let root = &run["originalUriBaseIds"]["%SRCROOT%"]["uri"];
    assert_eq!(root, "file:///my%20project/%3Cb%3E/");
    let result = &run["results"][0];
    let message = result["message"]["text"].as_str().unwrap();
    assert!(message.contains(r"{{{{ 6 * 7 }}}} [a] (1)"), "{message}");
    assert_eq!(result["fixes"].as_array().unwrap().len(), 2);
    let expected = json!([{
        "artifactLocation": {"uri": "src/a%20b/%3Ci%3E%23%C3%A9.java", "uriBaseId": "%SRCROOT%"},
        "replacements": [{
            "deletedRegion": {"startLine": 12, "startColumn": 3, "endLine": 12, "endColumn": 9},
            "insertedContent": {"text": "a[0] {}"},
        }],
    }]);
    assert_eq!(result["fixes"][0]["artifactChanges"], expected);
}

#[test]
fn sarif_counts_lines_as_java_does_and_gives_an_outside_file_no_base() {
    let mut outcome = outcome();
    outcome.patches[0].files[0].file = "/else where/A.java".into();
    let run = sarif_run(&outcome);
    assert_eq!(run["newlineSequences"], json!(["\r\n", "\n", "\r"]));
    assert_eq!(
        run["results"][0]["locations"][0]["physicalLocation"]["artifactLocation"],
        json!({"uri": "file:///else%20where/A.java"})
    );
}

#[test]
fn without_a_patch_sarif_lists_the_suspects_that_are_not_refuted() {
    let mut outcome = outcome();
    outcome.patches.clear();
    let run = sarif_run(&outcome);
    assert_eq!(run["results"].as_array().unwrap().len(), 1);
    let region = &run["results"][0]["locations"][0]["physicalLocation"]["region"];
    assert_eq!(*region, json!({"startLine": 12, "endLine": 12}));
}

#[test]
fn diff_files_keep_their_bytes_and_no_stale_one_stays() {
    let mut outcome = outcome();
    let out = written(&outcome);
    let path = |name| out.path().join(name);
    assert_eq!(
        fs::read(path("patch-2.diff")).unwrap(),
        b"caf\xe9 in Latin-1"
    );
    fs::write(path("patch-mine.diff"), "").unwrap();
    outcome.patches.pop();
    report::write_all(&outcome, Path::new("/"), out.path()).unwrap();
    let exist = ["patch-1.diff", "patch-2.diff", "patch-mine.diff"].map(|name| path(name).exists());
    assert_eq!(exist, [true, false, true]);
}

#[test]
fn a_message_cannot_steer_the_terminal() {
    let mut outcome = outcome();
    outcome.failing_tests[0].message = "a\x1b[2Jb\u{202e}\nc".into();
    let text = report::text::render(&outcome, false);
    assert!(text.contains(r"a\u{1b}[2Jb\u{202e} c"), "{text}");
}

#[test]
fn the_recipe_for_github_is_a_valid_workflow() {
    let Some(folder) = crate::support::conda_package("actionlint") else {
        return;
    };
    let mut actionlint = std::process::Command::new(folder.join("bin/actionlint"));
    crate::support::Run::of(actionlint.arg(crate::support::fixture("../examples/ci/github.yml")))
        .expect(0);
}
