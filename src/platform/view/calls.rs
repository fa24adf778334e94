//! Stands in for the C library's calls that change files, as the hosted JVM makes them.
//!
//! Outside a view each is just its system call. Inside, it notes the path of a write that was
//! refused, which Java often keeps to itself, and does the renames that only the view's mounts forbid.

use crate::platform::tree;
use std::ffi::{CStr, OsStr, c_char, c_int, c_long};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::{fs, io, mem};

const MOST_REFUSALS: usize = 16;

/// The view's private folders, each with the device of its original.
static PRIVATE: OnceLock<Vec<(PathBuf, u64)>> = OnceLock::new();
static REFUSALS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

pub fn begin(private: Vec<(PathBuf, u64)>) {
    let _ = PRIVATE.set(private);
}

/// The paths that could not be written since the last call, be that the view's doing or not.
pub fn take_refusals() -> Vec<PathBuf> {
    mem::take(&mut REFUSALS.lock().unwrap_or_else(PoisonError::into_inner))
}

/// Where a JVM listens for tools that attach to it, and the name under which it prepares that.
pub fn attach_sockets(process: u32) -> [PathBuf; 2] {
    ["", ".tmp"].map(|end| format!("/tmp/.java_pid{process}{end}").into())
}

fn errno() -> c_int {
    io::Error::last_os_error().raw_os_error().unwrap_or(0)
}

fn fail(code: c_int) -> c_int {
    // SAFETY: the C library gives each thread this variable.
    unsafe { *libc::__errno_location() = code };
    -1
}

/// # Safety
/// The text is a C string that outlives the result.
unsafe fn path_of<'a>(text: *const c_char) -> &'a Path {
    // SAFETY: the caller's promise.
    Path::new(OsStr::from_bytes(
        unsafe { CStr::from_ptr(text) }.to_bytes(),
    ))
}

/// With the links in its folder resolved, as far as that exists.
fn resolved(path: &Path) -> Option<PathBuf> {
    let path = std::path::absolute(path).ok()?;
    (path.ancestors().skip(1)).find_map(|above| {
        Some(
            above
                .canonicalize()
                .ok()?
                .join(path.strip_prefix(above).ok()?),
        )
    })
}

/// The device of the original, if the path is in a private folder.
fn device_of(path: &Path) -> Option<u64> {
    let folders = PRIVATE.get()?.iter().filter(|(it, _)| path.starts_with(it));
    folders.max().map(|(_, device)| *device)
}

/// Passes on the result of a system call, and notes the path if it was refused.
///
/// # Safety
/// The call has just been made with this path.
unsafe fn noted(result: c_long, path: *const c_char) -> c_int {
    let code = if result < 0 { errno() } else { 0 };
    if PRIVATE.get().is_none() || ![libc::EROFS, libc::EACCES, libc::EOVERFLOW].contains(&code) {
        return result as c_int;
    }
    // SAFETY: the kernel has read the path, or it would have given another error.
    let path = unsafe { path_of(path) };
    let path = path.canonicalize().ok().or_else(|| resolved(path));
    // In a private folder, permissions are the test's own affair.
    let is_foreign = |path: &PathBuf| code != libc::EACCES || device_of(path).is_none();
    if let Some(path) = path.filter(is_foreign)
        && !attach_sockets(std::process::id()).contains(&path)
        && let Ok(mut all) = REFUSALS.try_lock()
        && all.len() < MOST_REFUSALS
        && !all.contains(&path)
    {
        all.push(path);
    }
    fail(code)
}

/// In C the mode is optional. It comes in the same register either way, and is read only if given.
#[unsafe(no_mangle)]
unsafe extern "C" fn open64(path: *const c_char, flags: c_int, mode: libc::mode_t) -> c_int {
    // SAFETY: the kernel checks the arguments.
    unsafe {
        let result = libc::syscall(libc::SYS_openat, libc::AT_FDCWD, path, flags, mode);
        if flags & libc::O_ACCMODE == libc::O_RDONLY {
            return result as c_int;
        }
        noted(result, path)
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn mkdir(path: *const c_char, mode: libc::mode_t) -> c_int {
    // SAFETY: the kernel checks the arguments.
    unsafe {
        noted(
            libc::syscall(libc::SYS_mkdirat, libc::AT_FDCWD, path, mode),
            path,
        )
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn unlink(path: *const c_char) -> c_int {
    // SAFETY: the kernel checks the arguments.
    unsafe { noted(libc::unlinkat(libc::AT_FDCWD, path, 0).into(), path) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn rmdir(path: *const c_char) -> c_int {
    // SAFETY: the kernel checks the arguments.
    unsafe {
        noted(
            libc::unlinkat(libc::AT_FDCWD, path, libc::AT_REMOVEDIR).into(),
            path,
        )
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn remove(path: *const c_char) -> c_int {
    // SAFETY: the kernel checks the arguments.
    unsafe {
        match unlink(path) {
            -1 if errno() == libc::EISDIR => rmdir(path),
            result => result,
        }
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn rename(from: *const c_char, to: *const c_char) -> c_int {
    // SAFETY: the kernel checks the arguments.
    let result = unsafe { libc::renameat(libc::AT_FDCWD, from, libc::AT_FDCWD, to) };
    let code = if result < 0 { errno() } else { 0 };
    if PRIVATE.get().is_none() || ![libc::EXDEV, libc::EACCES, libc::EROFS].contains(&code) {
        return result;
    }
    // SAFETY: the kernel has read both, or it would have given another error.
    let (source, target) = unsafe { (path_of(from), path_of(to)) };
    let devices = [source, target].map(|path| device_of(&resolved(path)?));
    let done = match devices {
        // Landlock lets the JVM make this socket, but not take a name away in that folder.
        _ if attach_sockets(std::process::id())[0] == target => fs::hard_link(source, target),
        [Some(first), Some(second)] if code == libc::EXDEV && first == second => {
            move_by_copying(source, target)
        }
        [Some(_), Some(_)] => return fail(code),
        [inside, _] => {
            let refusal = if code == libc::EXDEV {
                libc::EROFS
            } else {
                code
            };
            // SAFETY: as above.
            unsafe {
                noted(
                    fail(refusal).into(),
                    if inside.is_some() { to } else { from },
                )
            };
            return fail(code);
        }
    };
    done.map_or_else(|error| fail(error.raw_os_error().unwrap_or(code)), |()| 0)
}

/// An overlay renames no folder of its original, and nothing into another overlay.
fn move_by_copying(source: &Path, target: &Path) -> io::Result<()> {
    source.symlink_metadata()?;
    let draft = target.with_file_name(format!(".netrep-{}", fastrand::u32(..)));
    let placed =
        tree::copy_all(source, &draft).and_then(|()| Ok(rustix::fs::rename(&draft, target)?));
    if placed.is_err() {
        tree::remove(&draft)?;
    }
    placed.and_then(|()| tree::remove(source))
}
