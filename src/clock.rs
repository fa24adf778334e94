//! Announces each phase, and adds up the time spent in it.

use crate::progress::{Phase, Progress};
use std::collections::BTreeMap;
use std::time::Instant;

pub struct Clock<'a> {
    progress: &'a dyn Progress,
    start: Instant,
    current: Option<(Phase, Instant)>,
    seconds: BTreeMap<String, f64>,
}

impl<'a> Clock<'a> {
    pub fn start(progress: &'a dyn Progress) -> Self {
        Self {
            progress,
            start: Instant::now(),
            current: None,
            seconds: BTreeMap::new(),
        }
    }

    pub fn enter(&mut self, phase: Phase) {
        if self.current.is_none_or(|(current, _)| current != phase) {
            self.leave();
            self.current = Some((phase, Instant::now()));
            self.progress.phase(phase);
        }
    }

    fn leave(&mut self) {
        if let Some((phase, since)) = self.current.take() {
            *self.seconds.entry(phase.name().into()).or_default() += since.elapsed().as_secs_f64();
        }
    }

    pub fn stop(mut self) -> BTreeMap<String, f64> {
        self.leave();
        self.seconds
            .insert("total".into(), self.start.elapsed().as_secs_f64());
        self.seconds
    }
}
