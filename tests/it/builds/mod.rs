//! How NetRep meets a build: plain trees, descriptions, and the real Maven and Gradle.

mod gradle;
mod maven;
mod plain;

use serde_json::Value;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Once;
use tempfile::TempDir;
use walkdir::WalkDir;

const NETREP: &str = env!("CARGO_BIN_EXE_netrep");

fn checkout(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn install_plugins() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        let pom = checkout("plugins/pom.xml");
        let arguments = ["-B", "-q", "-f", pom.to_str().unwrap(), "install"];
        Tree::of(&[]).run("mvn", &arguments).succeeds();
    });
}

/// A project in a temporary folder whose path has a space.
struct Tree {
    root: PathBuf,
    _folder: TempDir,
}

impl Tree {
    /// Copies folders of the checkout, each over the last, without what was built in them.
    fn of(layers: &[&str]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let root = folder.path().canonicalize().unwrap().join("my project");
        fs::create_dir(&root).unwrap();
        let tree = Self { root, _folder: folder };
        for layer in layers.iter().map(|layer| checkout(layer)) {
            let is_built = |name: &str| ["target", "build", ".gradle", "lib"].contains(&name);
            let walk = WalkDir::new(&layer).into_iter();
            let walk = walk.filter_entry(|entry| !is_built(&entry.file_name().to_string_lossy()));
            for entry in walk.flatten().filter(|entry| entry.file_type().is_file()) {
                let name = entry.path().strip_prefix(&layer).unwrap();
                tree.write(name, fs::read(entry.path()).unwrap());
            }
        }
        tree
    }

    fn write(&self, name: impl AsRef<Path>, content: impl AsRef<[u8]>) {
        let file = self.root.join(name);
        fs::create_dir_all(file.parent().unwrap()).unwrap();
        fs::write(file, content).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.root.join(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    fn replace(&self, name: &str, old: &str, new: &str) {
        let text = self.read(name);
        assert!(text.contains(old), "{name} lacks {old}:\n{text}");
        self.write(name, text.replace(old, new));
    }

    fn command(&self, program: impl AsRef<Path>, arguments: &[&str]) -> Command {
        let mut command = Command::new(program.as_ref());
        command.args(arguments).current_dir(&self.root);
        let quick_start = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC";
        command.envs([("MAVEN_OPTS", quick_start), ("GRADLE_OPTS", quick_start)]);
        command.env("NETREP", NETREP);
        command
    }

    fn run(&self, program: impl AsRef<Path>, arguments: &[&str]) -> Ran {
        Ran::of(&mut self.command(program, arguments))
    }
}

struct Ran {
    status: Option<i32>,
    stdout: String,
    /// Both streams.
    text: String,
}

impl Ran {
    fn of(command: &mut Command) -> Self {
        let output = (command.output())
            .unwrap_or_else(|error| panic!("{command:?}: {error}; scripts/test installs it"));
        let stdout = String::from_utf8_lossy(&output.stdout).into_owned();
        Self {
            status: output.status.code(),
            text: format!("{stdout}{}", String::from_utf8_lossy(&output.stderr)),
            stdout,
        }
    }

    #[track_caller]
    fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{}", self.text);
        self
    }

    #[track_caller]
    fn succeeds(self) -> Self {
        self.exits(0)
    }

    #[track_caller]
    fn says(self, words: &str) -> Self {
        assert!(self.text.contains(words), "no {words:?} in:\n{}", self.text);
        self
    }

    fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}

fn failing_tests(report: &Value) -> Vec<&str> {
    let tests = report["failing_tests"].as_array().unwrap().iter();
    let mut names: Vec<&str> = tests.map(|test| test["name"].as_str().unwrap()).collect();
    names.sort_unstable();
    names
}
