//! Has Gradle compile the tests with the plugin's describing code added by an init script.

use super::job::Job;
use super::launcher::Launcher;
use crate::error::Result;
use std::ffi::OsString;
use std::path::Path;

pub const BUILD_FILES: [&str; 4] = [
    "settings.gradle",
    "settings.gradle.kts",
    "build.gradle",
    "build.gradle.kts",
];

const SOURCES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/gradle-describer.rs"));
const INIT_SCRIPT: (&str, &[u8]) = ("describe.gradle", include_bytes!("describe.gradle"));

/// No daemon may outlive the command. The properties mean nothing to versions without the feature.
const OPTIONS: [&str; 6] = [
    "--quiet",
    "--no-daemon",
    "--console=plain",
    "-Pkotlin.compiler.execution.strategy=in-process",
    "-Dorg.gradle.configuration-cache=false",
    "-Dorg.gradle.unsafe.isolated-projects=false",
];

/// The top folder of the build that a project belongs to.
pub fn top(root: &Path) -> &Path {
    let has_settings = |folder: &&Path| BUILD_FILES[..2].iter().any(|n| folder.join(n).is_file());
    root.ancestors().find(has_settings).unwrap_or(root)
}

pub fn describe(job: &Job) -> Result<()> {
    let gradle = Launcher {
        job,
        name: "Gradle",
        command: "gradle",
        // GRADLE_OPTS does not reach the JVM that Gradle forks, and its own setting would replace the build's.
        jvm_variable: "JAVA_TOOL_OPTIONS",
        top: top(job.root),
        folder: job.root,
    };
    let folder = job.unpack(&[SOURCES, &[INIT_SCRIPT]].concat())?;
    let mut output = OsString::from("-Pnetrep.description=");
    output.push(job.file);
    let mut arguments = Vec::from(OPTIONS.map(OsString::from));
    arguments.extend([output, "--init-script".into()]);
    arguments.push(folder.join(INIT_SCRIPT.0).into());
    arguments.extend(job.overrides.build_args.iter().map(Into::into));
    arguments.push(":netrepDescribe".into());
    gradle.run(&arguments)
}
