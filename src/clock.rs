//! Announces each phase, and adds up the time spent in it.

use crate::progress::{Phase, Progress};
use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::time::{Duration, Instant};

pub struct Clock<'a> {
    progress: &'a dyn Progress,
    start: Instant,
    current: Cell<Option<(Phase, Instant)>>,
    seconds: RefCell<BTreeMap<String, f64>>,
}

impl<'a> Clock<'a> {
    pub fn start(progress: &'a dyn Progress) -> Self {
        Self {
            progress,
            start: Instant::now(),
            current: Cell::default(),
            seconds: RefCell::default(),
        }
    }

    pub fn enter(&self, phase: Phase) {
        if self
            .current
            .get()
            .is_none_or(|(current, _)| current != phase)
        {
            self.leave();
            self.current.set(Some((phase, Instant::now())));
            self.progress.phase(phase);
        }
    }

    fn leave(&self) {
        if let Some((phase, since)) = self.current.take() {
            *self
                .seconds
                .borrow_mut()
                .entry(phase.name().into())
                .or_default() += since.elapsed().as_secs_f64();
        }
    }

    pub fn elapsed(&self) -> Duration {
        self.start.elapsed()
    }

    pub fn stop(&self) -> BTreeMap<String, f64> {
        self.leave();
        let mut seconds = self.seconds.take();
        seconds.insert("total".into(), self.elapsed().as_secs_f64());
        seconds
    }
}
