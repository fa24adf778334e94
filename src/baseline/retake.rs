//! Differences from the build that change what the tests are or cover, so that the baseline begins again.

use super::tests::{Baseline, Test};
use crate::term::test_id::method_of;
use crate::workspace::Workspace;

impl Test {
    /// Whether the JUnit Platform knows it only by its number among the rows of a method.
    pub(super) fn is_numbered_row(&self) -> bool {
        self.name().ends_with(']') && self.id().contains("\t[engine:")
    }

    /// A row that passes in another JVM may be another row there. Returns whether that is news.
    pub fn merge_rows(&self, workspace: &Workspace<'_>) -> bool {
        let method = method_of(self.id());
        let is_news = self.is_numbered_row()
            && (workspace.manners).change(self.class.suite, |manner| {
                manner.whole.insert(method.into())
            });
        if is_news {
            let why = "its rows differ between JVMs, so they count as one test";
            workspace
                .progress
                .note(&format!("Slower for {method}: {why}"));
        }
        is_news
    }

    /// A test whose own lines ran without a probe was loaded by its runner. Returns whether that is news.
    fn follow_own_loader(&self, workspace: &Workspace<'_>) -> bool {
        let source = self.class.source_name();
        let is_unseen = self.lines.is_empty()
            && self.result.test_lines == 0
            && self.result.frames.iter().any(|(file, _)| *file == source);
        let is_news = is_unseen
            && !(workspace.manners).change(self.class.suite, |manner| {
                std::mem::replace(&mut manner.own_loader, true)
            });
        if is_news {
            let why = "its runner loads classes itself, so each candidate is compiled";
            workspace
                .progress
                .note(&format!("Slower for {}: {why}", self.name()));
        }
        is_news
    }
}

impl Baseline {
    /// Steps down for all that this baseline shows, and returns whether there was anything.
    pub(super) fn must_be_retaken(&self, workspace: &Workspace<'_>) -> bool {
        let merged = self
            .unsteady
            .iter()
            .filter(|test| test.merge_rows(workspace));
        let followed = self
            .failing
            .iter()
            .filter(|test| test.follow_own_loader(workspace));
        merged.chain(followed).count() > 0
    }
}
