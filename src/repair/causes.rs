//! Groups the failing tests by where they fail, with what a reader needs to look into each group.

use crate::baseline::{Baseline, Test};
use crate::outcome::Cause;
use crate::synthesize::Mismatch;
use crate::workspace::Workspace;

const MOST_CAUSES: usize = 20;
const MOST_FRAMES: usize = 8;

pub fn of(workspace: &Workspace<'_>, baseline: &Baseline) -> Vec<Cause> {
    let mut causes: Vec<(&str, Cause)> = Vec::new();
    for test in baseline.targets() {
        let (exception, frames) = (test.result.exception.as_str(), own_frames(workspace, test));
        let is_same = |(known, cause): &(&str, Cause)| {
            *known == exception && cause.frames.first() == frames.first()
        };
        if let Some(index) = causes.iter().position(is_same) {
            causes[index].1.tests.push(test.name().into());
        } else if causes.len() < MOST_CAUSES {
            let values = Mismatch::in_message(&test.result.message);
            let (expected, actual) = values.map(|it| (it.expected, it.actual)).unzip();
            let (tests, message) = (vec![test.name().into()], test.result.message.clone());
            causes.push((
                exception,
                Cause {
                    tests,
                    message,
                    frames,
                    expected,
                    actual,
                },
            ));
        }
    }
    causes.into_iter().map(|(_, cause)| cause).collect()
}

fn own_frames(workspace: &Workspace<'_>, test: &Test) -> Vec<String> {
    let (suite, sources) = (test.class.suite, &workspace.sources);
    let place = |(name, line): &(String, u32)| {
        let main = workspace
            .find(suite, name)
            .map(|file| sources.path(file).to_owned());
        let file = main.or_else(|| workspace.test_file(suite, name))?;
        Some(format!("{}:{line}", sources.relative(&file)))
    };
    let mut frames: Vec<String> = test
        .result
        .frames
        .iter()
        .filter_map(place)
        .take(MOST_FRAMES)
        .collect();
    frames.dedup();
    frames
}
