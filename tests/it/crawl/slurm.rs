//! The same jobs on a real one-node Slurm, whose arrays hold at most four tasks.

use super::history::{Gate, History, eventually, processes_in, signal};
use super::jobs::crawl_every_kind;
use crate::cli::fixture::{FIXED, assert_has, expect};
use netrep::platform::process;
use std::io::{BufRead, BufReader};
use std::os::unix::fs::MetadataExt;
use std::process::{Command, Stdio};

struct Cluster {
    script: process::Child,
    folder: tempfile::TempDir,
}

impl Cluster {
    fn start() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let user = folder.path().metadata().unwrap().uid();
        assert_eq!(
            user, 0,
            "slurmd needs root: others pass --skip crawl::slurm"
        );
        let mut command = Command::new(concat!(
            env!("CARGO_MANIFEST_DIR"),
            "/tests/slurm/cluster.sh"
        ));
        command
            .arg(folder.path())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped());
        let mut script = process::spawn(&mut command).unwrap();
        let line = BufReader::new(script.stdout.take().unwrap()).lines().next();
        assert_eq!(line.expect("Slurm starts").unwrap(), "ready");
        Self { script, folder }
    }

    fn client(&self) -> Command {
        let mut client = Command::new("nsenter");
        client.arg(format!("--net=/proc/{}/ns/net", self.script.id()));
        client.env("SLURM_CONF", self.folder.path().join("slurm.conf"));
        client
    }

    fn crawl(&self, crawl: &Command) -> Command {
        let mut client = self.client();
        client
            .arg(crawl.get_program())
            .args(crawl.get_args())
            .arg("--executor=slurm");
        client
    }

    fn ask(&self, command: &str) -> String {
        expect(0, self.client().args(command.split(' '))).stdout
    }
}

#[test]
fn job_arrays_give_the_same_results() {
    let cluster = Cluster::start();
    crawl_every_kind(&mut History::new(), |crawl| {
        let options = [
            "--partition=repairs",
            "--job-timeout=600",
            "--job-memory=3G",
        ];
        let ran = expect(0, cluster.crawl(crawl).args(options));
        assert_eq!(ran.stderr.matches("Submitted 4 jobs").count(), 2);
        assert_eq!(ran.stderr.matches("Submitted 1 job ").count(), 1);
    });
    let jobs = cluster.ask("squeue --noheader --array --states=all --format=%P,%l,%m,%T");
    assert_eq!(jobs, "repairs,11:00,3G,COMPLETED\n".repeat(9));
}

#[test]
fn jobs_are_cancelled_adopted_and_missed() {
    let cluster = Cluster::start();
    let mut history = History::new();
    let gate = Gate::new(&history);
    let slow = history.fix("Fix slowly", FIXED, &gate.test());
    let crawl = || cluster.crawl(&history.crawl(&[&slow]));
    let start = || {
        crawl()
            .arg("--sbatch-arg=--mem-per-cpu=2G")
            .env("SCANCEL_STATE", "PENDING")
            .stdout(Stdio::null())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap()
    };
    let refused = expect(2, crawl().arg("--partition=none"));
    assert_has(&refused.stderr, "invalid partition");

    let mut interrupted = start();
    gate.await_start(1);
    signal("INT", interrupted.id());
    assert_eq!(interrupted.wait().unwrap().code(), Some(130));
    eventually("the queue is empty", || {
        cluster.ask("squeue --noheader").is_empty()
    });
    eventually("no process is left", || {
        processes_in(&history.path("")).is_empty()
    });
    assert!(history.results().is_empty());

    let mut killed = start();
    gate.await_start(2);
    killed.kill().unwrap();
    killed.wait().unwrap();

    let mut resumed = start();
    let mut lines = BufReader::new(resumed.stderr.take().unwrap())
        .lines()
        .map(Result::unwrap);
    let mut news = lines.by_ref().filter(|line| line.contains("Slurm"));
    assert_has(&news.next().unwrap(), "Found 1 job of an earlier run");
    cluster.ask("scancel --partition=usual");
    assert!(resumed.wait().unwrap().success());
    assert_eq!(
        (history.statuses(), gate.starts()),
        (vec!["killed".into()], 2)
    );
    assert_eq!(
        history.results()[0]["reason"],
        "Slurm ended the job in state CANCELLED"
    );
}
