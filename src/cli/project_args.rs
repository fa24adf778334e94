//! The options that describe a project, for every command that builds one.

use crate::project::Overrides;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[command(next_help_heading = "Project")]
pub struct ProjectArgs {
    /// Ask neither Maven nor Gradle, and compile the tree with the jars under lib/
    #[arg(long)]
    plain: bool,
    /// A folder of sources that may be patched
    #[arg(long, value_name = "DIR")]
    sources: Vec<PathBuf>,
    /// A folder of test sources
    #[arg(long, value_name = "DIR")]
    test_sources: Vec<PathBuf>,
    /// A folder with the sources' compiled classes
    #[arg(long, value_name = "DIR")]
    classes: Vec<PathBuf>,
    /// A folder with the compiled tests
    #[arg(long, value_name = "DIR")]
    test_classes: Vec<PathBuf>,
    /// Jars, folders and folder/*, separated by colons; they come before the jars under lib/
    #[arg(long, value_name = "CP")]
    classpath: Vec<OsString>,
    /// An option for the JVM that runs the tests
    #[arg(long, value_name = "ARG", allow_hyphen_values = true)]
    jvm_arg: Vec<String>,
    /// An option for javac
    #[arg(long, value_name = "ARG", allow_hyphen_values = true)]
    compiler_arg: Vec<String>,
    /// An argument for Maven or Gradle, such as --offline
    #[arg(long, value_name = "ARG", allow_hyphen_values = true)]
    build_arg: Vec<String>,
    /// The JDK to use [default: the build's, JAVA_HOME, or javac on the PATH]
    #[arg(long, value_name = "DIR")]
    java_home: Option<PathBuf>,
    /// The charset of the sources [default: the build's, or detected]
    #[arg(long, value_name = "CHARSET")]
    encoding: Option<String>,
    /// Where to keep compiled classes [default: netrep/ in the build folder]
    #[arg(long, value_name = "DIR")]
    work_dir: Option<PathBuf>,
    /// Take the project from a description that a plugin wrote, and detect nothing
    #[arg(long, value_name = "FILE")]
    description: Option<PathBuf>,
}

impl ProjectArgs {
    /// With every path as it was given.
    pub fn overrides(&self) -> Overrides {
        let classpath = self.classpath.iter().flat_map(std::env::split_paths);
        Overrides {
            sources: self.sources.clone(),
            test_sources: self.test_sources.clone(),
            classes: self.classes.clone(),
            test_classes: self.test_classes.clone(),
            classpath: classpath.filter(|entry| entry != Path::new("")).collect(),
            jvm_args: self.jvm_arg.clone(),
            java_home: self.java_home.clone(),
            encoding: self.encoding.clone(),
            compiler_args: self.compiler_arg.clone(),
            work_dir: self.work_dir.clone(),
            description: self.description.clone(),
            plain: self.plain,
            build_args: self.build_arg.clone(),
        }
    }
}
