//! Finds the JDK that compiles and runs the project.

use crate::error::{Error, Result};
use crate::folder::files_in;
use crate::platform::process;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// The oldest JDK that can load all of the agent. The compiler and the solver need it.
pub const OLDEST: u32 = 17;
const OLDEST_FOR_TESTS: u32 = 8;
const INSTALLED: &str = "/usr/lib/jvm";

const NEXT_STEP: &str = "Install a JDK, version 17 or later (on Debian: apt-get install \
    default-jdk-headless), and point JAVA_HOME or --java-home at it.";

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Jdk {
    pub home: PathBuf,
    /// The feature release, such as 17.
    pub version: u32,
    pub libjvm: PathBuf,
}

impl Jdk {
    /// The JDK at `chosen`, else at `JAVA_HOME`, else that of `javac` or `java` on the PATH.
    pub fn find(chosen: Option<&Path>) -> Result<Self> {
        Self::at(&Self::home(chosen)?, OLDEST)
    }

    /// As [`Self::find`], but any that can run tests.
    pub(crate) fn for_tests(chosen: Option<&Path>) -> Result<Self> {
        Self::at(&Self::home(chosen)?, OLDEST_FOR_TESTS)
    }

    /// This one if it is new enough to compile for NetRep, or else another of the machine's.
    pub(crate) fn or_newer(&self) -> Result<Self> {
        let installed = fs::read_dir(INSTALLED).into_iter().flatten().flatten();
        let installed: BTreeSet<PathBuf> = installed.map(|entry| entry.path()).collect();
        let homes = [
            Some(self.home.clone()),
            Self::home(None).ok(),
            home_on_path("javac"),
        ];
        let mut homes = homes.into_iter().flatten().chain(installed);
        homes.find_map(|home| Self::at(&home, OLDEST).ok()).ok_or_else(|| {
            let cause = format!("the tests run on Java {}, and NetRep needs a newer JDK beside it to compile with", self.version);
            Error::new(cause, "Install a JDK, version 17 or later, and put its javac on the PATH.")
        })
    }

    /// Has a newer javac compile for this JDK, unless the options choose a library already.
    pub(crate) fn aim(&self, options: &mut Vec<String>) {
        const CHOOSING: [&str; 4] = [
            "--release",
            "--system",
            "-bootclasspath",
            "--boot-class-path",
        ];
        if self.version >= OLDEST
            || options
                .iter()
                .any(|option| CHOOSING.iter().any(|it| option.starts_with(it)))
        {
            return;
        }
        let mut level = self.version;
        while let Some(at) = options
            .iter()
            .position(|it| ["source", "target"].contains(&it.trim_start_matches('-')))
        {
            let given = options
                .drain(at..options.len().min(at + 2))
                .nth(1)
                .unwrap_or_default();
            level = level.min(feature(&given).unwrap_or(level));
        }
        let level = level.max(OLDEST_FOR_TESTS).to_string();
        // Unlike `--release`, the JDK's own jars have its internal classes too.
        let jars = files_in(&self.home.join("jre/lib"), "jar").collect::<Vec<_>>();
        match env::join_paths(&jars).ok().filter(|_| !jars.is_empty()) {
            Some(path) => options.extend(
                [
                    "-source",
                    &level,
                    "-target",
                    &level,
                    "-bootclasspath",
                    &path.to_string_lossy(),
                ]
                .map(String::from),
            ),
            None => options.extend(["--release".into(), level]),
        }
    }

    fn home(chosen: Option<&Path>) -> Result<PathBuf> {
        let variable = env::var_os("JAVA_HOME").filter(|home| !home.is_empty());
        chosen
            .map(Path::to_path_buf)
            .or(variable.map(PathBuf::from))
            .or_else(|| home_on_path("javac"))
            .or_else(|| home_on_path("java"))
            .ok_or_else(|| {
                let cause = "no JDK found: JAVA_HOME is not set and javac is not on the PATH";
                Error::new(cause, NEXT_STEP)
            })
    }

    fn at(home: &Path, oldest: u32) -> Result<Self> {
        // The `java` of a JDK 8 lies in a folder of its own.
        let home = home
            .parent()
            .filter(|_| home.ends_with("jre"))
            .unwrap_or(home);
        let refuse = |why: &str| {
            let cause = format!("no usable JDK at {}: {why}", home.display());
            Error::new(cause, NEXT_STEP)
        };
        let version = match fs::read_to_string(home.join("release")) {
            Ok(release) => {
                feature_version(&release).ok_or_else(|| refuse("its version cannot be read"))?
            }
            Err(_) => asked_version(home).ok_or_else(|| refuse("it has no `release` file"))?,
        };
        if version < oldest {
            return Err(refuse(&format!("it is Java {version}")));
        }
        if !home.join("bin/javac").exists() {
            return Err(refuse("it is a runtime without javac"));
        }
        let folder = if version == OLDEST_FOR_TESTS {
            "jre/lib/amd64"
        } else {
            "lib"
        };
        let libjvm = home.join(folder).join("server/libjvm.so");
        if !libjvm.exists() {
            return Err(refuse(&format!("it has no {folder}/server/libjvm.so")));
        }
        let absolute = |path: &Path| std::path::absolute(path).unwrap_or_else(|_| path.into());
        Ok(Self {
            home: absolute(home),
            version,
            libjvm: absolute(&libjvm),
        })
    }
}

fn home_on_path(tool: &str) -> Option<PathBuf> {
    // With no PATH at all, search where a shell would.
    let path = env::var_os("PATH").unwrap_or_else(|| "/usr/local/bin:/usr/bin:/bin".into());
    env::split_paths(&path)
        .filter_map(|folder| folder.join(tool).canonicalize().ok())
        .filter_map(|tool| Some(tool.parent()?.parent()?.to_path_buf()))
        .find(|home| home.join("release").exists())
}

/// Some builds of older JDKs come without that file.
fn asked_version(home: &Path) -> Option<u32> {
    let output = process::output(Command::new(home.join("bin/javac")).arg("-version")).ok()?;
    let text = String::from_utf8([output.stdout, output.stderr].concat()).ok()?;
    feature(text.lines().find_map(|line| line.strip_prefix("javac "))?)
}

fn feature_version(release: &str) -> Option<u32> {
    let line = release
        .lines()
        .find_map(|line| line.strip_prefix("JAVA_VERSION="))?;
    feature(line.trim_matches('"'))
}

fn feature(version: &str) -> Option<u32> {
    let version = version.strip_prefix("1.").unwrap_or(version);
    version
        .split(|c: char| !c.is_ascii_digit())
        .next()?
        .parse()
        .ok()
}

#[cfg(test)]
mod tests {
    use super::feature_version;

    #[test]
    fn reads_every_version_scheme() {
        assert_eq!(feature_version("JAVA_VERSION=\"1.8.0_292\""), Some(8));
        assert_eq!(feature_version("A=1\nJAVA_VERSION=\"17.0.15\""), Some(17));
        assert_eq!(feature_version("JAVA_VERSION=\"25-ea\""), Some(25));
        assert_eq!(feature_version("OS_NAME=\"Linux\""), None);
    }
}
