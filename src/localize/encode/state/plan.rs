//! What replays without guards learn about a test, for those with guards.

use super::heap::Heap;
use super::history::History;
use super::invocation::CallSite;
use super::trail::{Event, Store, Trail};
use crate::localize::observe::Tape;
use crate::localize::program::Program;
use rustc_hash::FxHashSet;

/// A real object, and a slot or an index in it.
type RealCell = (i64, i64);

/// Its sets only grow, so the passes that make it come to an end.
#[derive(Debug, Default, Clone)]
pub struct Plan {
    /// Library calls whose code or model does not reproduce the tape.
    opaque: FxHashSet<CallSite>,
    /// The cells that the run writes, and apart from them those of objects that a library made,
    /// since only these make another pass necessary.
    written: FxHashSet<RealCell>,
    written_found: FxHashSet<RealCell>,
    /// Methods on the tape whose activations a model of a project's class stands in for.
    abstracted: FxHashSet<usize>,
    /// How many library calls of the last pass ran as code or models and agreed with the tape.
    confirmed: u64,
    /// How long the last pass was.
    steps: u64,
    history: History,
}

impl Plan {
    /// Grows whenever a pass learns something that it should have known from its beginning.
    pub fn revision(&self) -> usize {
        self.opaque.len() + self.written_found.len()
    }

    /// How many library calls reproduced the tape, and at how many sites one did not.
    pub fn fidelity(&self) -> (u64, usize) {
        (self.confirmed, self.opaque.len())
    }

    pub fn steps(&self) -> u64 {
        self.steps
    }

    pub fn history(&self) -> &History {
        &self.history
    }

    pub fn has_run(&self, code: u32) -> bool {
        self.history.epochs(code).is_some()
    }

    pub fn abstracted(&self) -> &FxHashSet<usize> {
        &self.abstracted
    }

    pub fn is_opaque(&self, site: CallSite) -> bool {
        self.opaque.contains(&site)
    }

    pub fn is_written(&self, cell: RealCell) -> bool {
        self.written.contains(&cell)
    }

    pub fn is_written_found(&self, cell: RealCell) -> bool {
        self.written_found.contains(&cell)
    }
}

/// A replay's hold on the plan. All that it notes is dropped unless it is one that makes the plan.
pub enum Planner<'a> {
    Making(&'a mut Plan, Box<Trail>),
    Following(&'a Plan),
}

impl<'a> Planner<'a> {
    /// Begins another pass over a plan.
    pub fn making(plan: &'a mut Plan) -> Self {
        plan.confirmed = 0;
        Self::Making(plan, Box::default())
    }

    pub fn is_making(&self) -> bool {
        matches!(self, Self::Making(..))
    }

    pub fn plan(&self) -> &Plan {
        match self {
            Self::Making(plan, _) => plan,
            Self::Following(plan) => plan,
        }
    }

    /// The length of a replay without guards, unless this is one.
    pub fn planned_steps(&self) -> Option<u64> {
        (!self.is_making()).then(|| self.plan().steps)
    }

    fn note(&mut self, change: impl FnOnce(&mut Plan, &mut Trail)) {
        if let Self::Making(plan, trail) = self {
            change(plan, trail);
        }
    }

    pub fn trace(&mut self, event: Event) {
        self.note(|_, trail| trail.events.push(event));
    }

    pub fn note_store(&mut self, store: Store) {
        self.note(|_, trail| trail.stores.push(store));
    }

    pub fn note_part(&mut self, whole: usize, part: usize) {
        self.note(|_, trail| trail.add_part(whole, part));
    }

    pub fn note_known_to_initializer(&mut self, code: u32, objects: Vec<usize>) {
        self.note(|_, trail| trail.known_to_initializers.extend([(code, objects)]));
    }

    pub fn expect_exception(&mut self) {
        self.note(|_, trail| trail.expects_exception = true);
    }

    pub fn confirm_call(&mut self) {
        self.note(|plan, _| plan.confirmed += 1);
    }

    pub fn leave_to_tape(&mut self, site: CallSite) {
        self.note(|plan, _| plan.opaque.extend([site]));
    }

    pub fn note_written(&mut self, cell: RealCell) {
        self.note(|plan, _| plan.written.extend([cell]));
    }

    pub fn note_written_found(&mut self, cell: RealCell) {
        self.note(|plan, _| plan.written_found.extend([cell]));
    }

    pub fn note_abstracted(&mut self, tape: &Tape, activation: usize) {
        self.note(|plan, _| tape.collect_methods(activation, &mut plan.abstracted));
    }

    /// Ends a pass that took so many steps and left this heap, and gives its trail.
    pub fn finish(self, steps: u64, heap: &Heap, program: &mut Program) -> Trail {
        let Self::Making(plan, mut trail) = self else {
            return Trail::default();
        };
        (plan.steps, plan.history) = (steps, heap.history.clone());
        trail.describe(heap, program);
        *trail
    }
}
