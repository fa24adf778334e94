//! Compiles the solver's models, and lists their class files for the binary to embed.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

const PACKAGE: &str = "dev/netrep/models";

pub fn compile() {
    println!("cargo::rerun-if-changed=models");
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    let classes = out.join("models");
    let _ = fs::remove_dir_all(&classes);
    let javac = env::var_os("JAVA_HOME").map(|home| Path::new(&home).join("bin/javac"));
    let output = Command::new(javac.filter(|path| path.exists()).unwrap_or("javac".into()))
        .args(["-J-XX:TieredStopAtLevel=1", "--release", "17"])
        .args(["-Xlint:all,-options", "-Werror", "-g:none", "-d"])
        .arg(&classes)
        .args(files(&Path::new("models").join(PACKAGE)))
        .output()
        .unwrap_or_else(|error| {
            panic!("cannot run javac ({error}). Building NetRep needs JDK 17 or later.")
        });
    assert!(
        output.status.success(),
        "javac could not compile the models:\n{}",
        String::from_utf8_lossy(&output.stderr)
    );
    let mut table = String::from("[");
    for path in files(&classes.join(PACKAGE)) {
        let name = path.strip_prefix(&classes).expect("it was listed there");
        let _ = write!(table, "({name:?}, include_bytes!({path:?})),");
    }
    fs::write(out.join("models.rs"), table + "]").expect("OUT_DIR is writable");
}

fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).expect("the folder exists");
    let mut paths: Vec<_> = entries.flatten().map(|entry| entry.path()).collect();
    paths.sort();
    paths
}
