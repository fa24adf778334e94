//! Arguments, dispatch and exit codes.

use std::process::ExitCode;

pub fn main() -> ExitCode {
    ExitCode::from(2)
}
