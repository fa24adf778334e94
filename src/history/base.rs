//! Chooses the commit that a work tree is compared with, and reads the files as they were there.

use crate::error::{Error, Result};
use crate::git::{self, Blob, Repository, path_of};
use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

const JAVA: &str = "*.java";
/// The branches that others usually start from.
const TRUNKS: [&str; 5] = [
    "origin/HEAD",
    "origin/main",
    "origin/master",
    "main",
    "master",
];
const SHORT_ID: usize = 9;

/// The older content of each file that differs, by its real path. It is empty for a new file.
pub type Files = BTreeMap<PathBuf, Vec<u8>>;

pub struct WorkTree<'a> {
    folder: &'a Path,
    top: PathBuf,
    /// The real paths of the source roots. Other files do not count.
    roots: Vec<PathBuf>,
}

impl<'a> WorkTree<'a> {
    pub fn open(folder: &'a Path, roots: &[PathBuf]) -> Result<Self> {
        let mut tree = Self {
            folder,
            top: PathBuf::new(),
            roots: roots
                .iter()
                .filter_map(|root| root.canonicalize().ok())
                .collect(),
        };
        tree.top = path_of(
            tree.run(&["rev-parse", "--show-toplevel"])?
                .trim_ascii_end(),
        );
        Ok(tree)
    }

    /// The change since a revision that the user has named.
    pub fn since(&self, revision: &str) -> Result<(String, Files)> {
        let commit = self.commit(revision).ok_or_else(|| {
            Error::new(
                format!("--since names `{revision}`, which is no commit of this repository"),
                "Name a commit, a branch or a tag. A shallow clone may need `git fetch --deepen 1`.",
            )
        })?;
        Ok((
            format!("the change since {revision}"),
            self.files_at(&commit)?,
        ))
    }

    /// What is not committed, or else the branch's own commits, or else the last one.
    pub fn latest(&self) -> Result<Option<(String, Files)>> {
        let is_tracked = !self.run(&["ls-files", "--", JAVA])?.is_empty();
        let Some(head) = self.commit("HEAD").filter(|_| is_tracked) else {
            return Ok(None);
        };
        let uncommitted = self.files_at(&head)?;
        if !uncommitted.is_empty() {
            return Ok(Some(("the uncommitted change".into(), uncommitted)));
        }
        let base = match self.fork() {
            Some((trunk, base)) => Some((format!("the change since {trunk}"), base)),
            None => {
                (self.commit("HEAD^")).map(|base| (format!("commit {}", &head[..SHORT_ID]), base))
            }
        };
        base.map(|(name, base)| Ok((name, self.files_at(&base)?)))
            .transpose()
    }

    /// The nearest trunk and the commit at which HEAD left it, unless HEAD is on one.
    fn fork(&self) -> Option<(&'static str, String)> {
        let branch = self.word(&["symbolic-ref", "--quiet", "--short", "HEAD"]);
        let others = TRUNKS
            .into_iter()
            .filter(|trunk| branch.as_deref() != Some(trunk));
        let distance = |trunk| {
            let base = self.word(&["merge-base", "HEAD", trunk])?;
            let ahead = self.word(&["rev-list", "--count", &format!("{base}..HEAD")])?;
            Some((ahead.parse::<usize>().ok()?, trunk, base))
        };
        let (ahead, trunk, base) = others.filter_map(distance).min_by_key(|it| it.0)?;
        (ahead > 0).then_some((trunk, base))
    }

    fn files_at(&self, commit: &str) -> Result<Files> {
        let git_dir = path_of(
            self.run(&["rev-parse", "--absolute-git-dir"])?
                .trim_ascii_end(),
        );
        let mut objects = Repository {
            git_dir,
            work_tree: None,
        }
        .objects()?;
        let new = self.run(&[
            "ls-files",
            "-z",
            "--others",
            "--exclude-standard",
            "--full-name",
            "--",
            JAVA,
        ])?;
        let mut blobs: Vec<(&[u8], Option<Blob>)> = new
            .split(|byte| *byte == 0)
            .map(|path| (path, None))
            .collect();
        // Unlike `git diff`, this never writes the index. So it also lists files that were only touched.
        let listed = self.run(&[
            "diff-index",
            "-z",
            "--raw",
            "--find-renames",
            commit,
            "--",
            JAVA,
        ])?;
        let mut fields = listed.split(|byte| *byte == 0);
        while let Some(row) = fields.next().map(String::from_utf8_lossy) {
            if let [mode, _, id, _, status] =
                row.trim_start_matches(':').split(' ').collect::<Vec<_>>()[..]
            {
                let path = fields.nth(usize::from(status.starts_with(['R', 'C'])));
                blobs.extend(path.map(|path| (path, Blob::parse(mode, id))));
            }
        }
        let mut files = Files::new();
        for (path, blob) in blobs {
            let path = self.top.join(path_of(path));
            if self.roots.iter().any(|root| path.starts_with(root))
                && let Ok(now) = fs::read(&path)
            {
                let old = objects.content(blob.as_ref())?;
                // A checkout may change the line ends.
                let kept = |byte: &&u8| **byte != b'\r';
                if !old.iter().filter(kept).eq(now.iter().filter(kept)) {
                    files.insert(path, old);
                }
            }
        }
        Ok(files)
    }

    fn commit(&self, revision: &str) -> Option<String> {
        let name = format!("{revision}^{{commit}}");
        self.word(&[
            "rev-parse",
            "--quiet",
            "--verify",
            "--end-of-options",
            &name,
        ])
    }

    fn word(&self, arguments: &[&str]) -> Option<String> {
        Some(
            String::from_utf8_lossy(&self.run(arguments).ok()?)
                .trim()
                .into(),
        )
    }

    fn run(&self, arguments: &[&str]) -> Result<Vec<u8>> {
        // A file system monitor would be a process that outlives the command.
        let options = ["-c", "core.fsmonitor=false", "-C"];
        git::run(git::git().args(options).arg(self.folder).args(arguments))
    }
}
