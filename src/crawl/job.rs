//! The process that tries one commit within its limits, on this machine or a cluster's node.

use super::attempt::Attempt;
use super::history::Commit;
use super::plan::Limits;
use super::record::{Ending, Row, Status};
use super::store::{PLAN, Store};
use crate::error::{Error, Kind, Result};
use crate::git::Repository;
use crate::jvm::Jdk;
use crate::platform::{procfs, signals};
use crate::progress::Progress;
use std::path::Path;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

/// The hidden command that runs [`run`].
pub const COMMAND: &str = "crawl-job";
/// How long a job that is told to stop gets to clean up.
pub const GRACE: Duration = Duration::from_secs(5);
const STACK_BYTES: usize = 64 << 20;

/// Leaves a record, unless it fails or is interrupted: then the commit is still to be tried.
pub fn run(out: &Path, id: &str, progress: impl Progress + Send + 'static) -> Result<()> {
    let started = Instant::now();
    let store = Store { root: out.into() };
    let plan = store.plan()?.ok_or_else(|| {
        let cause = format!("{} has no {PLAN}", out.display());
        Error::new(
            cause,
            "Choose an output folder that every machine can reach.",
        )
    })?;
    Jdk::for_tests(plan.settings.overrides.java_home.as_deref())?.or_newer()?;
    let repository = Repository::open(&plan.git_dir)?;
    let commit = Commit::read(&repository, id)?;
    let row = Arc::new(Mutex::new(Row::of(&commit)));
    let (sender, receiver) = mpsc::channel();
    let limits = plan.limits;
    let work = {
        let (store, row) = (store.clone(), Arc::clone(&row));
        move || {
            let attempt = Attempt {
                plan: &plan,
                store: &store,
                repository: &repository,
                commit: &commit,
                row: &row,
                progress: &progress,
            };
            let _ = sender.send(attempt.run().or_else(ending_of));
        }
    };
    let thread = thread::Builder::new().stack_size(STACK_BYTES).spawn(work);
    thread.map_err(Error::internal)?;
    let (ending, peak_memory_mb) = supervise(&receiver, limits, started)?;

    let row = row.lock().unwrap_or_else(PoisonError::into_inner);
    let mut row = row.clone().ended(ending);
    let record = &mut row.record;
    record.peak_memory_mb = peak_memory_mb;
    record.set_seconds("total", started.elapsed().as_secs_f64());
    record.set_seconds("cpu", procfs::cpu_seconds());
    store.save_row(&row)
}

/// Waits for the attempt's ending, and returns it with the most memory that was seen in use.
fn supervise(
    attempt: &Receiver<Result<Ending>>,
    limits: Limits,
    started: Instant,
) -> Result<(Ending, u64)> {
    let (seconds, megabytes) = (limits.job_timeout_seconds, limits.job_memory_mb);
    let mut peak = 0;
    let overrun = loop {
        let received = attempt.recv_timeout(Duration::from_millis(250));
        if signals::interrupted() {
            let _ = attempt.recv_timeout(GRACE);
            return Err(Error::interrupted());
        }
        peak = peak.max(procfs::memory_mb());
        match received {
            Ok(ending) => return Ok((ending?, peak)),
            Err(RecvTimeoutError::Disconnected) => {
                let reason = "internal error: NetRep panicked; the log says where";
                return Ok((Ending::new(Status::Error, reason), peak));
            }
            Err(_) if started.elapsed().as_secs_f64() > seconds => {
                let reason = format!("the job ran past --job-timeout, {seconds} s");
                break Ending::new(Status::TimedOut, reason);
            }
            Err(_) if peak > megabytes => {
                let reason = format!("the job needed more than --job-memory, {megabytes} MB");
                break Ending::new(Status::OutOfMemory, reason);
            }
            Err(_) => {}
        }
    };
    // The attempt winds down as after Ctrl-C. Whatever it still runs ends with this process.
    signals::interrupt();
    let _ = attempt.recv_timeout(GRACE);
    Ok((overrun, peak))
}

/// Most errors are facts about the commit. A full disk is not.
fn ending_of(error: Error) -> Result<Ending> {
    let status = match error.kind {
        _ if is_full_disk(&error.cause) => return Err(error),
        Kind::Interrupted => return Err(error),
        Kind::Build => Status::DoesNotBuild,
        Kind::NoTests => Status::NoRevealingTest,
        Kind::Other => Status::Error,
    };
    Ok(Ending::new(status, error.cause))
}

/// The words are the C library's, so javac, Maven and Gradle use them too.
pub fn is_full_disk(message: &str) -> bool {
    message.contains("No space left on device") || message.contains("Disk quota exceeded")
}
