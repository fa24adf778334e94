//! Builds the Java agent with Maven, and lists the JUnit launchers that travel with it.

use crate::maven;
use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs};

pub fn build() {
    println!("cargo::rerun-if-changed=java-agent/src");
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR")).join("agent");
    maven::run("java-agent/pom.xml", "package", &out);

    let mut launchers: Vec<((u32, u32), PathBuf)> = fs::read_dir(out.join("launchers"))
        .expect("Maven copies the launchers")
        .flatten()
        .filter_map(|entry| {
            let name = entry.file_name().into_string().ok()?;
            let mut version = name.rsplit('-').next()?.split('.').map(str::parse);
            Some(((version.next()?.ok()?, version.next()?.ok()?), entry.path()))
        })
        .collect();
    launchers.sort();
    let mut table = String::from("[");
    for (release, path) in launchers {
        let _ = write!(table, "({release:?}, include_bytes!({path:?})),");
    }
    fs::write(out.join("launchers.rs"), table + "]").expect("OUT_DIR is writable");
}
