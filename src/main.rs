//! The `netrep` binary: a worker when started as one, otherwise the command line.

use std::process::ExitCode;

fn main() -> ExitCode {
    let status = netrep::cli::main();
    netrep::process::finish();
    status
}
