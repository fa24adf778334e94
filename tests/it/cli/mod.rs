//! The command line: output, exit statuses, settings and `--apply`.

mod apply;
pub mod fixture;
mod output;
mod settings;
