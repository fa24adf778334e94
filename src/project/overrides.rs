//! What a user says about a project, which wins over what is detected.

use super::description::Project;
use crate::error::{IoContext, Result};
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

/// Relative paths start at the current directory.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Overrides {
    pub sources: Vec<PathBuf>,
    pub test_sources: Vec<PathBuf>,
    pub classes: Vec<PathBuf>,
    pub test_classes: Vec<PathBuf>,
    /// Jars, folders and `folder/*`, which come before the jars under `lib/`.
    pub classpath: Vec<PathBuf>,
    /// Added after the build's own.
    pub jvm_args: Vec<String>,
    pub java_home: Option<PathBuf>,
    pub encoding: Option<String>,
    /// Added after the build's own.
    pub compiler_args: Vec<String>,
    pub work_dir: Option<PathBuf>,
    /// A description that a plugin wrote. With it nothing is detected.
    pub description: Option<PathBuf>,
    /// Ask no build tool. Naming sources, classes or a classpath implies it.
    pub plain: bool,
    /// Passed to Maven or Gradle, such as `--offline` or a profile.
    pub build_args: Vec<String>,
}

impl Overrides {
    pub(super) fn asks_for_plain(&self) -> bool {
        let paths = [
            &self.sources,
            &self.test_sources,
            &self.classes,
            &self.test_classes,
            &self.classpath,
        ];
        self.plain || paths.iter().any(|list| !list.is_empty())
    }

    pub(super) fn with_absolute_paths(&self) -> Result<Self> {
        let mut copy = self.clone();
        let folders = (copy.sources.iter_mut())
            .chain(&mut copy.test_sources)
            .chain(&mut copy.classes)
            .chain(&mut copy.test_classes);
        for folder in folders {
            *folder = folder.canonicalize().cannot("open the folder", folder)?;
        }
        copy.classpath.retain(|entry| entry != Path::new(""));
        let others = (copy.classpath.iter_mut())
            .chain(&mut copy.java_home)
            .chain(&mut copy.work_dir);
        for path in others {
            *path = std::path::absolute(&path).cannot("resolve", path)?;
        }
        Ok(copy)
    }

    fn sets_property(&self, name: &str) -> bool {
        let mut settings = self.jvm_args.iter().filter_map(|it| it.strip_prefix("-D"));
        settings.any(|setting| setting.split('=').next() == Some(name))
    }

    /// Applies the settings that hold for every kind of project.
    pub(super) fn adjust(&self, project: &mut Project) {
        if let Some(folder) = &self.work_dir {
            project.work_dir.clone_from(folder);
        }
        project.java_home = self.java_home.clone().or(project.java_home.take());
        for module in &mut project.modules {
            module.encoding = self.encoding.clone().or(module.encoding.take());
            module.jvm_args.extend_from_slice(&self.jvm_args);
            module
                .late_properties
                .retain(|name, _| !self.sets_property(name));
            module.compiler_args.extend_from_slice(&self.compiler_args);
        }
    }
}
