//! Spares the build tool a question that it has answered, while nothing that it reads has changed.

use super::job::Job;
use crate::platform::view::Stamp;
use crate::project::description::Project;
use sha2::{Digest, Sha256};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{env, fs};
use walkdir::WalkDir;

/// A build may read what no file here shows, such as a newer snapshot in a repository.
const LIFETIME: Duration = Duration::from_secs(3600);
/// Variables that a shell changes from one command to the next.
const VOLATILE: [&str; 4] = ["_", "OLDPWD", "PWD", "SHLVL"];
/// Folders that tools write to while the build stays as it is.
const BUSY: [&str; 3] = [".git", ".gradle", ".idea"];
const OUTPUTS: [&str; 2] = ["target", "build"];
/// What the tools read below the user's home.
const USER_SETTINGS: [&str; 8] = [
    ".m2/settings.xml",
    ".m2/toolchains.xml",
    ".m2/extensions.xml",
    ".mavenrc",
    ".gradle/gradle.properties",
    ".gradle/init.gradle",
    ".gradle/init.gradle.kts",
    ".gradle/init.d",
];

/// The seal on the description of one job.
pub struct Memory<'a> {
    job: &'a Job<'a>,
    /// The top folder of the whole build.
    top: &'a Path,
}

impl<'a> Memory<'a> {
    pub fn new(job: &'a Job<'a>, top: &'a Path) -> Self {
        Self { job, top }
    }

    /// The last description, unless it may be out of date or is damaged.
    pub fn recall(&self) -> Option<Project> {
        let age = self.seal_file().metadata().ok()?.modified().ok()?.elapsed();
        let seal = fs::read(self.seal_file()).ok()?;
        let project = Project::read(self.job.file).ok()?;
        (age.ok()? < LIFETIME && seal == self.seal(&project)?).then_some(project)
    }

    /// A digest of the files that a run of the tool should leave alone.
    pub fn inputs(&self) -> Vec<u8> {
        let mut hash = Sha256::new();
        self.stamp(&mut hash, self.top, &OUTPUTS);
        hash.finalize().to_vec()
    }

    /// Seals a new description, unless someone edited the build while the tool ran.
    pub fn keep(&self, project: &Project, inputs_before: &[u8]) {
        let is_calm = self.inputs() == inputs_before;
        // Without a seal the next run only asks again.
        let _ = match self.seal(project).filter(|_| is_calm) {
            Some(seal) => fs::write(self.seal_file(), seal),
            None => fs::remove_file(self.seal_file()),
        };
    }

    fn seal_file(&self) -> PathBuf {
        self.job.work_dir.join("description.seal")
    }

    /// `None` for a build that uses what another one makes, as that one's sources are unknown.
    fn seal(&self, project: &Project) -> Option<Vec<u8>> {
        let outside = |path: &&PathBuf| !path.starts_with(self.top) && **path != project.work_dir;
        let mut read: BTreeSet<PathBuf> = project.paths().filter(outside).cloned().collect();
        let is_built = |path: &PathBuf| path.is_dir() || path.iter().any(|part| part == "libs");
        if read.iter().any(is_built) {
            return None;
        }
        read.insert(self.top.into());
        read.extend(env::current_exe());
        read.extend(self.top.ancestors().map(|above| above.join("pom.xml")));
        let home = env::home_dir().unwrap_or_default();
        read.extend(USER_SETTINGS.map(|name| home.join(name)));
        // An argument may name a file of settings.
        let arguments = self.job.overrides.build_args.iter();
        let named = arguments.filter_map(|it| Some(self.top.join(it.rsplit('=').next()?)));
        read.extend(named.filter(|path| path.is_file()));

        let mut hash = Sha256::new();
        hash.update(fs::read(self.job.file).ok()?);
        let variables: BTreeSet<_> = env::vars_os()
            .filter(|(name, _)| !VOLATILE.iter().any(|volatile| name == volatile))
            .collect();
        let overrides = self.job.overrides;
        let asked = (self.job.root, &overrides.build_args, &overrides.java_home);
        hash.update(format!("{asked:?} {variables:?}"));
        for path in &read {
            self.stamp(&mut hash, path, &[]);
        }
        Some(hash.finalize().to_vec())
    }

    /// Adds the name and the stamp of each file at or below a path.
    fn stamp(&self, hash: &mut Sha256, path: &Path, left_out: &[&str]) {
        let walk = WalkDir::new(path).follow_links(true).sort_by_file_name();
        let entries = walk.into_iter().filter_entry(|entry| {
            let mut names = BUSY.iter().chain(left_out);
            entry.depth() == 0
                || entry.path() != self.job.work_dir
                    && !names.any(|name| entry.file_name() == *name)
        });
        for entry in entries.flatten() {
            if let Some(data) = fs::metadata(entry.path())
                .ok()
                .filter(|data| data.is_file())
            {
                hash.update(format!("{:?} {:?}", entry.path(), Stamp::of(&data)));
            }
        }
    }
}
