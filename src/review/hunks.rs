//! The hunks of a patch, and which of them the failing tests do not need.

use super::placing::Changes;
use super::staging::{self, Role};
use crate::error::Result;
use crate::source::Source;
use crate::source::revision::{Revision, Undo};
use crate::trials::Trials;
use crate::workspace::{Slot, Workspace};
use std::path::Path;

/// So many hunks are tried out at most.
const MOST_TRIED: usize = 12;

pub struct Hunk<'c> {
    pub path: &'c Path,
    pub is_test: bool,
    /// The patched file.
    pub source: Source,
    /// What takes the hunk out again: its `taken` tokens are those that the patch adds.
    pub undo: Undo,
}

impl Hunk<'_> {
    /// `File.java:line`, in the patched file.
    pub fn place(&self) -> String {
        format!(
            "{}:{}",
            self.path.file_name().unwrap_or_default().display(),
            self.undo.lines.start()
        )
    }
}

/// Those that change the code of a Java source.
pub fn of<'c>(workspace: &Workspace<'_>, changes: &'c Changes) -> Result<Vec<Hunk<'c>>> {
    let mut hunks = Vec::new();
    for (path, file) in changes {
        let (module, is_test) = match staging::role(workspace, path) {
            Role::Main(module) => (module, false),
            Role::Test(module, _) => (module, true),
            Role::Resource(_) | Role::Unknown => continue,
        };
        let source = Source::decode(
            path,
            file.after.as_deref().unwrap_or_default(),
            module.encoding.as_deref(),
        )?;
        let before = source.with_bytes(file.before.as_deref().unwrap_or_default());
        let hunk = |undo| Hunk {
            path,
            is_test,
            source: source.clone(),
            undo,
        };
        hunks.extend(
            Revision::new(&before, &source)
                .hunks()
                .into_iter()
                .map(hunk),
        );
    }
    Ok(hunks)
}

/// The hunks of the main code without each of which the failing tests still pass.
pub fn needless<'h, 'c>(
    trials: &Trials<'_>,
    slot: &mut Slot<'_>,
    changes: &Changes,
    hunks: &'h [Hunk<'c>],
) -> Result<Vec<&'h Hunk<'c>>> {
    let (mut needless, main) = (Vec::new(), || hunks.iter().filter(|hunk| !hunk.is_test));
    for hunk in main().take(MOST_TRIED).filter(|_| main().count() > 1) {
        let mut rest = changes.clone();
        if let Some(file) = rest.get_mut(hunk.path) {
            file.after = hunk
                .source
                .edited(&hunk.undo.edits)
                .map(|source| source.bytes());
        }
        if repairs(trials, slot, &rest)? {
            needless.push(hunk);
        }
    }
    Ok(needless)
}

/// Whether the failing tests pass as they are, without the patch's edits of tests.
pub fn repairs_unedited_tests(
    trials: &Trials<'_>,
    slot: &mut Slot<'_>,
    changes: &Changes,
) -> Result<bool> {
    let mut rest = changes.clone();
    rest.retain(|path, _| !matches!(staging::role(trials.workspace, path), Role::Test(..)));
    repairs(trials, slot, &rest)
}

fn repairs(trials: &Trials<'_>, slot: &mut Slot<'_>, changes: &Changes) -> Result<bool> {
    let mut variant = staging::variant(trials.workspace, changes)?;
    if variant.compile_all(trials.workspace)?.is_some() {
        return Ok(false);
    }
    for test in &trials.baseline.failing {
        if !trials.passes(slot, &variant, test)? {
            return Ok(false);
        }
    }
    Ok(true)
}
