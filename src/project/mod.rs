//! Finds the sources, classes, classpath and JVM options of a build, as one [`Project`].

mod description;
mod jars;
mod launch_options;
mod overrides;
mod plain;
mod relative;

pub use description::{Module, Project, SCHEMA};
pub use overrides::Overrides;

use crate::error::{Error, IoContext, Result};
use std::path::Path;

/// Describes the project in `dir`. For Maven and Gradle this runs the build as far as compiling.
pub fn find(dir: &Path, overrides: &Overrides) -> Result<Project> {
    let root = dir.canonicalize().cannot("open the project", dir)?;
    if !root.is_dir() {
        return Err(Error::new(
            format!("{} is not a folder", dir.display()),
            "Name the project's top folder.",
        ));
    }
    let overrides = overrides.with_absolute_paths()?;
    let mut project = match &overrides.description {
        Some(file) => Project::read(file)?,
        None => plain::describe(&root, &overrides)?,
    };
    overrides.adjust(&mut project);
    for module in &mut project.modules {
        module.jvm_args = launch_options::for_embedded_jvm(&module.jvm_args);
        module.compiler_args = launch_options::for_embedded_javac(&module.compiler_args);
    }
    jars::check(&project)?;
    Ok(project)
}
