//! Which methods of the project a replay has run, and during which lines of the test.

use rustc_hash::FxHashMap;

/// The first and the last epoch in which a method ran.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Epochs {
    pub first: u32,
    pub last: u32,
}

/// An epoch ends whenever the recorded path goes on to another line of a method that the framework
/// called. All replays of a test therefore count alike.
#[derive(Debug, Clone, Default)]
pub struct History {
    epoch: u32,
    line: u32,
    ran: FxHashMap<u32, Epochs>,
}

impl History {
    pub fn epoch(&self) -> u32 {
        self.epoch
    }

    pub fn note_line(&mut self, line: u32) {
        self.epoch += u32::from(self.line != line);
        self.line = line;
    }

    pub fn note_run(&mut self, code: u32) {
        let (first, last) = (self.epoch, self.epoch);
        self.ran.entry(code).or_insert(Epochs { first, last }).last = last;
    }

    /// `None` if the method has not run.
    pub fn epochs(&self, code: u32) -> Option<Epochs> {
        self.ran.get(&code).copied()
    }
}
