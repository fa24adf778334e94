//! The `netrep` binary: a worker when started as one, otherwise the command line.

use std::process::ExitCode;

fn main() -> ExitCode {
    netrep::serve_if_worker();
    let status = netrep::cli::main();
    netrep::platform::process::finish();
    status
}
