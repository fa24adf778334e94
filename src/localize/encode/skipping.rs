//! Spares a replay the part of its test that comes before the first guard.

use super::machine::Machine;
use super::state::{History, Prefix};
use crate::localize::formula::Term;
use crate::localize::program::Code;

impl<'a> Machine<'a, '_> {
    /// The epoch from which on a method's guards and holes count.
    pub fn first_guarded_epoch(&self, code: &Code) -> u32 {
        let epochs = self.planner.plan().history().epochs(code.id);
        (epochs.filter(|_| self.sketch.starts_late())).map_or(0, |epochs| epochs.last)
    }

    fn has_met_guard(&self, history: &History) -> bool {
        self.sketch.methods().any(|code| {
            let epochs = history.epochs(code.id);
            epochs.is_some_and(|epochs| epochs.last >= self.first_guarded_epoch(code))
        })
    }

    /// Notes that a method of the project begins to run.
    pub fn note_run(&mut self, code: &Code) {
        self.heap.history.note_run(code.id);
        if self.prefix.is_some()
            && self.sketch.methods().any(|own| own.id == code.id)
            && self.has_met_guard(&self.heap.history)
        {
            self.prefix = None;
        }
    }

    /// Runs a recorded activation, unless an earlier replay has shown how it ends.
    pub fn skipping(&mut self, activation: usize, run: impl FnOnce(&mut Self) -> Term) -> Term {
        let known = self
            .intact_prefix()
            .and_then(|prefix| prefix.shortcut(activation));
        if let Some(shortcut) = known.filter(|known| !self.has_met_guard(&known.heap.history)) {
            let result = shortcut.result;
            self.heap = shortcut.heap.clone();
            self.budget.count(self.heap.objects.len() as u64 / 8);
            return result;
        }
        let began = self.budget.steps();
        let result = run(self);
        if self.intact_prefix().is_some()
            && let Some(prefix) = &mut self.prefix
        {
            prefix.offer(activation, [began, self.budget.steps()], &self.heap, result);
        }
        result
    }

    fn intact_prefix(&self) -> Option<&Prefix<'a>> {
        let is_intact = |prefix: &&Prefix| prefix.is_intact(self.terms.size());
        (self.prefix.as_ref().filter(is_intact)).filter(|_| self.selector().is_true())
    }
}
