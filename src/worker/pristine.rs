//! Decides when the private view is reset, so that no verdict depends on what an earlier run left.
//!
//! Test classes see what earlier ones wrote, as in the build, and so do all tests in a JVM that runs
//! the project's classes unchanged. Any other run starts from the files as they were.

use super::java::Java;
use crate::jvm::protocol::{Event, REFUSED_PATH, SPENT};
use crate::platform::view::{self, Reset};
use serde_json::Value;
use std::sync::atomic::{AtomicBool, Ordering};

static IS_INSTRUMENTED: AtomicBool = AtomicBool::new(false);
static HAS_RUN_TESTS: AtomicBool = AtomicBool::new(false);

/// Fails with [`SPENT`] if only another worker can give a pristine view.
pub fn reset() -> Result<Reset, String> {
    match view::reset() {
        // Before any test, another worker would fare no better.
        Reset::Impossible if HAS_RUN_TESTS.load(Ordering::Relaxed) => Err(SPENT.into()),
        outcome => Ok(outcome),
    }
}

/// As [`reset`], and makes the project's classes forget the files that are gone.
pub fn before_run(java: Java) -> Result<(), String> {
    if reset()? == Reset::Done {
        let _ = java.call(&java.known().renew, &[]);
    }
    note_run();
    Ok(())
}

pub fn note_run() {
    HAS_RUN_TESTS.store(true, Ordering::Relaxed);
}

/// Readies the view for a request to the agent, and the request for the view.
pub fn before_request(java: Java, request: &mut Value) -> Result<(), String> {
    match request["op"].as_str().unwrap_or_default() {
        "open" => {
            view::cover_class_folders()
                .map_err(|error| format!("the class folders cannot be made private: {error}"))?;
            for key in ["classes", "test_classes"] {
                for folder in request[key].as_array_mut().into_iter().flatten() {
                    *folder = view::relocate(folder.as_str().unwrap_or_default()).into();
                }
            }
            view::take_refusals();
        }
        "load" => {
            IS_INSTRUMENTED.store(true, Ordering::Relaxed);
            reset()?;
        }
        "run-test" | "stretches" if IS_INSTRUMENTED.load(Ordering::Relaxed) => before_run(java)?,
        "run-test" | "run-class" => note_run(),
        _ => {}
    }
    Ok(())
}

/// Adds the paths that could not be written to the agent's report of a failed test.
pub fn with_refusals(event: String) -> String {
    let is_result = event.starts_with(r#"{"Finished""#);
    let paths = if is_result {
        view::take_refusals()
    } else {
        Vec::new()
    };
    if !paths.is_empty()
        && let Ok(Event::Finished(mut result)) = serde_json::from_str(&event)
        && result.failed()
    {
        for path in paths {
            result.message += &format!("{REFUSED_PATH}{}", path.display());
        }
        return serde_json::to_string(&Event::Finished(result)).unwrap_or(event);
    }
    event
}
