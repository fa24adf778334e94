//! Builds a view out of mounts: all is read-only, and overlays take what is written.

use super::layer::Layer;
use super::plan::Plan;
use crate::platform::namespace::check;
use crate::platform::tree;
use rustix::fs::{CWD, Mode, OFlags, XattrFlags, open, setxattr};
use rustix::mount::{self, MountFlags, MountPropagationFlags, MoveMountFlags, OpenTreeFlags};
use std::ffi::{CString, OsString};
use std::fs::{self, File};
use std::io;
use std::os::fd::{IntoRawFd, OwnedFd};
use std::os::unix::ffi::OsStringExt;
use std::os::unix::fs::FileTypeExt;
use std::path::{Path, PathBuf};

/// In a folder that no overlay can cover, a larger file is shown read-only instead of copied.
const SMALL_FILE: u64 = 256 << 10;

/// Makes the mounts of a process that has a mount namespace of its own.
pub struct Mounter {
    /// Holds the upper folders.
    store: PathBuf,
    is_on_disk: bool,
    count: usize,
    mount_points: Vec<PathBuf>,
    foreign: Vec<PathBuf>,
    pub layers: Vec<Layer>,
}

enum Step {
    /// The original, and whether the view is of no use without it.
    Cover(PathBuf, bool),
    Attach(OwnedFd),
}

impl Mounter {
    pub fn build(plan: &Plan) -> io::Result<Self> {
        let private = MountPropagationFlags::PRIVATE | MountPropagationFlags::REC;
        mount::mount_change("/", private)?;
        let mount_points = mount_points()?;
        // Each source is taken hold of before anything hides it, the writable ones while they are so.
        let mut steps = Vec::new();
        for path in &plan.writable {
            steps.push((path.clone(), Step::Attach(clone_of(path)?)));
        }
        let disk = clone_of(&plan.store)?;
        make_all_read_only()?;
        for path in &plan.live {
            steps.push((path.clone(), Step::Attach(clone_of(path)?)));
        }
        // A temporary folder inside the project needs no overlay of its own, and may be deleted.
        let others = (plan.temporary.iter().chain(&plan.homes))
            .filter(|path| !plan.project.iter().any(|root| path.starts_with(root)));
        for path in plan.project.iter().chain(others) {
            if !steps.iter().any(|(other, _)| other == path) {
                let is_needed = plan.project.contains(path);
                steps.push((path.clone(), Step::Cover(hold(path)?, is_needed)));
            }
        }
        let (store, is_on_disk) = open_store(&plan.store, &disk)?;
        let mut mounter = Self {
            store,
            is_on_disk,
            count: 0,
            mount_points,
            foreign: plan.foreign.clone(),
            layers: Vec::new(),
        };
        steps.sort_by(|first, second| first.0.cmp(&second.0));
        for (path, step) in steps {
            let done = match step {
                Step::Attach(source) => attach(&source, &path),
                Step::Cover(original, true) => mounter.cover(&path, &original),
                Step::Cover(original, false) => mounter.cover(&path, &original).or(Ok(())),
            };
            done.map_err(|error| io::Error::other(format!("{}: {error}", path.display())))?;
        }
        Ok(mounter)
    }

    /// Makes a folder private as it is now.
    pub fn cover_late(&mut self, folder: &Path) -> io::Result<()> {
        self.cover(folder, &hold(folder)?)
    }

    fn cover(&mut self, folder: &Path, original: &Path) -> io::Result<()> {
        self.count += 1;
        let [upper, work] =
            ["upper", "work"].map(|it| self.store.join(format!("{it}{}", self.count)));
        fs::create_dir(&upper)?;
        let is_below = |path: &PathBuf| path.starts_with(folder) && path != folder;
        if self.mount_points.iter().any(is_below) {
            return self.cover_each(folder, original, upper);
        }
        for path in self
            .foreign
            .iter()
            .filter_map(|it| it.strip_prefix(folder).ok())
        {
            copy_ahead(original, &upper, path)?;
        }
        tree::make_like(&File::open(&upper)?, &original.metadata()?)?;
        fs::create_dir(&work)?;
        // The paths go through descriptors, so they hold nothing that options would have to escape.
        let options = format!(
            "lowerdir={},upperdir={},workdir={},userxattr,index=off{}",
            original.display(),
            upper.display(),
            work.display(),
            if self.is_on_disk { ",volatile" } else { "" }
        );
        let options = CString::new(options)?;
        mount::mount("overlay", folder, "overlay", MountFlags::empty(), &*options)?;
        self.layers
            .push(Layer::overlay(folder.into(), upper, original.into()));
        Ok(())
    }

    /// An overlay would hide the mounts below the folder, if the kernel allowed it at all. So a new
    /// folder takes its place, in which each entry is covered or copied by itself.
    fn cover_each(&mut self, folder: &Path, original: &Path, stand_in: PathBuf) -> io::Result<()> {
        let mut mounted = Vec::new();
        for entry in fs::read_dir(original)?.flatten() {
            let Ok(data) = entry.metadata() else { continue };
            let place = stand_in.join(entry.file_name());
            if data.is_symlink() || data.is_file() && data.len() <= SMALL_FILE {
                tree::copy_all(&entry.path(), &place)?;
                continue;
            }
            if data.is_dir() {
                fs::create_dir(place)?;
            } else {
                File::create_new(place)?;
            }
            mounted.push((folder.join(entry.file_name()), entry.path(), data.is_dir()));
        }
        tree::make_like(&File::open(&stand_in)?, &original.metadata()?)?;
        attach(&clone_of(&stand_in)?, folder)?;
        self.layers
            .push(Layer::overlay(folder.into(), stand_in, original.into()));
        for (shown, source, is_folder) in mounted {
            if !is_folder || self.cover(&shown, &source).is_err() {
                // It may have gone meanwhile, or be closed to this user.
                let _ = clone_of(&source).and_then(|source| attach(&source, &shown));
            }
        }
        Ok(())
    }

    /// A server's socket does not answer through an overlay, so those in the folder are shown as they are.
    pub fn show_sockets(&self, folder: &Path) {
        let layer = self.layers.iter().find(|layer| layer.shown == folder);
        let entries = layer.and_then(|layer| fs::read_dir(&layer.original).ok());
        for entry in entries.into_iter().flatten().flatten() {
            let is_hidden_jvm = entry
                .file_name()
                .as_encoded_bytes()
                .starts_with(b".java_pid");
            if !is_hidden_jvm && entry.file_type().is_ok_and(|kind| kind.is_socket()) {
                let shown = folder.join(entry.file_name());
                let _ = clone_of(&entry.path()).and_then(|source| attach(&source, &shown));
            }
        }
    }
}

/// Returns a folder for the upper layers, and whether it is on disk.
///
/// Memory is quick, goes away with the worker, and serves where the work folder's file system may
/// not be an upper layer. But before Linux 6.6 it lacks the attributes that an overlay needs.
fn open_store(place: &Path, disk: &OwnedFd) -> io::Result<(PathBuf, bool)> {
    mount::mount(
        "tmpfs",
        place,
        "tmpfs",
        MountFlags::empty(),
        c"size=25%,mode=700",
    )?;
    let try_attribute = |path: &Path| setxattr(path, "user.netrep", b"", XattrFlags::empty());
    if try_attribute(place).is_ok() {
        return Ok((hold(place)?, false));
    }
    attach(disk, place)?;
    Ok((hold(&tempfile::tempdir_in(place)?.keep())?, true))
}

fn copy_ahead(original: &Path, upper: &Path, path: &Path) -> io::Result<()> {
    let (from, to) = (original.join(path), upper.join(path));
    if from.is_dir() {
        return fs::create_dir_all(to);
    }
    fs::create_dir_all(to.parent().unwrap_or(upper))?;
    tree::copy_all(&from, &to)
}

/// A name that leads to the folder for the rest of this process's life, whatever is mounted over it.
fn hold(folder: &Path) -> io::Result<PathBuf> {
    let handle = open(folder, OFlags::PATH | OFlags::CLOEXEC, Mode::empty())?;
    Ok(format!("/proc/self/fd/{}", handle.into_raw_fd()).into())
}

fn clone_of(path: &Path) -> io::Result<OwnedFd> {
    let flags = OpenTreeFlags::OPEN_TREE_CLONE | OpenTreeFlags::OPEN_TREE_CLOEXEC;
    Ok(mount::open_tree(
        CWD,
        path,
        flags | OpenTreeFlags::AT_RECURSIVE,
    )?)
}

fn attach(source: &OwnedFd, place: &Path) -> io::Result<()> {
    let flags = MoveMountFlags::MOVE_MOUNT_F_EMPTY_PATH;
    Ok(mount::move_mount(source, "", CWD, place, flags)?)
}

fn make_all_read_only() -> io::Result<()> {
    // The fields of `mount_attr`: what to set, what to clear, the propagation and a user namespace.
    let change: [u64; 4] = [libc::MOUNT_ATTR_RDONLY, 0, 0, 0];
    // SAFETY: the path is a C string, and the size is that of the attributes.
    check(unsafe {
        libc::syscall(
            libc::SYS_mount_setattr,
            libc::AT_FDCWD,
            c"/".as_ptr(),
            libc::AT_RECURSIVE,
            change.as_ptr(),
            size_of_val(&change),
        )
    })
    .map(drop)
}

fn mount_points() -> io::Result<Vec<PathBuf>> {
    let table = fs::read("/proc/self/mountinfo")?;
    let lines = table.split(|byte| *byte == b'\n');
    let fields = lines.filter_map(|line| line.split(|byte| *byte == b' ').nth(4));
    Ok(fields.map(unescape).collect())
}

/// The table writes a space, a tab, a line break and a backslash as three octal digits.
fn unescape(field: &[u8]) -> PathBuf {
    let mut parts = field.split(|byte| *byte == b'\\');
    let mut bytes = parts.next().unwrap_or_default().to_vec();
    for (digits, rest) in parts.filter_map(|part| part.split_at_checked(3)) {
        bytes.push(
            digits
                .iter()
                .fold(0, |byte, digit| (byte << 3) | (digit & 7)),
        );
        bytes.extend(rest);
    }
    OsString::from_vec(bytes).into()
}
