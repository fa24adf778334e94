//! Java sources as synthesis sees them, outlined by one javac that all these tests share.

use crate::support::{files_under, fixture, jdk_tool};
use netrep::frontend::{Effects, View};
use netrep::jvm::{Agent, Jdk};
use netrep::source::Source;
use netrep::source::outline::{NodeId, Outline};
use netrep::source::types::Member;
use netrep::synthesize::File;
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Stdio};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};
use tempfile::TempDir;

/// It ends with the test binary, which closes its input.
static JAVAC: LazyLock<Mutex<(Child, BufReader<ChildStdout>)>> = LazyLock::new(|| {
    let agent = Agent::unpack(Path::new(env!("CARGO_TARGET_TMPDIR"))).unwrap();
    let mut java = jdk_tool("java");
    java.arg("-cp")
        .arg(agent.jar)
        .arg(fixture("candidates/WarmJavac.java"));
    let mut child = java
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let replies = BufReader::new(child.stdout.take().unwrap());
    Mutex::new((child, replies))
});

fn ask(request: &Value) -> Value {
    let mut javac = JAVAC.lock().unwrap_or_else(PoisonError::into_inner);
    writeln!(javac.0.stdin.as_ref().unwrap(), "{request}").unwrap();
    let mut line = String::new();
    javac.1.read_line(&mut line).unwrap();
    let mut reply: Value = serde_json::from_str(&line).unwrap();
    assert!(reply["Err"].is_null(), "{}", reply["Err"]);
    reply["Ok"].take()
}

/// Compiled sources.
pub struct Java {
    pub files: Vec<PathBuf>,
    classes: TempDir,
    view: View,
}

impl Java {
    /// Of a file or a folder under `tests/`.
    pub fn of(path: &str) -> Self {
        let (files, classes) = (files_under(&fixture(path)), TempDir::new().unwrap());
        let inputs: Vec<Value> = files.iter().map(|path| json!({"path": path})).collect();
        let request =
            json!({"op": "compile", "files": inputs, "options": ["-g"], "out": classes.path()});
        assert_eq!(ask(&request), json!([]));
        let jdk = Jdk::find(None).unwrap();
        let view = View::new(&[classes.path().into()], &jdk.home, jdk.version).unwrap();
        Self {
            files,
            classes,
            view,
        }
    }

    fn request(&self, op: &str, path: &Path) -> Value {
        let classes = self.classes.path();
        json!({"op": op, "files": [{"path": path}], "classpath": [classes], "out": classes})
    }

    /// The file with all its methods, and its statements in source order.
    pub fn outline(&self, path: &Path) -> (Outline, Vec<NodeId>) {
        let source = Arc::new(Source::read(path, None).unwrap());
        let listed = ask(&self.request("statements", path))[0].take();
        let spans: Vec<[usize; 4]> = serde_json::from_value(listed).unwrap();
        let mut request = self.request("outline", path);
        request["positions"] = spans.iter().map(|span| span[0]).collect();
        let outline = Outline::new(
            Arc::clone(&source),
            serde_json::from_value(ask(&request)).unwrap(),
        );
        let node = |span: &[usize; 4]| {
            outline.statement_at(&(source.from_units(span[0])..source.from_units(span[1])))
        };
        let statements = spans.iter().filter_map(node).collect();
        (outline, statements)
    }

    /// Visits each file with its statements.
    pub fn each(&self, mut visit: impl FnMut(File<'_>, &[NodeId])) {
        let effects = Effects::new(&self.view, &[self.classes.path().into()]);
        let effect_of =
            |member: &Member| effects.of(&member.owner, &member.name, &member.descriptor);
        for path in &self.files {
            let (outline, statements) = self.outline(path);
            visit(File::new(outline, &effect_of), &statements);
        }
    }
}
