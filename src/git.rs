//! Reads a git repository. No command here writes to it or fetches into it.

use crate::error::{Error, IoContext, Result};
use crate::platform::process;
use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::process::{ChildStdin, ChildStdout, Command, Stdio};

/// Set by hooks and scripts, these would point git at another repository than the one named.
const LOCATING_VARIABLES: [&str; 5] = [
    "GIT_DIR",
    "GIT_WORK_TREE",
    "GIT_COMMON_DIR",
    "GIT_INDEX_FILE",
    "GIT_OBJECT_DIRECTORY",
];

/// The bits of a mode in a tree that tell the kind of entry, and two of their values.
const KIND: u32 = 0o170_000;
const FILE: u32 = 0o100_000;
const LINK: u32 = 0o120_000;

#[derive(Clone)]
pub struct Repository {
    pub git_dir: PathBuf,
    /// Absent for a bare repository.
    pub work_tree: Option<PathBuf>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Blob {
    pub mode: u32,
    pub id: String,
}

pub type Tree = BTreeMap<PathBuf, Blob>;

#[derive(Default)]
pub(crate) struct Listing {
    pub files: Tree,
    /// The path and the commit of each.
    pub submodules: Vec<(PathBuf, String)>,
}

impl Blob {
    /// `None` for a submodule, and for the side of a change on which the file does not exist.
    pub fn parse(mode: &str, id: &str) -> Option<Self> {
        let mode = u32::from_str_radix(mode, 8).ok()?;
        let id = id.to_owned();
        matches!(mode & KIND, FILE | LINK).then_some(Self { mode, id })
    }

    pub(crate) fn is_link(&self) -> bool {
        self.mode & KIND == LINK
    }
}

impl Repository {
    pub fn open(path: &Path) -> Result<Self> {
        let folder = path.canonicalize().cannot("open the repository", path)?;
        let ask = |question| {
            let answer = run(git().arg("-C").arg(&folder).args(["rev-parse", question]))?;
            Ok(path_of(answer.strip_suffix(b"\n").unwrap_or(&answer)))
        };
        let git_dir = ask("--absolute-git-dir").map_err(|error: Error| {
            if !error.cause.contains("not a git repository") {
                return error;
            }
            Error::new(
                format!("{} is not a git repository", path.display()),
                "Name the top folder of a clone, or a bare repository.",
            )
        })?;
        let work_tree = ask("--show-toplevel").ok();
        let top = work_tree.as_ref().unwrap_or(&git_dir);
        if *top != folder && git_dir != folder {
            let (path, top) = (path.display(), top.display());
            return Err(Error::new(
                format!("{path} is not a git repository, but a folder inside {top}"),
                "Name the top folder, and the project's folder in it with --project-dir.",
            ));
        }
        Ok(Self { git_dir, work_tree })
    }

    pub fn run<A: AsRef<OsStr>>(&self, arguments: impl IntoIterator<Item = A>) -> Result<Vec<u8>> {
        run(self.git().args(arguments))
    }

    pub fn is_shallow(&self) -> Result<bool> {
        Ok(self.run(["rev-parse", "--is-shallow-repository"])? == b"true\n")
    }

    pub fn tree(&self, commit: &str) -> Result<Tree> {
        Ok(self.listing(commit, &[])?.files)
    }

    /// Looks for the commit in these other folders of objects too.
    pub(crate) fn listing(&self, commit: &str, others: &[PathBuf]) -> Result<Listing> {
        let arguments = ["ls-tree", "-r", "-z", "--full-tree", commit];
        let rows = run(self.git_with(others).args(arguments))?;
        let mut listing = Listing::default();
        for (mode, id, path) in rows.split(|&byte| byte == 0).filter_map(entry) {
            match Blob::parse(mode, id) {
                Some(blob) => drop(listing.files.insert(path, blob)),
                None => listing.submodules.push((path, id.to_owned())),
            }
        }
        Ok(listing)
    }

    pub fn objects(&self) -> Result<Objects> {
        self.objects_with(&[])
    }

    /// Hands out what is in these other folders of objects too.
    pub(crate) fn objects_with(&self, others: &[PathBuf]) -> Result<Objects> {
        let mut command = self.git_with(others);
        command.args(["cat-file", "--batch"]).stderr(Stdio::null());
        command.stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = process::spawn(&mut command).map_err(|error| not_started(&error))?;
        let (Some(questions), Some(answers)) = (child.stdin.take(), child.stdout.take()) else {
            return Err(Error::internal("git has no pipes"));
        };
        Ok(Objects {
            questions,
            answers: BufReader::new(answers),
            _child: child,
        })
    }

    fn git(&self) -> Command {
        let mut command = git();
        command.arg("--git-dir").arg(&self.git_dir);
        command
    }

    fn git_with(&self, others: &[PathBuf]) -> Command {
        let mut command = self.git();
        if !others.is_empty() {
            let quoted: Vec<_> = others.iter().map(|folder| quoted(folder)).collect();
            command.env("GIT_ALTERNATE_OBJECT_DIRECTORIES", quoted.join(":"));
        }
        command
    }
}

/// The mode, id and path in a row of `git ls-tree`.
fn entry(row: &[u8]) -> Option<(&str, &str, PathBuf)> {
    let tab = row.iter().position(|&byte| byte == b'\t')?;
    let mut words = str::from_utf8(&row[..tab]).ok()?.split(' ');
    Some((words.next()?, words.nth(1)?, path_of(&row[tab + 1..])))
}

/// In the quotes of C, in which git reads any path, even one with a colon in a list.
fn quoted(path: &Path) -> String {
    let escape = |&byte: &u8| match byte {
        b'"' | b'\\' | ..b' ' | 0x7f.. => format!("\\{byte:03o}"),
        _ => char::from(byte).to_string(),
    };
    let inside: String = path.as_os_str().as_bytes().iter().map(escape).collect();
    format!("\"{inside}\"")
}

/// One git process that hands out any number of objects.
pub struct Objects {
    questions: ChildStdin,
    answers: BufReader<ChildStdout>,
    _child: process::Child,
}

pub struct Object {
    pub id: String,
    pub bytes: Vec<u8>,
}

impl Objects {
    /// `None` when the name is unknown or ambiguous, or this copy of the repository lacks the object.
    pub fn read(&mut self, name: &str) -> Result<Option<Object>> {
        self.ask(name).map_err(|error| {
            Error::new(
                format!("git cannot read {name}: {error}"),
                "Check the repository with `git fsck`; a partial clone must be cloned in full.",
            )
        })
    }

    fn ask(&mut self, name: &str) -> io::Result<Option<Object>> {
        self.questions.write_all(format!("{name}\n").as_bytes())?;
        let mut header = String::new();
        if self.answers.read_line(&mut header)? == 0 {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        let words: Vec<_> = header.split_whitespace().collect();
        let [id, _kind, size] = words[..] else {
            return Ok(None);
        };
        let mut bytes = vec![0; size.parse().map_err(io::Error::other)?];
        self.answers.read_exact(&mut bytes)?;
        self.answers.read_exact(&mut [0])?;
        let id = id.to_owned();
        Ok(Some(Object { id, bytes }))
    }

    /// The file's content; empty when there is no such file.
    pub fn content(&mut self, blob: Option<&Blob>) -> Result<Vec<u8>> {
        let object = blob.map(|blob| self.read(&blob.id)).transpose()?.flatten();
        Ok(object.map(|object| object.bytes).unwrap_or_default())
    }
}

pub fn path_of(bytes: &[u8]) -> PathBuf {
    OsStr::from_bytes(bytes).into()
}

/// Keeps a command, and any git that it starts, from finding a repository through the environment.
pub fn forget_repository(command: &mut Command) -> &mut Command {
    (LOCATING_VARIABLES.iter()).fold(command, |command, name| command.env_remove(name))
}

pub(crate) fn git() -> Command {
    let mut command = Command::new("git");
    forget_repository(&mut command)
        .env("LC_ALL", "C")
        .env("GIT_OPTIONAL_LOCKS", "0")
        // Both keep a partial clone from fetching: older versions of git know only the second.
        .env("GIT_NO_LAZY_FETCH", "1")
        .env("GIT_ALLOW_PROTOCOL", "none");
    command
}

pub(crate) fn run(command: &mut Command) -> Result<Vec<u8>> {
    let output = process::output(command).map_err(|error| not_started(&error))?;
    if output.status.success() {
        return Ok(output.stdout);
    }
    let message = String::from_utf8_lossy(&output.stderr);
    Err(Error::new(
        format!("git says: {}", message.trim().trim_start_matches("fatal: ")),
        "Check the repository, and the revisions and paths that you named.",
    ))
}

fn not_started(error: &io::Error) -> Error {
    match error.kind() {
        io::ErrorKind::Interrupted => Error::interrupted(),
        _ => Error::new(
            format!("cannot run git: {error}"),
            "Install git (on Debian: apt-get install git).",
        ),
    }
}
