//! Runs jobs as Slurm job arrays over a shared output folder. Slurm does all the scheduling.
//!
//! An array's list of commits is written before it is submitted, in a file that has its job
//! name. So a crawl that was killed finds its arrays again, and submits nothing twice.

mod client;
mod options;

pub use options::SlurmOptions;

use super::history::Commit;
use super::plan::Limits;
use super::record::{Ending, Row, Status};
use super::store::{SLURM, Store};
use super::tally::Tally;
use super::{extra_tests, job, local};
use crate::error::{Error, IoContext, Kind, Result};
use crate::platform::signals;
use crate::report::{file, words};
use client::States;
use sha2::{Digest, Sha256};
use std::collections::{BTreeSet, HashMap, VecDeque};
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;
use std::thread;
use std::time::{Duration, Instant, SystemTime};

/// How long a result that a node wrote may take to show on a network file system.
const FILE_SYSTEM_LAG: Duration = Duration::from_secs(90);
/// How long the controller may be out of reach, as during a restart.
const OUTAGE: Duration = Duration::from_secs(600);

struct Task<'a> {
    commit: &'a Commit,
    /// The job name and the array index.
    key: (String, usize),
    ended: Option<Instant>,
}

struct Cluster<'a> {
    store: &'a Store,
    options: &'a SlurmOptions,
    limits: Limits,
    unsubmitted: VecDeque<&'a Commit>,
    submitted: Vec<Task<'a>>,
}

pub fn run(
    store: &Store,
    pending: &[&Commit],
    options: &SlurmOptions,
    limits: Limits,
    tally: &mut Tally,
) -> Result<()> {
    let size = client::array_limit()?.min(options.array_size.unwrap_or(usize::MAX));
    let mut cluster = Cluster {
        store,
        options,
        limits,
        unsubmitted: pending.iter().copied().collect(),
        submitted: Vec::new(),
    };
    let result = cluster.adopt(tally).and_then(|()| cluster.run(size, tally));
    if result.is_err() {
        let names = cluster.submitted.iter().map(|task| task.key.0.as_str());
        (names.collect::<BTreeSet<_>>().into_iter()).try_for_each(client::cancel)?;
    }
    result
}

/// Cancels what a killed crawl left in the queue, when this one will not wait for it.
pub fn cancel_leftovers(store: &Store) -> Result<()> {
    lists(store)
        .iter()
        .try_for_each(|(name, _)| client::cancel(name))?;
    file::remove(&store.root.join(SLURM))
}

/// The job name and the file of each array that was submitted from this folder.
fn lists(store: &Store) -> Vec<(String, PathBuf)> {
    let entries = fs::read_dir(store.root.join(SLURM)).into_iter().flatten();
    let list = |entry: fs::DirEntry| {
        let name = entry.file_name().to_str()?.strip_suffix(".txt")?.to_owned();
        Some((name, entry.path()))
    };
    entries.flatten().filter_map(list).collect()
}

impl<'a> Cluster<'a> {
    fn adopt(&mut self, tally: &Tally) -> Result<()> {
        let states = client::states()?;
        let mut live = HashMap::new();
        for (name, list) in lists(self.store) {
            let commits = fs::read_to_string(&list).cannot("read", &list)?;
            for (index, commit) in commits.lines().enumerate() {
                let key = (name.clone(), index);
                if states
                    .get(&key)
                    .is_some_and(|state| !client::has_ended(state))
                {
                    live.insert(commit.to_owned(), key);
                }
            }
        }
        for commit in std::mem::take(&mut self.unsubmitted) {
            match live.remove(&commit.id) {
                Some(key) => self.submitted.push(Task::new(commit, key)),
                None => self.unsubmitted.push_back(commit),
            }
        }
        if !self.submitted.is_empty() {
            let jobs = words::count(self.submitted.len(), "job");
            tally.note(&format!(
                "Found {jobs} of an earlier run still in Slurm's queue"
            ));
        }
        Ok(())
    }

    fn run(&mut self, size: usize, tally: &mut Tally) -> Result<()> {
        // The second array fills the nodes that the first one frees, but a throttle is per array.
        let most_arrays = if self.options.at_once.is_some() { 1 } else { 2 };
        let (started, mut answered) = (Instant::now(), Instant::now());
        while !(self.unsubmitted.is_empty() && self.submitted.is_empty()) {
            while !self.unsubmitted.is_empty() && self.arrays() < most_arrays {
                match self.submit(size, tally) {
                    // A limit on queued jobs may refuse now what it takes once these have ended.
                    Err(error) if error.kind != Kind::Interrupted && self.arrays() > 0 => break,
                    other => other?,
                }
            }
            // Short crawls get quick answers, and long ones leave the controller in peace.
            pause(
                (started.elapsed() / 20).clamp(Duration::from_millis(500), Duration::from_secs(30)),
            )?;
            match client::states() {
                Ok(states) => {
                    answered = Instant::now();
                    self.collect(&states, tally)?;
                }
                Err(error) if answered.elapsed() > OUTAGE => return Err(error),
                Err(_) => {}
            }
        }
        Ok(())
    }

    fn arrays(&self) -> usize {
        let names = self.submitted.iter().map(|task| &task.key.0);
        names.collect::<BTreeSet<_>>().len()
    }

    fn submit(&mut self, size: usize, tally: &Tally) -> Result<()> {
        let commits: Vec<_> = self.unsubmitted.iter().take(size).copied().collect();
        let (folder, name) = (self.store.root.join(SLURM), self.new_name());
        fs::create_dir_all(&folder).cannot("create the folder", &folder)?;
        let (script, list) = (folder.join("task.sh"), folder.join(format!("{name}.txt")));
        file::write(&script, include_str!("task.sh"))?;
        let ids: Vec<_> = commits.iter().map(|commit| commit.id.as_str()).collect();
        file::write(&list, ids.join("\n") + "\n")?;

        let netrep = std::env::current_exe().map_err(Error::internal)?;
        let mut command = client::sbatch(&name, commits.len(), self.options, self.limits);
        command.args([&script, &netrep, &self.store.root, &list]);
        local::set_environment(&mut command, self.store);
        let answer = client::run(&mut command).inspect_err(|_| {
            // The controller may have taken the array although its answer never came.
            let _ = client::cancel(&name).and_then(|()| file::remove(&list));
        })?;
        let jobs = words::count(commits.len(), "job");
        tally.note(&format!(
            "Submitted {jobs} as Slurm array {}",
            answer.trim()
        ));
        let tasks = self.unsubmitted.drain(..commits.len()).enumerate();
        (self.submitted)
            .extend(tasks.map(|(index, commit)| Task::new(commit, (name.clone(), index))));
        Ok(())
    }

    /// A name that no other array has, of this crawl or any other.
    fn new_name(&self) -> String {
        let mut hash = Sha256::new();
        hash.update(self.store.root.as_os_str().as_bytes());
        hash.update(format!("{:?}", SystemTime::now()));
        format!("netrep-{}", extra_tests::short_hex(&hash.finalize()))
    }

    /// `states` is older than what is read here, so a task that has ended has written its record.
    fn collect(&mut self, states: &States, tally: &mut Tally) -> Result<()> {
        for index in (0..self.submitted.len()).rev() {
            let task = &mut self.submitted[index];
            let state = states.get(&task.key).map(String::as_str);
            if state.is_some_and(|state| !client::has_ended(state)) {
                continue;
            }
            let lag = task.ended.get_or_insert_with(Instant::now).elapsed();
            let row = match self.store.row(&task.commit.id)? {
                Some(row) => row,
                None if matches!(state, None | Some("COMPLETED")) && lag < FILE_SYSTEM_LAG => {
                    continue;
                }
                None => {
                    let log = self.store.last_words(&task.commit.id);
                    // A full disk is no result: the commit is tried again when there is room.
                    if let Some(log) = log.as_ref().filter(|log| job::is_full_disk(log)) {
                        return Err(Error::new(log, "Finished jobs are kept."));
                    }
                    let row = Row::of(task.commit).ended(ending(state, log));
                    self.store.save_row(&row)?;
                    row
                }
            };
            self.submitted.swap_remove(index);
            tally.add(&row)?;
        }
        Ok(())
    }
}

impl<'a> Task<'a> {
    fn new(commit: &'a Commit, key: (String, usize)) -> Self {
        Self {
            commit,
            key,
            ended: None,
        }
    }
}

fn ending(state: Option<&str>, last_words: Option<String>) -> Ending {
    let status = match state {
        Some("TIMEOUT" | "DEADLINE") => Status::TimedOut,
        Some("OUT_OF_MEMORY") => Status::OutOfMemory,
        _ => Status::Killed,
    };
    let detail = match (state, last_words) {
        (Some("FAILED") | None, Some(words)) => format!(": {words}"),
        (Some("FAILED") | None, None) => ", with no log: can the nodes reach the folder?".into(),
        _ => String::new(),
    };
    let state = state.unwrap_or("unknown");
    Ending::new(
        status,
        format!("Slurm ended the job in state {state}{detail}"),
    )
}

fn pause(length: Duration) -> Result<()> {
    let end = Instant::now() + length;
    while !signals::interrupted() {
        if Instant::now() >= end {
            return Ok(());
        }
        thread::sleep(Duration::from_millis(100));
    }
    Err(Error::interrupted())
}
