//! What the tests do before a repair: which exist, pass, fail and flake, and what each one runs.

mod after;
mod confirm;
mod discovery;
mod early;
mod flakes;
mod older;
mod pause;
mod retake;
mod sampling;
mod stretches;
mod take;
mod test_run;
mod tests;
mod unloadable;

pub use discovery::TestClass;
pub use flakes::leave_out_flakes;
pub use test_run::{TestRun, run_tests};
pub use tests::{Baseline, Line, Test};
