//! A project made ready to work on: compiled, with a warm compiler and a way to run each module's tests.

use super::build::{self, Builder};
use super::folders::Scratch;
use super::originals::Originals;
use super::parts::{self, Part};
use super::{Options, Progress, selection};
use crate::error::{Error, Result};
use crate::folder::files_in;
use crate::jvm::{
    Agent, Compilation, Compiler, Jdk, Launch, Purpose, Runner, SourceInput, Suite, utf8_locale,
};
use crate::process;
use crate::project::description::{Module, Project};
use crate::source::Source;
use rustc_hash::FxHashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// A main source file that may be patched.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(usize);

pub struct Workspace<'a> {
    pub root: &'a Path,
    pub options: &'a Options,
    pub progress: &'a dyn Progress,
    pub jdk: Jdk,
    pub agent: Agent,
    /// With `classes` and `test_classes` filled in.
    pub modules: Vec<Module>,
    /// One for each module with tests, set up as the build would run them.
    pub suites: Vec<Suite>,
    /// For each suite, its module.
    pub suite_modules: Vec<usize>,
    pub warnings: Vec<String>,
    /// The sources that did not compile.
    pub left_out: Vec<PathBuf>,
    files: Vec<(usize, PathBuf)>,
    by_name: FxHashMap<String, Vec<FileId>>,
    originals: Originals,
    compiler: Mutex<Compiler>,
    work_dir: &'a Path,
    /// What is still to be compiled.
    parts: Vec<Part>,
    /// Workers that were started before the classes were there.
    spares: Mutex<Vec<Runner>>,
    // Last, so that the workers have ended when its files go.
    pub scratch: Scratch,
}

impl<'a> Workspace<'a> {
    /// Finds out what must be compiled, and where the classes will be. [`Self::compile`] puts them there.
    pub fn plan(
        project: &'a Project,
        options: &'a Options,
        progress: &'a dyn Progress,
    ) -> Result<Self> {
        let jdk = Jdk::find(project.java_home.as_deref())?;
        if options.isolate_network && !process::can_isolate_network() {
            return Err(Error::new(
                "this system does not allow a private network namespace",
                "Enable unprivileged user namespaces, or leave out --isolate-network.",
            ));
        }
        let scratch = Scratch::create(&project.work_dir)?;
        let agent = Agent::unpack(scratch.path())?;
        let compiler = Compiler::start(&jdk, &agent, &project.root)?;
        let originals = Originals::note(&project.modules);
        let mut modules = project.modules.clone();
        let parts = parts::plan(&mut modules, &scratch)?;
        let mut workspace = Self {
            root: &project.root,
            options,
            progress,
            jdk,
            agent,
            modules,
            suites: Vec::new(),
            suite_modules: Vec::new(),
            warnings: Vec::new(),
            left_out: Vec::new(),
            files: Vec::new(),
            by_name: FxHashMap::default(),
            originals,
            compiler: Mutex::new(compiler),
            work_dir: &project.work_dir,
            parts,
            spares: Mutex::default(),
            scratch,
        };
        for (index, module) in workspace.modules.iter().enumerate() {
            if module.test_classes.iter().any(|folder| folder.exists()) {
                workspace.suites.push(workspace.suite(module)?);
                workspace.suite_modules.push(index);
            }
        }
        Ok(workspace)
    }

    /// Starts the baseline's two workers, so that they warm up while javac runs.
    pub fn start_workers_ahead(&mut self) {
        let is_wanted = |suite: &&Suite| self.options.works_ahead() && suite.may_start_ahead();
        let Some(plain) = self.suites.first().filter(is_wanted) else {
            return;
        };
        let purpose = if self.options.solver.is_some() {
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

    /// A worker that has run no test.
    pub fn runner(&self, suite: Arc<Suite>) -> Result<Runner> {
        let mut spares = self.spares.lock().unwrap_or_else(PoisonError::into_inner);
        match spares.iter().position(|spare| *spare.suite() == *suite) {
            Some(index) if suite.may_start_ahead() => Ok(spares.swap_remove(index)),
            _ => Runner::start(suite),
        }
    }

    pub fn compile(&mut self) -> Result<()> {
        let mut builder = Builder {
            compiler: self
                .compiler
                .get_mut()
                .unwrap_or_else(PoisonError::into_inner),
            jdk: &self.jdk,
            work_dir: self.work_dir,
            scratch: &self.scratch,
            skip_broken_files: self.options.skip_broken_files,
            essential_files: &self.options.essential_files,
            leases: Vec::new(),
            left_out: Vec::new(),
        };
        for part in std::mem::take(&mut self.parts) {
            part.compile(&mut builder, &self.modules)?;
        }
        self.left_out = builder.left_out;
        for suite in &mut self.suites {
            let folders = suite.classes.iter().chain(&suite.test_classes);
            let mut class_files = folders.flat_map(|folder| files_in(folder, "class"));
            if let Some(locale) = utf8_locale()
                && class_files.any(|file| !file.as_os_str().is_ascii())
            {
                suite.launch.environment.extend([locale]);
            }
        }
        self.index();
        if let Some((module, _)) = self.files.first().filter(|_| self.options.works_ahead()) {
            let settings = self.compilation(&self.modules[*module], &[], &[])?;
            self.compiler().warm_up(settings);
        }
        Ok(())
    }

    fn index(&mut self) {
        let left_out = &self.left_out;
        for (index, module) in self.modules.iter().enumerate() {
            let is_generated = |file: &PathBuf| {
                module
                    .generated_sources
                    .iter()
                    .any(|root| file.starts_with(root))
            };
            for file in build::java_files(&module.sources) {
                if !is_generated(&file) && !left_out.contains(&file) {
                    let name = file.file_name().unwrap_or_default().to_string_lossy();
                    self.by_name
                        .entry(name.into())
                        .or_default()
                        .push(FileId(self.files.len()));
                    self.files.push((index, file));
                }
            }
        }
        if !left_out.is_empty() {
            let names: Vec<String> = left_out.iter().map(|file| self.relative(file)).collect();
            self.warnings.push(format!(
                "left out {} files that do not compile: {}",
                names.len(),
                names.join(", ")
            ));
        }
    }

    fn suite(&self, module: &Module) -> Result<Suite> {
        let mut classpath = [
            &module.test_classes[..],
            &module.classes,
            &module.test_classpath,
        ]
        .concat();
        let is_main = |entry: &&PathBuf| {
            self.modules
                .iter()
                .any(|other| other.classes.contains(entry))
        };
        let classes = classpath.iter().filter(is_main).cloned().collect();
        classpath.extend(self.agent.missing_launcher(&classpath)?);
        classpath.push(self.agent.jar.clone());
        Ok(Suite {
            launch: Launch {
                jdk: self.jdk.clone(),
                classpath,
                options: module.jvm_args.clone(),
                environment: module.environment.clone(),
                working_dir: (module.working_dir.clone())
                    .filter(|folder| folder.is_dir())
                    .unwrap_or_else(|| self.root.into()),
                scratch: self.scratch.path().into(),
                isolate_network: self.options.isolate_network,
            },
            classes,
            test_classes: module.test_classes.clone(),
            include_tags: module.include_tags.clone(),
            exclude_tags: module.exclude_tags.clone(),
            include: selection::expression(&module.include_tests),
            exclude: selection::expression(&module.exclude_tests),
            test_timeout: self.options.test_timeout,
        })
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
            ("-Xss8m", true),
            ("-XX:+UseSerialGC", lacks("-XX:+Use", "GC")),
            // Ends a candidate that allocates without bound.
            ("-Xmx768m", lacks("-Xm", "")),
        ];
        let ours = ours
            .into_iter()
            .filter(|(_, wanted)| *wanted)
            .map(|(option, _)| option.into());
        suite.launch.options = ours.chain(theirs.iter().cloned()).collect();
        Arc::new(suite)
    }

    pub fn compiler(&self) -> MutexGuard<'_, Compiler> {
        self.compiler.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The file that a class names as its source, by package folder and file name.
    pub fn find(&self, suite: usize, source: &str) -> Option<FileId> {
        let named = self.by_name.get(source.rsplit('/').next()?)?;
        let mut visible = named.iter().copied().filter(|file| self.sees(suite, *file));
        visible
            .clone()
            .find(|file| self.path(*file).ends_with(source))
            .or_else(|| {
                // javac does not insist that folders follow packages.
                let package = format!("package {};", source.rsplit_once('/')?.0.replace('/', "."));
                visible.find(|file| {
                    self.read(*file)
                        .is_ok_and(|source| source.text.contains(&package))
                })
            })
    }

    /// Whether the file's classes are on the suite's classpath.
    pub fn sees(&self, suite: usize, file: FileId) -> bool {
        self.module(file)
            .classes
            .iter()
            .any(|folder| self.suites[suite].classes.contains(folder))
    }

    /// The file of a class, by its internal name.
    pub fn declaring(&self, class: &str) -> Option<FileId> {
        let source = format!("{}.java", class.split('$').next()?);
        (0..self.suites.len()).find_map(|suite| self.find(suite, &source))
    }

    /// The folders of all main classes, and those with all that they are compiled against.
    pub fn main_classpath(&self) -> (Vec<PathBuf>, Vec<PathBuf>) {
        let mut seen = std::collections::BTreeSet::new();
        let mut all = |part: fn(&Module) -> &Vec<PathBuf>| {
            let entries = self.modules.iter().flat_map(part);
            entries
                .filter(|entry| entry.exists() && seen.insert(*entry))
                .cloned()
                .collect::<Vec<_>>()
        };
        let classes = all(|module| &module.classes);
        let libraries = all(|module| &module.compile_classpath);
        (classes.clone(), [classes, libraries].concat())
    }

    pub fn path(&self, file: FileId) -> &Path {
        &self.files[file.0].1
    }

    pub fn module(&self, file: FileId) -> &Module {
        &self.modules[self.files[file.0].0]
    }

    /// The file as it was compiled, whatever has become of it since.
    pub fn read(&self, file: FileId) -> Result<Source> {
        self.originals
            .read(self.path(file), self.module(file).encoding.as_deref())
    }

    /// The path that a diff gives. `git apply` follows no link, so it leads to the file itself.
    pub fn relative(&self, path: &Path) -> String {
        let real = path.canonicalize().ok().zip(self.root.canonicalize().ok());
        let direct = real
            .as_ref()
            .and_then(|(path, root)| path.strip_prefix(root).ok());
        direct
            .or(path.strip_prefix(self.root).ok())
            .unwrap_or(path)
            .to_string_lossy()
            .into()
    }

    /// Compiles sources of a module against its classes, with the overlay folders in front.
    pub fn compilation(
        &self,
        module: &Module,
        sources: &[&Source],
        overlay: &[PathBuf],
    ) -> Result<Compilation> {
        let input = |source: &&Source| SourceInput {
            path: source.path.clone(),
            text: Some(source.text.clone()),
        };
        Ok(Compilation {
            files: sources.iter().map(input).collect(),
            classpath: [overlay, &module.classes, &module.compile_classpath].concat(),
            options: build::options(module),
            encoding: module.encoding.clone(),
            out: self.scratch.new_folder()?,
        })
    }
}
