//! Builds the Java agent with Maven, and lists the JUnit launchers that travel with it.

use std::fmt::Write;
use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

pub fn build() {
    println!("cargo::rerun-if-changed=java-agent/pom.xml");
    println!("cargo::rerun-if-changed=java-agent/src");
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR")).join("agent");
    let maven = Command::new("mvn")
        .args(["--batch-mode", "--quiet", "-f", "java-agent/pom.xml"])
        .arg(format!("-Dnetrep.out={}", out.display()))
        .arg("package")
        .env("JAVA_TOOL_OPTIONS", quick_start_options())
        .output()
        .unwrap_or_else(|error| {
            panic!("cannot run mvn ({error}). Building NetRep needs Maven and JDK 17 or later.")
        });
    assert!(
        maven.status.success(),
        "Maven could not build java-agent:\n{}{}",
        String::from_utf8_lossy(&maven.stdout),
        String::from_utf8_lossy(&maven.stderr)
    );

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

fn quick_start_options() -> String {
    let users = env::var("JAVA_TOOL_OPTIONS").unwrap_or_default();
    format!("-XX:TieredStopAtLevel=1 {users}")
}
