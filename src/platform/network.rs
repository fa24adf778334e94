//! Gives a process a network of its own.

use super::namespace::{Identity, check};
use super::process::output;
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
    let identity = Identity::current();
    // SAFETY: between fork and exec the closure makes system calls only, and allocates nothing.
    unsafe {
        command.pre_exec(move || {
            identity.unshare(libc::CLONE_NEWNET)?;
            raise_loopback()
        });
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
