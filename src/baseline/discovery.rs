//! Finds the test classes, and those among them that matter to a few failing tests.

use crate::error::{Error, Kind, Result};
use crate::folder::{files_in, holds};
use crate::jvm::Runner;
use crate::workspace::{Selection, Workspace};
use std::collections::BTreeSet;
use std::path::PathBuf;
use std::time::Duration;

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct TestClass {
    pub suite: usize,
    pub name: String,
}

impl TestClass {
    /// Whether the build's last reports show a failure in it, or in a class of the same file.
    pub fn failed_last_time(&self, workspace: &Workspace<'_>) -> bool {
        let mut names = workspace.module_of(self.suite).last_failed.iter();
        names.any(|name| name.split('$').next() == self.name.split('$').next())
    }

    /// How long the build took for it and its nested classes, if a report tells.
    pub fn last_time(&self, workspace: &Workspace<'_>) -> Option<Duration> {
        let times = &workspace.module_of(self.suite).last_millis;
        let nested = times.range(format!("{}$", self.name)..format!("{}%", self.name));
        let millis = (times.get(&self.name).into_iter()).chain(nested.map(|(_, millis)| millis));
        let total = millis.copied().reduce(u64::saturating_add)?;
        Some(Duration::from_millis(total.min(u32::MAX.into())))
    }

    pub fn package(&self) -> &str {
        self.name
            .rsplit_once('.')
            .map_or("", |(package, _)| package)
    }

    pub fn simple_name(&self) -> &str {
        self.name.rsplit('.').next().unwrap_or(&self.name)
    }

    /// The path of its source file below a root.
    pub fn source_name(&self) -> String {
        let outer = self.name.split('$').next().unwrap_or_default();
        format!("{}.java", outer.replace('.', "/"))
    }

    pub fn source(&self, workspace: &Workspace<'_>) -> Option<PathBuf> {
        workspace.test_file(self.suite, &self.source_name())
    }

    /// Whether its class file names any of the classes, given by their internal names.
    pub fn mentions(&self, workspace: &Workspace<'_>, classes: &[&str]) -> bool {
        let file = format!("{}.class", self.name.replace('.', "/"));
        let folders = &workspace.launcher.suites[self.suite].test_classes;
        let found = folders
            .iter()
            .map(|folder| folder.join(&file))
            .find(|file| file.exists());
        found.is_some_and(|file| classes.iter().any(|class| holds(&file, class.as_bytes())))
    }
}

/// The binary names of the classes that the suite's build would search for tests.
pub fn candidates(workspace: &Workspace<'_>, suite: usize) -> Vec<String> {
    if let Some(names) = &workspace.module_of(suite).test_class_names {
        return names
            .iter()
            .cloned()
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect();
    }
    let mut names = BTreeSet::new();
    for folder in &workspace.launcher.suites[suite].test_classes {
        for file in files_in(folder, "class") {
            let name = file
                .strip_prefix(folder)
                .unwrap_or(&file)
                .with_extension("");
            names.insert(name.to_string_lossy().replace('/', "."));
        }
    }
    names
        .into_iter()
        .filter(|name| !name.ends_with("-info"))
        .collect()
}

/// Asks JUnit which classes hold tests. What kept it from looking is added to `problems`.
pub fn discover(
    workspace: &Workspace<'_>,
    suite: usize,
    runner: &mut Runner,
    problems: &mut Vec<String>,
) -> Result<Vec<TestClass>> {
    let found = runner.discover(&candidates(workspace, suite))?;
    problems.extend(found.problems);
    Ok(found
        .classes
        .into_iter()
        .map(|name| TestClass { suite, name })
        .collect())
}

pub fn no_tests(workspace: &Workspace<'_>, problems: &[String]) -> Error {
    let patterns = &workspace.options.tests;
    let (mut cause, next_step) = if Selection::new(patterns).is_everything() {
        (
            String::from("no tests found"),
            "Write a JUnit test that shows the fault, and check that JUnit is on the classpath.",
        )
    } else {
        (
            format!("no test matches {}", patterns.join(", ")),
            "Give --test as Class, pkg.Class or Class#method; * stands for any text.",
        )
    };
    for problem in problems.iter().take(5) {
        cause = format!("{cause}\n{problem}");
    }
    Error::new(cause, next_step).of_kind(Kind::NoTests)
}
