//! Describes a tree that has no build tool to ask: sources, tests, and jars under `lib/`.

use super::description::{Module, Project, SCHEMA};
use super::jars;
use super::overrides::Overrides;
use crate::error::{Error, IoContext, Kind, Result};
use crate::folder::files_in;
use regex::bytes::Regex;
use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

/// The first of each list that holds Java files is taken.
const SOURCE_FOLDERS: [&str; 4] = ["src/main/java", "src/java", "src/main", "src"];
const TEST_FOLDERS: [&str; 5] = ["src/test/java", "src/test", "test/java", "test", "tests"];
const RESOURCE_FOLDERS: [&str; 2] = ["src/test/resources", "src/main/resources"];
const LIBRARY_FOLDERS: [&str; 2] = ["lib", "libs"];

/// Mocking and serialization libraries from before Java 9 reach into these by reflection.
const OPENED_PACKAGES: [&str; 10] = [
    "java.io",
    "java.lang",
    "java.lang.invoke",
    "java.lang.reflect",
    "java.net",
    "java.nio",
    "java.util",
    "java.util.concurrent",
    "java.util.concurrent.atomic",
    "sun.nio.ch",
];

pub fn describe(root: &Path, overrides: &Overrides) -> Result<Project> {
    let test_sources = given_or_first(&overrides.test_sources, root, &TEST_FOLDERS);
    let sources = given_or_first(&overrides.sources, root, &SOURCE_FOLDERS);
    check_sources(root, &sources, &test_sources, overrides)?;

    let mut libraries = jars::expand(&overrides.classpath)?;
    for jar in libraries.iter().filter(|entry| jars::is_jar(entry)) {
        jar.metadata().cannot("read", jar)?;
    }
    libraries.extend(library_jars(root));
    let resources = RESOURCE_FOLDERS.map(|folder| root.join(folder));
    let resources = resources.into_iter().filter(|folder| folder.is_dir());
    let opens = OPENED_PACKAGES.map(|name| format!("--add-opens=java.base/{name}=ALL-UNNAMED"));

    let module = Module {
        name: root
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .into(),
        generated_sources: library_sources(root, &[&sources[..], &test_sources].concat()),
        sources,
        test_sources,
        classes: overrides.classes.clone(),
        test_classes: overrides.test_classes.clone(),
        test_classpath: resources.chain(libraries.iter().cloned()).collect(),
        compile_classpath: libraries,
        jvm_args: ["-ea".to_owned()].into_iter().chain(opens).collect(),
        ..Module::default()
    };
    let uses_target = root.join("pom.xml").is_file() || root.join("target").is_dir();
    let build_folder = if uses_target { "target" } else { "build" };
    Ok(Project {
        schema: SCHEMA,
        root: root.to_owned(),
        work_dir: root.join(build_folder).join("netrep"),
        java_home: None,
        modules: vec![module],
        warnings: Vec::new(),
    })
}

pub fn library_jars(root: &Path) -> Vec<PathBuf> {
    let jars_in = |folder: &&str| jars::under(&root.join(folder), usize::MAX);
    LIBRARY_FOLDERS.iter().flat_map(jars_in).collect()
}

fn given_or_first(given: &[PathBuf], root: &Path, usual: &[&str]) -> Vec<PathBuf> {
    if !given.is_empty() {
        return given.to_vec();
    }
    let mut folders = usual.iter().map(|folder| root.join(folder));
    Vec::from_iter(folders.find(|folder| has_java(folder)))
}

fn check_sources(
    root: &Path,
    sources: &[PathBuf],
    tests: &[PathBuf],
    overrides: &Overrides,
) -> Result<()> {
    let searched = |given: &[PathBuf], usual: &str| {
        let folder = given.first().cloned().unwrap_or_else(|| root.join(usual));
        folder.display().to_string()
    };
    let mixed = (sources.iter()).find(|source| tests.iter().any(|test| test.starts_with(source)));
    // `src` is taken for lack of anything better, and may hold nothing but `src/test`.
    let is_misguess = overrides.sources.is_empty() && mixed == Some(&root.join("src"));
    if is_misguess || !sources.iter().any(|folder| has_java(folder)) {
        let folder = searched(&overrides.sources, SOURCE_FOLDERS[0]);
        return Err(Error::new(
            format!("no Java sources found in {folder}"),
            "Name the project's top folder, or its source folders with --sources.",
        ));
    }
    if let Some(folder) = mixed {
        return Err(Error::new(
            format!("the source folder {} holds the tests too", folder.display()),
            "Give --sources and --test-sources separate folders, so that no test can be patched.",
        ));
    }
    if overrides.test_classes.is_empty() && !tests.iter().any(|folder| has_java(folder)) {
        let folder = searched(&overrides.test_sources, TEST_FOLDERS[0]);
        let error = Error::new(
            format!("no tests found in {folder}"),
            "Write a JUnit test that shows the fault, or name the tests with --test-sources.",
        );
        return Err(error.of_kind(Kind::NoTests));
    }
    Ok(())
}

fn has_java(folder: &Path) -> bool {
    files_in(folder, "java").next().is_some()
}

/// The roots of Java sources under `lib/`, such as checked-in Thrift output.
fn library_sources(root: &Path, taken: &[PathBuf]) -> Vec<PathBuf> {
    let mut roots = BTreeSet::<PathBuf>::new();
    for library in LIBRARY_FOLDERS.map(|folder| root.join(folder)) {
        for file in files_in(&library, "java") {
            if !roots.iter().chain(taken).any(|root| file.starts_with(root)) {
                let found = source_root(&file).filter(|found| found.starts_with(&library));
                let found = found.unwrap_or_else(|| library.clone());
                roots.retain(|other| !other.starts_with(&found));
                roots.insert(found);
            }
        }
    }
    roots.into_iter().collect()
}

/// The folder in which the file's package path starts.
fn source_root(file: &Path) -> Option<PathBuf> {
    static PACKAGE: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"(?m-u)^\s*package\s+([\w.]+)\s*;").expect("a valid pattern"));
    let text = fs::read(file).ok()?;
    let depth = (PACKAGE.captures(&text)).map_or(0, |found| found[1].split(|&b| b == b'.').count());
    file.ancestors().nth(depth + 1).map(Path::to_owned)
}
