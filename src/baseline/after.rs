//! Carries a baseline over to a variant of the project.

use super::tests::{Baseline, ISOLATED, Line, Test};
use crate::error::Result;
use crate::jvm::protocol::TestVerdict;
use crate::workspace::{Pool, Variant, Workspace};
use std::sync::Arc;

impl Baseline {
    /// The baseline of the variant `to`, given that this is the one of `from`. The failing tests run
    /// again, and the lines of the passing ones move with the text.
    pub fn after<'a>(
        &self,
        workspace: &'a Workspace<'a>,
        pool: &mut Pool<'a>,
        from: &Variant,
        to: &Variant,
    ) -> Result<Self> {
        let mover = from.line_mover(workspace, to)?;
        let moved = |(file, line): Line| mover(file, line).map(move |line| (file, line));
        let move_test = |test: &Test| Test {
            lines: Arc::new(
                test.lines
                    .iter()
                    .flat_map(|(line, time)| moved(*line).map(|line| (line, *time)))
                    .collect(),
            ),
            ..test.clone()
        };
        let mut next = Self {
            passing: self.passing.iter().map(move_test).collect(),
            initializer_lines: self
                .initializer_lines
                .iter()
                .copied()
                .flat_map(moved)
                .collect(),
            once_lines: self.once_lines.iter().copied().flat_map(moved).collect(),
            refuters: self.refuters.clone(),
            ..Self::default()
        };
        for (index, test) in self.failing.iter().enumerate() {
            let runner = pool.first().runner(test.class.suite)?;
            if index < ISOLATED || self.failing[index - 1].class.suite != test.class.suite {
                runner.load(&to.overlay, true)?;
            }
            let again = next.record(workspace, &test.class, runner.run_test(test.id())?);
            if again.result.verdict == TestVerdict::Passed {
                &mut next.passing
            } else {
                &mut next.failing
            }
            .push(again);
        }
        Ok(next)
    }
}
