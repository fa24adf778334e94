//! A warm javac in a worker of its own.

use super::agent::Agent;
use super::jdk::Jdk;
use super::launch::Launch;
use super::protocol::Request;
use super::worker::Worker;
use crate::error::{IoContext, Result};
use crate::platform::locale::utf8_locale;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::json;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

const PATIENCE: Duration = Duration::from_secs(3600);
/// Annotation processors such as Lombok reach into these packages of javac.
const OPENED: [&str; 10] = [
    "api",
    "code",
    "comp",
    "file",
    "jvm",
    "main",
    "model",
    "parser",
    "processing",
    "tree",
];

/// Makes javac load the parts of itself that most sources need.
const EXERCISE: &str = r#"import java.util.*;
class NetrepExercise {
    private final Map<String, List<Integer>> map = new HashMap<>();
    String describe(long limit) {
        for (Map.Entry<String, List<Integer>> entry : map.entrySet()) {
            if (entry.getValue().get(0) < limit && !entry.getKey().isEmpty()) {
                return "entry " + entry;
            }
        }
        throw new IllegalStateException(String.format("%d", limit));
    }
}"#;

#[derive(Debug, Clone, Serialize)]
pub struct SourceInput {
    pub path: PathBuf,
    /// Stands in for what is on the disk.
    pub text: Option<String>,
}

#[derive(Debug, Clone, Serialize)]
pub struct Compilation {
    pub files: Vec<SourceInput>,
    pub classpath: Vec<PathBuf>,
    pub options: Vec<String>,
    /// Without one, or where it does not fit, a file is UTF-8 if it can be and else Windows-1252.
    pub encoding: Option<String>,
    pub out: PathBuf,
}

#[derive(Debug, Clone, Default, Deserialize)]
#[serde(default)]
pub struct CompileError {
    pub file: Option<PathBuf>,
    /// In UTF-16 units.
    pub position: usize,
    pub code: String,
    /// As javac prints it.
    pub text: String,
}

pub struct Compiler {
    launch: Launch,
    worker: Option<Worker>,
    is_warm: bool,
}

impl Compiler {
    pub fn start(jdk: &Jdk, agent: &Agent, working_dir: &Path) -> Result<Self> {
        let quick = [
            "-XX:+UseSerialGC",
            "-XX:TieredStopAtLevel=1",
            "-Xss16m",
            "-Xms192m",
            "-Xmn96m",
            "-Duser.language=en",
        ];
        let opened = (OPENED.iter().chain(&["util"]))
            .map(|name| format!("--add-opens=jdk.compiler/com.sun.tools.javac.{name}=ALL-UNNAMED"));
        let launch = Launch {
            jdk: jdk.clone(),
            classpath: vec![agent.jar.clone()],
            options: quick.into_iter().map(String::from).chain(opened).collect(),
            environment: utf8_locale().into_iter().collect(),
            working_dir: working_dir.into(),
            scratch: agent.folder.clone(),
            isolate_network: false,
        };
        let worker = Some(Worker::start(&launch)?);
        Ok(Self {
            launch,
            worker,
            is_warm: false,
        })
    }

    /// One with the same settings, whose JVM starts when it is first asked.
    pub(crate) fn another(&self) -> Self {
        Self {
            launch: self.launch.clone(),
            worker: None,
            is_warm: false,
        }
    }

    /// If it has yet to compile anything, has it practise with these settings, and returns at once.
    pub fn warm_up(&mut self, mut settings: Compilation) {
        let Some(worker) = self.worker.as_mut().filter(|_| !self.is_warm) else {
            return;
        };
        settings.files = vec![SourceInput {
            path: settings.out.join("NetrepExercise.java"),
            text: Some(EXERCISE.into()),
        }];
        for op in ["outline", "compile"] {
            worker.tell(&request(op, &settings, &[EXERCISE.len() / 2]));
        }
        self.is_warm = true;
    }

    /// Returns the errors; there are none if the classes were written.
    pub fn compile(&mut self, compilation: &Compilation) -> Result<Vec<CompileError>> {
        self.ask("compile", compilation, &[])
    }

    /// For each file and statement: its start and end, and those of its header, in UTF-16 units.
    pub fn statements(&mut self, compilation: &Compilation) -> Result<Vec<Vec<[usize; 4]>>> {
        self.ask("statements", compilation, &[])
    }

    /// The typed tree of the one file, without the methods that hold none of the positions.
    pub fn outline<T: DeserializeOwned>(
        &mut self,
        compilation: &Compilation,
        positions: &[usize],
    ) -> Result<T> {
        self.ask("outline", compilation, positions)
    }

    fn ask<T: DeserializeOwned>(
        &mut self,
        op: &str,
        compilation: &Compilation,
        positions: &[usize],
    ) -> Result<T> {
        fs::create_dir_all(&compilation.out).cannot("create", &compilation.out)?;
        self.is_warm = true;
        let mut worker = self
            .worker
            .take()
            .map_or_else(|| Worker::start(&self.launch), Ok)?;
        let reply = worker.request(&request(op, compilation, positions), PATIENCE, drop)?;
        self.worker = Some(worker);
        Ok(reply)
    }
}

fn request(op: &str, compilation: &Compilation, positions: &[usize]) -> Request {
    let mut request = json!(compilation);
    request["op"] = op.into();
    request["positions"] = positions.into();
    Request::Java(request)
}
