//! Continues a process in a process namespace, from which it can see and signal no other.
//!
//! Two small processes stay behind. The outer one is the controller's child, and ends as the worker
//! did. The inner one is the namespace's first, whose end takes all that tests have started with it.

use crate::platform::namespace::check;
use crate::platform::process::exit_at_once;
use rustix::mount::{self, MountFlags};
use rustix::process::{Resource, Rlimit, WaitOptions, setrlimit, wait};
use std::fs;
use std::io::{self, Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;

/// The caller has one thread, and has unshared the namespace. Returns in its grandchild.
pub fn descend() -> io::Result<()> {
    let (outer_id, (mut heard, mut told)) = (std::process::id(), io::pipe()?);
    if let Some(first) = fork()? {
        drop(told);
        let (own, mut bytes) = (outlast(first), [0; 4]);
        let status = heard
            .read_exact(&mut bytes)
            .map(|()| i32::from_ne_bytes(bytes));
        end_as(ExitStatus::from_raw(status.unwrap_or(own)));
    }
    let flags = MountFlags::NOSUID | MountFlags::NODEV | MountFlags::NOEXEC;
    mount::mount("proc", "/proc", "proc", flags, None)?;
    // Tests make names and ports from their process id, so workers should not all have the same.
    let _ = fs::write("/proc/sys/kernel/ns_last_pid", (outer_id - 1).to_string());
    mount::mount_remount("/proc", flags | MountFlags::BIND | MountFlags::RDONLY, "")?;
    if let Some(worker) = fork()? {
        let _ = told.write_all(&outlast(worker).to_ne_bytes());
        exit_at_once(0);
    }
    Ok(())
}

fn fork() -> io::Result<Option<i32>> {
    // SAFETY: the process has one thread, so the child may do anything.
    let child = check(unsafe { libc::fork() })?;
    Ok((child != 0).then_some(child))
}

/// Leaves the controller's pipes to the child, collects orphans, and returns the child's status.
fn outlast(child: i32) -> i32 {
    for stream in [libc::STDIN_FILENO, libc::STDOUT_FILENO] {
        // SAFETY: this process uses neither again.
        unsafe { libc::close(stream) };
    }
    loop {
        match wait(WaitOptions::empty()) {
            Ok(Some((id, status))) if id.as_raw_pid() == child => return status.as_raw(),
            Ok(_) | Err(rustix::io::Errno::INTR) => {}
            Err(_) => exit_at_once(1),
        }
    }
}

fn end_as(status: ExitStatus) -> ! {
    if let Some(signal) = status.signal() {
        let nothing = Rlimit {
            current: Some(0),
            maximum: Some(0),
        };
        let _ = setrlimit(Resource::Core, nothing);
        let _ = signal_hook::low_level::emulate_default_handler(signal);
    }
    exit_at_once(status.code().unwrap_or(1))
}
