//! Describes the tests of one module.

use super::launch::Launch;
use std::path::PathBuf;
use std::time::Duration;

/// The tests of one module, and how to run them.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Suite {
    pub launch: Launch,
    /// The folders of main classes on the classpath, from every module.
    pub classes: Vec<PathBuf>,
    pub test_classes: Vec<PathBuf>,
    pub include_tags: Vec<String>,
    pub exclude_tags: Vec<String>,
    /// Regular expressions over test names: the build's own filters.
    pub include: Option<String>,
    pub exclude: Option<String>,
    pub test_timeout: Duration,
}

impl Suite {
    /// Whether its JVM loads no class of the project before it is asked to, so that it may start and
    /// warm up before those classes are in place.
    pub fn may_start_ahead(&self) -> bool {
        const HOOKS: [&str; 5] = [
            "-javaagent",
            "-agent",
            "java.system.class.loader",
            "java.security.",
            "java.util.logging.",
        ];
        const KNOWN_AGENTS: [&str; 3] = ["jacocoagent", "org.jacoco.agent", "byte-buddy-agent"];
        const WARMED: [&str; 3] = ["org/junit", "org/hamcrest", "junit"];
        let Launch {
            options,
            environment,
            ..
        } = &self.launch;
        let inherited = (environment.get("JAVA_TOOL_OPTIONS").cloned())
            .or_else(|| std::env::var("JAVA_TOOL_OPTIONS").ok())
            .unwrap_or_default();
        let is_hook = |option: &str| {
            HOOKS.iter().any(|hook| option.contains(hook))
                && !KNOWN_AGENTS.iter().any(|agent| option.contains(agent))
        };
        let is_warmed =
            |folder: &PathBuf| WARMED.iter().any(|package| folder.join(package).exists());
        !(options
            .iter()
            .map(String::as_str)
            .chain(inherited.split_whitespace()))
        .any(is_hook)
            && !self.classes.iter().chain(&self.test_classes).any(is_warmed)
    }
}
