//! Chooses where a project's description comes from, and checks and completes it.

use super::description::{Module, Project};
use super::overrides::Overrides;
use super::tools::Tool;
use super::{jars, launch_options, plain};
use crate::error::{Error, IoContext, Kind, Result};
use std::path::Path;

/// Describes the project in `dir`. For Maven and Gradle this runs the build as far as compiling.
pub fn describe(dir: &Path, overrides: &Overrides) -> Result<Project> {
    let root = dir.canonicalize().cannot("open the project", dir)?;
    if !root.is_dir() {
        return Err(Error::new(
            format!("{} is not a folder", dir.display()),
            "Name the project's top folder.",
        ));
    }
    let overrides = overrides.with_absolute_paths()?;
    let mut project = match (&overrides.description, build_tool(&root, &overrides)) {
        (Some(file), _) => Project::read(file)?,
        (None, Some(tool)) => tool.describe(&root, &overrides)?,
        (None, None) => plain::describe(&root, &overrides)?,
    };
    check_contents(&project)?;
    overrides.adjust(&mut project);
    for module in &mut project.modules {
        // A diff could not name a file outside the root, and --apply must not write there.
        let outside = (module.sources).extract_if(.., |folder| {
            !folder.starts_with(&project.root) && !overrides.sources.contains(folder)
        });
        module.generated_sources.extend(outside);
        launch_options::adapt(module, &project.root)?;
    }
    jars::check(&project)?;
    Ok(project)
}

/// Whether [`describe`] would start Maven or Gradle.
pub fn runs_build_tool(root: &Path, overrides: &Overrides) -> bool {
    overrides.description.is_none() && build_tool(root, overrides).is_some()
}

fn build_tool(root: &Path, overrides: &Overrides) -> Option<Tool> {
    // An Ant project has all that it needs in the tree, even when it keeps a pom as well.
    let is_ant = || root.join("build.xml").is_file() && !plain::library_jars(root).is_empty();
    Tool::of(root).filter(|_| !overrides.asks_for_plain() && !is_ant())
}

fn check_contents(project: &Project) -> Result<()> {
    let root = project.root.display();
    let has_tests = |module: &Module| module.test_sources.len() + module.test_classes.len() > 0;
    if project
        .modules
        .iter()
        .all(|module| module.sources.is_empty())
    {
        return Err(Error::new(
            format!("no Java sources found in the build at {root}"),
            "Name the project's top folder, or its source folders with --sources.",
        ));
    }
    if !project.modules.iter().any(has_tests) {
        let error = Error::new(
            [
                &[format!("no tests found in the build at {root}")],
                &project.warnings[..],
            ]
            .concat()
            .join("\n"),
            "Write a JUnit test that shows the fault, and check that the build does not skip tests.",
        );
        return Err(error.of_kind(Kind::NoTests));
    }
    Ok(())
}
