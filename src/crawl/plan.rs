//! Everything that a job needs to know besides its commit. Jobs on any machine read it.

use super::layout::Layout;
use crate::project::Overrides;
use crate::repair::Options;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::path::PathBuf;

pub const SCHEMA: u32 = 1;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Plan {
    pub schema: u32,
    pub git_dir: PathBuf,
    /// Where the crawl was started, for relative paths that a commit's tree does not have.
    pub started_in: PathBuf,
    pub extra_tests: Option<PathBuf>,
    pub settings: Settings,
    pub limits: Limits,
}

/// What decides a job's result. Results under different settings must not be mixed.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Settings {
    pub netrep_version: String,
    pub project_dir: PathBuf,
    pub overrides: Overrides,
    pub options: Options,
    /// Isolate the tests' network where the system allows it.
    pub isolate_if_possible: bool,
    pub related_tests_only: bool,
    pub extra_tests_digest: String,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Limits {
    pub job_timeout_seconds: f64,
    pub job_memory_mb: u64,
}

impl Settings {
    pub fn layout(&self) -> Layout {
        Layout::new(&self.project_dir, &self.overrides)
    }
}

/// One line for each value that differs.
pub fn differences<T: Serialize>(old: &T, new: &T) -> Vec<String> {
    let json = |value| serde_json::to_value(value).unwrap_or_default();
    compare("", &json(old), &json(new))
}

fn compare(name: &str, old: &Value, new: &Value) -> Vec<String> {
    let show = |value: &Value| match (value["secs"].as_f64(), value["nanos"].as_f64()) {
        (Some(seconds), Some(nanos)) => format!("{} s", seconds + nanos / 1e9),
        _ => value.to_string(),
    };
    match (old, new) {
        _ if old == new => Vec::new(),
        (Value::Object(_), Value::Object(fields)) if !fields.contains_key("secs") => (fields
            .iter())
        .flat_map(|(key, value)| compare(key, &old[key], value))
        .collect(),
        _ => {
            let name = name.replace('_', "-");
            vec![format!("{name} was {}, is {}", show(old), show(new))]
        }
    }
}
