//! Automatic repair for Java network programs. `docs/architecture.md` maps the modules.

pub mod cli;
pub mod crawl;
pub mod error;
pub mod folder;
pub mod frontend;
pub mod ir;
pub mod jvm;
pub mod localize;
pub mod platform;
pub mod prior;
pub mod process;
pub mod project;
pub mod repair;
pub mod report;
pub mod source;
pub mod synthesize;
pub mod term;
pub mod text_file;
pub mod validate;
pub mod worker;
