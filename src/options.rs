//! What a user can choose about one repair.

use crate::localize::SolverOptions;
use serde::{Deserialize, Serialize};
use std::path::PathBuf;
use std::time::Duration;

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Options {
    /// Patterns for the tests to repair; all failing tests when empty.
    pub tests: Vec<String>,
    /// The limit on localization and search. Compiling and the runs of the whole suite come on top.
    pub timeout: Duration,
    /// The time for the whole repair. The search leaves a part of it to the validation.
    pub deadline: Option<Duration>,
    /// The limit on one test on unchanged code.
    pub test_timeout: Duration,
    pub jobs: usize,
    pub max_patches: usize,
    /// Patches with less confidence are left out.
    pub min_confidence: f64,
    /// `None` switches the solver off.
    pub solver: Option<SolverOptions>,
    /// Whether coverage orders the suspects. Off leaves the order to the solver alone.
    pub coverage_ranking: bool,
    /// Run tests in a private network namespace that has only loopback.
    pub isolate_network: bool,
    /// Go on without the files of a plain tree that do not compile, and those that need them.
    pub skip_broken_files: bool,
    /// The files without which there is no point in going on, by absolute path.
    pub essential_files: Vec<PathBuf>,
    /// Whether tests run in a private view of the file system.
    pub private_view: bool,
    /// Files and folders that tests really write to, in spite of the view, by absolute path.
    pub writable: Vec<PathBuf>,
    /// Whether the latest change in the git work tree guides the repair.
    #[serde(skip)]
    pub history: bool,
    /// The revision at which that change begins; chosen from the work tree when absent.
    #[serde(skip)]
    pub since: Option<String>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            tests: Vec::new(),
            timeout: Duration::from_secs(300),
            deadline: None,
            test_timeout: Duration::from_secs(60),
            jobs: std::thread::available_parallelism().map_or(1, |cores| cores.get().min(4)),
            max_patches: 1,
            min_confidence: 0.0,
            solver: Some(SolverOptions::default()),
            coverage_ranking: true,
            isolate_network: false,
            skip_broken_files: false,
            essential_files: Vec::new(),
            private_view: true,
            writable: Vec::new(),
            history: true,
            since: None,
        }
    }
}

impl Options {
    /// Warming up a JVM ahead of its use saves time, but only on a core that would be idle.
    pub(crate) fn works_ahead(&self) -> bool {
        self.jobs > 1
    }
}
