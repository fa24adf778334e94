//! The one error type that users see: a cause and the next step.

use std::fmt::{self, Display};
use std::io;
use std::path::Path;

pub type Result<T> = std::result::Result<T, Error>;

/// What kind of thing went wrong, for callers that treat some kinds apart.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// The project does not configure or compile.
    Build,
    /// There are no tests, or none matches the selection.
    NoTests,
    /// The work was stopped before its end, by a signal or a time limit.
    Interrupted,
    Other,
}

#[derive(Debug, Clone)]
pub struct Error {
    pub kind: Kind,
    pub cause: String,
    pub next_step: String,
}

impl Error {
    pub fn new(cause: impl Into<String>, next_step: impl Into<String>) -> Self {
        Self {
            kind: Kind::Other,
            cause: cause.into(),
            next_step: next_step.into(),
        }
    }

    #[must_use]
    pub fn of_kind(self, kind: Kind) -> Self {
        Self { kind, ..self }
    }

    /// A failed file operation; `action` completes "cannot ...", as in "read".
    pub fn io(action: &str, path: &Path, error: &io::Error) -> Self {
        let next_step = match error.kind() {
            io::ErrorKind::NotFound => "Check the path.",
            io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => {
                "Free some disk space and run the command again."
            }
            io::ErrorKind::PermissionDenied | io::ErrorKind::ReadOnlyFilesystem => {
                "Check the permissions of the path, or choose another folder."
            }
            _ => "Check the path and run the command again.",
        };
        let cause = format!("cannot {action} {}: {error}", path.display());
        Self::new(cause, next_step)
    }

    /// A fault in NetRep itself.
    pub fn internal(what: impl Display) -> Self {
        Self::new(
            format!("internal error: {what}"),
            "This is a bug in NetRep. Please report it with the output of --verbose.",
        )
    }

    /// Whether the work was only stopped, so that what it has done so far stands.
    pub fn is_stop(&self) -> bool {
        self.kind == Kind::Interrupted
    }

    /// A time limit has passed.
    pub fn out_of_time() -> Self {
        let next_step = "Raise --timeout or --deadline.";
        Self::new("the time ran out", next_step).of_kind(Kind::Interrupted)
    }

    /// A signal has arrived.
    pub fn interrupted() -> Self {
        Self::new("interrupted", "Run the command again to start over.").of_kind(Kind::Interrupted)
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}\n{}", self.cause, self.next_step)
    }
}

impl std::error::Error for Error {}

/// Attaches the action and the path to an I/O error.
pub trait IoContext<T> {
    fn cannot(self, action: &str, path: &Path) -> Result<T>;
}

impl<T> IoContext<T> for io::Result<T> {
    fn cannot(self, action: &str, path: &Path) -> Result<T> {
        self.map_err(|error| Error::io(action, path, &error))
    }
}
