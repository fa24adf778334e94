//! How NetRep meets a build: plain trees, descriptions, and the real Maven and Gradle.

mod gradle;
mod java8;
mod maven;
mod plain;
mod published;
mod reactors;
mod sarif;

use crate::support::{Run, Sandbox, files_under, fixture, installed_jdks};
use serde_json::Value;
use std::ffi::OsStr;
use std::fs;
use std::path::PathBuf;
use std::process::Command;
use std::sync::Once;

const NETREP: &str = env!("CARGO_BIN_EXE_netrep");

fn install_plugins() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        let mut maven = tool(&Sandbox::empty(), "mvn", &["-B", "-q", "install"]);
        Run::of(maven.current_dir(fixture("../plugins"))).expect(0);
    });
}

/// A copy of an example in a path with a space, without what a user may have built in it.
fn example(name: &str) -> Sandbox {
    let tree = Sandbox::named("my project");
    let source = fixture("../examples").join(name);
    let is_built = |part: &OsStr| {
        ["target", "build", ".gradle", "lib"]
            .iter()
            .any(|it| part == *it)
    };
    for file in files_under(&source) {
        let name = file.strip_prefix(&source).unwrap();
        if !name.iter().any(is_built) {
            tree.write(name, fs::read(&file).unwrap());
        }
    }
    tree
}

/// A program to run in the project, with JVMs that start quickly and plugins that find our binary.
fn tool(tree: &Sandbox, program: impl AsRef<OsStr>, arguments: &[&str]) -> Command {
    let quick_start = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC";
    let mut command = Command::new(program);
    command.args(arguments).current_dir(&tree.root);
    // Gradle builds in a second JVM, even with `--no-daemon`.
    let both = format!("{quick_start} \"-Dorg.gradle.jvmargs={quick_start}\"");
    command.envs([
        ("MAVEN_OPTS", quick_start),
        ("GRADLE_OPTS", &both),
        ("NETREP", NETREP),
    ]);
    command
}

fn run(tree: &Sandbox, program: impl AsRef<OsStr>, arguments: &[&str]) -> Run {
    Run::of(&mut tool(tree, program, arguments))
}

/// Writes `toolchains.xml`, in which the newest JDK has the purpose `tests`, and returns that JDK.
fn offer_toolchain(tree: &Sandbox) -> PathBuf {
    let jdk = installed_jdks().pop().unwrap().home.canonicalize().unwrap();
    tree.write(
        "toolchains.xml",
        format!(
            "<toolchains><toolchain><type>jdk</type><provides><purpose>tests</purpose></provides>\
             <configuration><jdkHome>{}</jdkHome></configuration></toolchain></toolchains>",
            jdk.display()
        ),
    );
    jdk
}

/// Writes `./noting`, which runs the binary and notes its arguments in `arguments.txt`.
fn offer_noting_binary(tree: &Sandbox) {
    let script = "#!/bin/sh\necho \"$@\" >>\"${0%/*}/arguments.txt\"\nexec \"$NETREP\" \"$@\"\n";
    tree.write("noting", script);
    run(tree, "chmod", &["+x", "noting"]).expect(0);
}

trait Says {
    /// Checks that the words are on one of the two streams.
    fn says(self, words: &str) -> Self;
}

impl Says for Run {
    #[track_caller]
    fn says(self, words: &str) -> Self {
        let text = format!("{}{}", self.stdout, self.stderr);
        assert!(text.contains(words), "no {words:?} in:\n{text}");
        self
    }
}

fn read_json(tree: &Sandbox, file: &str) -> Value {
    serde_json::from_str(&tree.read(file)).unwrap()
}

fn failing_tests(report: &Value) -> Vec<&str> {
    let tests = report["failing_tests"].as_array().unwrap().iter();
    let mut names: Vec<&str> = tests.map(|test| test["name"].as_str().unwrap()).collect();
    names.sort_unstable();
    names
}
