//! Remembers how long activations end, so that later replays can skip them.
//!
//! Until it meets its first guard, every replay of a test does the same and has only constants in
//! its heap. That covers the set-up, most class initializers, and all calls before the target's.

use super::heap::Heap;
use crate::localize::formula::Term;
use rustc_hash::FxHashMap;

/// An activation is worth a copy of the heap after so many steps, and so many more for each object.
const LEAST_STEPS: u64 = 300;
const STEPS_PER_OBJECT: u64 = 2;

pub struct Shortcut {
    pub heap: Heap,
    pub result: Term,
}

/// By the activation's index on the tape.
#[derive(Default)]
pub struct Shortcuts(FxHashMap<usize, Shortcut>);

/// A replay's hold on its test's shortcuts, which it gives up at its first guard.
pub struct Prefix<'a> {
    shortcuts: &'a mut Shortcuts,
    /// How many terms there were when the replay began.
    terms: usize,
    /// The step at which the latest shortcut was made.
    latest: u64,
}

impl<'a> Prefix<'a> {
    pub fn new(shortcuts: &'a mut Shortcuts, terms: usize) -> Self {
        Self {
            shortcuts,
            terms,
            latest: 0,
        }
    }

    /// A replay that has made a term may hold more than constants.
    pub fn is_intact(&self, terms: usize) -> bool {
        self.terms == terms
    }

    pub fn shortcut(&self, activation: usize) -> Option<&Shortcut> {
        self.shortcuts.0.get(&activation)
    }

    /// Notes how an activation has ended, unless skipping it would save little beyond what the
    /// shortcuts inside it do.
    pub fn offer(&mut self, activation: usize, steps: [u64; 2], heap: &Heap, result: Term) {
        let [began, ended] = steps;
        let worth = LEAST_STEPS + STEPS_PER_OBJECT * heap.objects.len() as u64;
        if ended - began.max(self.latest) >= worth {
            self.latest = ended;
            let shortcut = || Shortcut {
                heap: heap.clone(),
                result,
            };
            self.shortcuts.0.entry(activation).or_insert_with(shortcut);
        }
    }
}
