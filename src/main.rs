//! The `netrep` binary: a worker when started as one, otherwise the command line.

use std::process::ExitCode;

fn main() -> ExitCode {
    if std::env::args_os()
        .nth(1)
        .is_some_and(|first| first == netrep::jvm::protocol::ARGUMENT)
    {
        netrep::worker::main();
    }
    let status = netrep::cli::main();
    netrep::platform::process::finish();
    status
}
