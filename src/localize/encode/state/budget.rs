//! Counts the work of one replay, and says when some of its paths must be given up.

use super::reason::Reason;
use crate::localize::formula::HYPOTHESES;

/// The steps that all the paths off the recorded one may take together.
const STEPS_OFF_TAPE: u64 = 40_000;
/// The steps that the paths of one hypothesis alone may take.
const ALLOWANCE: u32 = 16_000;

/// No count ever falls, and a hypothesis that is overdrawn stays so.
pub struct Budget {
    steps: u64,
    /// The most steps of a replay with guards. One without has only its deadline.
    limit: Option<u64>,
    steps_off_tape: u64,
    /// The step at which the current detour must end.
    deadline: u64,
    spent: [u32; HYPOTHESES],
    overdrawn: u64,
}

/// The deadline that a detour has set aside.
#[must_use]
#[derive(Clone, Copy)]
pub struct Outer {
    deadline: u64,
    since: u64,
}

impl Budget {
    /// `planned` is the length of the replay without guards, unless this is that one.
    pub fn new(planned: Option<u64>) -> Self {
        Self {
            steps: 0,
            limit: planned.map(|steps| 2 * steps + 4 * STEPS_OFF_TAPE),
            steps_off_tape: 0,
            deadline: u64::MAX,
            spent: [0; HYPOTHESES],
            overdrawn: 0,
        }
    }

    pub fn steps(&self) -> u64 {
        self.steps
    }

    pub fn count(&mut self, steps: u64) {
        self.steps += steps;
    }

    /// Whether even the recorded path must be given up.
    pub fn is_spent(&self) -> bool {
        self.steps > self.limit.unwrap_or(self.deadline)
    }

    /// Notes that counted steps were off the recorded path, and says why it cannot go on, if so.
    pub fn count_off_tape(&mut self, steps: u64) -> Option<Reason> {
        self.steps_off_tape += steps;
        if self.steps_off_tape > STEPS_OFF_TAPE {
            return Some(Reason::Budget);
        }
        (self.steps > self.deadline).then_some(Reason::OtherCallee)
    }

    /// The hypotheses that have used their allowance.
    pub fn overdrawn(&self) -> u64 {
        self.overdrawn
    }

    /// Charges each of some hypotheses, and gives those that this overdraws.
    pub fn charge(&mut self, hypotheses: u64, cost: u32) -> u64 {
        let before = self.overdrawn;
        let mut rest = hypotheses & !before;
        while rest != 0 {
            let index = rest.trailing_zeros() as usize;
            rest &= rest - 1;
            self.spent[index] += cost;
            self.overdrawn |= u64::from(self.spent[index] > ALLOWANCE) << index;
        }
        self.overdrawn & !before
    }

    /// Begins a detour that may take so many steps, whatever the deadline around it is.
    pub fn allow(&mut self, steps: u64) -> Outer {
        Outer {
            deadline: std::mem::replace(&mut self.deadline, self.steps.saturating_add(steps)),
            since: self.steps,
        }
    }

    /// Begins a detour that may take so many steps, within the deadline around it.
    pub fn confine(&mut self, steps: u64) -> Outer {
        let outer = self.allow(steps);
        self.deadline = self.deadline.min(outer.deadline);
        outer
    }

    /// Ends a detour.
    pub fn restore(&mut self, outer: Outer) {
        self.deadline = outer.deadline;
    }

    /// Ends a detour whose steps do not count against the deadline around it.
    pub fn excuse(&mut self, outer: Outer) {
        self.deadline = outer.deadline.saturating_add(self.steps - outer.since);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hypothesis_is_overdrawn_once_and_alone() {
        let mut budget = Budget::new(Some(0));
        assert_eq!(budget.charge(0b011, ALLOWANCE), 0);
        assert_eq!(budget.charge(0b110, 1), 0b010);
        assert_eq!(budget.charge(0b111, 1), 0b001);
        assert_eq!(budget.overdrawn(), 0b011);
    }

    #[test]
    fn an_excused_detour_leaves_the_outer_one_its_steps() {
        let mut budget = Budget::new(None);
        let _ = budget.allow(10);
        let outer = budget.allow(u64::MAX);
        budget.count(1000);
        budget.excuse(outer);
        budget.count(10);
        assert!(!budget.is_spent());
        budget.count(1);
        assert!(budget.is_spent());
    }
}
