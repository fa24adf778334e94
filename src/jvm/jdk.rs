//! Finds the JDK that compiles and runs the project.

use crate::error::{Error, Result};
use std::path::{Path, PathBuf};
use std::{env, fs};

/// The oldest JDK that can load the agent.
pub const OLDEST: u32 = 17;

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
        let variable = env::var_os("JAVA_HOME").filter(|home| !home.is_empty());
        let home = chosen
            .map(Path::to_path_buf)
            .or(variable.map(PathBuf::from))
            .or_else(|| home_on_path("javac"))
            .or_else(|| home_on_path("java"))
            .ok_or_else(|| {
                let cause = "no JDK found: JAVA_HOME is not set and javac is not on the PATH";
                Error::new(cause, NEXT_STEP)
            })?;
        Self::at(&home)
    }

    fn at(home: &Path) -> Result<Self> {
        let refuse = |why: &str| {
            let cause = format!("no usable JDK at {}: {why}", home.display());
            Error::new(cause, NEXT_STEP)
        };
        let release = fs::read_to_string(home.join("release"))
            .map_err(|_| refuse("it has no `release` file"))?;
        let version =
            feature_version(&release).ok_or_else(|| refuse("its version cannot be read"))?;
        if version < OLDEST {
            return Err(refuse(&format!("it is Java {version}")));
        }
        if !home.join("bin/javac").exists() {
            return Err(refuse("it is a runtime without javac"));
        }
        let libjvm = home.join("lib/server/libjvm.so");
        if !libjvm.exists() {
            return Err(refuse("it has no lib/server/libjvm.so"));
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

fn feature_version(release: &str) -> Option<u32> {
    let line = release
        .lines()
        .find_map(|line| line.strip_prefix("JAVA_VERSION="))?;
    let version = line.trim_matches('"');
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
