//! Runs a build tool, through the project's wrapper first, and reports a failure in its own words.

use super::job::Job;
use crate::error::{Error, Kind, Result};
use crate::platform::{process, signals};
use std::ffi::OsString;
use std::io;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

/// A compiler's first errors are the ones that matter.
const SHOWN_LINES: usize = 60;

/// Where each tool's advice on how to get help starts.
const BOILERPLATE: [&str; 3] = ["* Try:", "[ERROR] -> [Help", "[ERROR] To see the full"];

/// The tool ends before the JVM's optimizing compiler has paid off. This halves its time on the processor.
const QUICK_START: &str = "-XX:TieredStopAtLevel=1";

pub struct Launcher<'a> {
    pub job: &'a Job<'a>,
    pub name: &'static str,
    /// The installed command, which is also the start of the wrapper's name.
    pub command: &'static str,
    /// The environment variable with options for the tool's JVM.
    pub jvm_variable: &'static str,
    /// The top folder of the build, where a wrapper would be.
    pub top: &'a Path,
    pub folder: &'a Path,
}

impl Launcher<'_> {
    pub fn run(&self, arguments: &[OsString]) -> Result<()> {
        let wrapper = self.top.join(format!("{}w", self.command));
        let wrapper = wrapper.is_file().then_some(wrapper);
        let mut output = self.output(wrapper.as_ref(), arguments)?;
        if !output.status.success() && wrapper.is_some() {
            // A wrapper that cannot fetch its distribution leaves the job to an installed tool.
            let started = self.output(wrapper.as_ref(), &["--version".into()])?;
            if !started.status.success() {
                output = self.output(None, arguments).unwrap_or(output);
            }
        }
        if signals::interrupted() {
            return Err(Error::interrupted());
        }
        if !output.status.success() {
            let cause = format!(
                "{} cannot build the project:\n{}",
                self.name,
                message(&output)
            );
            let next_step = "Mend the build, so that it compiles its tests. \
                --build-arg passes it an option, and --plain does without it.";
            return Err(Error::new(cause, next_step).of_kind(Kind::Build));
        }
        Ok(())
    }

    fn output(&self, wrapper: Option<&PathBuf>, arguments: &[OsString]) -> Result<Output> {
        let mut command = match wrapper {
            Some(script) if is_executable(script) => Command::new(script),
            // An archive or a checkout from Windows loses the permission.
            Some(script) => {
                let mut shell = Command::new("/bin/sh");
                shell.arg(script);
                shell
            }
            None => Command::new(self.command),
        };
        command.args(arguments).current_dir(self.folder);
        command.env("NETREP_DESCRIPTION", self.job.file);
        command.env("NETREP_PROJECT", self.job.root);
        // The user's options come last, and so prevail.
        let users = std::env::var_os(self.jvm_variable);
        let options = Vec::from_iter([QUICK_START.into()].into_iter().chain(users));
        command.env(self.jvm_variable, options.join(" ".as_ref()));
        if let Some(home) = &self.job.overrides.java_home {
            command.env("JAVA_HOME", home);
        }
        process::output(&mut command).map_err(|error| match error.kind() {
            io::ErrorKind::Interrupted => Error::interrupted(),
            _ => Error::new(
                format!(
                    "this is a {} project, but `{}` cannot be run: {error}",
                    self.name,
                    command.get_program().display()
                ),
                format!(
                    "Install {} and put it on the PATH, or pass --plain with --classpath.",
                    self.name
                ),
            ),
        })
    }
}

fn is_executable(file: &Path) -> bool {
    (file.metadata()).is_ok_and(|data| data.permissions().mode() & 0o111 != 0)
}

fn message(output: &Output) -> String {
    let text = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    let text = console::strip_ansi_codes(&text.join("\n")).into_owned();
    let lines: Vec<&str> = (text.lines().map(str::trim_end))
        .take_while(|line| !BOILERPLATE.iter().any(|start| line.starts_with(start)))
        .filter(|line| !line.is_empty() && *line != "[ERROR]")
        .filter(|line| !line.starts_with("Picked up JAVA_TOOL_OPTIONS"))
        .collect();
    if lines.len() <= SHOWN_LINES {
        return lines.join("\n");
    }
    let is_error = |line: &&str| line.contains("error:") || line.starts_with("[ERROR]");
    let start = (lines.iter().position(is_error)).unwrap_or(usize::MAX);
    let start = start.min(lines.len() - SHOWN_LINES);
    format!("...\n{}\n...", lines[start..][..SHOWN_LINES].join("\n"))
}
