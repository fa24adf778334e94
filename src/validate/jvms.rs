//! Fresh JVMs, as the build would start them, with a patch's classes in front of the project's.

use super::InSuite;
use crate::error::{IoContext, Result};
use crate::folder;
use crate::jvm::protocol::{TestResult, TestVerdict};
use crate::jvm::{Purpose, Runner, Suite};
use rustix::fs::inotify::{self, CreateFlags, WatchFlags};
use std::fs;
use std::os::fd::OwnedFd;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};
use tempfile::TempDir;

/// Starts the JVMs of a validation, some of them before the patch is known.
pub struct Starter {
    pub suites: Vec<Suite>,
    scratch: PathBuf,
    spares: Vec<Jvm>,
    pub runs: u64,
}

pub struct Jvm {
    suite: usize,
    runner: Runner,
    /// First on the classpath, and empty until the patch's classes are copied there.
    front: TempDir,
    /// Hears of anyone who opens one of those: any class loader, and any child process.
    watch: Option<OwnedFd>,
    since: Instant,
    /// The test classes that it has run.
    pub history: Vec<InSuite>,
}

impl Starter {
    pub fn new(suites: &[Suite], scratch: &Path) -> Self {
        Self {
            suites: suites.to_vec(),
            scratch: scratch.into(),
            spares: Vec::new(),
            runs: 0,
        }
    }

    /// Has so many JVMs of a suite warm up in the background.
    pub fn prepare(&mut self, suite: usize, count: usize) {
        while self.spares.len() < count && self.suites[suite].may_start_ahead() {
            // Whoever needs a JVM that cannot start finds out why.
            let Ok(spare) = self.launch(suite, &[], |suite| Runner::ahead(suite, Purpose::Plain))
            else {
                break;
            };
            self.spares.push(spare);
        }
    }

    /// A JVM that has run no test. Earlier overlay folders hide later ones.
    pub fn start(&mut self, suite: usize, overlay: &[PathBuf]) -> Result<Jvm> {
        let mut jvm = match self.spares.iter().position(|spare| spare.suite == suite) {
            Some(index) => {
                let spare = self.spares.remove(index);
                Jvm {
                    watch: fill(spare.front.path(), overlay)?,
                    ..spare
                }
            }
            None => self.launch(suite, overlay, Runner::start)?,
        };
        jvm.since = Instant::now();
        Ok(jvm)
    }

    fn launch(
        &self,
        suite: usize,
        overlay: &[PathBuf],
        start: impl Fn(Arc<Suite>) -> Result<Runner>,
    ) -> Result<Jvm> {
        let front = TempDir::new_in(&self.scratch).cannot("write in", &self.scratch)?;
        let watch = fill(front.path(), overlay)?;
        let mut own = self.suites[suite].clone();
        own.launch.classpath.insert(0, front.path().into());
        let runner = start(Arc::new(own))?;
        Ok(Jvm {
            suite,
            runner,
            front,
            watch,
            since: Instant::now(),
            history: Vec::new(),
        })
    }
}

/// Copies the overlay into a folder, and watches the copies if the system allows it.
fn fill(front: &Path, overlay: &[PathBuf]) -> Result<Option<OwnedFd>> {
    for layer in overlay.iter().rev() {
        folder::mirror(layer, front, |from, to| fs::copy(from, to).map(drop))
            .cannot("write in", front)?;
    }
    let watch = inotify::init(CreateFlags::CLOEXEC).ok();
    Ok(watch.filter(|watch| {
        (folder::files_under(front))
            .all(|file| inotify::add_watch(watch, &file, WatchFlags::OPEN).is_ok())
    }))
}

impl Jvm {
    /// If not, all that it has done it would have done without the patch.
    pub fn may_have_loaded_patch(&self) -> bool {
        (self.watch.as_ref()).is_none_or(|watch| rustix::io::ioctl_fionread(watch) != Ok(0))
    }

    pub fn age(&self) -> Duration {
        self.since.elapsed()
    }
}

/// Runs tests on one version of the code, in the JVM of one suite at a time.
pub struct Lane<'a> {
    overlay: &'a [PathBuf],
    pub jvm: Option<Jvm>,
}

impl<'a> Lane<'a> {
    pub fn new(overlay: &'a [PathBuf]) -> Self {
        Self { overlay, jvm: None }
    }

    /// Makes the next test run in a new JVM.
    pub fn renew(&mut self) {
        self.jvm = None;
    }

    pub fn passes(&mut self, starter: &mut Starter, (suite, id): &InSuite) -> Result<bool> {
        starter.runs += 1;
        Ok(self.jvm(starter, *suite)?.runner.run_test(id)?.verdict == TestVerdict::Passed)
    }

    pub fn run_class(&mut self, starter: &mut Starter, class: &InSuite) -> Result<Vec<TestResult>> {
        let jvm = self.jvm(starter, class.0)?;
        jvm.history.push(class.clone());
        let results = jvm.runner.run_class(&class.1)?;
        starter.runs += results.len() as u64;
        Ok(results)
    }

    fn jvm(&mut self, starter: &mut Starter, suite: usize) -> Result<&mut Jvm> {
        let current = self.jvm.take().filter(|jvm| jvm.suite == suite);
        let jvm = current.map_or_else(|| starter.start(suite, self.overlay), Ok)?;
        Ok(self.jvm.insert(jvm))
    }
}
