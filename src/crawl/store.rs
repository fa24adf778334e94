//! The output folder. A job is finished exactly when its `result.json` exists.

use super::plan::{self, Plan};
use super::record::{self, Row};
use crate::error::{Error, IoContext, Result};
use crate::report::{self, file};
use serde::de::DeserializeOwned;
use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

pub const PLAN: &str = "crawl.json";
pub const SELECTION: &str = "selection.json";
pub const RESULTS: &str = "results.jsonl";
pub const CSV: &str = "results.csv";
pub const SUMMARY: &str = "summary.html";
pub const JOBS: &str = "jobs";
pub const WORKSPACES: &str = "workspaces";
pub const SLURM: &str = "slurm";
/// All that a crawl makes, besides its plan and its lock.
const PRODUCTS: [&str; 7] = [SELECTION, RESULTS, CSV, SUMMARY, JOBS, WORKSPACES, SLURM];

const RESULT: &str = "result.json";
pub const LOG: &str = "log.txt";
pub const OUR_DIFF: &str = "netrep.diff";
pub const REAL_DIFF: &str = "real.diff";

#[derive(Clone)]
pub struct Store {
    /// An absolute path.
    pub root: PathBuf,
}

impl Store {
    /// Makes the folder, and keeps other crawls out of it until the returned file is closed.
    pub fn claim(out: &Path) -> Result<(Self, File)> {
        fs::create_dir_all(out).cannot("create the folder", out)?;
        let root = out.canonicalize().cannot("open", out)?;
        let path = root.join("crawl.lock");
        let lock = File::create(&path).cannot("create", &path)?;
        lock.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => Error::new(
                format!("another crawl is already running in {}", out.display()),
                "Wait for it to end, or choose another folder with --out.",
            ),
            TryLockError::Error(error) => Error::io("lock", &path, &error),
        })?;
        let foreign = PRODUCTS.iter().find(|name| root.join(name).exists());
        if let Some(name) = foreign.filter(|_| !root.join(PLAN).exists()) {
            return Err(Error::new(
                format!("{} holds `{name}`, which no crawl made", out.display()),
                "Choose an empty folder with --out.",
            ));
        }
        Ok((Self { root }, lock))
    }

    pub fn plan(&self) -> Result<Option<Plan>> {
        read(&self.root.join(PLAN), plan::SCHEMA)
    }

    pub fn save_plan(&self, plan: &Plan) -> Result<()> {
        file::write(&self.root.join(PLAN), report::json(plan)?)
    }

    /// The commits that earlier runs selected.
    pub fn selection(&self) -> Result<Vec<String>> {
        let stored: Option<serde_json::Value> = read(&self.root.join(SELECTION), plan::SCHEMA)?;
        let commits = stored.unwrap_or_default()["commits"].clone();
        Ok(serde_json::from_value(commits).unwrap_or_default())
    }

    pub fn save_selection(&self, commits: &[String]) -> Result<()> {
        let selection = serde_json::json!({"schema": plan::SCHEMA, "commits": commits});
        file::write(&self.root.join(SELECTION), report::json(&selection)?)
    }

    pub fn discard_all(&self) -> Result<()> {
        (PRODUCTS.iter()).try_for_each(|name| file::remove(&self.root.join(name)))
    }

    pub fn job(&self, commit: &str) -> PathBuf {
        self.root.join(JOBS).join(commit)
    }

    /// Empties the job's folder of what an earlier attempt left, and returns it.
    pub fn fresh_job(&self, commit: &str) -> Result<PathBuf> {
        let folder = self.job(commit);
        file::remove(&folder)?;
        fs::create_dir_all(&folder).cannot("create the folder", &folder)?;
        Ok(folder)
    }

    pub fn row(&self, commit: &str) -> Result<Option<Row>> {
        read(&self.job(commit).join(RESULT), record::SCHEMA)
    }

    /// Refuses on a full disk, where builds and tests fail for reasons that are not theirs.
    pub fn save_row(&self, row: &Row) -> Result<()> {
        self.check_space()?;
        let folder = self.job(&row.record.commit);
        fs::create_dir_all(&folder).cannot("create the folder", &folder)?;
        file::write(&folder.join(RESULT), report::json(row)?)
    }

    pub fn check_space(&self) -> Result<()> {
        const ROOM: usize = 1 << 20;
        let probe = file::stage(&self.root.join(PLAN), &vec![1; ROOM]);
        probe.map(drop).cannot("write in", &self.root)
    }

    /// The end of a job's log, to explain why it left no result.
    pub fn last_words(&self, commit: &str) -> Option<String> {
        let log = fs::read(self.job(commit).join(LOG)).ok()?;
        let log = String::from_utf8_lossy(&log);
        let error = log.rfind("error: ").map(|at| &log[at..]);
        let last = error.or(log.lines().last()).unwrap_or_default();
        Some(last.trim().to_owned())
    }
}

fn read<T: DeserializeOwned>(path: &Path, schema: u32) -> Result<Option<T>> {
    let bytes = match fs::read(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
        other => other.cannot("read", path)?,
    };
    let unreadable = |why: String| {
        Error::new(
            format!("cannot read {}: {why}", path.display()),
            "Use the NetRep that wrote it, or discard the folder's results with --restart.",
        )
    };
    let damaged = |error: serde_json::Error| unreadable(error.to_string());
    let json: serde_json::Value = serde_json::from_slice(&bytes).map_err(damaged)?;
    if json["schema"] != schema {
        let found = &json["schema"];
        return Err(unreadable(format!("its schema is {found}, not {schema}")));
    }
    serde_json::from_value(json).map(Some).map_err(damaged)
}
