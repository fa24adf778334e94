//! The versioned description of a build, which plugins write and everything else reads.

use crate::error::{Error, IoContext, Result};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

pub const SCHEMA: u32 = 1;

/// All paths are absolute.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Project {
    pub schema: u32,
    /// Diffs and suspects name files relative to this folder.
    pub root: PathBuf,
    /// Where NetRep keeps what it compiles and caches.
    pub work_dir: PathBuf,
    /// The JDK that compiles and runs the project; found on the machine when absent.
    pub java_home: Option<PathBuf>,
    pub modules: Vec<Module>,
    /// What the build does and NetRep does not follow, in sentences for the user.
    pub warnings: Vec<String>,
}

/// One unit of compilation, with the tests that belong to it.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Module {
    pub name: String,
    /// Source roots that may be patched.
    pub sources: Vec<PathBuf>,
    /// Source roots that are compiled with the main code but never patched.
    pub generated_sources: Vec<PathBuf>,
    pub test_sources: Vec<PathBuf>,
    /// Folders of compiled main classes. When empty, NetRep compiles the sources itself.
    pub classes: Vec<PathBuf>,
    /// Folders of compiled tests. When empty, NetRep compiles the test sources itself.
    pub test_classes: Vec<PathBuf>,
    /// What the main sources are compiled against, without `classes`.
    pub compile_classpath: Vec<PathBuf>,
    /// The rest of the tests' classpath, after `test_classes` and `classes`: resources, other
    /// modules (as their class folders where the build has them) and libraries.
    pub test_classpath: Vec<PathBuf>,
    /// The charset of the sources; detected when absent.
    pub encoding: Option<String>,
    /// Further javac options, such as `--release 11`, `-parameters` or `-processorpath`.
    pub compiler_args: Vec<String>,
    /// Options of the test JVM, with `-ea` and system properties as `-Dname=value`.
    pub jvm_args: Vec<String>,
    /// System properties that the build sets once the JVM runs and before it loads a test, so that
    /// `user.language`, for one, no longer changes the default locale.
    pub late_properties: BTreeMap<String, String>,
    /// After how many test classes the build starts a new JVM; never when absent.
    pub fork_every: Option<u32>,
    /// How many test JVMs the build runs at once, if more than one. Which classes share a JVM is
    /// then a matter of chance.
    pub forks: Option<u32>,
    /// Added to the environment of the test JVM.
    pub environment: BTreeMap<String, String>,
    /// The tests' working directory; the project's root when absent.
    pub working_dir: Option<PathBuf>,
    /// The binary names of the classes that the build searches for tests; all when absent.
    pub test_class_names: Option<Vec<String>>,
    /// The build's own test filters, in the syntax of `--test`. Other tests are never run.
    pub include_tests: Vec<String>,
    pub exclude_tests: Vec<String>,
    /// JUnit 5 tag expressions or JUnit 4 category classes.
    pub include_tags: Vec<String>,
    pub exclude_tags: Vec<String>,
    /// The ids of the JUnit Platform's engines whose tests the build runs; all when empty.
    /// `junit-vintage` stands for JUnit 3 and 4, even in a build without the Platform.
    pub include_engines: Vec<String>,
    pub exclude_engines: Vec<String>,
    /// Test classes that failed in the build's last run, if that run is newer than the classes.
    pub last_failed: Vec<String>,
    /// How long each test class took when the build last ran it.
    pub last_millis: BTreeMap<String, u64>,
}

impl Project {
    /// Reads the description that a plugin wrote.
    pub(super) fn read(file: &Path) -> Result<Self> {
        #[derive(Deserialize)]
        struct Versioned {
            schema: u32,
        }
        let refuse = |why: String| {
            Error::new(
                format!("cannot use the description {}: {why}", file.display()),
                "Run the build again, with a plugin of the same version as netrep.",
            )
        };
        let malformed = |error: serde_json::Error| refuse(error.to_string());
        let bytes = fs::read(file).cannot("read", file)?;
        let Versioned { schema } = serde_json::from_slice(&bytes).map_err(malformed)?;
        if schema != SCHEMA {
            let why = format!("it has schema {schema}, and this netrep reads schema {SCHEMA}");
            return Err(refuse(why));
        }
        let project: Self = serde_json::from_slice(&bytes).map_err(malformed)?;
        if let Some(path) = project.paths().find(|path| !path.is_absolute()) {
            return Err(refuse(format!("the path {path:?} is not absolute")));
        }
        Ok(project)
    }

    pub(super) fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        let of_modules = self.modules.iter().flat_map(|module| {
            let lists = [
                &module.sources,
                &module.generated_sources,
                &module.test_sources,
                &module.classes,
                &module.test_classes,
                &module.compile_classpath,
                &module.test_classpath,
            ];
            lists.into_iter().flatten().chain(&module.working_dir)
        });
        [&self.root, &self.work_dir].into_iter().chain(of_modules)
    }
}
