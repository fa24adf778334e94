//! Moves a process into new namespaces, with or without root.

use std::ffi::CStr;
use std::io;

/// Keeps the user and the group what they are outside.
pub struct Identity {
    user_map: String,
    group_map: String,
}

impl Identity {
    pub fn current() -> Self {
        // SAFETY: these calls cannot fail and take no arguments.
        let (user, group) = unsafe { (libc::geteuid(), libc::getegid()) };
        Self {
            user_map: format!("{user} {user} 1"),
            group_map: format!("{group} {group} 1"),
        }
    }

    /// Enters new namespaces of these kinds, by way of a user namespace if it must. The process has
    /// one thread. It allocates nothing, so that it can run between fork and exec.
    pub fn unshare(&self, kinds: i32) -> io::Result<()> {
        // SAFETY: the calls take no pointers, and no descriptor is unshared.
        unsafe {
            if libc::unshare(kinds) == 0 {
                return Ok(());
            }
            check(libc::unshare(libc::CLONE_NEWUSER | kinds))?;
        }
        write_proc(c"/proc/self/setgroups", "deny")?;
        write_proc(c"/proc/self/uid_map", &self.user_map)?;
        write_proc(c"/proc/self/gid_map", &self.group_map)
    }
}

/// The error of a system call that has returned less than zero.
pub fn check<T: Default + PartialOrd>(result: T) -> io::Result<T> {
    if result < T::default() {
        Err(io::Error::last_os_error())
    } else {
        Ok(result)
    }
}

fn write_proc(path: &CStr, text: &str) -> io::Result<()> {
    use rustix::fs::{Mode, OFlags, open};
    let file = open(path, OFlags::WRONLY | OFlags::CLOEXEC, Mode::empty())?;
    rustix::io::write(file, text.as_bytes())?;
    Ok(())
}
