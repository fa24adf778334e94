//! Turns a patch's files into a variant of the project.

use super::placing::{Changes, Versions};
use crate::baseline::TestClass;
use crate::error::{Error, IoContext, Result};
use crate::project::description::Module;
use crate::source::Source;
use crate::workspace::{Variant, Workspace};
use regex::Regex;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

/// Only the build itself can tell what a change to such a file does.
const OF_THE_BUILD: [&str; 12] = [
    "pom.xml",
    "build.xml",
    ".gradle",
    ".kts",
    "gradle.properties",
    ".versions.toml",
    "module-info.java",
    ".kt",
    ".groovy",
    ".scala",
    ".proto",
    ".config",
];

/// What a file is to the project.
pub enum Role<'a> {
    Main(&'a Module),
    /// With its path below the root of the tests.
    Test(&'a Module, PathBuf),
    /// With its path on the classpath.
    Resource(PathBuf),
    Unknown,
}

pub fn role<'a>(workspace: &'a Workspace<'_>, path: &Path) -> Role<'a> {
    let (sources, is_java) = (
        &workspace.sources,
        path.extension().is_some_and(|end| end == "java"),
    );
    let below = |roots: &[PathBuf]| {
        roots
            .iter()
            .find_map(|root| Some(path.strip_prefix(sources.relative(root)).ok()?.to_owned()))
    };
    for module in sources.modules.iter().filter(|_| is_java) {
        if let Some(name) = below(&module.test_sources) {
            return Role::Test(module, name);
        } else if below(&module.sources).is_some() {
            return Role::Main(module);
        }
    }
    let is_root =
        |folder: &&Path| folder.ends_with("main/resources") || folder.ends_with("test/resources");
    let name = path
        .ancestors()
        .find(is_root)
        .and_then(|root| path.strip_prefix(root).ok());
    name.map_or(Role::Unknown, |name| Role::Resource(name.into()))
}

/// Refuses what cannot be checked, and returns a warning for each file that is left out.
pub fn survey(workspace: &Workspace<'_>, changes: &Changes) -> Result<Vec<String>> {
    let mut warnings = Vec::new();
    for (path, file) in changes {
        let (name, role) = (path.to_string_lossy(), role(workspace, path));
        let is_resource = matches!(role, Role::Resource(_));
        let is_of_build = !is_resource && OF_THE_BUILD.iter().any(|end| name.ends_with(end));
        if is_of_build || is_resource && file.after.is_none() {
            return Err(Error::new(
                format!("only the build itself can tell what the patch's change to {name} does"),
                "Apply that part, and check the rest of the patch.",
            ));
        } else if matches!(role, Role::Unknown) {
            warnings.push(format!(
                "checked the patch without {name}, which is no source or resource"
            ));
        }
    }
    Ok(warnings)
}

/// Not yet compiled.
pub fn variant(workspace: &Workspace<'_>, changes: &Changes) -> Result<Variant> {
    let (sources, mut variant) = (&workspace.sources, Variant::default());
    for (path, file) in changes {
        let content = file.after.as_deref().unwrap_or_default();
        let module = match role(workspace, path) {
            Role::Main(module) | Role::Test(module, _) => module,
            Role::Resource(name) => {
                put_in_front(workspace, &mut variant, &name, content)?;
                continue;
            }
            Role::Unknown => continue,
        };
        let is_it = |id: &_| {
            sources.path(*id).file_name() == path.file_name()
                && Path::new(&sources.relative(sources.path(*id))) == path
        };
        let id = sources.files().find(is_it);
        let real = id.map_or_else(|| sources.root.join(path), |id| sources.path(id).into());
        let source = Arc::new(Source::decode(&real, content, module.encoding.as_deref())?);
        match id.filter(|_| file.after.is_some()) {
            Some(id) => drop(variant.files.insert(id, source)),
            None => variant.others.push(source),
        }
        if file.after.is_none() {
            // Neither javac nor a JVM can load an empty class file, so it hides the class that is gone.
            put_in_front(
                workspace,
                &mut variant,
                &class_file(workspace, module, path),
                b"",
            )?;
        }
    }
    Ok(variant)
}

fn class_file(workspace: &Workspace<'_>, module: &Module, path: &Path) -> PathBuf {
    let mut roots = module.test_sources.iter().chain(&module.sources);
    let name = roots.find_map(|root| path.strip_prefix(workspace.sources.relative(root)).ok());
    name.unwrap_or(path).with_extension("class")
}

fn put_in_front(
    workspace: &Workspace<'_>,
    variant: &mut Variant,
    name: &Path,
    content: &[u8],
) -> Result<()> {
    let folder = variant
        .resources
        .take()
        .map_or_else(|| workspace.scratch.new_folder(), Ok)?;
    let file = variant.resources.insert(folder).join(name);
    let written = file
        .parent()
        .map_or(Ok(()), fs::create_dir_all)
        .and_then(|()| fs::write(&file, content));
    written.cannot("write", &file)
}

/// The classes of tests that the patch adds, which must pass too.
pub fn new_tests(workspace: &Workspace<'_>, changes: &Changes) -> Vec<TestClass> {
    static MARK: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"@[\w.]*Test|extends\s+[\w.]*Test").expect("a valid pattern"));
    let class = |(path, file): (&PathBuf, &Versions)| {
        let Role::Test(module, name) = role(workspace, path) else {
            return None;
        };
        let text = String::from_utf8_lossy(file.after.as_ref().filter(|_| file.before.is_none())?);
        let has_tests = MARK.is_match(&text);
        let suite = (0..workspace.launcher.suites.len())
            .find(|suite| workspace.module_of(*suite).name == module.name)?;
        let name = name.with_extension("").to_string_lossy().replace('/', ".");
        (has_tests && !text.contains("abstract class")).then_some(TestClass { suite, name })
    };
    changes.iter().filter_map(class).collect()
}
