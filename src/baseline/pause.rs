//! Finds the moment at which a test has failed, and slow classes still stand before the search.

use super::discovery::TestClass;
use crate::workspace::Workspace;
use std::time::{Duration, Instant};

/// A shorter wait is not worth a search of its own.
const LONG_WAIT: Duration = Duration::from_secs(3);

/// Classes without a report are taken to be like those that ran in so much time before them.
const SAMPLE_TIME: Duration = Duration::from_secs(1);

/// Watches the classes that run after the first failure.
#[derive(Default)]
pub struct Pause {
    since: Option<Instant>,
    begun: u32,
    is_taken: bool,
}

impl Pause {
    /// Call it before each class. Once at most, it says how long the classes left will take.
    pub fn before(&mut self, workspace: &Workspace<'_>, left: &[TestClass]) -> Option<Duration> {
        if self.is_taken {
            return None;
        }
        let spent = self.since.get_or_insert_with(Instant::now).elapsed();
        let usual = (spent.checked_div(self.begun)).filter(|_| spent >= SAMPLE_TIME);
        self.begun += 1;
        let times = (left.iter()).filter_map(|class| class.last_time(workspace).or(usual));
        let wait = Some(times.sum()).filter(|wait| *wait >= LONG_WAIT);
        self.is_taken = wait.is_some();
        wait
    }
}
