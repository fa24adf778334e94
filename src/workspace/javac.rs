//! The warm compilers of one run, and the settings with which they compile a module's sources.

use super::folders::Scratch;
use crate::error::Result;
use crate::jvm::{Compilation, Compiler, SourceInput};
use crate::project::description::Module;
use crate::source::Source;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// Each is a JVM of a few hundred megabytes.
const MOST_COMPILERS: usize = 4;
/// A further compiler joins in each time that jobs have waited about as long as it takes to warm up.
const WAIT_PER_COMPILER: Duration = Duration::from_secs(1);

pub struct Javac {
    /// All but the first start when they are first used.
    compilers: Vec<Mutex<Compiler>>,
    waited: Mutex<Duration>,
}

impl Javac {
    /// For so many jobs at once.
    pub fn new(first: Compiler, jobs: usize) -> Self {
        let further = Vec::from_iter((1..jobs.min(MOST_COMPILERS)).map(|_| first.another()));
        Self {
            compilers: [first].into_iter().chain(further).map(Mutex::new).collect(),
            waited: Mutex::default(),
        }
    }

    pub fn lock(&self) -> MutexGuard<'_, Compiler> {
        let waited = || self.waited.lock().unwrap_or_else(PoisonError::into_inner);
        let earned = waited().div_duration_f64(WAIT_PER_COMPILER) as usize;
        let mut in_use = self.compilers.iter().take(1 + earned);
        let idle = in_use.find_map(|compiler| compiler.try_lock().ok());
        idle.unwrap_or_else(|| {
            let start = Instant::now();
            let first = self.compilers[0].lock();
            *waited() += start.elapsed();
            first.unwrap_or_else(PoisonError::into_inner)
        })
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
