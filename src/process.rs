//! The one place that starts and ends processes, so that none outlives the command.
//!
//! Every child leads a process group of its own, which is killed when its [`Child`] is dropped.
//! If NetRep itself is killed, a watchdog sees its pipe close and kills the groups that are left.

use std::ffi::CStr;
use std::io::{self, Read, Write};
use std::ops::{Deref, DerefMut};
use std::os::unix::process::CommandExt;
use std::process::{Command, Output, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

const WATCHDOG_SCRIPT: &str = r#"trap '' INT TERM HUP
groups=
while read -r sign id; do
  if [ "$sign" = + ]; then groups="$groups $id"; else
    rest=
    for group in $groups; do [ "$group" = "$id" ] || rest="$rest $group"; done
    groups=$rest
  fi
done
for group in $groups; do kill -s KILL -- "-$group"; done"#;

static WATCHDOG: Mutex<Option<std::process::Child>> = Mutex::new(None);
static GRACE: Mutex<Option<Instant>> = Mutex::new(None);
static INTERRUPTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// A running process. Dropping it kills it and everything that it started.
pub struct Child(std::process::Child);

impl Deref for Child {
    type Target = std::process::Child;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl DerefMut for Child {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

impl Child {
    /// Sends a signal to the child's whole group.
    pub fn signal(&self, signal: i32) {
        // SAFETY: `kill` takes no pointers, and the group is the one that `spawn` made.
        unsafe { libc::kill(-self.0.id().cast_signed(), signal) };
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        self.signal(libc::SIGKILL);
        let _ = self.0.wait();
        let _ = tell_watchdog('-', self.0.id());
    }
}

pub fn spawn(command: &mut Command) -> io::Result<Child> {
    let child = Child(command.process_group(0).spawn()?);
    tell_watchdog('+', child.id())?;
    Ok(child)
}

/// Runs a command to its end with no input. Fails with `Interrupted` after Ctrl-C.
pub fn output(command: &mut Command) -> io::Result<Output> {
    command
        .stdin(Stdio::null())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = spawn(command)?;
    let stdout = drain(child.stdout.take());
    let stderr = drain(child.stderr.take());
    let mut pause = Duration::from_micros(200);
    let status = loop {
        if let Some(status) = child.try_wait()? {
            break status;
        }
        if interrupted() {
            return Err(io::ErrorKind::Interrupted.into());
        }
        thread::sleep(pause);
        pause = (pause * 3 / 2).min(Duration::from_millis(20));
    };
    // What the command left running would otherwise hold the pipes open.
    drop(child);
    Ok(Output {
        status,
        stdout: stdout.join().unwrap_or_default(),
        stderr: stderr.join().unwrap_or_default(),
    })
}

fn drain(pipe: Option<impl Read + Send + 'static>) -> thread::JoinHandle<Vec<u8>> {
    thread::spawn(move || {
        let mut bytes = Vec::new();
        if let Some(mut pipe) = pipe {
            let _ = pipe.read_to_end(&mut bytes);
        }
        bytes
    })
}

fn tell_watchdog(sign: char, group: u32) -> io::Result<()> {
    let mut slot = WATCHDOG.lock().unwrap_or_else(PoisonError::into_inner);
    if slot.is_none() && sign == '+' {
        let watchdog = Command::new("/bin/sh")
            .args(["-c", WATCHDOG_SCRIPT])
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .process_group(0)
            .spawn()?;
        *slot = Some(watchdog);
    }
    match slot.as_mut().and_then(|watchdog| watchdog.stdin.as_mut()) {
        Some(pipe) => pipe.write_all(format!("{sign} {group}\n").as_bytes()),
        None => Ok(()),
    }
}

/// Ends whatever is still running, and waits for the watchdog. Called once, just before exit.
pub fn finish() {
    let mut slot = WATCHDOG.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(mut watchdog) = slot.take() {
        let _ = watchdog.wait();
    }
}

/// Makes the first Ctrl-C or SIGTERM set [`interrupted`], and the second end the process.
pub fn watch_signals() {
    static ONCE: std::sync::Once = std::sync::Once::new();
    ONCE.call_once(|| {
        for signal in [libc::SIGINT, libc::SIGTERM] {
            let flag = || Arc::clone(&INTERRUPTED);
            let _ = signal_hook::flag::register_conditional_shutdown(signal, 128 + signal, flag());
            let _ = signal_hook::flag::register(signal, flag());
        }
    });
}

pub fn interrupted() -> bool {
    let grace = || *GRACE.lock().unwrap_or_else(PoisonError::into_inner);
    INTERRUPTED.load(Ordering::Relaxed) && grace().is_none_or(|end| Instant::now() >= end)
}

/// Lets work that saves a result go on for a while after Ctrl-C. A second Ctrl-C still ends all.
pub fn with_grace<T>(limit: Duration, work: impl FnOnce() -> T) -> T {
    let set = |end| *GRACE.lock().unwrap_or_else(PoisonError::into_inner) = end;
    set(Some(Instant::now() + limit));
    let result = work();
    set(None);
    result
}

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
