//! Turns the signals that ask NetRep to end into a flag, so that it ends in good order.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Mutex, Once, PoisonError};
use std::time::{Duration, Instant};

static GRACE: Mutex<Option<Instant>> = Mutex::new(None);
static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// Signals this close together are one: `timeout` signals its child and then the child's group.
const MOMENT: Duration = Duration::from_secs(1);

/// Makes Ctrl-C, SIGTERM and SIGHUP set [`interrupted`]. A later Ctrl-C or SIGTERM ends the process.
pub fn watch_signals() {
    const NEVER: u64 = u64::MAX;
    static ONCE: Once = Once::new();
    static FIRST_MILLIS: AtomicU64 = AtomicU64::new(NEVER);
    ONCE.call_once(|| {
        let start = Instant::now();
        // Whoever uses `nohup` wants the run to go on.
        let hang_up = (!is_ignored(libc::SIGHUP)).then_some(libc::SIGHUP);
        for signal in [libc::SIGINT, libc::SIGTERM].into_iter().chain(hang_up) {
            let handler = move || {
                let now = start.elapsed().as_millis() as u64;
                let first = FIRST_MILLIS.fetch_min(now, Ordering::Relaxed);
                // Terminal and shell each send their SIGHUP, and nobody is there to insist.
                if signal != libc::SIGHUP && now.saturating_sub(first) > MOMENT.as_millis() as u64 {
                    signal_hook::low_level::exit(128 + signal);
                }
                interrupt();
            };
            // SAFETY: the handler only reads the clock, sets atomics and exits without clean-up.
            let _ = unsafe { signal_hook::low_level::register(signal, handler) };
        }
    });
}

fn is_ignored(signal: i32) -> bool {
    // SAFETY: an all-zero `sigaction` is valid, and without a new action the call changes nothing.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &raw mut action);
        action.sa_sigaction == libc::SIG_IGN
    }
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
