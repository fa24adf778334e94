//! The status of each kind of commit, and the files that report them.

use super::history::{Gate, History, eventually, processes_in};
use crate::browser;
use crate::cli::fixture::{
    BUGGY, FIXED, REVEALING, SOURCE, TEST, assert_has, expect, source, test_class, write,
};
use serde_json::json;
use std::fs;
use std::path::{Path, PathBuf};

const MARKUP: &str = "=1+1 Fix <img src=x onerror=\"document.title='run'\">, é";

/// Commits of every kind that needs no limit, with the status that each must get.
pub fn every_kind(history: &mut History) -> Vec<(String, &'static str)> {
    let mut kinds = vec![(history.root_commit.clone(), "no-parent")];
    let commented = format!("// Ports.\n{}", source(BUGGY));
    kinds.push((
        history.commit("Fix a comment", &[(SOURCE, &commented)]),
        "no-code-change",
    ));
    kinds.push((history.fix(MARKUP, FIXED, REVEALING), "repaired"));

    // Only an extra test reveals this one, and its fix is worded otherwise than NetRep's.
    let reworded = history.fix("Fix in other words", "!(LIMIT <= port)", "");
    let extra = history.path(&format!("extra/{reworded:.8}/net/ExtraTest.java"));
    write(&extra, test_class("ExtraTest", REVEALING));
    kinds.push((reworded, "repaired"));

    // The test runs no main code, so no change to it can help.
    history.reset("Start again");
    let reads = test_class(
        "PortsTest",
        "assertNotNull(getClass().getResource(\"/ports.txt\"));",
    );
    let files = [
        (SOURCE, &*source(FIXED)),
        (TEST, &reads),
        ("src/main/resources/ports.txt", ""),
    ];
    kinds.push((history.commit("Fix the resources", &files), "no-patch"));

    // It passes only where loopback is the one network interface.
    let alone = "assertEquals(1, java.net.NetworkInterface.networkInterfaces().count());";
    kinds.push((
        history.fix("Fix untested", FIXED, alone),
        "no-revealing-test",
    ));
    kinds.push((
        history.fix("Fix in vain", FIXED, "fail();"),
        "no-revealing-test",
    ));

    history.reset("Start again");
    let sound = (
        "src/main/java/net/Sound.java",
        "package net; class Sound {}",
    );
    history.commit("Break the build", &[(SOURCE, &source("port <")), sound]);
    kinds.push((
        history.commit("Fix the build", &[(SOURCE, &source(FIXED))]),
        "does-not-build",
    ));

    let files = [(SOURCE, &*source(BUGGY)), ("lib/cut.jar", "PK")];
    kinds.push((history.commit("Fix with a damaged jar", &files), "error"));
    kinds
}

/// Crawls [`every_kind`] through `run`, and checks what must not depend on the executor.
pub fn crawl_every_kind(history: &mut History, run: impl FnOnce(&mut std::process::Command)) {
    let kinds = every_kind(history);
    let (commits, statuses): (Vec<_>, Vec<_>) =
        kinds.iter().map(|(id, status)| (&**id, *status)).unzip();
    let before = snapshot(&history.repo);
    run(history
        .crawl(&commits)
        .arg("--extra-tests")
        .arg(history.path("extra")));
    assert!(snapshot(&history.repo) == before, "the repository changed");

    let results = history.results();
    assert_eq!(history.statuses(), statuses, "{results:#?}");
    assert_eq!(results[2]["commit"], commits[2]);
    assert_eq!(results[2]["comparison"], "identical");
    assert_eq!(
        results[2]["revealing_tests"],
        json!(["net.PortsTest#reserved"])
    );
    assert_eq!(results[3]["comparison"], "passes-tests-only");
    assert_eq!(
        results[3]["revealing_tests"],
        json!(["net.ExtraTest#reserved"])
    );
    assert_eq!(
        results[5]["reason"],
        "1 test ran before the fix, and none failed"
    );
    assert_eq!(
        results[6]["reason"],
        "1 test failed before the fix, and after it too"
    );
    assert_has(
        results[7]["reason"].as_str().unwrap(),
        &format!("\n{SOURCE}:7"),
    );
    assert_has(results[8]["reason"].as_str().unwrap(), "cut.jar");
    let file = |name| fs::read_to_string(history.job_file(commits[3], name)).unwrap();
    assert_has(&file("netrep.diff"), &format!("+        return {FIXED};"));
    assert_has(&file("real.diff"), "+        return !(LIMIT <= port);");
    assert_has(&file("log.txt"), "Searching for a patch");
}

fn snapshot(folder: &Path) -> Vec<(PathBuf, std::time::SystemTime)> {
    let entries = walkdir::WalkDir::new(folder)
        .sort_by_file_name()
        .into_iter()
        .flatten();
    let modified = |entry: &walkdir::DirEntry| entry.metadata().unwrap().modified().unwrap();
    entries
        .map(|entry| (entry.path().to_owned(), modified(&entry)))
        .collect()
}

#[test]
fn each_kind_of_commit_gets_its_status_and_its_row() {
    let mut history = History::new();
    crawl_every_kind(&mut history, |crawl| {
        let funnel = "9 tried, 5 built, 3 with a revealing test, 2 repaired, 1 identical";
        assert_has(&expect(0, crawl.arg("--jobs=2")).stdout, funnel);
    });

    let mut csv = csv::Reader::from_path(history.path("out/results.csv")).unwrap();
    let row = csv.records().nth(2).unwrap().unwrap();
    assert_eq!(
        (&row[2], &row[4]),
        ("repaired", format!("'{MARKUP}").as_str())
    );

    let page = browser::evaluate(
        &history.path("out/summary.html"),
        "const sortedBy = column => {
            document.querySelectorAll('#results th button')[column].click();
            return texts(`#results td:nth-child(${column + 1})`);
        };
        const subject = texts('#results td:nth-child(3)')[2];
        const [up, down] = [sortedBy(5).map(Number), sortedBy(5).map(Number)];
        return {
            subject,
            title: document.title,
            sorted: up[0] < up[8] && up.every((s, i) => s == down[8 - i] && s >= (up[i - 1] ?? 0)),
            firstResult: sortedBy(3)[0],
            sideBySide: [...document.querySelectorAll('.bug')][1].querySelectorAll('.pair .added').length,
            plot: texts('.plot text.any, .plot text.identical'),
        };",
    );
    let expected = json!({
        "subject": MARKUP,
        "title": "NetRep: my repo",
        "sorted": true,
        "firstResult": "does-not-build",
        "sideBySide": 2,
        "plot": ["repaired: 2", "identical (dashed): 1"],
    });
    assert_eq!(page, expected);
}

#[test]
fn a_job_ends_at_its_limits_and_can_be_retried_with_higher_ones() {
    let mut history = History::new();
    let gate = Gate::new(&history);
    let commit = history.fix("Fix slowly", FIXED, &gate.test());
    let crawl = |options: &[&str]| {
        expect(0, history.crawl(&[&commit]).args(options));
        eventually("no process is left", || {
            processes_in(&history.path("")).is_empty()
        });
        history.statuses()
    };
    assert_eq!(crawl(&["--job-timeout=1"]), ["timed-out"]);
    assert_eq!(
        crawl(&["--retry=timed-out", "--job-memory=30M"]),
        ["out-of-memory"]
    );
    gate.open();
    assert_eq!(
        crawl(&["--retry=timed-out,out-of-memory"]),
        ["no-revealing-test"]
    );
}

#[test]
fn unrelated_tests_and_broken_files_can_be_left_out() {
    let mut history = History::new();
    let gate = Gate::new(&history);
    let unrelated = test_class("OtherTest", &gate.test());
    let files = [
        ("src/test/java/net/OtherTest.java", &*unrelated),
        (
            "src/main/java/net/Script.java",
            "package net; class Script extends gone.Library {}",
        ),
        (
            "src/main/java/net/Lone.java",
            "package net; class Lone { int a; }",
        ),
    ];
    history.commit("Add more", &files);
    let lone = history.commit("Fix", &[(files[2].0, "package net; class Lone { int b; }")]);
    let ports = history.commit("Fix", &[(SOURCE, &source(FIXED))]);
    expect(
        0,
        history.crawl(&[&lone, &ports]).arg("--related-tests-only"),
    );
    let results = history.results();
    assert_eq!(
        results[0]["reason"],
        "no test is new or names a changed class"
    );
    assert_eq!(
        results[1]["reason"],
        "1 test ran before the fix, and none failed"
    );
    assert_has(&results[1]["warnings"].to_string(), "Script.java");
    assert_eq!(gate.starts(), 0);
}
