//! The one place that starts and ends processes, so that none outlives the command.
//!
//! Every child leads a process group of its own, which is killed when its [`Child`] is dropped.
//! If NetRep itself is killed, a watchdog sees its pipe close and kills the groups that are left.

use super::signals::interrupted;
use rustix::io::Errno;
use rustix::process::{Pid, WaitOptions, getpid, set_child_subreaper, waitpgid};
use std::fs::File;
use std::io::{self, Read, Write};
use std::ops::{Deref, DerefMut};
use std::os::fd::{AsFd, AsRawFd};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Command, ExitStatus, Output, Stdio};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::Duration;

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
    /// Asks the child's whole group to end, as SIGTERM does.
    pub fn terminate(&self) {
        self.signal(libc::SIGTERM);
    }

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
        // The rest of the group are this process's children by now, if it adopts orphans.
        let group = Pid::from_child(&self.0);
        while let Ok(_) | Err(Errno::INTR) = waitpgid(group, WaitOptions::empty()) {}
        let _ = tell_watchdog('-', self.0.id());
    }
}

/// Makes dropping a [`Child`] wait for all that it started too, so that their ports are free again.
pub fn adopt_orphans() {
    let _ = set_child_subreaper(Some(getpid()));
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

/// The signal that ended a process, if one did.
pub fn ending_signal(status: ExitStatus) -> Option<i32> {
    status.signal()
}

/// Ends this process without its exit handlers, which would race with threads that still run.
pub fn exit_at_once(status: i32) -> ! {
    // SAFETY: `_exit` has no preconditions.
    unsafe { libc::_exit(status) }
}

/// Takes this process's input and output for the caller. Whoever else reads gets nothing, and what
/// others print follows standard error.
pub fn take_standard_streams() -> io::Result<(File, File)> {
    let input = io::stdin().as_fd().try_clone_to_owned()?;
    let output = io::stdout().as_fd().try_clone_to_owned()?;
    redirect(&File::open("/dev/null")?, libc::STDIN_FILENO);
    redirect(&io::stderr(), libc::STDOUT_FILENO);
    Ok((input.into(), output.into()))
}

fn redirect(to: &impl AsRawFd, stream: i32) {
    // SAFETY: both descriptors are open, and nothing in this process owns a standard stream.
    unsafe { libc::dup2(to.as_raw_fd(), stream) };
}
