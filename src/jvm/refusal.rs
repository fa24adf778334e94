//! Explains a test's failure that the private view may have caused.

use super::protocol::{REFUSED_PATH, TestResult};
use crate::platform::view::may_write;
use std::path::Path;

const OPENING: &str = "the private view refused a write to ";

/// Replaces the paths that the worker has put after the message by a sentence on the first that
/// could have been written outside the view.
pub(super) fn explain(result: &mut TestResult) {
    let Some((message, paths)) = result.message.split_once(REFUSED_PATH) else {
        return;
    };
    let path = paths
        .split(REFUSED_PATH)
        .map(Path::new)
        .find(|it| may_write(it));
    let note = path.map(|path| {
        let existing = path.ancestors().find(|it| it.exists()).unwrap_or(path);
        format!(
            "\n{OPENING}{}. If the tests must write there, pass --writable {}",
            path.display(),
            existing.display()
        )
    });
    result.message = format!("{message}{}", note.unwrap_or_default());
}

impl TestResult {
    /// If it failed after a write that only the private view refused: a sentence that names the path
    /// and the option.
    pub fn refusal(&self) -> Option<&str> {
        (self.message.lines().next_back()).filter(|line| line.starts_with(OPENING))
    }
}
