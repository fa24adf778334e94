//! Tells the failures that the latest change has brought from those that were there before it.

use super::sampling::cause;
use super::tests::{Baseline, Test};
use crate::error::Result;
use crate::folder::java_files;
use crate::history::Past;
use crate::jvm::protocol::TestVerdict;
use crate::source::Source;
use crate::workspace::{Slot, Variant, Workspace};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// How a failing test ends with the sources from before the change.
#[derive(Clone, Copy, PartialEq)]
enum Before {
    Passes,
    FailsAlike,
    /// It is new, or fails in another way.
    Differs,
}

impl Test {
    /// Whether the latest change has added the test or edited it.
    pub fn is_new(&self, workspace: &Workspace<'_>) -> bool {
        let method = self.name().split_once('#').map_or("", |(_, rest)| rest);
        let method = method.split(['[', '(']).next().unwrap_or(method);
        let is_changed = |past: &Past| {
            (self.class.source(workspace))
                .is_some_and(|file| past.has_changed_method(&file, method))
        };
        workspace.past.as_ref().is_some_and(is_changed)
    }
}

impl Baseline {
    /// The baseline in which the failures from before the latest change do not steer the search.
    /// `None` unless there are such, and some of the change's own too.
    pub fn without_older(
        &self,
        workspace: &Workspace<'_>,
        slot: &mut Slot<'_>,
    ) -> Result<Option<Self>> {
        let is_open = self.failing.len() > 1 && workspace.options.tests.is_empty();
        let Some(past) = workspace.past.as_ref().filter(|_| is_open) else {
            return Ok(None);
        };
        let mut old = old_sources(workspace, past);
        let mut changed = BTreeSet::new();
        for file in old.files.keys() {
            let lines = past.changed_lines(&workspace.sources.read(*file)?);
            changed.extend(lines.into_iter().map(|line| (*file, line)));
        }
        if old.files.is_empty() || old.compile_all(workspace)?.is_some() {
            return Ok(None);
        }
        let before = self.before(workspace, slot, &old)?;
        let has_regression = before.values().any(|it| *it == Before::Passes);
        let runs_change = |test: &Test| changed.iter().any(|line| test.lines.contains_key(line));
        // Where nothing has been broken, the change may be an attempt to make an old test pass.
        let is_older = |test: &mut Test| {
            before[test.id()] == Before::FailsAlike && (has_regression || !runs_change(test))
        };
        let mut next = self.clone();
        next.older.extend(next.failing.extract_if(.., is_older));
        next.older.extend(next.followers.extract_if(.., is_older));
        if next.failing.is_empty() {
            next.failing = std::mem::take(&mut next.followers);
            next.limit_steering();
        }
        let has_own = has_regression || next.failing.iter().any(runs_change);
        Ok((has_own && !next.older.is_empty()).then_some(next))
    }

    /// By the id of each target. One that does not steer is taken to do as another of its cause.
    fn before(
        &self,
        workspace: &Workspace<'_>,
        slot: &mut Slot<'_>,
        old: &Variant,
    ) -> Result<BTreeMap<&str, Before>> {
        let (mut by_id, mut by_cause, mut loaded) = (BTreeMap::new(), BTreeMap::new(), None);
        for (index, test) in self.targets().enumerate() {
            let known = (by_cause.get(&cause(test))).filter(|_| index >= self.failing.len());
            let before = match known {
                _ if test.is_new(workspace) => Before::Differs,
                Some(known) => *known,
                None => {
                    slot.check_time()?;
                    let runner = slot.runner(test.class.suite)?;
                    if loaded.replace(test.class.suite) != Some(test.class.suite) {
                        runner.load(&old.overlay, false)?;
                    }
                    let (then, now) = (runner.run_test(test.id())?, &test.result);
                    if then.verdict == TestVerdict::Passed {
                        Before::Passes
                    } else if (&then.exception, &then.message) == (&now.exception, &now.message) {
                        Before::FailsAlike
                    } else {
                        Before::Differs
                    }
                }
            };
            by_cause.insert(cause(test), before);
            by_id.insert(test.id(), before);
        }
        Ok(by_id)
    }
}

/// The changed sources and tests as they were, not yet compiled.
fn old_sources(workspace: &Workspace<'_>, past: &Past) -> Variant {
    let (sources, mut old) = (&workspace.sources, Variant::default());
    let before = |now: Result<Source>| past.before(&now.ok()?).map(Arc::new);
    let changed = (sources.files()).filter(|file| past.has_changed(sources.path(*file)));
    old.files
        .extend(changed.filter_map(|file| Some((file, before(sources.read(file))?))));
    for module in &sources.modules {
        let mut tests = java_files(&module.test_sources);
        tests.retain(|path| past.has_changed(path));
        let read = (tests.iter()).map(|path| Source::read(path, module.encoding.as_deref()));
        old.others.extend(read.filter_map(before));
    }
    old
}
