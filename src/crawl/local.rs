//! Runs jobs as processes on this machine, a fixed number at once.

use super::history::Commit;
use super::job;
use super::record::{Ending, Row, Status};
use super::store::{LOG, Store};
use super::tally::Tally;
use crate::error::{Error, IoContext, Result};
use crate::git;
use crate::platform::process::{self, Child};
use crate::platform::{procfs, signals};
use std::fs::File;
use std::process::{Command, ExitStatus, Stdio};
use std::thread;
use std::time::{Duration, Instant};

const PAUSE: Duration = Duration::from_millis(25);

pub fn run(store: &Store, pending: &[&Commit], at_once: usize, tally: &mut Tally) -> Result<()> {
    let mut running = Vec::new();
    let result = run_all(store, pending, at_once, tally, &mut running);
    stop(running);
    result
}

fn run_all<'a>(
    store: &Store,
    pending: &[&'a Commit],
    at_once: usize,
    tally: &mut Tally,
    running: &mut Vec<(&'a Commit, Child)>,
) -> Result<()> {
    let mut pending = pending.iter().copied();
    while !signals::interrupted() {
        for commit in pending.by_ref().take(at_once - running.len()) {
            running.push((commit, start(store, commit)?));
        }
        if running.is_empty() {
            return Ok(());
        }
        let ended = (running.iter_mut().enumerate())
            .find_map(|(index, (_, child))| Some((index, child.try_wait().ok()??)));
        match ended {
            Some((index, status)) => {
                tally.add(&collect(store, running.remove(index).0, status)?)?
            }
            None => thread::sleep(PAUSE),
        }
    }
    Err(Error::interrupted())
}

/// The environment of a job, wherever it runs.
pub fn set_environment(command: &mut Command, store: &Store) {
    // A build that asks git must not find a repository that happens to hold the output folder.
    git::forget_repository(command)
        .env("GIT_CEILING_DIRECTORIES", &store.root)
        .env("NETREP_BACKTRACE", "1");
}

fn start(store: &Store, commit: &Commit) -> Result<Child> {
    let path = store.fresh_job(&commit.id)?.join(LOG);
    let log = File::create(&path).cannot("create", &path)?;
    let program = procfs::own_program();
    let mut command = Command::new(program);
    command.arg(job::COMMAND).arg(&store.root).arg(&commit.id);
    command
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .stderr(log);
    set_environment(&mut command, store);
    process::spawn(&mut command).cannot("start", program)
}

fn collect(store: &Store, commit: &Commit, status: ExitStatus) -> Result<Row> {
    if let Some(row) = store.row(&commit.id)? {
        return Ok(row);
    }
    store.check_space()?;
    if signals::interrupted() {
        return Err(Error::interrupted());
    }
    // A job that exits by itself without a record blames the machine, so the next would fail too.
    let Some(signal) = process::ending_signal(status) else {
        let words = store.last_words(&commit.id).unwrap_or_default();
        let words = words.trim_start_matches("error: ");
        let cause = format!("the job for {:.8} could not run: {words}", commit.id);
        return Err(Error::new(
            cause,
            "Finished jobs are kept: the same command goes on from there.",
        ));
    };
    let ending = Ending::new(Status::Killed, format!("signal {signal} ended the job"));
    let row = Row::of(commit).ended(ending);
    store.save_row(&row)?;
    Ok(row)
}

fn stop(running: Vec<(&Commit, Child)>) {
    for (_, child) in &running {
        child.terminate();
    }
    let deadline = Instant::now() + job::GRACE;
    for (_, mut child) in running {
        while matches!(child.try_wait(), Ok(None)) && Instant::now() < deadline {
            thread::sleep(PAUSE);
        }
    }
}
