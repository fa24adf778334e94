//! One plain run of the selected tests, for callers that want their verdicts and no repair.

use super::discovery;
use crate::error::Result;
use crate::jvm::Runner;
use crate::jvm::protocol::TestVerdict;
use crate::options::Options;
use crate::outcome::FailingTest;
use crate::progress::{Phase, Progress};
use crate::project::description::Project;
use crate::workspace::{Selection, Workspace};
use std::sync::Arc;

#[derive(Debug, Clone, Default)]
pub struct TestRun {
    pub passed: Vec<String>,
    pub failed: Vec<FailingTest>,
    pub warnings: Vec<String>,
}

/// Compiles the project and runs the selected tests once, in a fresh JVM.
pub fn run_tests(project: &Project, options: &Options, progress: &dyn Progress) -> Result<TestRun> {
    progress.phase(Phase::Compile);
    let workspace = Workspace::for_tests(project, options, progress)?;
    progress.phase(Phase::Baseline);
    let selection = Selection::new(&options.tests);
    let mut run = TestRun {
        warnings: workspace.warnings.clone(),
        ..TestRun::default()
    };
    for suite in 0..workspace.launcher.suites.len() {
        let mut runner = Runner::start(Arc::new(workspace.launcher.suites[suite].clone()))?;
        let classes = discovery::discover(&workspace, suite, &mut runner, &mut run.warnings)?;
        for class in classes
            .iter()
            .filter(|class| selection.may_have_class(&class.name))
        {
            let results = runner.run_class(&class.name)?;
            for result in results
                .iter()
                .filter(|result| selection.has_test(result.name()))
            {
                if result.failed() {
                    run.failed.push(FailingTest {
                        name: result.name().into(),
                        message: result.message.clone(),
                    });
                } else if result.verdict == TestVerdict::Passed {
                    run.passed.push(result.name().into());
                }
            }
        }
    }
    if run.passed.is_empty() && run.failed.is_empty() {
        return Err(discovery::no_tests(&workspace, &run.warnings));
    }
    Ok(run)
}
