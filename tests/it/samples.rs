//! The seeded bugs of the sample library are repaired, and checks that NetRep never sees agree.
//! Each first patch is pinned in a snapshot. Half of them need `--include-ignored`, as all take a quarter of an hour.

use crate::support::{JUNIT_4, Run, Sandbox, files_under, fixture, jdk_tool};
use serde::Deserialize;
use std::fmt::Write;
use std::fs;

#[derive(Deserialize)]
struct Manifest {
    bug: Vec<Bug>,
}

#[derive(Deserialize)]
struct Bug {
    name: String,
    #[serde(flatten)]
    edit: Edit,
    #[serde(default)]
    also: Vec<Edit>,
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

/// Repairs every fourth bug. The first patch must be right, unless the manifest says why it is not.
fn repair_part(part: usize) -> String {
    let bugs: Vec<Bug> = bugs().into_iter().skip(part).step_by(4).collect();
    let repair = |bug: &Bug| {
        let project = bug.seed();
        // No limit may be met, or the patch would depend on the machine.
        let run = project
            .repair(&["--timeout", "1200", "--jobs", "1"])
            .expect(0);
        project.git_apply(run.diff());
        (run, project)
    };
    let (runs, projects): (Vec<_>, Vec<_>) = bugs.iter().map(repair).unzip();
    let (mut outcomes, mut surprises) = (String::new(), Vec::new());
    for ((bug, run), failed) in bugs.iter().zip(runs).zip(judge(&projects)) {
        let verdict = if failed.is_empty() { "right" } else { "wrong" };
        let voice = if run.json()["patches"][0]["weak"].is_null() {
            "recommended"
        } else {
            "weak"
        };
        writeln!(outcomes, "{}: {verdict}, {voice}", bug.name).unwrap();
        for line in run
            .diff()
            .lines()
            .filter(|line| !line.starts_with("+++") && !line.starts_with("---"))
        {
            if let Some((sign @ ("+" | "-"), code)) = line.split_at_checked(1) {
                writeln!(outcomes, "  {sign} {}", code.trim()).unwrap();
            }
        }
        if failed.is_empty() == bug.missed.is_some() {
            surprises.push(&bug.name);
        }
    }
    assert!(
        surprises.is_empty(),
        "`missed` is out of date for {surprises:?}:\n{outcomes}"
    );
    outcomes
}

#[test]
fn the_first_quarter_of_the_bugs_get_their_patches() {
    insta::assert_snapshot!(repair_part(0));
}

#[test]
#[ignore = "20 more repairs"]
fn the_second_quarter_of_the_bugs_get_their_patches() {
    insta::assert_snapshot!(repair_part(1));
}

#[test]
fn the_third_quarter_of_the_bugs_get_their_patches() {
    insta::assert_snapshot!(repair_part(2));
}

#[test]
#[ignore = "20 more repairs"]
fn the_last_quarter_of_the_bugs_get_their_patches() {
    insta::assert_snapshot!(repair_part(3));
}

#[test]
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
