//! Keeps track of the provisional patch that the user has seen last.

use crate::progress::Progress;
use std::sync::{Mutex, MutexGuard, PoisonError};

pub struct Showing<'a> {
    progress: &'a dyn Progress,
    diff: Mutex<Option<String>>,
}

impl<'a> Showing<'a> {
    pub fn new(progress: &'a dyn Progress) -> Self {
        Self {
            progress,
            diff: Mutex::default(),
        }
    }

    pub fn has(&self, diff: &str) -> bool {
        self.shown().as_deref() == Some(diff)
    }

    /// Shows a patch as provisional, in the place of any other.
    pub fn show(&self, diff: String, is_quick: bool) {
        if !self.has(&diff) {
            self.conclude(false);
            self.progress.provisional(&diff, is_quick);
            *self.shown() = Some(diff);
        }
    }

    /// Confirms or withdraws the provisional patch, if there is one.
    pub fn conclude(&self, is_sound: bool) {
        if self.shown().take().is_some() {
            self.progress.validated(is_sound);
        }
    }

    fn shown(&self) -> MutexGuard<'_, Option<String>> {
        self.diff.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
