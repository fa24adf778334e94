//! Chooses the means of the tests' private view, and hands its plan to workers.

use super::launch::Launch;
use super::protocol::ARGUMENT;
use crate::error::{Error, IoContext, Result};
use crate::platform::process;
use crate::platform::view::{self, Means, Plan};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// What a view is of. The paths need not be canonical.
#[derive(Debug, Default)]
pub(crate) struct Folders {
    pub project: Vec<PathBuf>,
    /// Besides the machine's own.
    pub temporary: Vec<PathBuf>,
    pub writable: Vec<PathBuf>,
    /// This run's folder.
    pub scratch: PathBuf,
    /// Other folders that NetRep fills while workers run.
    pub live: Vec<PathBuf>,
    /// Those in the scratch folder that are on every test's classpath.
    pub class_folders: Vec<PathBuf>,
}

#[derive(Debug)]
pub(crate) struct View {
    file: PathBuf,
    pub means: Means,
    /// It leaves tests no file that they really write to.
    pub is_whole: bool,
    /// Why the means are not overlays.
    pub obstacle: Option<String>,
}

impl View {
    /// Takes the best means that work for these folders.
    pub fn prepare(folders: &Folders) -> Result<Self> {
        let mut plan = plan(folders)?;
        let (file, mut obstacle) = (plan.store.with_extension("plan"), None);
        let mut choose = |means| {
            plan.means = means;
            let text = serde_json::to_vec(&plan).map_err(Error::internal)?;
            fs::write(&file, text)
                .cannot("write", &file)
                .map(|()| means)
        };
        let mut means = choose(Means::Overlay {
            own_processes: true,
        })?;
        if try_out(&file)?.is_some() {
            means = choose(Means::Overlay {
                own_processes: false,
            })?;
            obstacle = try_out(&file)?;
        }
        if obstacle.is_some() {
            means = choose(if view::can_confine_writes() {
                Means::Landlock
            } else {
                Means::Copy
            })?;
        }
        Ok(Self {
            file,
            means,
            is_whole: means != Means::Copy && folders.writable.is_empty(),
            obstacle,
        })
    }

    /// Has the worker run inside.
    pub fn apply(&self, launch: &mut Launch) {
        launch.set_view(&self.file);
    }

    /// Whether tests cannot signal a process outside.
    pub fn confines_signals(&self) -> bool {
        self.means
            == Means::Overlay {
                own_processes: true,
            }
            || view::can_confine_signals()
    }
}

/// Starts a worker that only enters the view. Returns why it could not.
fn try_out(plan: &Path) -> Result<Option<String>> {
    let program = env::current_exe().map_err(Error::internal)?;
    let mut command = Command::new(&program);
    match process::output(command.arg(ARGUMENT).arg(plan).current_dir("/")) {
        Ok(output) if output.status.success() => Ok(None),
        Ok(output) => {
            let words = String::from_utf8_lossy(&output.stderr);
            let why = words.split_once(": ").map(|(_, why)| why.trim().into());
            Ok(Some(why.unwrap_or_else(|| output.status.to_string())))
        }
        Err(error) if error.kind() == std::io::ErrorKind::Interrupted => Err(Error::interrupted()),
        Err(error) => Err(Error::io("start", &program, &error)),
    }
}

fn plan(folders: &Folders) -> Result<Plan> {
    let real = |path: &PathBuf| path.canonicalize().cannot("open", path);
    let store = real(&folders.scratch)?.join("view");
    for folder in folders.live.iter().chain([&store]) {
        fs::create_dir_all(folder).cannot("create", folder)?;
    }
    let writable = folders.writable.iter().map(|path| {
        real(path).map_err(|error| Error {
            next_step: "A path given with --writable must exist. Create it, or name its folder."
                .into(),
            ..error
        })
    });
    let writable = writable.collect::<Result<Vec<_>>>()?;
    let live = (folders.live.iter().chain([&folders.scratch])).map(real);
    let live = live.collect::<Result<Vec<_>>>()?;
    let mut project: Vec<PathBuf> = Vec::new();
    for folder in existing(folders.project.clone(), &[]) {
        if !project
            .iter()
            .chain(&live)
            .any(|other| folder.starts_with(other))
        {
            project.push(folder);
        }
    }
    let aliases = ([&folders.scratch].into_iter().chain(&folders.project))
        .filter_map(|path| Some((path.clone(), path.canonicalize().ok()?)))
        .filter(|(path, real)| path != real);
    let temporary = [view::temporary_folders(), folders.temporary.clone()].concat();
    Ok(Plan {
        means: Means::Copy,
        aliases: aliases.collect(),
        temporary: existing(temporary, &writable),
        homes: existing(view::homes(), &writable),
        class_folders: existing(folders.class_folders.clone(), &[]),
        foreign: (project
            .iter()
            .flat_map(|it| view::foreign_entries(it, &live)))
        .collect(),
        project,
        writable,
        live,
        store,
    })
}

/// The canonical paths of those that are folders and outside `except`, parents first.
fn existing(paths: Vec<PathBuf>, except: &[PathBuf]) -> Vec<PathBuf> {
    let mut folders: Vec<PathBuf> = (paths.iter())
        .filter_map(|path| path.canonicalize().ok())
        .filter(|path| path.is_dir() && path.parent().is_some() && path.to_str().is_some())
        .filter(|path| !except.iter().any(|other| path.starts_with(other)))
        .collect();
    folders.sort();
    folders.dedup();
    folders
}
