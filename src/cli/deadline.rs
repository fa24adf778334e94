//! Winds the whole command down when `--deadline` is about to pass, as a signal would.

use crate::platform::signals;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

/// What it takes to save the best candidate and write the report.
const WINDING_DOWN: Duration = Duration::from_secs(1);

pub struct Alarm {
    cancel: Sender<()>,
    has_rung: JoinHandle<bool>,
}

impl Alarm {
    pub fn set(deadline: Duration) -> Self {
        let (cancel, cancelled) = mpsc::channel();
        let wait = deadline.saturating_sub(WINDING_DOWN).max(deadline / 2);
        let has_rung = thread::spawn(move || {
            let is_due = cancelled.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
            let rings = is_due && !signals::interrupted();
            if rings {
                signals::interrupt();
            }
            rings
        });
        Self { cancel, has_rung }
    }

    /// Returns whether it has rung.
    pub fn stop(self) -> bool {
        drop(self.cancel);
        self.has_rung.join().unwrap_or(false)
    }
}
