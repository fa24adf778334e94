//! Has Maven compile the tests with the plugin's describing code loaded as an extension.

use super::job::Job;
use super::launcher::Launcher;
use super::reactor::Reactor;
use crate::error::{Error, Result};
use crate::jvm::Jdk;
use crate::platform::{process, signals};
use crate::project::jars;
use std::env;
use std::ffi::OsString;
use std::path::Path;
use std::process::Command;

const SOURCES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/maven-describer.rs"));
const INDEX: (&str, &str) = (
    "META-INF/sisu/javax.inject.Named",
    "dev.netrep.maven.describe.DescribeExtension\n",
);

/// What the extension says when no module of the build is in the project's folder.
const NOT_IN_REACTOR: &str = "is not in the reactor";

pub fn describe(job: &Job) -> Result<()> {
    let Reactor { top, profiles } = Reactor::around(job.root);
    let is_outside = |result: &Result<()>| {
        (result.as_ref()).is_err_and(|error| error.cause.contains(NOT_IN_REACTOR))
    };
    // Naming a profile turns off those that are on by default, so that comes second.
    let mut result = build(job, top, &[]);
    if is_outside(&result) && !profiles.is_empty() {
        result = build(job, top, &profiles);
    }
    if is_outside(&result) {
        result = build(job, job.root, &[]);
    }
    result
}

fn build(job: &Job, top: &Path, profiles: &[String]) -> Result<()> {
    let maven = Launcher {
        job,
        name: "Maven",
        command: "mvn",
        top,
        folder: top,
    };
    let files = [SOURCES, &[INDEX]].concat();
    let extension = job.unpack(&files, |folder| compile(&maven, folder))?;
    let mut load = OsString::from("-Dmaven.ext.class.path=");
    load.push(extension);
    let mut arguments = vec!["--batch-mode".into(), "--quiet".into(), load];
    arguments.extend(profiles.iter().map(|id| format!("-P{id}").into()));
    arguments.extend(job.overrides.build_args.iter().map(Into::into));
    arguments.push("process-test-classes".into());
    maven.run(&arguments).map(drop)
}

/// Compiles the extension against the libraries of the Maven that will load it.
fn compile(maven: &Launcher, folder: &Path) -> Result<()> {
    let jdk = Jdk::for_tests(maven.job.overrides.java_home.as_deref())?.or_newer()?;
    let refuse = |why: &str| {
        Error::new(
            format!("cannot prepare the extension for this Maven: {why}"),
            "Use Maven 3.6.3 or later, or pass --plain with --classpath.",
        )
    };
    let about = maven.run(&["--batch-mode".into(), "--version".into()])?;
    let about = console::strip_ansi_codes(&about);
    let home = (about
        .lines()
        .find_map(|line| line.strip_prefix("Maven home: ")))
    .ok_or_else(|| refuse("`mvn --version` names no home"))?;
    let libraries = ["lib", "boot"].map(|name| jars::under(&Path::new(home).join(name), 1));
    let classpath = env::join_paths(libraries.concat()).map_err(|e| refuse(&e.to_string()))?;
    let mut javac = Command::new(jdk.home.join("bin/javac"));
    javac
        .args(["-J-XX:TieredStopAtLevel=1", "--release", "8", "-proc:none"])
        .args(["-nowarn", "-d", ".", "-cp"])
        .arg(classpath)
        .args(SOURCES.iter().map(|(name, _)| name))
        .current_dir(folder);
    match process::output(&mut javac) {
        Ok(output) if output.status.success() => Ok(()),
        Ok(output) => Err(refuse(&String::from_utf8_lossy(&output.stderr))),
        Err(_) if signals::interrupted() => Err(Error::interrupted()),
        Err(error) => Err(refuse(&error.to_string())),
    }
}
