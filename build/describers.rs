//! Embeds the sources of the plugins' describing code, which `src/project` compiles on first use.

use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs};

const SHARED: &str = "plugins/core/src/main/java/dev/netrep/plugin";
const MAVEN: &str = "maven-plugin/src/main/java/dev/netrep/maven/describe";
const GRADLE: &str = "gradle-plugin/src/main/java/dev/netrep/gradle/describe";

pub fn embed() {
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    for (list, folder) in [
        ("maven-describer.rs", MAVEN),
        ("gradle-describer.rs", GRADLE),
    ] {
        let mut text = String::from("&[\n");
        for file in [SHARED, folder].into_iter().flat_map(files) {
            let name = file.file_name().expect("a file has a name");
            let _ = writeln!(text, "({name:?}, include_str!({file:?})),");
        }
        fs::write(out.join(list), text + "]\n").expect("OUT_DIR is writable");
    }
}

fn files(folder: &str) -> Vec<PathBuf> {
    println!("cargo::rerun-if-changed={folder}");
    let entries = std::path::absolute(folder).and_then(fs::read_dir);
    let entries = entries.expect("the plugins' sources are in the checkout");
    let mut files: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).collect();
    files.retain(|file| file.extension().is_some_and(|end| end == "java"));
    files.sort();
    files
}
