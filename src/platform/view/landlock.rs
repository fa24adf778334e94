//! Has the kernel refuse writes and signals that leave a worker's own, without any namespace.

use crate::platform::namespace::check;
use rustix::fs::{Mode, OFlags, open};
use std::io;
use std::os::fd::{AsRawFd, FromRawFd, OwnedFd};
use std::path::{Path, PathBuf};
use std::ptr;

const WRITE_FILE: u64 = 1 << 1;
/// Removing and making entries of every kind.
const CHANGE_FOLDER: u64 = 0x1ff << 4;
const MAKE_SOCKET: u64 = 1 << 9;
const MOVE: u64 = 1 << 13;
const TRUNCATE: u64 = 1 << 14;
const SCOPE_SIGNAL: u64 = 1 << 1;

const DEVICES: [&str; 10] = [
    "/dev/null",
    "/dev/zero",
    "/dev/full",
    "/dev/random",
    "/dev/urandom",
    "/dev/tty",
    "/dev/ptmx",
    "/dev/pts",
    "/dev/net/tun",
    "/dev/stderr",
];

#[repr(C, packed)]
struct PathBeneath {
    allowed: u64,
    parent: i32,
}

/// Of the kernel's interface; less than 1 if it has none.
fn version() -> i64 {
    // SAFETY: with this flag the call reads no attributes.
    unsafe {
        libc::syscall(
            libc::SYS_landlock_create_ruleset,
            ptr::null::<u8>(),
            0usize,
            1,
        )
    }
}

pub fn can_confine_writes() -> bool {
    version() >= 1
}

pub fn can_confine_signals() -> bool {
    version() >= 6
}

/// Binds this thread and all that it starts. Does nothing where the kernel cannot.
pub fn confine_signals() -> io::Result<()> {
    if can_confine_signals() {
        enforce(&ruleset(0)?)?;
    }
    Ok(())
}

/// As [`confine_signals`], and allows writes only to these paths and to the usual devices.
pub fn confine(writable: &[PathBuf]) -> io::Result<()> {
    let since = |first: i64, right: u64| if version() >= first { right } else { 0 };
    let of_files = WRITE_FILE | since(3, TRUNCATE);
    let all = of_files | CHANGE_FOLDER | since(2, MOVE);
    let rules = ruleset(all)?;
    for path in writable {
        allow(&rules, path, if path.is_dir() { all } else { of_files })?;
    }
    for device in DEVICES {
        let _ = allow(&rules, device.as_ref(), of_files);
    }
    // Mockito attaches to its own JVM, whose socket for that is always in this folder.
    let _ = allow(&rules, "/tmp".as_ref(), MAKE_SOCKET);
    enforce(&rules)
}

fn ruleset(handled: u64) -> io::Result<OwnedFd> {
    let scoped = if can_confine_signals() {
        SCOPE_SIGNAL
    } else {
        0
    };
    // Files, network and scopes. An older kernel accepts the fields that it lacks if they are zero.
    let attributes: [u64; 3] = [handled, 0, scoped];
    let (pointer, size) = (attributes.as_ptr(), size_of_val(&attributes));
    // SAFETY: the size is that of the attributes, and the descriptor is new.
    unsafe {
        let rules = check(libc::syscall(
            libc::SYS_landlock_create_ruleset,
            pointer,
            size,
            0,
        ))?;
        Ok(OwnedFd::from_raw_fd(rules as i32))
    }
}

fn allow(rules: &OwnedFd, path: &Path, allowed: u64) -> io::Result<()> {
    let handle = open(path, OFlags::PATH | OFlags::CLOEXEC, Mode::empty())?;
    let (rules, parent) = (rules.as_raw_fd(), handle.as_raw_fd());
    let rule = PathBeneath { allowed, parent };
    // SAFETY: the rule is of kind 1, and outlives the call.
    check(unsafe { libc::syscall(libc::SYS_landlock_add_rule, rules, 1, &raw const rule, 0) })
        .map(drop)
}

fn enforce(rules: &OwnedFd) -> io::Result<()> {
    rustix::thread::set_no_new_privs(true)?;
    // SAFETY: the call takes no pointers.
    check(unsafe { libc::syscall(libc::SYS_landlock_restrict_self, rules.as_raw_fd(), 0) })
        .map(drop)
}
