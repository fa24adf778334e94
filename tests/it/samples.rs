//! The seeded bugs of the sample library are repaired, and checks that NetRep never sees agree.
//!
//! A plain run takes the bugs that the manifest marks as `quick`. `--ignored` runs them all, or
//! those whose names contain `$NETREP_SAMPLE`.

use crate::support::{JUNIT_4, Run, Sandbox, files_under, fixture, jdk_tool};
use serde::Deserialize;
use std::{env, fs};

#[derive(Deserialize)]
struct Manifest {
    bug: Vec<Bug>,
}

#[derive(Deserialize)]
struct Bug {
    name: String,
    kind: String,
    #[serde(flatten)]
    edit: Edit,
    #[serde(default)]
    also: Vec<Edit>,
    #[serde(default)]
    quick: bool,
    /// Why NetRep does not get it right.
    missed: Option<String>,
}

#[derive(Deserialize)]
struct Edit {
    file: String,
    correct: String,
    faulty: String,
}

fn bugs() -> Vec<Bug> {
    let text = fs::read_to_string(fixture("samples/bugs.toml")).unwrap();
    toml::from_str::<Manifest>(&text).unwrap().bug
}

fn bug(name: &str) -> Bug {
    bugs().into_iter().find(|bug| bug.name == name).unwrap()
}

fn library() -> Sandbox {
    Sandbox::of("samples/net").with_jars(&[JUNIT_4])
}

impl Bug {
    fn seed(&self) -> Sandbox {
        let project = library();
        for edit in [&self.edit].into_iter().chain(&self.also) {
            let file = format!("src/main/java/net/{}", edit.file);
            project.replace(&file, &edit.correct, &edit.faulty);
        }
        project
    }
}

/// The names of the visible and hidden tests that fail on each project.
fn judge(projects: &[Sandbox]) -> Vec<String> {
    let judge = library()
        .with_files("samples/hidden")
        .with_files("samples/judge");
    judge.javac(&["."], "tests", &[]);
    // Only the tests may stay, so that the library comes from the project under judgement.
    for file in files_under(&judge.path("tests/net")) {
        if !file.file_name().unwrap().to_str().unwrap().contains("Test") {
            fs::remove_file(file).unwrap();
        }
    }
    fs::rename(judge.path("tests/Judge.class"), judge.path("Judge.class")).unwrap();
    let mut java = jdk_tool("java");
    java.args(["-Xmx512m", "-cp", "lib/*:.", "Judge", "tests"]);
    java.args(projects.iter().map(|project| &project.root));
    let verdicts = Run::of(java.current_dir(&judge.root)).expect(0).stdout;
    assert_eq!(verdicts.lines().count(), projects.len());
    verdicts.lines().map(str::to_owned).collect()
}

/// Checks that the first patch for each bug is right, unless the manifest says why it is not.
fn repair_all(bugs: &[Bug]) {
    let (runs, projects): (Vec<_>, Vec<_>) = bugs
        .iter()
        .map(|bug| {
            let project = bug.seed();
            let run = project.repair(&["--timeout", "120"]);
            if run.code == Some(0) {
                project.git_apply(run.diff());
            }
            (run, project)
        })
        .unzip();
    let mut wrong = Vec::new();
    for ((bug, run), failed) in bugs.iter().zip(runs).zip(judge(&projects)) {
        let verdict = match (run.code, failed.as_str()) {
            (Some(0), "") => "right".into(),
            (Some(0), _) => format!("fails {failed}\n{}", run.diff()),
            (Some(1), _) => "no patch".into(),
            _ => panic!("{}: {}", bug.name, run.stderr),
        };
        let seconds = run.json()["stats"]["seconds"]["total"].as_f64().unwrap();
        println!("{:36} {:32} {seconds:6.1} s  {verdict}", bug.name, bug.kind);
        if verdict != "right" && bug.missed.is_none() {
            wrong.push(&bug.name);
        }
    }
    assert!(wrong.is_empty(), "not repaired rightly: {wrong:?}");
}

#[test]
fn the_quick_bugs_are_repaired() {
    let quick: Vec<_> = bugs().into_iter().filter(|bug| bug.quick).collect();
    assert!(!quick.is_empty());
    repair_all(&quick);
}

#[test]
#[ignore = "one repair for each of 80 bugs"]
fn all_bugs_are_repaired() {
    let part = env::var("NETREP_SAMPLE").unwrap_or_default();
    repair_all(
        &bugs()
            .into_iter()
            .filter(|bug| bug.name.contains(&part))
            .collect::<Vec<_>>(),
    );
}

#[test]
#[ignore = "compiles the library once for each bug"]
fn each_bug_fails_a_visible_test_and_a_hidden_one() {
    let bugs = bugs();
    let mut failures = judge(
        &bugs
            .iter()
            .map(Bug::seed)
            .chain([library()])
            .collect::<Vec<_>>(),
    );
    assert_eq!(failures.pop().unwrap(), "");
    for (bug, failed) in bugs.iter().zip(failures) {
        assert!(
            failed.contains("(net.") && failed.contains("(hidden."),
            "{}: {failed}",
            bug.name
        );
    }
}

#[test]
fn the_number_of_jobs_changes_no_patch() {
    let project = bug("flood-misses-last-port").seed();
    let patches = |jobs| {
        project
            .repair(&["--max-patches", "3", "--jobs", jobs])
            .expect(0)
            .json()["patches"]
            .take()
    };
    assert_eq!(patches("1"), patches("2"));
}
