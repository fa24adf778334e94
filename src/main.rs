//! The `netrep` binary: a worker when started as one, otherwise the command line.

use std::process::ExitCode;

fn main() -> ExitCode {
    if std::env::args_os()
        .nth(1)
        .is_some_and(|first| first == netrep::jvm::host::ARGUMENT)
    {
        netrep::jvm::host::main();
    }
    let status = netrep::cli::main();
    netrep::process::finish();
    status
}
