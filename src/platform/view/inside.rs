//! The view of this process: entering it, and keeping it pristine.

use super::copy::Copy;
use super::layer::Layer;
use super::mounts::Mounter;
use super::plan::{Means, Plan};
use super::{calls, landlock, processes};
use crate::platform::namespace::Identity;
use rustix::thread::{CapabilitySet, CapabilitySets, set_capabilities};
use std::os::unix::fs::MetadataExt;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError, mpsc};
use std::{env, io, mem, thread};

const TEMPORARY_OPTION: &str = "-Djava.io.tmpdir=";

type Layers = io::Result<Vec<Layer>>;

struct Inside {
    layers: Vec<Layer>,
    /// Makes the layers of the class folders.
    late: Option<Box<dyn FnOnce() -> Layers + Send>>,
    temporary: Vec<PathBuf>,
    working_dir: PathBuf,
    copy: Option<Copy>,
}

static INSIDE: Mutex<Option<Inside>> = Mutex::new(None);

fn inside() -> MutexGuard<'static, Option<Inside>> {
    INSIDE.lock().unwrap_or_else(PoisonError::into_inner)
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Reset {
    /// Nothing was left behind, or there is no view.
    Needless,
    /// Classes that remember a file must be loaded anew.
    Done,
    /// Only a new worker has a pristine view.
    Impossible,
}

/// Moves this process into the view. It must have one thread, and may go on under another id.
pub fn enter(plan: &Plan) -> io::Result<()> {
    let view = match plan.means {
        Means::Overlay { own_processes } => with_overlays(plan, own_processes)?,
        Means::Landlock | Means::Copy => with_copy(plan)?,
    };
    env::set_current_dir(&view.working_dir)?;
    let devices = view.layers.iter().map(|layer| {
        let folder = if view.copy.is_some() {
            &layer.shown
        } else {
            &layer.original
        };
        (
            layer.shown.clone(),
            folder.metadata().map_or(0, |data| data.dev()),
        )
    });
    calls::begin(devices.collect());
    *inside() = Some(view);
    Ok(())
}

fn with_overlays(plan: &Plan, own_processes: bool) -> io::Result<Inside> {
    let working_dir = env::current_dir()?;
    let more = if own_processes { libc::CLONE_NEWPID } else { 0 };
    // The kernel's own words can mislead: a limit of no namespaces reads as a full disk.
    let refused = |error| io::Error::other(format!("the system refuses a namespace ({error})"));
    (Identity::current().unshare(libc::CLONE_NEWNS | more)).map_err(refused)?;
    let mut mounter = Mounter::build(plan)?;
    (plan.temporary.iter()).for_each(|folder| mounter.show_sockets(folder));
    if own_processes {
        processes::descend()?;
    }
    let (layers, folders) = (mem::take(&mut mounter.layers), plan.class_folders.clone());
    // Only this thread keeps the right to mount, and it ends before any test runs.
    let (go, wait) = mpsc::channel();
    let late = thread::Builder::new().spawn(move || -> Layers {
        wait.recv().map_err(io::Error::other)?;
        (folders.iter()).try_for_each(|folder| mounter.cover_late(folder))?;
        Ok(mounter.layers)
    })?;
    if !own_processes {
        landlock::confine_signals()?;
    }
    if !rustix::process::geteuid().is_root() {
        let none = CapabilitySet::empty();
        let sets = CapabilitySets {
            effective: none,
            permitted: none,
            inheritable: none,
        };
        set_capabilities(None, sets)?;
    }
    Ok(Inside {
        layers,
        late: Some(Box::new(move || {
            go.send(()).map_err(io::Error::other)?;
            late.join().map_err(|_| io::Error::other("it panicked"))?
        })),
        temporary: plan.temporary.clone(),
        working_dir,
        copy: None,
    })
}

fn with_copy(plan: &Plan) -> io::Result<Inside> {
    let (copy, working_dir) = (Copy::claim(plan)?, env::current_dir()?);
    let layers = copy.build()?;
    let variables = env::vars_os().filter_map(|(name, value)| {
        let moved = copy.relocate(value.to_str()?);
        (value != *moved).then(|| (name, moved.into()))
    });
    for (name, value) in
        variables.chain([("TMPDIR".into(), copy.temporary_folder().into_os_string())])
    {
        // SAFETY: the process has one thread.
        unsafe { env::set_var(name, value) };
    }
    if plan.means == Means::Landlock {
        let shared_memory = PathBuf::from("/dev/shm");
        let mut guarded = plan.project.iter().chain(&plan.homes).chain(&plan.live);
        let is_free = shared_memory.is_dir() && !guarded.any(|it| it.starts_with(&shared_memory));
        let mut writable = plan.writable.clone();
        writable.push(copy.folder.clone());
        writable.extend(is_free.then_some(shared_memory));
        landlock::confine(&writable)?;
    }
    let in_project = plan.temporary.iter().filter_map(|it| copy.copied(it));
    Ok(Inside {
        layers,
        temporary: in_project.chain([copy.temporary_folder()]).collect(),
        working_dir: copy.copied(&working_dir).unwrap_or(working_dir),
        copy: Some(copy.clone()),
        late: Some(Box::new(move || copy.class_layers())),
    })
}

/// Points the project's paths in a text at where this process has the project.
pub fn relocate(text: &str) -> String {
    let copy = inside().as_ref().and_then(|view| view.copy.clone());
    copy.map_or_else(|| text.into(), |copy| copy.relocate(text))
}

/// A JVM's options, made to fit the view.
pub fn jvm_options(options: &[String]) -> Vec<String> {
    let mut moved: Vec<String> = options.iter().map(|option| relocate(option)).collect();
    if let Some(copy) = inside().as_ref().and_then(|view| view.copy.as_ref()) {
        let chosen = (moved.iter().rev()).find_map(|it| it.strip_prefix(TEMPORARY_OPTION));
        if chosen
            .map(PathBuf::from)
            .is_none_or(|it| it.is_absolute() && !it.starts_with(&copy.folder))
        {
            moved.push(format!(
                "{TEMPORARY_OPTION}{}",
                copy.temporary_folder().display()
            ));
        }
    }
    moved
}

/// Makes the plan's class folders private, now that they are filled.
pub fn cover_class_folders() -> io::Result<()> {
    if let Some(view) = inside().as_mut()
        && let Some(late) = view.late.take()
    {
        view.layers.extend(late()?);
    }
    Ok(())
}

/// Undoes what has been written since the view was entered.
pub fn reset() -> Reset {
    let mut view = inside();
    let Some(view) = view.as_mut() else {
        return Reset::Needless;
    };
    let found = (view.layers.iter_mut()).try_fold(false, |found, layer| {
        layer.undo(&view.temporary).map(|own| found | own)
    });
    calls::take_refusals();
    match found {
        Ok(false) => Reset::Needless,
        // The working folder may be among those that were made anew.
        Ok(true) if env::set_current_dir(&view.working_dir).is_ok() => Reset::Done,
        _ => Reset::Impossible,
    }
}
