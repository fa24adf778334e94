//! However a run is asked to end, its report is written and its folders are removed.

use crate::support::{JUNIT_4, Sandbox};
use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;
use std::os::unix::process::CommandExt;
use std::process::Stdio;
use std::time::{Duration, Instant};
use std::{fs, thread};

/// Sends the signals during the search, while nobody reads what NetRep prints any more.
fn ends_in_good_order(project: &Sandbox, signals: &[Signal]) {
    project.write("searching", "");
    let _ = fs::remove_dir_all(project.path("out"));
    let mut command = project.command();
    command.args([
        "repair",
        "--no-solver",
        "--out",
        "out",
        "--writable",
        "searching",
    ]);
    // Under `nohup` NetRep would inherit the wish to go on.
    // SAFETY: `signal` may be called between fork and exec.
    unsafe {
        command.pre_exec(|| {
            libc::signal(libc::SIGHUP, libc::SIG_DFL);
            Ok(())
        });
    }
    let mut netrep = (command.stdout(Stdio::piped()).stderr(Stdio::piped()))
        .spawn()
        .unwrap();
    drop((netrep.stdout.take(), netrep.stderr.take()));
    let start = Instant::now();
    while project.read("searching").is_empty() && start.elapsed() < Duration::from_secs(180) {
        thread::sleep(Duration::from_millis(20));
    }
    for signal in signals {
        kill_process(Pid::from_child(&netrep), *signal).unwrap();
        // Otherwise the kernel would make one of two.
        thread::sleep(Duration::from_millis(2));
    }
    assert_eq!(netrep.wait().unwrap().code(), Some(1), "{signals:?}");
    let report: Value = serde_json::from_str(&project.read("out/report.json")).unwrap();
    assert_eq!(report["search"]["stopped"], "interrupted");
    let left = fs::read_dir(project.path("build/netrep")).unwrap();
    let left: Vec<_> = left.map(|entry| entry.unwrap().file_name()).collect();
    assert_eq!(left, ["classes"]);
}

#[test]
fn a_signal_that_comes_twice_and_a_hang_up_lose_nothing() {
    let project = Sandbox::of("robust/hopeless").with_jars(&[JUNIT_4]);
    ends_in_good_order(&project, &[Signal::TERM, Signal::TERM]);
    ends_in_good_order(&project, &[Signal::INT, Signal::TERM]);
    ends_in_good_order(&project, &[Signal::HUP]);
}
