//! Makes one child process meet a system that lacks something, by refusing it some system calls.

use std::io;
use std::os::unix::process::CommandExt;
use std::process::Command;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum System {
    Whole,
    /// Memory cannot hold an overlay's attributes, and there are no process namespaces.
    Older,
    WithoutNamespaces,
    WithoutLandlockEither,
}

impl System {
    pub fn has_overlays(self) -> bool {
        matches!(self, Self::Whole | Self::Older)
    }

    pub fn impose(self, command: &mut Command) {
        // Each call with the bits of its first argument that get it refused.
        let refused: &[(i64, u32)] = match self {
            Self::Whole => return,
            Self::Older => &[
                (libc::SYS_setxattr, !0),
                (libc::SYS_unshare, libc::CLONE_NEWPID as u32),
            ],
            Self::WithoutNamespaces => &[(libc::SYS_unshare, !0)],
            Self::WithoutLandlockEither => &[
                (libc::SYS_unshare, !0),
                (libc::SYS_landlock_create_ruleset, 0),
            ],
        };
        let mut filter = filter(refused);
        // SAFETY: between fork and exec the closure makes two system calls, and the filter outlives them.
        unsafe {
            command.pre_exec(move || {
                let program = libc::sock_fprog {
                    len: filter.len() as u16,
                    filter: filter.as_mut_ptr(),
                };
                rustix::thread::set_no_new_privs(true)?;
                let mode = libc::SECCOMP_MODE_FILTER;
                match libc::prctl(libc::PR_SET_SECCOMP, mode, &raw const program) {
                    0 => Ok(()),
                    _ => Err(io::Error::last_os_error()),
                }
            });
        }
    }
}

/// With no bits, a call is refused whatever its argument is.
fn filter(refused: &[(i64, u32)]) -> Vec<libc::sock_filter> {
    use libc::{BPF_ABS, BPF_JEQ, BPF_JMP, BPF_JSET, BPF_LD, BPF_RET, BPF_W};
    const NUMBER: u32 = 0;
    const FIRST_ARGUMENT: u32 = 16;
    let step = |code: u32, k: u32, skipped_if_false: u8| libc::sock_filter {
        code: code as u16,
        jt: 0,
        jf: skipped_if_false,
        k,
    };
    let steps = refused.iter().flat_map(|(call, bits)| {
        [
            step(BPF_LD | BPF_W | BPF_ABS, NUMBER, 0),
            step(BPF_JMP | BPF_JEQ, *call as u32, 3),
            step(BPF_LD | BPF_W | BPF_ABS, FIRST_ARGUMENT, 0),
            step(BPF_JMP | BPF_JSET, *bits, u8::from(*bits != 0)),
            step(BPF_RET, libc::SECCOMP_RET_ERRNO | libc::EPERM as u32, 0),
        ]
    });
    steps
        .chain([step(BPF_RET, libc::SECCOMP_RET_ALLOW, 0)])
        .collect()
}
