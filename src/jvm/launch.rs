//! What a worker's process and JVM are started with.

use super::jdk::Jdk;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// The entry of [`Launch::environment`] that names the plan of a private view. Tests do not get it.
pub(super) const VIEW: &str = "NETREP_VIEW";

/// How to start a worker.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Launch {
    pub jdk: Jdk,
    /// It includes the agent.
    pub classpath: Vec<PathBuf>,
    pub options: Vec<String>,
    pub environment: BTreeMap<String, String>,
    pub working_dir: PathBuf,
    /// For the worker's log and crash reports.
    pub scratch: PathBuf,
    pub isolate_network: bool,
}

impl Launch {
    pub(super) fn set_view(&mut self, plan: &Path) {
        self.environment
            .insert(VIEW.into(), plan.to_string_lossy().into());
    }

    pub(super) fn view(&self) -> Option<&str> {
        self.environment.get(VIEW).map(String::as_str)
    }

    pub(super) fn jvm_options(&self) -> Vec<String> {
        let classpath: Vec<_> = self
            .classpath
            .iter()
            .map(|path| path.to_string_lossy())
            .collect();
        let mut options = vec![
            format!("-Djava.class.path={}", classpath.join(":")),
            "-Dsun.java.command=netrep".into(),
            format!("-XX:ErrorFile={}/crash-%p.log", self.scratch.display()),
            "-XX:-CreateCoredumpOnCrash".into(),
            "-XX:-UsePerfData".into(),
        ];
        options.extend_from_slice(&self.options);
        if self.jdk.version < 9 {
            options.retain(|option| {
                !option.starts_with("--add-opens") && !option.contains("CreateCoredump")
            });
        }
        options
    }
}
