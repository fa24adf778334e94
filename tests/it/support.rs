//! Temporary Java projects, their jars, and runs of the real binary on them.

use netrep::jvm::Jdk;
use serde_json::Value;
use std::ffi::OsStr;
use std::io::{self, BufRead, BufReader, Write};
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::sync::{Mutex, PoisonError};
use std::{env, fs, thread};
use tempfile::TempDir;
use walkdir::WalkDir;

pub const JUNIT_4: &str = "junit:junit:4.13.2";

/// A path under `tests/`.
pub fn fixture(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests")
        .join(path)
}

/// The JDK of the projects: that in `NETREP_TEST_JDK`, or else the one that NetRep would choose.
fn usual_jdk() -> Jdk {
    let chosen = env::var_os("NETREP_TEST_JDK").map(PathBuf::from);
    Jdk::find(chosen.as_deref()).unwrap()
}

/// A tool of the projects' JDK, such as `javac`, set to start quickly.
pub fn jdk_tool(name: &str) -> Command {
    let mut command = Command::new(usual_jdk().home.join("bin").join(name));
    let prefix = if name == "java" { "" } else { "-J" };
    for flag in ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"] {
        command.arg(format!("{prefix}{flag}"));
    }
    command
}

/// The installed JDKs, one for each version, oldest first.
pub fn installed_jdks() -> Vec<Jdk> {
    let homes = fs::read_dir("/usr/lib/jvm").into_iter().flatten().flatten();
    let mut jdks = vec![Jdk::find(None).unwrap()];
    jdks.extend(homes.filter_map(|home| Jdk::find(Some(&home.path())).ok()));
    jdks.sort_by_key(|jdk| jdk.version);
    jdks.dedup_by_key(|jdk| jdk.version);
    jdks
}

/// The jars of Maven artifacts (`group:name:version`) and of their dependencies, fetched once.
pub fn jars(artifacts: &[&str]) -> Vec<PathBuf> {
    static FETCHING: Mutex<()> = Mutex::new(());
    let cache = Path::new(env!("CARGO_TARGET_TMPDIR")).join("jars");
    let names: Vec<_> = artifacts
        .iter()
        .map(|it| it.split_once(':').unwrap().1)
        .collect();
    let folder = cache.join(names.join("+").replace(':', "-"));
    let _alone = FETCHING.lock().unwrap_or_else(PoisonError::into_inner);
    if !folder.exists() {
        fs::create_dir_all(&cache).unwrap();
        let work = TempDir::new_in(&cache).unwrap();
        fs::write(work.path().join("pom.xml"), pom(artifacts)).unwrap();
        let goal = "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies";
        let mut maven = Command::new("mvn");
        Run::of(maven.args(["-B", "-q", goal]).current_dir(&work)).expect(0);
        fs::rename(work.path().join("target/dependency"), &folder).unwrap();
    }
    files_under(&folder)
}

/// For a tool that Debian does not have: fails in CI, and elsewhere says that the test is skipped.
pub fn lacks(tool: &str) {
    assert!(env::var_os("CI").is_none(), "CI needs {tool}");
    // Unlike `eprintln`, this is shown for a test that passes.
    let _ = writeln!(io::stderr(), "SKIPPED: this test needs {tool}");
}

/// The folder of a conda-forge package (`name=version`), installed once and without its JDK.
pub fn conda_package(package: &str) -> Option<PathBuf> {
    static INSTALLING: Mutex<()> = Mutex::new(());
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(package.replace('=', "-"));
    let (stamp, micromamba) = (folder.join(".installed"), || Command::new("micromamba"));
    let _alone = INSTALLING.lock().unwrap_or_else(PoisonError::into_inner);
    if !stamp.exists() {
        if micromamba().arg("--version").output().is_err() {
            lacks(&format!("micromamba, for {package}"));
            return None;
        }
        let options = ["create", "-qy", "--no-deps", "--override-channels"];
        let what = ["--channel", "conda-forge", package, "--prefix"];
        Run::of(micromamba().args(options).args(what).arg(&folder)).expect(0);
        fs::write(stamp, "").unwrap();
    }
    Some(folder)
}

/// The home of a JDK from conda-forge.
pub fn conda_jdk(package: &str) -> Option<PathBuf> {
    let folder = conda_package(package)?;
    Some(
        Some(folder.join("lib/jvm"))
            .filter(|home| home.exists())
            .unwrap_or(folder),
    )
}

fn pom(artifacts: &[&str]) -> String {
    let element = |tags: [&str; 3], values: &str| -> String {
        let pairs = tags.into_iter().zip(values.split(':'));
        pairs
            .flat_map(|(tag, value)| ["<", tag, ">", value, "</", tag, ">"])
            .collect()
    };
    let coordinates = |values| element(["groupId", "artifactId", "version"], values);
    let dependencies: Vec<_> = artifacts.iter().map(|it| coordinates(it)).collect();
    format!(
        "<project><modelVersion>4.0.0</modelVersion>{}<dependencies><dependency>{}\
         </dependency></dependencies></project>",
        coordinates("tests:jars:1"),
        dependencies.join("</dependency><dependency>")
    )
}

/// All files at any depth, sorted.
pub fn files_under(folder: &Path) -> Vec<PathBuf> {
    let entries = WalkDir::new(folder)
        .sort_by_file_name()
        .into_iter()
        .flatten();
    let files = entries.filter(|entry| !entry.file_type().is_dir());
    files.map(walkdir::DirEntry::into_path).collect()
}

/// Where JVMs under `-Xcheck:jni` write their complaints, which fail the test at its end.
struct JniLogs(TempDir);

impl JniLogs {
    fn jvm_options(&self) -> String {
        let folder = self.0.path().display();
        format!(
            "-Xcheck:jni -XX:+UnlockDiagnosticVMOptions -XX:+LogVMOutput -XX:LogFile={folder}/%p.log"
        )
    }
}

impl Drop for JniLogs {
    fn drop(&mut self) {
        for log in files_under(self.0.path()) {
            let text = String::from_utf8_lossy(&fs::read(log).unwrap()).into_owned();
            let complaints = ["in native method", "JNI local refs"];
            let is_clean = !complaints.iter().any(|words| text.contains(words));
            assert!(is_clean || thread::panicking(), "{text}");
        }
    }
}

/// A project in a temporary folder, which goes away with it.
pub struct Sandbox {
    pub root: PathBuf,
    jdk: Jdk,
    jni_logs: Option<JniLogs>,
    _folder: TempDir,
}

impl Sandbox {
    pub fn empty() -> Self {
        Self::named("project")
    }

    pub fn named(name: &str) -> Self {
        let folder = TempDir::new().unwrap();
        let root = folder.path().join(name);
        fs::create_dir_all(&root).unwrap();
        Self {
            root,
            jdk: usual_jdk(),
            jni_logs: env::var_os("NETREP_TEST_CHECK_JNI")
                .map(|_| JniLogs(TempDir::new().unwrap())),
            _folder: folder,
        }
    }

    /// Runs every JVM of NetRep's under `-Xcheck:jni`.
    pub fn checking_jni(mut self) -> Self {
        self.jni_logs = Some(JniLogs(TempDir::new().unwrap()));
        self
    }

    pub fn on_newest_jdk(mut self) -> Self {
        self.jdk = installed_jdks().pop().unwrap();
        self
    }

    /// A copy of a folder under `tests/`.
    pub fn of(project: &str) -> Self {
        Self::empty().with_files(project)
    }

    /// Copies the contents of a folder under `tests/` into the project.
    pub fn with_files(self, folder: &str) -> Self {
        let source = fixture(folder);
        let files = files_under(&source);
        assert!(!files.is_empty(), "no files in {}", source.display());
        for file in files {
            self.write(
                file.strip_prefix(&source).unwrap(),
                fs::read(&file).unwrap(),
            );
        }
        self
    }

    /// Links the jars of Maven artifacts into `lib/`.
    pub fn with_jars(self, artifacts: &[&str]) -> Self {
        fs::create_dir_all(self.path("lib")).unwrap();
        for jar in jars(artifacts) {
            symlink(&jar, self.path("lib").join(jar.file_name().unwrap())).unwrap();
        }
        self
    }

    pub fn path(&self, file: impl AsRef<Path>) -> PathBuf {
        self.root.join(file)
    }

    pub fn read(&self, file: impl AsRef<Path>) -> String {
        fs::read_to_string(self.path(file)).unwrap()
    }

    pub fn write(&self, file: impl AsRef<Path>, contents: impl AsRef<[u8]>) {
        let path = self.path(file);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    /// Replaces a text that occurs exactly once in a file.
    pub fn replace(&self, file: &str, old: &str, new: &str) {
        let text = self.read(file);
        assert_eq!(
            text.matches(old).count(),
            1,
            "occurrences of {old:?} in {file}"
        );
        self.write(file, text.replace(old, new));
    }

    /// The `netrep` binary, to be run in the project.
    pub fn command(&self) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_netrep"));
        command
            .current_dir(&self.root)
            .env("JAVA_HOME", &self.jdk.home);
        if let Some(logs) = &self.jni_logs {
            command
                .env("JAVA_TOOL_OPTIONS", logs.jvm_options())
                .env("NETREP_WRITABLE", logs.0.path());
        }
        command
    }

    pub fn netrep(&self, arguments: &[impl AsRef<OsStr>]) -> Run {
        Run::of(self.command().args(arguments))
    }

    /// `netrep repair --format json` with further arguments.
    pub fn repair(&self, arguments: &[&str]) -> Run {
        Run::of(
            self.command()
                .args(["repair", "--format", "json"])
                .args(arguments),
        )
    }

    pub fn git_apply(&self, diff: impl AsRef<[u8]>) {
        let file = self.root.with_file_name("applied.diff");
        fs::write(&file, diff).unwrap();
        Run::of(
            Command::new("git")
                .arg("apply")
                .arg(file)
                .current_dir(&self.root),
        )
        .expect(0);
    }

    /// Compiles the sources under some folders into `out`, against the jars in `lib/`.
    pub fn javac(&self, folders: &[&str], out: &str, options: &[&str]) {
        let files = folders
            .iter()
            .flat_map(|folder| files_under(&self.path(folder)));
        let sources = files.filter(|file| file.extension().is_some_and(|end| end == "java"));
        let mut javac = jdk_tool("javac");
        javac
            .args(["-encoding", "UTF-8", "-cp", "lib/*", "-d", out])
            .args(options);
        Run::of(javac.args(sources).current_dir(&self.root)).expect(0);
    }
}

/// A command that has ended.
#[derive(Debug)]
pub struct Run {
    /// `None` when a signal ended it.
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output();
        output
            .unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"))
            .into()
    }

    /// Sends SIGTERM once standard error has a text, which it must come to have.
    #[track_caller]
    pub fn until(command: &mut Command, text: &str) -> Self {
        let mut child = command
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let (lines, id) = (
            BufReader::new(child.stderr.take().unwrap()).lines(),
            child.id(),
        );
        let (output, stderr) = thread::scope(|scope| {
            let reader = scope.spawn(|| {
                let mut seen = String::new();
                for line in lines.map(Result::unwrap) {
                    if line.contains(text) && !seen.contains(text) {
                        Run::of(Command::new("sh").arg("-c").arg(format!("kill {id}")));
                    }
                    seen += &(line + "\n");
                }
                seen
            });
            (child.wait_with_output().unwrap(), reader.join().unwrap())
        });
        assert!(stderr.contains(text), "{text:?} is not in: {stderr}");
        Self {
            stderr,
            ..output.into()
        }
    }

    #[track_caller]
    pub fn expect(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{}\n{}", self.stdout, self.stderr);
        self
    }

    /// Checks that NetRep could not run, and that its message has all these words.
    #[track_caller]
    pub fn expect_error(self, words: &[&str]) {
        let Self { stderr, .. } = self.expect(2);
        assert!(!stderr.contains("internal error"), "{stderr}");
        for word in words {
            assert!(stderr.contains(word), "{word:?} is not in: {stderr}");
        }
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:#?}"))
    }

    /// The diff of the first patch.
    #[track_caller]
    pub fn diff(&self) -> String {
        let diff = self.json()["patches"][0]["diff"]
            .as_str()
            .map(str::to_owned);
        diff.unwrap_or_else(|| panic!("no patch:\n{}\n{}", self.stdout, self.stderr))
    }
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        Self {
            code: output.status.code(),
            stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
            stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
        }
    }
}
