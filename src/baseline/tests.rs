//! What is known about each test: its verdict, and the lines that it runs.

use super::discovery::TestClass;
use super::stretches::Stretches;
use crate::jvm::protocol::TestResult;
use crate::outcome::FailingTest;
use crate::workspace::{FileId, Workspace};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use std::sync::Arc;

/// So many failing tests get newly loaded classes, which shows the initializers that they run.
pub(super) const ISOLATED: usize = 8;

pub type Line = (FileId, u32);
pub type Method = (String, String, String);

#[derive(Debug, Clone)]
pub struct Test {
    pub class: TestClass,
    /// Its `coverage` has been moved to `lines`.
    pub result: TestResult,
    /// The probe clock when each line last ran.
    pub lines: Arc<FxHashMap<Line, u64>>,
    /// Only of the first few failing tests.
    pub stretches: Arc<Stretches>,
}

impl Test {
    pub fn of(workspace: &Workspace<'_>, class: &TestClass, mut result: TestResult) -> Self {
        let mut lines: FxHashMap<Line, u64> = FxHashMap::default();
        for method in std::mem::take(&mut result.coverage) {
            let Some(file) = workspace.find(class.suite, &method.file) else {
                continue;
            };
            for (line, time, _) in method.hits {
                let last = lines.entry((file, line)).or_default();
                *last = time.max(*last);
            }
        }
        Self {
            class: class.clone(),
            result,
            lines: Arc::new(lines),
            stretches: Arc::default(),
        }
    }

    pub fn id(&self) -> &str {
        &self.result.id
    }

    pub fn name(&self) -> &str {
        self.result.name()
    }

    pub fn reaches(&self, file: FileId, lines: &[u32]) -> bool {
        lines
            .iter()
            .any(|line| self.lines.contains_key(&(file, *line)))
    }
}

#[derive(Debug, Clone, Default)]
pub struct Baseline {
    /// Every test class, in the order in which they run.
    pub classes: Vec<TestClass>,
    /// Those that have run. The others run when a patch is validated.
    pub ran: BTreeSet<TestClass>,
    /// The selected tests that fail every time.
    pub failing: Vec<Test>,
    /// Further ones, for which those stand, and which only the validation runs.
    pub followers: Vec<Test>,
    /// Those that failed alike before the latest change, and are not searched for.
    pub older: Vec<Test>,
    /// Those that fail for want of something on the machine, and are not searched for either.
    pub hindered: Vec<Test>,
    pub passing: Vec<Test>,
    /// The ids of the tests that have refuted a patch in a validation.
    pub refuters: BTreeSet<String>,
    /// The ids of tests that prove nothing: flaky, or failing but not selected.
    pub ignored: BTreeSet<String>,
    pub skipped: usize,
    /// The tests that failed, and then passed on the same code.
    pub unsteady: Vec<Test>,
    pub methods: FxHashMap<Line, BTreeSet<Method>>,
    pub initializer_lines: FxHashSet<Line>,
    /// The lines that run only the first time, as something keeps their result.
    pub once_lines: FxHashSet<Line>,
    pub warnings: Vec<String>,
}

impl Baseline {
    pub fn size(&self) -> usize {
        self.targets().count() + self.passing.len() + self.ignored.len() + self.skipped
    }

    /// All the tests that a patch may repair.
    pub fn targets(&self) -> impl Iterator<Item = &Test> + Clone {
        self.sought().chain(&self.older).chain(&self.hindered)
    }

    /// The tests that a patch should repair.
    pub fn sought(&self) -> impl Iterator<Item = &Test> + Clone {
        self.failing.iter().chain(&self.followers)
    }

    pub fn failing_tests(&self) -> Vec<FailingTest> {
        let failing = |test: &Test| FailingTest {
            name: test.name().into(),
            message: test.result.message.clone(),
        };
        self.targets().map(failing).collect()
    }

    pub fn flaky_names(&self) -> Vec<String> {
        self.unsteady
            .iter()
            .map(|test| test.name().into())
            .collect()
    }

    /// The baseline without the flaky ones among its failing tests, if there are such and others too.
    pub fn without(&self, flaky: &BTreeSet<String>) -> Option<Self> {
        let steady = self
            .failing
            .iter()
            .filter(|test| !flaky.contains(test.id()));
        let failing: Vec<Test> = steady.cloned().collect();
        (1..self.failing.len())
            .contains(&failing.len())
            .then(|| Self {
                failing,
                ..self.clone()
            })
    }

    /// Notes which methods a failing test's lines belong to, and which lines run in initializers.
    pub(super) fn record(
        &mut self,
        workspace: &Workspace<'_>,
        class: &TestClass,
        result: TestResult,
    ) -> Test {
        for method in &result.coverage {
            let Some(file) = workspace.find(class.suite, &method.file) else {
                continue;
            };
            for &(line, _, in_initializer) in &method.hits {
                if in_initializer {
                    self.initializer_lines.insert((file, line));
                }
                if result.failed() {
                    let method = (
                        method.class.clone(),
                        method.name.clone(),
                        method.descriptor.clone(),
                    );
                    self.methods.entry((file, line)).or_default().insert(method);
                }
            }
        }
        Test::of(workspace, class, result)
    }
}
