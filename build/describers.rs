//! Embeds the plugins' describing code: compiled for Maven, and as source for Gradle, whose
//! interface differs from one version to the next.

use crate::maven;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

const SHARED: &str = "plugins/core/src/main/java/dev/netrep/plugin";
const MAVEN: &str = "maven-plugin/src/main/java/dev/netrep/maven/describe";
const GRADLE: &str = "gradle-plugin/src/main/java/dev/netrep/gradle/describe";

pub fn embed() {
    for folder in [SHARED, MAVEN, GRADLE] {
        println!("cargo::rerun-if-changed={folder}");
    }
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    let sources = [SHARED, GRADLE].map(|folder| entries(folder.as_ref(), "", "java"));
    write(&out.join("gradle-describer.rs"), &sources);

    let built = out.join("extension");
    maven::run("maven-plugin/extension.xml", "compiler:compile", &built);
    let classes = ["dev/netrep/plugin/", "dev/netrep/maven/describe/"]
        .map(|package| entries(&built.join("classes").join(package), package, "class"));
    write(&out.join("maven-describer.rs"), &classes);
}

fn write(list: &Path, entries: &[String]) {
    fs::write(list, format!("&[\n{}]\n", entries.concat())).expect("OUT_DIR is writable");
}

/// Rust code for the name and the bytes of each file that has the extension.
fn entries(folder: &Path, prefix: &str, extension: &str) -> String {
    let entries = std::path::absolute(folder).and_then(fs::read_dir);
    let entries = entries.expect("the describing code is there");
    let mut files: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).collect();
    files.retain(|file| file.extension().is_some_and(|end| end == extension));
    files.sort();
    let mut text = String::new();
    for file in files {
        let name = file.file_name().expect("a file has a name").display();
        let _ = writeln!(text, "(\"{prefix}{name}\", include_bytes!({file:?})),");
    }
    text
}
