//! Runs Maven on one of NetRep's own builds.

use std::env;
use std::path::Path;
use std::process::Command;

/// All that the build makes goes to `out`.
pub fn run(pom: &str, goal: &str, out: &Path) {
    println!("cargo::rerun-if-changed={pom}");
    let users = env::var("JAVA_TOOL_OPTIONS").unwrap_or_default();
    let maven = Command::new("mvn")
        .args(["--batch-mode", "--quiet", "-f", pom])
        .arg(format!("-Dnetrep.out={}", out.display()))
        .arg(goal)
        .env(
            "JAVA_TOOL_OPTIONS",
            format!("-XX:TieredStopAtLevel=1 {users}"),
        )
        .output()
        .unwrap_or_else(|error| {
            panic!("cannot run mvn ({error}). Building NetRep needs Maven and JDK 17 or later.")
        });
    assert!(
        maven.status.success(),
        "Maven could not build {pom}:\n{}{}",
        String::from_utf8_lossy(&maven.stdout),
        String::from_utf8_lossy(&maven.stderr)
    );
}
