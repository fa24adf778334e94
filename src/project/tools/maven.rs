//! Has Maven compile the tests with the plugin's describing code loaded as an extension.

use super::job::Job;
use super::launcher::Launcher;
use super::reactor::Reactor;
use crate::error::Result;
use std::ffi::OsString;
use std::path::Path;

const CLASSES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/maven-describer.rs"));
const INDEX: (&str, &[u8]) = (
    "META-INF/sisu/javax.inject.Named",
    b"dev.netrep.maven.describe.DescribeExtension\n",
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
        jvm_variable: "MAVEN_OPTS",
        top,
        folder: top,
    };
    let extension = job.unpack(&[CLASSES, &[INDEX]].concat())?;
    let mut load = OsString::from("-Dmaven.ext.class.path=");
    load.push(extension);
    let mut arguments = vec!["--batch-mode".into(), "--quiet".into(), load];
    arguments.extend(profiles.iter().map(|id| format!("-P{id}").into()));
    arguments.extend(job.overrides.build_args.iter().map(Into::into));
    arguments.push("process-test-classes".into());
    maven.run(&arguments)
}
