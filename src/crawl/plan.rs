//! Everything that a job needs to know besides its commit. Jobs on any machine read it.

use super::layout::Layout;
use crate::options::Options;
use crate::project::Overrides;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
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
    /// The options of a user who chooses none, in the NetRep that wrote the plan.
    #[serde(default = "first_default_options")]
    pub default_options: Value,
}

pub fn default_options() -> Value {
    json!(Options::default())
}

/// Release 0.1 did not store them.
fn first_default_options() -> Value {
    let seconds = |secs: u64| json!({"secs": secs, "nanos": 0});
    json!({"timeout": seconds(300), "test_timeout": seconds(60), "max_patches": 1})
}

/// What decides a job's result. Results under different settings must not be mixed.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Settings {
    /// The last to work on the crawl. Each result names its own.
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

impl Plan {
    /// One line for each setting that the user has changed. An upgrade changes none, not even one
    /// that brings another default.
    pub fn changes_since(&self, earlier: &Self) -> Vec<String> {
        let (mut old, new) = (json!(earlier.settings), json!(self.settings));
        old["netrep_version"] = new["netrep_version"].clone();
        for (name, default) in earlier.default_options.as_object().into_iter().flatten() {
            let chosen = &new["options"][name];
            if old["options"][name] == *default && *chosen == self.default_options[name] {
                old["options"][name] = chosen.clone();
            }
        }
        compare("", &old, &new)
    }

    pub fn changed_limits_since(&self, earlier: &Self) -> Vec<String> {
        compare("", &json!(earlier.limits), &json!(self.limits))
    }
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
