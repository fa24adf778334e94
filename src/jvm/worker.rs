//! The controller's end of a worker process.

use super::launch::{Launch, VIEW};
use super::protocol::{ARGUMENT, Boot, Event, Request};
use crate::error::{Error, IoContext, Result};
use crate::platform::locale::utf8_locale;
use crate::platform::process::{self, Child};
use crate::platform::{network, procfs, signals, view};
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::fs::File;
use std::io::{BufRead, BufReader, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{env, thread};

const POLL: Duration = Duration::from_millis(50);
const LOG_BYTES: u64 = 4000;

/// Why a request got no answer. The worker is of no further use.
#[derive(Debug, Clone)]
pub enum Lost {
    /// The process ended; the text says how, with its last words.
    Died(String),
    /// It said nothing for too long.
    Silent,
    /// Ctrl-C, or the deadline passed.
    Stopped,
    /// The agent threw.
    Failed(String),
}

impl From<Lost> for Error {
    fn from(lost: Lost) -> Self {
        match lost {
            Lost::Died(how) => Self::new(
                format!("the JVM ended unexpectedly: {how}"),
                "Check the JVM options (--jvm-arg and the build's own) and the free memory.",
            ),
            Lost::Silent => Self::new(
                "the JVM stopped answering",
                "Raise --test-timeout, or check the machine's load.",
            ),
            Lost::Stopped if signals::interrupted() => Self::interrupted(),
            Lost::Stopped => Self::out_of_time(),
            Lost::Failed(trace) => Self::internal(trace),
        }
    }
}

pub struct Worker {
    child: Child,
    events: Receiver<serde_json::Result<Event>>,
    log: File,
    /// How many replies are still to come that nobody waits for.
    unheeded: usize,
    /// Requests fail with [`Lost::Stopped`] once it has passed.
    pub deadline: Option<Instant>,
}

impl Drop for Worker {
    /// A JVM that is killed leaves these behind, unless it has a /tmp of its own.
    fn drop(&mut self) {
        for socket in view::attach_sockets(self.child.id()) {
            let _ = std::fs::remove_file(socket);
        }
    }
}

impl Worker {
    /// Returns at once; the JVM starts while the caller goes on.
    pub fn start(launch: &Launch) -> Result<Self> {
        Self::start_with(launch, None)
    }

    /// The worker may write to `file` even in a private view.
    pub(super) fn start_with(launch: &Launch, file: Option<&Path>) -> Result<Self> {
        let program = env::current_exe().map_err(Error::internal)?;
        let log = tempfile::tempfile_in(&launch.scratch).cannot("write in", &launch.scratch)?;
        let mut command = Command::new(&program);
        command
            .arg(ARGUMENT)
            .current_dir(&launch.working_dir)
            .envs(&launch.environment)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(log.try_clone().cannot("write in", &launch.scratch)?);
        if let Some(plan) = launch.view() {
            // A folder that was put on this one JVM's classpath, such as a patch's, is its own.
            let is_own = |entry: &&PathBuf| entry.starts_with(&launch.scratch) && entry.is_dir();
            let folders = launch.classpath.iter().filter(is_own);
            command.env_remove(VIEW).arg(plan).args(file).args(folders);
            process::adopt_orphans();
        }
        let mut paths = launch.classpath.iter().chain([&launch.working_dir]);
        if paths.any(|path| !path.as_os_str().is_ascii()) {
            command.envs(utf8_locale());
        }
        if launch.isolate_network {
            network::isolate_network(&mut command);
        }
        let mut child =
            process::spawn(&mut command).cannot("start a worker in", &launch.working_dir)?;
        let (sender, events) = mpsc::channel();
        if let Some(replies) = child.stdout.take() {
            thread::spawn(move || {
                let mut lines = BufReader::new(replies)
                    .lines()
                    .map_while(std::io::Result::ok);
                lines.try_for_each(|line| sender.send(serde_json::from_str(&line)).ok())
            });
        }
        let mut worker = Self {
            child,
            events,
            log,
            unheeded: 0,
            deadline: None,
        };
        worker.send(&Boot {
            libjvm: launch.jdk.libjvm.clone(),
            options: launch.jvm_options(),
        });
        Ok(worker)
    }

    /// Sends a request that has no events and whose reply does not matter, and returns at once.
    pub fn tell(&mut self, request: &Request) {
        self.send(request);
        self.unheeded += 1;
    }

    /// Whether it is still at what it was told. A worker that has died is not.
    pub fn is_busy(&mut self) -> bool {
        while self.unheeded > 0 {
            match self.events.try_recv() {
                Ok(_) => self.unheeded -= 1,
                Err(reason) => return reason == mpsc::TryRecvError::Empty,
            }
        }
        false
    }

    /// Sends a request, hands its events to `on_event` and returns its reply. The worker is given
    /// up if it is silent for longer than `patience`.
    pub fn request<T: DeserializeOwned>(
        &mut self,
        request: &Request,
        patience: Duration,
        mut on_event: impl FnMut(Event),
    ) -> std::result::Result<T, Lost> {
        self.send(request);
        let mut heard = Instant::now();
        loop {
            if signals::interrupted()
                || self
                    .deadline
                    .is_some_and(|deadline| Instant::now() > deadline)
            {
                return Err(Lost::Stopped);
            }
            match self.events.recv_timeout(POLL) {
                Ok(Ok(_)) if self.unheeded > 0 => self.unheeded -= 1,
                Ok(Ok(Event::Ok(reply))) => {
                    return serde_json::from_str(reply.get())
                        .map_err(|error| Lost::Failed(error.to_string()));
                }
                Ok(Ok(Event::Err(trace))) => return Err(Lost::Failed(trace)),
                Ok(Ok(event)) => {
                    on_event(event);
                    heard = Instant::now();
                }
                Ok(Err(error)) if !error.is_eof() => return Err(Lost::Failed(error.to_string())),
                Err(RecvTimeoutError::Timeout) if heard.elapsed() > patience => {
                    return Err(Lost::Silent);
                }
                Err(RecvTimeoutError::Timeout) => {}
                Ok(Err(_)) | Err(RecvTimeoutError::Disconnected) => {
                    return Err(Lost::Died(self.last_words()));
                }
            }
        }
    }

    pub fn threads(&self) -> usize {
        procfs::threads_of(procfs::behind_waiters(self.child.id()))
    }

    /// A worker that cannot be written to has died, which the next read finds.
    fn send(&mut self, message: &impl Serialize) {
        if let (Ok(mut line), Some(pipe)) = (serde_json::to_vec(message), self.child.stdin.as_mut())
        {
            line.push(b'\n');
            let _ = pipe.write_all(&line);
        }
    }

    fn last_words(&mut self) -> String {
        let status = self
            .child
            .wait()
            .map_or_else(|error| error.to_string(), |status| status.to_string());
        let mut words = Vec::new();
        let _ = self
            .log
            .rewind()
            .and_then(|()| (&self.log).take(LOG_BYTES).read_to_end(&mut words));
        let words = String::from_utf8_lossy(&words);
        let is_ours = |line: &str| {
            line.contains("-Xverify:none and -noverify") || line.starts_with("Picked up ")
        };
        let lines: Vec<&str> = words.lines().filter(|line| !is_ours(line)).collect();
        format!("{status}\n{}", lines.join("\n")).trim_end().into()
    }
}
