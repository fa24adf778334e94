//! Where a replay knows less than the truth: the paths that it gave up, and the values it made up.

use super::reason::Reason;
use crate::localize::formula::Term;

/// A condition, and why nothing certain is known under it.
pub type Caveat = (Term, Reason);

#[derive(Default)]
pub struct Caveats {
    escapes: Vec<Caveat>,
    doubts: Vec<Caveat>,
    approximations: Vec<(Term, Caveat)>,
    /// Why the recorded path itself was given up. The first reason stands.
    stuck: Option<Reason>,
    /// The last line of the test method that the recorded path ran, and whether it failed there.
    failing_line: Option<u32>,
    has_failed: bool,
}

/// What had been noted when a class initializer began.
pub struct Before {
    escapes: usize,
    doubts: usize,
    stuck: Option<Reason>,
}

impl Caveats {
    /// Paths that were given up, which therefore may pass.
    pub fn escapes(&self) -> &[Caveat] {
        &self.escapes
    }

    /// Paths that went on, although they might have failed.
    pub fn doubts(&self) -> &[Caveat] {
        &self.doubts
    }

    /// Unknowns that stand for a value which the encoding does not know.
    pub fn approximations(&self) -> &[(Term, Caveat)] {
        &self.approximations
    }

    pub fn escape(&mut self, when: Term, reason: Reason) {
        self.escapes.push((when, reason));
    }

    pub fn doubt(&mut self, when: Term, reason: Reason) {
        self.doubts.push((when, reason));
    }

    pub fn approximate(&mut self, unknown: Term, when: Term, reason: Reason) {
        self.approximations.push((unknown, (when, reason)));
    }

    pub fn get_stuck(&mut self, reason: &Reason) {
        self.stuck.get_or_insert_with(|| reason.clone());
    }

    pub fn take_stuck(&mut self) -> Option<Reason> {
        self.stuck.take()
    }

    /// Notes that the recorded run has thrown out of the test method.
    pub fn note_failure(&mut self) {
        self.has_failed = true;
    }

    pub fn has_failed(&self) -> bool {
        self.has_failed
    }

    /// Notes that some paths run a line of the test method. Those that get past the line where the
    /// test fails may have mended one fault of several, and so they escape.
    pub fn note_line(&mut self, selector: Term, line: u32) {
        if selector.holds() {
            self.failing_line = Some(line);
        } else if let Some(failing) = self.failing_line.filter(|&failing| line > failing)
            && self.has_failed
        {
            self.escape(selector, Reason::Progress(failing));
            self.failing_line = None;
        }
    }

    /// Notes that some paths have passed an assertion which the recorded run fails or, since it
    /// `is_failing` already, never gets to. That is progress too, although the test method may
    /// still be on the same line, or in the same loop.
    pub fn note_assertion_passed(&mut self, selector: Term, is_failing: bool) {
        let is_detour = !selector.holds() && !selector.is_false();
        if let Some(failing) = self.failing_line
            && is_detour
            && (is_failing || self.has_failed)
        {
            self.escape(selector, Reason::Progress(failing));
        }
    }

    pub fn begin_initializer(&mut self) -> Before {
        Before {
            escapes: self.escapes.len(),
            doubts: self.doubts.len(),
            stuck: self.stuck.take(),
        }
    }

    /// For one that the recorded run ran. Says why the replay did not get through it, if so.
    pub fn end_recorded_initializer(&mut self, before: Before) -> Option<Reason> {
        std::mem::replace(&mut self.stuck, before.stuck)
    }

    /// For one that the recorded run did not run, whose caveats would fall on paths that never use
    /// its class. Says whether it left no doubt. Its escapes are dropped if it ended `uniformly`.
    pub fn end_unrecorded_initializer(&mut self, before: Before, uniformly: bool) -> bool {
        let is_certain = self.doubts.len() == before.doubts;
        self.stuck = before.stuck;
        self.doubts.truncate(before.doubts);
        if uniformly {
            self.escapes.truncate(before.escapes);
        }
        is_certain
    }
}
