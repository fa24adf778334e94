//! What a patch changes while the tests run, beyond their verdicts.

use super::signs::{Signs, note};

/// An *execution* is all that one line of a test makes the patched code do.
#[derive(Debug, Clone, Default)]
pub struct Behaviour {
    /// The executions that worked: those of passing tests, and those of a failing test before its last.
    pub worked: usize,
    /// How many of those do something else with the patch.
    pub disturbed: usize,
    /// All executions, those of the failing tests included.
    pub executions: usize,
    /// The lines that some test ran before and none runs now, as `File.java:line`.
    pub switched_off: Vec<String>,
    /// A test that passed ran one of them, so they are not just the way to a failure.
    pub loses_working_code: bool,
    /// The lines of main code that only the patched tests get to.
    pub reached: usize,
    /// How many more lines the failing tests themselves run, having got past their failures.
    pub further: u64,
    /// The time ran out before it could be watched.
    pub is_unknown: bool,
}

impl Behaviour {
    pub fn unknown() -> Self {
        Self {
            is_unknown: true,
            ..Self::default()
        }
    }

    pub fn doubts(&self) -> Signs {
        let Self {
            worked, disturbed, ..
        } = *self;
        let mut signs = Signs::default();
        let share = disturbed as f64 / (worked + 1) as f64;
        note!(
            signs,
            "doubt.disturbs",
            share,
            "it changes what the code does in {disturbed} of {worked} executions that worked"
        );
        note!(
            signs,
            "doubt.unexamined",
            self.is_unknown,
            "there was no time to see what else it changes"
        );
        let lines = &self.switched_off;
        let more = match lines.len() {
            0 | 1 => String::new(),
            count => format!(" and {} more", count - 1),
        };
        note!(
            signs,
            "doubt.switches_off",
            (lines.len() as f64).ln_1p(),
            "with it no test runs {}{more} any longer",
            lines[0]
        );
        signs
    }

    /// Adds how strongly the tests hold a patch in place.
    pub(super) fn strength(&self, signs: &mut Signs) {
        let (kept, further) = (self.worked - self.disturbed, self.further);
        note!(
            signs,
            "trust.kept",
            (kept as f64).ln_1p(),
            "it leaves alone {kept} of the {} executions of this code that worked",
            self.worked
        );
        note!(
            signs,
            "trust.further",
            (further as f64).ln_1p(),
            "past their failures the tests run {further} more lines of their own, and pass"
        );
        note!(signs, "trust.reached", (self.reached as f64).ln_1p(), "");
    }
}
