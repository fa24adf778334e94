//! Turns the signals that ask NetRep to end into a flag, so that it ends in good order.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};
use std::time::{Duration, Instant};

static GRACE: Mutex<Option<Instant>> = Mutex::new(None);
static INTERRUPTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// Makes the first Ctrl-C or SIGTERM set [`interrupted`], and the second end the process.
pub fn watch_signals() {
    static ONCE: std::sync::Once = std::sync::Once::new();
    ONCE.call_once(|| {
        for signal in [libc::SIGINT, libc::SIGTERM] {
            let flag = || Arc::clone(&INTERRUPTED);
            let _ = signal_hook::flag::register_conditional_shutdown(signal, 128 + signal, flag());
            let _ = signal_hook::flag::register(signal, flag());
        }
    });
}

pub fn interrupted() -> bool {
    let grace = || *GRACE.lock().unwrap_or_else(PoisonError::into_inner);
    INTERRUPTED.load(Ordering::Relaxed) && grace().is_none_or(|end| Instant::now() >= end)
}

/// Lets work that saves a result go on for a while after Ctrl-C. A second Ctrl-C still ends all.
pub fn with_grace<T>(limit: Duration, work: impl FnOnce() -> T) -> T {
    let set = |end| *GRACE.lock().unwrap_or_else(PoisonError::into_inner) = end;
    set(Some(Instant::now() + limit));
    let result = work();
    set(None);
    result
}

/// Has this process wind down as after Ctrl-C.
pub fn interrupt() {
    INTERRUPTED.store(true, Ordering::Relaxed);
}
