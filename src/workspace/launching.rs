//! How the JVMs that run each module's tests are started.

use super::folders::Scratch;
use super::{privacy, selection, services};
use crate::error::{Error, Result};
use crate::folder::files_in;
use crate::jvm::protocol::{heap_bytes, stack_bytes};
use crate::jvm::{Agent, Jdk, Launch, Purpose, Runner, Suite};
use crate::options::Options;
use crate::platform::{locale::utf8_locale, network};
use crate::project::description::Module;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

/// A worker holds all the test classes and their coverage, for which a build's heap may have no room.
const LEAST_HEAP: usize = 128 << 20;

/// What all the suites of a project share.
pub struct Setting<'a> {
    pub root: &'a Path,
    pub options: &'a Options,
    pub jdk: &'a Jdk,
    pub agent: &'a Agent,
    pub scratch: &'a Scratch,
}

pub struct Launcher {
    /// One for each module with tests, set up as the build would run them.
    pub suites: Vec<Suite>,
    /// For each suite, its module.
    pub modules: Vec<usize>,
    /// No test JVM sees the files that another writes.
    pub keeps_apart: bool,
    /// For each suite, the folder that lists the services of modules, if the project has any.
    services: Vec<Option<PathBuf>>,
    /// Workers that were started before the classes were there.
    spares: Mutex<Vec<Runner>>,
}

impl Launcher {
    /// The class folders of the modules are there, but may still be empty.
    pub(super) fn plan(
        setting: &Setting<'_>,
        modules: &[Module],
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        if setting.options.isolate_network && !network::can_isolate_network() {
            return Err(Error::new(
                "this system does not allow a private network namespace",
                "Enable unprivileged user namespaces, or leave out --isolate-network.",
            ));
        }
        let has_tests = |index: &usize| {
            modules[*index]
                .test_classes
                .iter()
                .any(|folder| folder.exists())
        };
        let tested: Vec<usize> = (0..modules.len()).filter(has_tests).collect();
        let suites = tested
            .iter()
            .map(|index| suite(setting, modules, &modules[*index]));
        let mut suites: Vec<Suite> = suites.collect::<Result<_>>()?;
        let mut services = Vec::new();
        for suite in &mut suites {
            let folder = modules
                .iter()
                .any(services::has_descriptor)
                .then(|| setting.scratch.new_folder())
                .transpose()?;
            suite.launch.classpath.extend(folder.clone());
            services.push(folder);
        }
        let Setting {
            root,
            scratch,
            options,
            ..
        } = setting;
        let view = privacy::view(root, modules, scratch, options, warnings)?;
        if let Some(view) = &view {
            (suites.iter_mut()).for_each(|suite| view.apply(&mut suite.launch));
        }
        Ok(Self {
            suites,
            modules: tested,
            keeps_apart: view.is_some_and(|view| view.is_whole),
            services,
            spares: Mutex::default(),
        })
    }

    /// Starts the baseline's two workers, so that they warm up while javac runs.
    pub(super) fn start_ahead(&mut self, options: &Options) {
        let is_wanted = |suite: &&Suite| options.works_ahead() && suite.may_start_ahead();
        let Some(plain) = self.suites.first().filter(is_wanted) else {
            return;
        };
        let purpose = if options.solver.is_some() {
            Purpose::Solving
        } else {
            Purpose::Instrumented
        };
        let wanted = [
            (self.instrumented(0), purpose),
            (Arc::new(plain.clone()), Purpose::Plain),
        ];
        // Whoever needs a worker that cannot start finds out why.
        let started = wanted
            .into_iter()
            .filter_map(|(suite, purpose)| Runner::ahead(suite, purpose).ok());
        self.spares = Mutex::new(started.collect());
    }

    /// Completes the suites, now that their classes are compiled.
    pub(super) fn see_classes(&mut self) -> Result<()> {
        for (suite, folder) in self.suites.iter_mut().zip(&self.services) {
            if let Some(folder) = folder {
                services::list(&suite.classes, folder)?;
            }
            let folders = suite.classes.iter().chain(&suite.test_classes);
            let mut class_files = folders.flat_map(|folder| files_in(folder, "class"));
            if let Some(locale) = utf8_locale()
                && class_files.any(|file| !file.as_os_str().is_ascii())
            {
                suite.launch.environment.extend([locale]);
            }
        }
        Ok(())
    }

    /// A worker that has run no test.
    pub fn runner(&self, suite: Arc<Suite>) -> Result<Runner> {
        let mut spares = self.spares.lock().unwrap_or_else(PoisonError::into_inner);
        match spares.iter().position(|spare| *spare.suite() == *suite) {
            Some(index) if suite.may_start_ahead() => Ok(spares.swap_remove(index)),
            _ => Runner::start(suite),
        }
    }

    /// A suite whose JVM is tuned for many short runs of instrumented code.
    pub fn instrumented(&self, suite: usize) -> Arc<Suite> {
        let mut suite = self.suites[suite].clone();
        let theirs = std::mem::take(&mut suite.launch.options);
        let lacks = |start: &str, end: &str| {
            !theirs
                .iter()
                .any(|option| option.starts_with(start) && option.ends_with(end))
        };
        let ours = [
            ("-XX:TieredStopAtLevel=1", true),
            ("-Xverify:none", true),
            ("-XX:+UseSerialGC", lacks("-XX:+Use", "GC")),
            // Ends a candidate that allocates without bound.
            ("-Xmx768m", lacks("-Xm", "")),
        ];
        let ours = ours
            .into_iter()
            .filter(|(_, wanted)| *wanted)
            .map(|(option, _)| option.into());
        // Recursion through a hole needs more stack than the plain code does. A JVM allows 1 GB.
        let stack = stack_bytes(&theirs).map_or(0, |bytes| bytes.saturating_mul(2));
        let stack = format!("-Xss{}", stack.clamp(8 << 20, 1 << 30));
        let heap = heap_bytes(&theirs).filter(|bytes| *bytes < LEAST_HEAP);
        let room = heap
            .map(|_| format!("-Xmx{LEAST_HEAP}"))
            .into_iter()
            .chain([stack]);
        suite.launch.options = ours.chain(theirs.iter().cloned()).chain(room).collect();
        Arc::new(suite)
    }
}

fn suite(setting: &Setting<'_>, modules: &[Module], module: &Module) -> Result<Suite> {
    let mut classpath = [
        &module.test_classes[..],
        &module.classes,
        &module.test_classpath,
    ]
    .concat();
    let classes = (classpath.iter())
        .filter(|entry| modules.iter().any(|other| other.classes.contains(entry)))
        .cloned()
        .collect();
    classpath.extend(setting.agent.missing_launcher(&classpath)?);
    classpath.push(setting.agent.jar.clone());
    Ok(Suite {
        launch: Launch {
            jdk: setting.jdk.clone(),
            classpath,
            options: module.jvm_args.clone(),
            environment: module.environment.clone(),
            working_dir: (module.working_dir.clone())
                .filter(|folder| folder.is_dir())
                .unwrap_or_else(|| setting.root.into()),
            scratch: setting.scratch.path().into(),
            isolate_network: setting.options.isolate_network,
        },
        classes,
        test_classes: module.test_classes.clone(),
        include_tags: module.include_tags.clone(),
        exclude_tags: module.exclude_tags.clone(),
        include: selection::expression(&module.include_tests),
        exclude: selection::expression(&module.exclude_tests),
        test_timeout: setting.options.test_timeout,
    })
}
