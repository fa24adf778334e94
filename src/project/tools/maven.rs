//! Has Maven compile the tests with the plugin's describing code loaded as an extension.

use super::job::Job;
use super::launcher::Launcher;
use crate::error::{Error, Result};
use crate::jvm::Jdk;
use crate::platform::{process, signals};
use crate::project::jars;
use regex::Regex;
use std::ffi::OsString;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

const SOURCES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/maven-describer.rs"));
const INDEX: (&str, &str) = (
    "META-INF/sisu/javax.inject.Named",
    "dev.netrep.maven.describe.DescribeExtension\n",
);

pub fn describe(job: &Job) -> Result<()> {
    let top = top_of_reactor(job.root);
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
    if let Some(module) = (job.root.strip_prefix(top).ok()).filter(|_| top != job.root) {
        // The modules below an aggregator count among its dependents.
        arguments.extend(["--also-make", "--also-make-dependents", "--projects"].map(Into::into));
        arguments.push(module.into());
    }
    arguments.extend(job.overrides.build_args.iter().map(Into::into));
    arguments.push("process-test-classes".into());
    maven.run(&arguments).map(drop)
}

/// Climbs for as long as a pom above lists the folder as a module, so that siblings get built.
fn top_of_reactor(root: &Path) -> &Path {
    let module = Regex::new(r"<module>\s*([^<]*?)\s*</module>").expect("a valid pattern");
    root.ancestors().skip(1).fold(root, |top, above| {
        let pom = fs::read(above.join("pom.xml")).unwrap_or_default();
        let pom = String::from_utf8_lossy(&pom);
        let mut listed = module.captures_iter(&pom);
        let is_listed = listed.any(|found| above.join(found[1].trim_end_matches("pom.xml")) == top);
        if is_listed { above } else { top }
    })
}

/// Compiles the extension against the libraries of the Maven that will load it.
fn compile(maven: &Launcher, folder: &Path) -> Result<()> {
    let jdk = Jdk::find(maven.job.overrides.java_home.as_deref())?;
    let refuse = |why: &str| {
        Error::new(
            format!("cannot prepare the extension for this Maven: {why}"),
            "Use Maven 3.6.3 or later, or pass --plain with --classpath.",
        )
    };
    let about = maven.run(&["--batch-mode".into(), "--version".into()])?;
    let home = (about
        .lines()
        .find_map(|line| line.strip_prefix("Maven home: ")))
    .ok_or_else(|| refuse("`mvn --version` names no home"))?;
    let libraries = ["lib", "boot"].map(|name| jars::under(&Path::new(home).join(name), 1));
    let classpath = env::join_paths(libraries.concat()).map_err(|e| refuse(&e.to_string()))?;
    let mut javac = Command::new(jdk.home.join("bin/javac"));
    javac
        .args(["-J-XX:TieredStopAtLevel=1", "--release", "11", "-proc:none"])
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
