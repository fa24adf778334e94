//! The worker's pipe to the controller, on which any thread may speak.

use crate::jvm::protocol::Event;
use std::fs::File;
use std::io::Write;
use std::sync::{Mutex, OnceLock, PoisonError};

static REPLIES: OnceLock<Mutex<File>> = OnceLock::new();

pub fn open(pipe: File) {
    let _ = REPLIES.set(Mutex::new(pipe));
}

/// Ends the answer to a request.
pub fn reply(result: Result<impl serde::Serialize, String>) {
    let raw = result.and_then(|value| {
        serde_json::value::to_raw_value(&value).map_err(|error| error.to_string())
    });
    emit(&raw.map_or_else(Event::Err, Event::Ok));
}

pub fn emit(event: &Event) {
    send(serde_json::to_string(event).unwrap_or_default());
}

pub fn send(mut line: String) {
    line.push('\n');
    if let Some(replies) = REPLIES.get() {
        let _ = replies
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .write_all(line.as_bytes());
    }
}
