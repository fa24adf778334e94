//! The warm compiler of one run, and the settings with which it compiles a module's sources.

use super::folders::Scratch;
use crate::error::Result;
use crate::jvm::{Compilation, Compiler, SourceInput};
use crate::project::description::Module;
use crate::source::Source;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

pub struct Javac(Mutex<Compiler>);

impl Javac {
    pub fn new(compiler: Compiler) -> Self {
        Self(Mutex::new(compiler))
    }

    pub fn lock(&self) -> MutexGuard<'_, Compiler> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The javac options for any part of a module.
pub fn options(module: &Module) -> Vec<String> {
    let ours = ["-g", "-implicit:none", "-Xmaxerrs", "2000"].map(String::from);
    let theirs = module
        .compiler_args
        .iter()
        .filter(|option| *option != "-g" && !option.starts_with("-g:"));
    theirs.cloned().chain(ours).collect()
}

/// Compiles sources of a module against its classes, with the overlay folders in front.
pub fn compilation(
    module: &Module,
    sources: &[&Source],
    overlay: &[PathBuf],
    scratch: &Scratch,
) -> Result<Compilation> {
    let input = |source: &&Source| SourceInput {
        path: source.path.clone(),
        text: Some(source.text.clone()),
    };
    Ok(Compilation {
        files: sources.iter().map(input).collect(),
        classpath: [overlay, &module.classes, &module.compile_classpath].concat(),
        options: options(module),
        encoding: module.encoding.clone(),
        out: scratch.new_folder()?,
    })
}
