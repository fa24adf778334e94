//! Puts the parts of a workspace together: plans the class folders, starts JVMs, and compiles.

use super::build::{self, Builder};
use super::folders::Scratch;
use super::javac::{self, Javac};
use super::launching::{Launcher, Setting};
use super::manner::Manners;
use super::originals::Originals;
use super::showing::Showing;
use super::sources::{FileId, Sources};
use crate::error::Result;
use crate::history::Past;
use crate::jvm::{Agent, Compilation, Compiler, Jdk, Suite};
use crate::options::Options;
use crate::progress::Progress;
use crate::project::description::{Module, Project};
use crate::source::Source;
use std::path::PathBuf;
use std::sync::Arc;

pub struct Workspace<'a> {
    pub options: &'a Options,
    pub progress: &'a dyn Progress,
    pub showing: Showing<'a>,
    /// The one that compiles. The tests may run on an older one.
    pub jdk: Jdk,
    pub agent: Agent,
    pub sources: Sources,
    /// The latest change, if the history is used and has one.
    pub past: Option<Past>,
    pub javac: Javac,
    pub launcher: Launcher,
    pub manners: Manners,
    pub warnings: Vec<String>,
    // Last, so that the workers have ended when its files go.
    pub scratch: Scratch,
}

impl<'a> Workspace<'a> {
    /// For plain runs of the tests.
    pub fn for_tests(
        project: &Project,
        options: &'a Options,
        progress: &'a dyn Progress,
    ) -> Result<Self> {
        Self::open(project, options, progress, |_| {})
    }

    /// For a baseline, whose workers warm up while javac runs.
    pub fn for_repair(
        project: &Project,
        options: &'a Options,
        progress: &'a dyn Progress,
    ) -> Result<Self> {
        Self::open(project, options, progress, |launcher| {
            launcher.start_ahead(options)
        })
    }

    fn open(
        project: &Project,
        options: &'a Options,
        progress: &'a dyn Progress,
        before_compiling: impl FnOnce(&mut Launcher),
    ) -> Result<Self> {
        let tests_jdk = Jdk::for_tests(project.java_home.as_deref())?;
        let jdk = tests_jdk.or_newer()?;
        let scratch = Scratch::create(&project.work_dir)?;
        let agent = Agent::unpack(scratch.path())?;
        let mut compiler = Compiler::start(&jdk, &agent, &project.root)?;
        let past = past(project, options)?;
        if let Some(past) = &past {
            progress.note(&format!("Looking first at {}", past.name));
        }
        let originals = Originals::note(&project.modules);
        let (mut modules, mut warnings) = (project.modules.clone(), project.warnings.clone());
        (modules.iter_mut()).for_each(|module| tests_jdk.aim(&mut module.compiler_args));
        let parts = build::plan(&mut modules, &scratch)?;
        let setting = Setting {
            root: &project.root,
            options,
            jdk: &tests_jdk,
            agent: &agent,
            scratch: &scratch,
        };
        let mut launcher = Launcher::plan(&setting, &modules, &mut warnings)?;
        before_compiling(&mut launcher);

        let mut builder = Builder {
            compiler: &mut compiler,
            jdk: &jdk,
            work_dir: &project.work_dir,
            scratch: &scratch,
            skip_broken_files: options.skip_broken_files,
            essential_files: &options.essential_files,
            leases: Vec::new(),
            left_out: Vec::new(),
        };
        for part in parts {
            part.compile(&mut builder, &modules)?;
        }
        launcher.see_classes()?;
        let sources = Sources::index(&project.root, modules, originals, builder.left_out);
        warnings.extend(left_out_warning(&sources));
        if let Some(file) = sources.files().next().filter(|_| options.works_ahead()) {
            compiler.warm_up(javac::compilation(
                sources.module(file),
                &[],
                &[],
                &scratch,
            )?);
        }
        Ok(Self {
            options,
            progress,
            showing: Showing::new(progress),
            jdk,
            agent,
            sources,
            past,
            javac: Javac::new(compiler, options.jobs),
            launcher,
            manners: Manners::default(),
            warnings,
            scratch,
        })
    }

    /// A suite as the build runs it.
    pub fn plain(&self, suite: usize) -> Suite {
        self.in_manner(suite, self.launcher.suites[suite].clone())
    }

    /// A suite whose JVM is tuned for many short runs of instrumented code.
    pub fn instrumented(&self, suite: usize) -> Suite {
        let mut tuned = Arc::unwrap_or_clone(self.launcher.instrumented(suite));
        if self.manners.of(suite).own_loader {
            let loader = "-Djava.system.class.loader=dev.netrep.agent.ServingLoader";
            tuned.launch.options.push(loader.into());
        }
        self.in_manner(suite, tuned)
    }

    fn in_manner(&self, index: usize, mut suite: Suite) -> Suite {
        (suite.launch.options).extend(self.manners.of(index).options());
        suite
    }

    /// The module whose tests a suite runs.
    pub fn module_of(&self, suite: usize) -> &Module {
        &self.sources.modules[self.launcher.modules[suite]]
    }

    /// The file that a class of a suite names as its source, by package folder and file name.
    pub fn find(&self, suite: usize, source: &str) -> Option<FileId> {
        self.sources
            .find(&self.launcher.suites[suite].classes, source)
    }

    /// A test source of a suite, by package folder and file name.
    pub fn test_file(&self, suite: usize, source: &str) -> Option<PathBuf> {
        let roots = &self.module_of(suite).test_sources;
        roots
            .iter()
            .map(|root| root.join(source))
            .find(|file| file.is_file())
    }

    /// The file of a class, by its internal name.
    pub fn declaring(&self, class: &str) -> Option<FileId> {
        let source = format!("{}.java", class.split('$').next()?);
        (0..self.launcher.suites.len()).find_map(|suite| self.find(suite, &source))
    }

    /// Compiles sources of a module against its classes, with the overlay folders in front.
    pub fn compilation(
        &self,
        module: &Module,
        sources: &[&Source],
        overlay: &[PathBuf],
    ) -> Result<Compilation> {
        javac::compilation(module, sources, overlay, &self.scratch)
    }
}

fn past(project: &Project, options: &Options) -> Result<Option<Past>> {
    if !options.history {
        return Ok(None);
    }
    let roots = (project.modules.iter())
        .flat_map(|module| [&module.sources[..], &module.test_sources].concat());
    Past::find(
        &project.root,
        &Vec::from_iter(roots),
        options.since.as_deref(),
    )
}

fn left_out_warning(sources: &Sources) -> Option<String> {
    const SHOWN: usize = 5;
    let files = &sources.left_out;
    let names: Vec<String> = files
        .iter()
        .take(SHOWN)
        .map(|file| sources.relative(file))
        .collect();
    let rest = match files.len() - names.len() {
        0 => String::new(),
        more => format!(" and {more} more"),
    };
    let (count, names) = (files.len(), names.join(", "));
    (count > 0).then(|| format!("left out {count} files that do not compile: {names}{rest}"))
}
