//! Progress for programs: one JSON object a line on standard error.

use super::output;
use crate::outcome::{FailingTest, Suspect};
use crate::progress::{Phase, Progress};
use serde_json::{Value, json};
use std::time::Instant;

const SUSPECTS: usize = 10;

pub struct Events {
    started: Instant,
    verbose: bool,
}

impl Events {
    pub fn new(verbose: bool) -> Self {
        Self {
            started: Instant::now(),
            verbose,
        }
    }

    /// `fields` is an object.
    pub fn send(&self, event: &str, mut fields: Value) {
        fields["event"] = event.into();
        fields["seconds"] = (self.started.elapsed().as_millis() as f64 / 1000.0).into();
        output::say(&fields.to_string());
    }
}

impl Progress for Events {
    fn phase(&self, phase: Phase) {
        self.send("phase", json!({"phase": phase.name()}));
    }

    fn step(&self, done: usize, total: usize) {
        self.send("step", json!({"done": done, "total": total}));
    }

    fn note(&self, text: &str) {
        self.send("note", json!({"text": text}));
    }

    fn detail(&self, text: &str) {
        if self.verbose {
            self.send("detail", json!({"text": text}));
        }
    }

    fn warning(&self, text: &str) {
        self.send("warning", json!({"text": text}));
    }

    fn failing(&self, tests: &[FailingTest]) {
        self.send("failing-tests", json!({"tests": tests}));
    }

    fn suspects(&self, suspects: &[Suspect]) {
        self.send(
            "suspects",
            json!({"suspects": &suspects[..suspects.len().min(SUSPECTS)]}),
        );
    }

    fn provisional(&self, diff: &str, _is_quick: bool) {
        self.send("provisional", json!({"diff": diff}));
    }

    fn validated(&self, is_sound: bool) {
        self.send(if is_sound { "confirmed" } else { "withdrawn" }, json!({}));
    }
}
