//! A repository of one commit in a workspace, for builds that ask git for their version.
//!
//! It holds the files as they are laid out and borrows no object, so nothing in it leads to the fix.

use crate::error::Result;
use crate::git::{self, Repository};
use crate::report::file;
use std::path::Path;
use std::process::Command;

/// Keeps a command line well within the system's limit.
const FILES_AT_ONCE: usize = 500;

/// What a build may learn about the history before the fix.
pub struct Past {
    date: String,
    /// The nearest one.
    tag: Option<String>,
}

impl Past {
    pub fn up_to(commit: &str, repository: &Repository) -> Result<Self> {
        let text = |bytes: Vec<u8>| String::from_utf8_lossy(&bytes).trim().to_owned();
        let date = [
            "log",
            "-1",
            "--no-show-signature",
            "--format=%cI",
            commit,
            "--",
        ];
        // This fails where no tag is in the commit's past.
        let tag = repository.run(["describe", "--tags", "--abbrev=0", commit]);
        Ok(Self {
            date: text(repository.run(date)?),
            tag: tag.ok().map(text),
        })
    }
}

/// Replaces any repository in `tree`. The files are named from there.
pub fn create(tree: &Path, files: &[&Path], past: &Past) -> Result<()> {
    file::remove(&tree.join(".git"))?;
    let git = || git_in(tree, past);
    git::run(git().args(["init", "--template=", "--initial-branch=main"]))?;
    for some in files.chunks(FILES_AT_ONCE) {
        let add = ["update-index", "--add", "--remove", "--"];
        git::run(git().args(add).args(some))?;
    }
    let message = "--message=The code under repair";
    git::run(git().args(["commit", "--quiet", "--allow-empty", message]))?;
    if let Some(tag) = &past.tag {
        git::run(git().args(["tag", message, "--", tag]))?;
    }
    Ok(())
}

/// A git that knows none of the user's hooks, filters and keys, and leaves nothing running.
fn git_in(tree: &Path, past: &Past) -> Command {
    let mut command = git::git();
    command.current_dir(tree);
    command.args(["-c", "gc.auto=0", "-c", "maintenance.auto=false"]);
    command.envs([
        ("GIT_CONFIG_NOSYSTEM", "1"),
        ("GIT_CONFIG_GLOBAL", "/dev/null"),
    ]);
    // Before version 2.32, git finds the user's settings through these alone.
    command.env_remove("HOME").env_remove("XDG_CONFIG_HOME");
    for role in ["AUTHOR", "COMMITTER"] {
        command.env(format!("GIT_{role}_NAME"), "NetRep");
        command.env(format!("GIT_{role}_EMAIL"), "netrep@localhost");
        command.env(format!("GIT_{role}_DATE"), &past.date);
    }
    command
}
