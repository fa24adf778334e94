//! Builds repositories commit by commit, and crawls them.

use crate::cli::fixture::{BUGGY, SOURCE, TEST, expect, junit, netrep, source, test_class, write};
use serde_json::Value;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

pub struct History {
    scratch: tempfile::TempDir,
    pub repo: PathBuf,
    pub root_commit: String,
    commits: u32,
}

impl History {
    /// Starts with one commit: the bug, and a test that does not reveal it.
    pub fn new() -> Self {
        let scratch = tempfile::tempdir().unwrap();
        let repo = scratch.path().join("my repo");
        fs::create_dir(&repo).unwrap();
        fs::create_dir(scratch.path().join("gate")).unwrap();
        let mut history = Self {
            scratch,
            repo,
            root_commit: String::new(),
            commits: 0,
        };
        history.git(&["init", "--initial-branch=main"]);
        history.root_commit = history.reset("Fix everything");
        history
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.scratch.path().join(name)
    }

    /// Commit number N is made on day N of January 2020.
    pub fn git(&self, arguments: &[&str]) -> String {
        let mut git = Command::new("git");
        git.args(["-c", "user.name=Test", "-c", "user.email=test@localhost"])
            .env("GIT_CONFIG_GLOBAL", "/dev/null")
            .env(
                "GIT_COMMITTER_DATE",
                format!("2020-01-{:02} 12:00", self.commits),
            );
        let ran = expect(0, git.args(arguments).current_dir(&self.repo));
        ran.stdout.trim().to_owned()
    }

    pub fn commit(&mut self, message: &str, files: &[(&str, &str)]) -> String {
        for (name, content) in files {
            write(&self.repo.join(name), content);
        }
        self.commits += 1;
        self.git(&["add", "--all"]);
        self.git(&["commit", "--allow-empty", "--message", message]);
        self.git(&["rev-parse", "HEAD"])
    }

    /// Goes back to the first commit's files.
    pub fn reset(&mut self, message: &str) -> String {
        self.git(&["rm", "-r", "--force", "--ignore-unmatch", "."]);
        let test = test_class("PortsTest", "assertTrue(Ports.isReserved(80));");
        self.commit(message, &[(SOURCE, &source(BUGGY)), (TEST, &test)])
    }

    /// Puts the bug back, then changes the condition and the body of the test.
    pub fn fix(&mut self, message: &str, condition: &str, test: &str) -> String {
        self.reset("Start again");
        let test = test_class("PortsTest", test);
        self.commit(message, &[(SOURCE, &source(condition)), (TEST, &test)])
    }

    /// Crawls these commits into the folder `out`.
    pub fn crawl(&self, commits: &[&str]) -> Command {
        let list = self.path("commits.txt");
        write(&list, commits.join("\n"));
        let mut crawl = netrep("crawl", &self.repo);
        crawl
            .arg("--commits")
            .arg(list)
            .arg("--out")
            .arg(self.path("out"));
        crawl.arg("--classpath").arg(junit().join("*"));
        crawl.arg("--writable").arg(self.path("gate"));
        crawl
    }

    pub fn job_file(&self, commit: &str, name: &str) -> PathBuf {
        self.path("out").join("jobs").join(commit).join(name)
    }

    pub fn results(&self) -> Vec<Value> {
        let text = fs::read_to_string(self.path("out/results.jsonl")).unwrap();
        text.lines()
            .map(|line| serde_json::from_str(line).unwrap())
            .collect()
    }

    pub fn statuses(&self) -> Vec<String> {
        let status = |result: Value| result["status"].as_str().unwrap().to_owned();
        self.results().into_iter().map(status).collect()
    }
}

/// A test that says that it has started, waits for a go-ahead, and passes.
pub struct Gate {
    started: PathBuf,
    open: PathBuf,
}

impl Gate {
    pub fn new(history: &History) -> Self {
        Self {
            started: history.path("gate/started"),
            open: history.path("gate/open"),
        }
    }

    pub fn test(&self) -> String {
        let file = |path: &Path| format!("new java.io.File(\"{}\")", path.display());
        let (started, open) = (file(&self.started), file(&self.open));
        format!(
            "try (var log = new java.io.FileWriter({started}, true)) {{ log.write(\"x\"); }}
            while (!{open}.exists()) Thread.sleep(50);"
        )
    }

    pub fn starts(&self) -> usize {
        fs::read(&self.started).map_or(0, |marks| marks.len())
    }

    pub fn await_start(&self, number: usize) {
        eventually("the test starts", || self.starts() >= number);
    }

    pub fn open(&self) {
        write(&self.open, "");
    }
}

#[track_caller]
pub fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    let started = Instant::now();
    while !holds() {
        assert!(
            started.elapsed() < Duration::from_secs(180),
            "waiting until {what}"
        );
        std::thread::sleep(Duration::from_millis(100));
    }
}

pub fn signal(name: &str, process: u32) {
    expect(
        0,
        Command::new("sh").args(["-c", &format!("kill -s {name} {process}")]),
    );
}

/// The processes whose command line or working directory is in the folder.
pub fn processes_in(folder: &Path) -> Vec<(u32, String)> {
    let describe = |entry: fs::DirEntry| {
        let id = entry.file_name().to_str()?.parse().ok()?;
        let line =
            String::from_utf8_lossy(&fs::read(entry.path().join("cmdline")).ok()?).into_owned();
        let works_there = fs::read_link(entry.path().join("cwd"))
            .ok()?
            .starts_with(folder);
        (works_there || line.contains(folder.to_str()?)).then_some((id, line))
    };
    fs::read_dir("/proc")
        .unwrap()
        .flatten()
        .filter_map(describe)
        .collect()
}
