//! Takes in the records of finished jobs: appends each to `results.jsonl`, and shows progress.

use super::observer::Observer;
use super::record::{Row, Status};
use super::store::{RESULTS, Store};
use crate::error::{Error, IoContext, Result};
use crate::report::text::one_line;
use indicatif::HumanDuration;
use std::fs::OpenOptions;
use std::io::Write;
use std::time::Instant;

pub struct Tally<'a> {
    store: &'a Store,
    observer: &'a dyn Observer,
    started: Instant,
    done_before: usize,
    done: usize,
    repaired: usize,
    total: usize,
}

impl<'a> Tally<'a> {
    pub fn new(store: &'a Store, observer: &'a dyn Observer, done: &[Row], total: usize) -> Self {
        let repaired = done
            .iter()
            .filter(|row| row.record.status == Status::Repaired);
        observer.advance(done.len(), total, "commits");
        Self {
            store,
            observer,
            started: Instant::now(),
            done_before: done.len(),
            done: done.len(),
            repaired: repaired.count(),
            total,
        }
    }

    pub fn add(&mut self, row: &Row) -> Result<()> {
        let record = &row.record;
        let path = self.store.root.join(RESULTS);
        let line = json_line(row)?;
        let file = OpenOptions::new().append(true).create(true).open(&path);
        (file.and_then(|mut file| file.write_all(line.as_bytes()))).cannot("write", &path)?;

        self.done += 1;
        self.repaired += usize::from(record.status == Status::Repaired);
        let (done, total) = (self.done, self.total);
        let share_left = total.saturating_sub(done) as f64 / (done - self.done_before) as f64;
        let left = HumanDuration(self.started.elapsed().mul_f64(share_left));
        let (commit, verdict) = (&record.commit, record.verdict());
        let subject = one_line(&record.subject);
        self.note(&format!("{commit:.8} {verdict}: {subject:.80}"));
        let state = format!("commits, {} repaired, about {left} left", self.repaired);
        self.observer.advance(done, total, &state);
        Ok(())
    }

    pub fn note(&self, text: &str) {
        self.observer.note(text);
    }
}

pub fn json_line(row: &Row) -> Result<String> {
    Ok(serde_json::to_string(row).map_err(Error::internal)? + "\n")
}
