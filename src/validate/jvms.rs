//! Fresh JVMs, as the build would start them, with a patch's classes in front of the project's.

use super::known::InSuite;
use crate::error::{IoContext, Result};
use crate::folder;
use crate::jvm::protocol::{TestResult, TestVerdict};
use crate::jvm::{Purpose, Runner, Suite};
use crate::platform::watch::OpenWatch;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use tempfile::TempDir;

/// How a build spreads a suite's classes over JVMs.
#[derive(Debug, Clone, Copy, Default)]
pub struct Forking {
    /// After how many classes it starts a new JVM.
    pub every: Option<u32>,
    /// How many JVMs it runs at once.
    pub at_once: Option<u32>,
}

/// Starts the JVMs of a validation, some of them before the patch is known.
pub struct Starter {
    pub suites: Vec<Suite>,
    /// For each suite.
    pub forking: Vec<Forking>,
    scratch: PathBuf,
    spares: Vec<Jvm>,
    pub runs: u64,
}

struct Jvm {
    suite: usize,
    runner: Runner,
    /// Before the main classes on the classpath, and empty until the patch's classes are copied there.
    front: TempDir,
    /// Hears of anyone who opens one of those: any class loader, and any child process.
    watch: OpenWatch,
    /// The test classes that it has run.
    history: Vec<InSuite>,
}

impl Starter {
    pub fn new(suites: &[Suite], scratch: &Path) -> Self {
        Self {
            suites: suites.to_vec(),
            forking: Vec::new(),
            scratch: scratch.into(),
            spares: Vec::new(),
            runs: 0,
        }
    }

    /// One for another thread.
    pub fn twin(&self) -> Self {
        Self {
            forking: self.forking.clone(),
            ..Self::new(&self.suites, &self.scratch)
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
    fn start(&mut self, suite: usize, overlay: &[PathBuf]) -> Result<Jvm> {
        let spare = self.spares.iter().position(|spare| spare.suite == suite);
        match spare.filter(|_| !has_tests(&self.suites[suite], overlay)) {
            Some(index) => {
                let spare = self.spares.remove(index);
                let watch = fill(spare.front.path(), overlay)?;
                Ok(Jvm { watch, ..spare })
            }
            None => self.launch(suite, overlay, Runner::start),
        }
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
        // Where it can, the tests' folder stays first, since it is the root of their resources.
        let classpath = &own.launch.classpath;
        let main = classpath
            .iter()
            .position(|entry| own.classes.contains(entry));
        let at = main.filter(|_| !has_tests(&own, overlay)).unwrap_or(0);
        own.launch.classpath.insert(at, front.path().into());
        let runner = start(Arc::new(own))?;
        Ok(Jvm {
            suite,
            runner,
            front,
            watch,
            history: Vec::new(),
        })
    }
}

/// Copies the overlay into a folder, and watches the copies.
fn fill(front: &Path, overlay: &[PathBuf]) -> Result<OpenWatch> {
    for layer in overlay.iter().rev() {
        folder::mirror(layer, front, |from, to| fs::copy(from, to).map(drop))
            .cannot("write in", front)?;
    }
    Ok(OpenWatch::on(folder::files_under(front)))
}

/// Whether the overlay replaces a class of the tests.
fn has_tests(suite: &Suite, overlay: &[PathBuf]) -> bool {
    overlay.iter().any(|layer| {
        folder::files_under(layer).any(|file| {
            let name = file.strip_prefix(layer).unwrap_or(&file);
            (suite.test_classes.iter()).any(|tests| tests.join(name).exists())
        })
    })
}

/// Runs tests on one version of the code, in the JVM of one suite at a time.
pub struct Lane<'a> {
    overlay: &'a [PathBuf],
    jvm: Option<Jvm>,
}

impl<'a> Lane<'a> {
    pub fn new(overlay: &'a [PathBuf]) -> Self {
        Self { overlay, jvm: None }
    }

    /// Makes the next test run in a new JVM.
    pub fn renew(&mut self) {
        self.jvm = None;
    }

    /// If not, all that its JVM has done it would have done without the patch.
    pub fn may_have_loaded_patch(&self) -> bool {
        (self.jvm.as_ref()).is_none_or(|jvm| jvm.watch.may_have_been_opened())
    }

    /// A class or a container passes if it does not fail.
    pub fn passes(&mut self, starter: &mut Starter, (suite, id): &InSuite) -> Result<bool> {
        starter.runs += 1;
        let class = (*suite, id.split(['#', '$']).next().unwrap_or(id).to_owned());
        Ok(self.jvm(starter, &class)?.runner.run_test(id)?.verdict == TestVerdict::Passed)
    }

    pub fn run_class(&mut self, starter: &mut Starter, class: &InSuite) -> Result<Vec<TestResult>> {
        let results = self.jvm(starter, class)?.runner.run_class(&class.1)?;
        starter.runs += results.len() as u64;
        Ok(results)
    }

    fn jvm(&mut self, starter: &mut Starter, class: &InSuite) -> Result<&mut Jvm> {
        let most = starter.forking.get(class.0).and_then(|it| it.every);
        let has_room = |jvm: &Jvm| {
            jvm.history.last() == Some(class)
                || most.is_none_or(|most| jvm.history.len() < most as usize)
        };
        let current = (self.jvm.take()).filter(|jvm| jvm.suite == class.0 && has_room(jvm));
        let mut jvm = current.map_or_else(|| starter.start(class.0, self.overlay), Ok)?;
        if jvm.history.last() != Some(class) {
            jvm.history.push(class.clone());
        }
        Ok(self.jvm.insert(jvm))
    }
}
