//! Standard output and standard error, either of which may be closed or full at any time.

use crate::error::{Error, Result};
use crate::report::text::printable;
use console::style;
use std::io::{self, Write};

/// Writes a result to standard output. A reader that has gone away, like `head`, is no error.
pub fn print(bytes: impl AsRef<[u8]>) -> Result<()> {
    let mut stdout = io::stdout().lock();
    let written = stdout.write_all(bytes.as_ref());
    match written.and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Error::new(
            format!("cannot write to standard output: {error}"),
            "Check where the output is redirected to.",
        )),
        _ => Ok(()),
    }
}

/// Writes a line to standard error. There is nowhere to report that this failed.
pub fn say(line: &str) {
    let _ = writeln!(io::stderr().lock(), "{line}");
}

pub fn error(error: &Error) {
    let label = style("error:").for_stderr().red().bold();
    say(&format!("{label} {}", printable(&error.to_string())));
}
