//! A crawl that is stopped in any way goes on where it was.

use super::history::{Gate, History, eventually, processes_in, signal};
use crate::cli::fixture::{FIXED, SOURCE, assert_has, expect, source, with_own_mounts, write};
use serde_json::Value;
use std::fs;
use std::process::Stdio;

#[test]
fn no_finished_job_is_lost_or_repeated() {
    let mut history = History::new();
    let gate = Gate::new(&history);
    let slow = history.fix("Fix slowly", FIXED, &gate.test());
    let commits = [history.root_commit.as_str(), &slow];
    let crawl = || {
        let mut crawl = history.crawl(&commits);
        crawl.arg("--jobs=1");
        crawl
    };
    let start = |number| {
        let child = crawl()
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        gate.await_start(number);
        child
    };
    let all_ends = || {
        eventually("no process is left", || {
            processes_in(&history.path("")).is_empty()
        })
    };
    let first_result = history.job_file(commits[0], "result.json");
    let written = || fs::metadata(&first_result).unwrap().modified().unwrap();

    let mut killed = start(1);
    let first_written = written();
    assert_has(
        &expect(2, &mut crawl()).stderr,
        "another crawl is already running",
    );
    killed.kill().unwrap();
    killed.wait().unwrap();
    all_ends();
    assert_eq!(history.statuses(), ["no-parent"]);

    // As if the kill had come in the middle of a line.
    write(&history.path("out/results.jsonl"), "{\"schema\":1,\"com");
    let mut interrupted = start(2);
    signal("INT", interrupted.id());
    assert_eq!(interrupted.wait().unwrap().code(), Some(130));
    all_ends();
    assert_eq!(history.statuses(), ["no-parent"]);

    let mut losing_a_job = start(3);
    let mut jobs = processes_in(&history.path("")).into_iter();
    signal(
        "KILL",
        jobs.find(|(_, line)| line.contains("crawl-job")).unwrap().0,
    );
    assert!(losing_a_job.wait().unwrap().success());
    all_ends();
    assert_eq!(history.statuses(), ["no-parent", "killed"]);

    gate.open();
    expect(0, crawl().arg("--retry=killed"));
    expect(0, &mut crawl());
    assert_eq!(history.statuses(), ["no-parent", "no-revealing-test"]);
    assert_eq!((gate.starts(), written()), (4, first_written));
}

#[test]
fn changed_options_are_noticed() {
    let mut history = History::new();
    let other = history.commit("Nothing", &[]);
    let extra = history.path("extra");
    write(&extra.join("abcd/A.java"), "");
    let crawl = |commit: &str, status, options: &[&str]| {
        let mut crawl = history.crawl(&[commit]);
        expect(status, crawl.arg("--extra-tests").arg(&extra).args(options)).stderr
    };
    let root = history.root_commit.as_str();
    crawl(root, 0, &[]);
    crawl(root, 0, &["--jobs=7", "--quiet"]);
    assert_has(
        &crawl(root, 2, &["--timeout=5"]),
        "timeout was 300 s, is 5 s",
    );
    assert_has(&crawl(root, 2, &["--job-memory=1G"]), "was 8192, is 1024");
    assert_has(&crawl(&other, 0, &[]), "The selection has changed");
    assert_eq!(history.statuses(), ["no-code-change", "no-parent"]);

    // As if a version with another default had begun the crawl.
    let plan = history.path("out/crawl.json");
    let mut stored: Value = serde_json::from_slice(&fs::read(&plan).unwrap()).unwrap();
    stored["default_options"]["test_timeout"]["secs"] = 7.into();
    stored["settings"]["options"]["test_timeout"]["secs"] = 7.into();
    write(&plan, stored.to_string());
    assert_has(&crawl(root, 2, &["--test-timeout=9"]), "was 7 s, is 9 s");
    crawl(root, 0, &[]);

    write(&extra.join("abcd/A.java"), "class A {}");
    assert_has(&crawl(root, 2, &[]), "extra-tests");
    crawl(root, 0, &["--restart"]);
    assert_eq!(history.statuses(), ["no-parent"]);
}

#[test]
fn a_full_disk_is_no_result() {
    let mut history = History::new();
    let files = [
        (SOURCE, &*source(FIXED)),
        ("large", &"x".repeat(3 << 20)),
        ("lib/cut.jar", "PK"),
    ];
    let large = history.commit("Fix", &files);
    write(
        &history.path("list"),
        format!("{}\n{large}", history.root_commit),
    );
    let script = r#"cd "$1"
        mkdir disk
        mount -t tmpfs -o size=2m none disk
        crawl() { "$0" crawl 'my repo' --commits list --out disk --jobs 1 >&2 || echo "exit $?"; }
        crawl
        grep -o '"status":"[a-z-]*"' disk/results.jsonl
        mount -o remount,size=64m disk
        crawl
        grep -o '"status":"[a-z-]*"' disk/results.jsonl"#;
    let ran = expect(0, &mut with_own_mounts(script, &history.path("")));
    assert_has(&ran.stderr, "Free some disk space");
    assert_has(&ran.stderr, "Going on after 1 finished job");
    let expected = "exit 2\nno-parent\nno-parent\nerror\n";
    assert_eq!(
        ran.stdout.replace("\"status\":", "").replace('"', ""),
        expected
    );
}
