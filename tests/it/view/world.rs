//! A project with a home and a temporary folder of its own, which hold all that a test puts at risk.

use super::system::System;
use crate::support::{JUNIT_4, Run, Sandbox, jars};
use std::collections::BTreeMap;
use std::fs::{self, Permissions};
use std::os::unix::fs::{PermissionsExt, lchown};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use walkdir::WalkDir;

const NOBODY: u32 = 65534;
const HOME: &str = "home: a,b";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum User {
    /// Whoever runs the tests, which in CI is root.
    Current,
    /// `nobody` in place of root.
    Ordinary,
}

impl User {
    pub fn id(self) -> u32 {
        match (self, rustix::process::geteuid().as_raw()) {
            (Self::Ordinary, 0) => NOBODY,
            (_, current) => current,
        }
    }
}

/// The JDK that the project's own command would get.
pub fn java_home(project: &Sandbox) -> PathBuf {
    let command = project.command();
    let variable = command.get_envs().find(|(name, _)| *name == "JAVA_HOME");
    variable.unwrap().1.unwrap().into()
}

pub struct World {
    pub project: Sandbox,
    pub base: PathBuf,
    pub home: PathBuf,
    pub temporary: PathBuf,
    /// Tests may really write to it.
    pub log: PathBuf,
    system: System,
    user: User,
}

impl World {
    pub fn new(system: System, user: User) -> Self {
        let project = Sandbox::named("the project, really");
        let base = project.root.parent().unwrap().canonicalize().unwrap();
        let [home, temporary, log] = [HOME, "tmp", "log"].map(|name| base.join(name));
        fs::set_permissions(&base, Permissions::from_mode(0o755)).unwrap();
        fs::create_dir(&home).unwrap();
        fs::create_dir(&temporary).unwrap();
        fs::write(&log, "").unwrap();
        let world = Self {
            project,
            base,
            home,
            temporary,
            log,
            system,
            user,
        };
        world.add_jars(&[JUNIT_4]);
        world
    }

    /// Copies, as another user may not be able to follow links into the checkout.
    pub fn add_jars(&self, artifacts: &[&str]) {
        for jar in jars(artifacts) {
            let place = Path::new("lib").join(jar.file_name().unwrap());
            self.project.write(place, fs::read(&jar).unwrap());
        }
    }

    /// Gives everything to the user. Tests find `BASE`, `HOME` and `LOG` in their environment.
    pub fn command(&self, before: &[&str]) -> Command {
        let mut program = PathBuf::from(env!("CARGO_BIN_EXE_netrep"));
        let is_other = self.user.id() != User::Current.id();
        if is_other {
            let copy = self.base.join("netrep");
            if !copy.exists() {
                // A file that this process had open for writing could be busy in another test's child.
                Run::of(Command::new("cp").arg(&program).arg(&copy)).expect(0);
            }
            program = copy;
            for entry in WalkDir::new(&self.base) {
                lchown(entry.unwrap().path(), Some(NOBODY), Some(NOBODY)).unwrap();
            }
        }
        let mut words = before.iter().map(PathBuf::from).chain([program]);
        let mut command = Command::new(words.next().unwrap());
        command
            .args(words)
            .current_dir(&self.project.root)
            .env("JAVA_HOME", java_home(&self.project))
            .envs([("BASE", &self.base), ("HOME", &self.home)])
            .envs([("TMPDIR", &self.temporary), ("LOG", &self.log)]);
        if is_other {
            command.uid(NOBODY).gid(NOBODY);
        }
        self.system.impose(&mut command);
        command
    }

    pub fn repair(&self, arguments: &[&str]) -> Run {
        self.repair_under(&[], arguments)
    }

    /// `before` is a command that runs the rest of its arguments.
    pub fn repair_under(&self, before: &[&str], arguments: &[&str]) -> Run {
        let mut command = self.command(before);
        command.args(["repair", "--format", "json", "--writable"]);
        Run::of(command.arg(&self.log).args(arguments))
    }

    /// The permissions and bytes of all but NetRep's own files and the log.
    pub fn contents(&self) -> BTreeMap<PathBuf, (u32, Vec<u8>)> {
        let entries = WalkDir::new(&self.base).into_iter().map(Result::unwrap);
        let paths = entries.map(walkdir::DirEntry::into_path);
        let is_own = |path: &PathBuf| path.iter().any(|name| name == "netrep") || *path == self.log;
        let describe = |path: PathBuf| {
            let mode = path.symlink_metadata().unwrap().permissions().mode();
            let bytes = fs::read(&path).unwrap_or_default();
            (path, (mode, bytes))
        };
        paths.filter(|path| !is_own(path)).map(describe).collect()
    }

    /// Runs the work, and checks that it has changed no file and left no folder of a run.
    #[track_caller]
    pub fn unharmed<T>(&self, work: impl FnOnce() -> T) -> T {
        self.project
            .write("build/libs/users-own.jar", "built before");
        let before = self.contents();
        let result = work();
        let after = self.contents();
        let all = before.keys().chain(after.keys());
        let changed: Vec<_> = all.filter(|it| before.get(*it) != after.get(*it)).collect();
        assert!(
            changed.is_empty(),
            "{:?} {:?}: {changed:?}",
            self.system,
            self.user
        );
        let left = fs::read_dir(self.project.path("build/netrep")).unwrap();
        let left: Vec<_> = left.map(|entry| entry.unwrap().file_name()).collect();
        assert_eq!(left, ["classes"]);
        result
    }
}
