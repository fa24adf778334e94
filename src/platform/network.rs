//! Gives a process a network of its own.

use super::process::output;
use std::ffi::CStr;
use std::io;
use std::os::unix::process::CommandExt;
use std::process::Command;
use std::sync::LazyLock;

/// Whether this system lets [`isolate_network`] work.
pub fn can_isolate_network() -> bool {
    static POSSIBLE: LazyLock<bool> = LazyLock::new(|| {
        let mut probe = Command::new("/bin/sh");
        isolate_network(probe.args(["-c", ":"]));
        output(&mut probe).is_ok_and(|output| output.status.success())
    });
    *POSSIBLE
}

/// Gives the command a private network namespace with only loopback. Spawning fails if it cannot.
pub fn isolate_network(command: &mut Command) {
    // SAFETY: these calls cannot fail and take no arguments.
    let (user, group) = unsafe { (libc::geteuid(), libc::getegid()) };
    let (user_map, group_map) = (format!("{user} {user} 1"), format!("{group} {group} 1"));
    // SAFETY: between fork and exec the closure makes system calls only, and allocates nothing.
    unsafe {
        command.pre_exec(move || {
            if libc::unshare(libc::CLONE_NEWNET) != 0 {
                check(libc::unshare(libc::CLONE_NEWUSER | libc::CLONE_NEWNET))?;
                write_proc(c"/proc/self/setgroups", "deny")?;
                write_proc(c"/proc/self/uid_map", &user_map)?;
                write_proc(c"/proc/self/gid_map", &group_map)?;
            }
            raise_loopback()
        });
    }
}

fn check(result: i32) -> io::Result<i32> {
    if result < 0 {
        Err(io::Error::last_os_error())
    } else {
        Ok(result)
    }
}

fn write_proc(path: &CStr, text: &str) -> io::Result<()> {
    // SAFETY: both pointers are valid for the calls, and the descriptor closes on exec.
    unsafe {
        let file = check(libc::open(path.as_ptr(), libc::O_WRONLY | libc::O_CLOEXEC))?;
        check(libc::write(file, text.as_ptr().cast(), text.len()) as i32).map(drop)
    }
}

fn raise_loopback() -> io::Result<()> {
    // SAFETY: an all-zero `ifreq` is valid, it outlives the call, and the socket closes on exec.
    unsafe {
        let kind = libc::SOCK_DGRAM | libc::SOCK_CLOEXEC;
        let socket = check(libc::socket(libc::AF_INET, kind, 0))?;
        let mut request: libc::ifreq = std::mem::zeroed();
        request.ifr_name[0] = b'l' as libc::c_char;
        request.ifr_name[1] = b'o' as libc::c_char;
        request.ifr_ifru.ifru_flags = (libc::IFF_UP | libc::IFF_RUNNING) as libc::c_short;
        check(libc::ioctl(
            socket,
            libc::SIOCSIFFLAGS as _,
            &raw const request,
        ))
        .map(drop)
    }
}
