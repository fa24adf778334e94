//! Signals, time-outs and runs side by side: nothing is lost, and nothing is left behind.

use super::{PORTS, PORTS_FIX, changes, checked, fixes_ports, ports};
use crate::support::{JUNIT_4, Run, Sandbox, files_under};
use std::fs;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

fn wait_until(what: &str, mut is_done: impl FnMut() -> bool) {
    let start = Instant::now();
    while !is_done() {
        assert!(
            start.elapsed() < Duration::from_secs(180),
            "still waiting until {what}"
        );
        thread::sleep(Duration::from_millis(50));
    }
}

/// Starts a repair with a temporary folder of its own.
fn start(project: &Sandbox, arguments: &[&str]) -> Child {
    fs::create_dir_all(project.path("../tmp")).unwrap();
    let mut netrep = project.command();
    netrep
        .args(["repair", "--format", "json"])
        .args(arguments)
        .env("TMPDIR", project.path("../tmp"));
    netrep
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

fn finish(child: Child) -> Run {
    child.wait_with_output().unwrap().into()
}

/// How many processes work in the project's folder, as NetRep and all its children do.
fn processes(project: &Sandbox) -> usize {
    let folders = fs::read_dir("/proc").unwrap().flatten();
    let folders = folders.filter_map(|process| process.path().join("cwd").read_link().ok());
    folders
        .filter(|folder| folder.starts_with(&project.root))
        .count()
}

/// All files but the sources, the jars and the kept classes.
fn temporary_files(project: &Sandbox) -> Vec<PathBuf> {
    let mut files = files_under(project.root.parent().unwrap());
    let kept = ["src", "lib", "searching", "build/netrep/classes"].map(|path| project.path(path));
    files.retain(|file| !kept.iter().any(|kept| file.starts_with(kept)));
    files
}

fn signal_during_the_search(project: &Sandbox, signal: &str) -> Run {
    project.write("searching", "");
    let netrep = start(project, &["--no-solver", "--writable", "searching"]);
    wait_until("the search runs", || !project.read("searching").is_empty());
    assert!(processes(project) > 1);
    let kill = format!("kill -s {signal} {}", netrep.id());
    Run::of(Command::new("sh").args(["-c", &kill])).expect(0);
    finish(netrep)
}

#[test]
fn signals_and_time_outs_are_told_apart_and_leave_nothing() {
    let project = checked("hopeless").with_jars(&[JUNIT_4]);
    assert_eq!(signal_during_the_search(&project, "KILL").code, None);
    wait_until("the workers are gone", || processes(&project) == 0);

    let stopped = |run: Run| {
        assert_eq!(
            (processes(&project), temporary_files(&project)),
            (0, Vec::new())
        );
        let outcome = run.expect(1).json();
        assert_eq!(
            outcome["suspects"][0]["file"],
            "src/main/java/acl/Digest.java"
        );
        outcome["search"]["stopped"].clone()
    };
    assert_eq!(
        stopped(signal_during_the_search(&project, "TERM")),
        "interrupted"
    );
    assert_eq!(
        stopped(finish(start(&project, &["--timeout", "1"]))),
        "timeout"
    );
}

#[test]
fn ctrl_c_prints_the_patch_that_was_already_found() {
    let project = ports().with_files("robust/hopeless");
    // The test that can be repaired comes first, and the mark waits for its patch.
    let test = "src/test/java/acl/DigestTest.java";
    project.replace(
        test,
        "if (!digest",
        "if (new Ports(1, 2).contains(2) && !digest",
    );
    let run = signal_during_the_search(&project, "INT");
    assert_eq!(run.json()["search"]["stopped"], "interrupted");
    assert_eq!(fixes_ports(run), ["PortsTest#includesBothEnds"]);
    assert_eq!(processes(&project), 0);
}

#[test]
fn an_edit_during_the_run_is_never_overwritten() {
    let project = ports();
    // The test plays the user, who saves the file just when it first passes.
    let save = format!(
        r#"assertTrue(ports.contains(20));
        try {{
            java.nio.file.Path file = java.nio.file.Path.of("{PORTS}");
            java.nio.file.Files.writeString(file, java.nio.file.Files.readString(file) + "// edited\n");
        }} catch (java.io.IOException e) {{ throw new AssertionError(e); }}"#
    );
    project.replace(
        "src/test/java/acl/PortsTest.java",
        "assertTrue(ports.contains(20));",
        &save,
    );
    project
        .repair(&["--apply", "--writable", PORTS])
        .expect_error(&["Ports.java changed after NetRep read it"]);
    let source = project.read(PORTS);
    assert!(
        source.contains("port < high") && source.ends_with("// edited\n"),
        "{source}"
    );
}

#[test]
fn two_runs_in_one_project_do_not_disturb_each_other() {
    let project = ports();
    project.write(
        "src/test/java/LeakTest.java",
        r#"public class LeakTest {
            @org.junit.Test public void leavesAProcess() throws Exception {
                new ProcessBuilder("sleep", "300").start();
            }
        }"#,
    );
    for run in [start(&project, &[]), start(&project, &[])] {
        fixes_ports(finish(run));
    }
    // Only their parents could wait for the tests' own processes, which take a moment to die.
    wait_until("no process is left", || processes(&project) == 0);
    assert_eq!(temporary_files(&project), [] as [PathBuf; 0]);
}

#[test]
#[ignore = "200 repairs"]
fn repairs_in_a_row_give_one_result_and_leave_nothing() {
    let project = ports();
    let mut first = None;
    for _ in 0..200 {
        let run = finish(start(&project, &[])).expect(0);
        assert_eq!(changes(&run), PORTS_FIX);
        let mut outcome = run.json();
        outcome["stats"].take();
        assert_eq!(*first.get_or_insert_with(|| outcome.clone()), outcome);
        assert_eq!(
            (processes(&project), temporary_files(&project)),
            (0, Vec::new())
        );
    }
}
