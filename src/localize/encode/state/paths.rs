//! The paths of a replay that are alive: those that run now, and those that carry an exception.

use crate::localize::formula::{Term, Terms};

/// No two of its selectors hold together, and the current one implies `sole`.
pub struct Paths {
    /// The condition under which the current statement runs.
    selector: Term,
    /// A selector that is known to cover every path that is still alive.
    sole: Term,
    /// The condition that libraries have been used exactly as on the tape so far.
    on_tape: Term,
    /// Exceptions on their way to a handler, each under its selector.
    thrown: Vec<(Term, Term)>,
    /// Counts the times that a path left by an exception or an escape.
    lost: u64,
}

/// An earlier moment of the paths.
#[derive(Clone, Copy)]
pub struct Mark {
    selector: Term,
    thrown: usize,
    lost: u64,
}

impl Mark {
    pub fn on_track(self) -> bool {
        self.selector.holds()
    }
}

impl Paths {
    pub fn new(selector: Term) -> Self {
        Self {
            selector,
            sole: selector,
            on_tape: Term::TRUE,
            thrown: Vec::new(),
            lost: 0,
        }
    }

    pub fn selector(&self) -> Term {
        self.selector
    }

    /// Goes on with other paths. The caller must have kept the current ones, unless they end here.
    pub fn select(&mut self, selector: Term) {
        self.selector = selector;
    }

    /// Whether no other path is alive, so that a store need not keep the old value.
    pub fn are_sole(&self) -> bool {
        self.selector == self.sole
    }

    /// The caller knows that no other path is alive.
    pub fn declare_sole(&mut self) {
        self.sole = self.selector;
    }

    /// Takes the paths on which `condition` holds away from the selector, and returns theirs.
    pub fn split_off(&mut self, terms: &mut Terms, condition: Term) -> Term {
        if condition.is_false() {
            return condition;
        }
        let taken = terms.and(self.selector, condition);
        if !taken.is_false() {
            self.selector = terms.and_not(self.selector, condition);
            self.lost += 1;
        }
        taken
    }

    /// [`Self::split_off`] for whole hypotheses. The selector must be off the recorded path.
    pub fn split_off_hypotheses(&mut self, terms: &mut Terms, hypotheses: u64) -> Option<Term> {
        let varies = self.selector.varies;
        (varies & hypotheses != 0).then(|| {
            let given_up = terms.one_of(varies & hypotheses);
            let kept = terms.one_of(varies & !hypotheses);
            let taken = terms.and(self.selector, given_up);
            self.selector = terms.and(self.selector, kept);
            self.lost += 1;
            taken
        })
    }

    pub fn mark(&self) -> Mark {
        Mark {
            selector: self.selector,
            thrown: self.thrown.len(),
            lost: self.lost,
        }
    }

    /// Goes on with the `union` of the paths that have parted since a mark. If none was lost, the
    /// selector of that moment says the same in fewer terms.
    pub fn rejoin(&mut self, mark: Mark, union: Term) {
        self.selector = match self.lost == mark.lost {
            true => mark.selector,
            false => union,
        };
    }

    /// Goes back to a mark. Only a replay without guards can, since it has one path.
    pub fn rewind(&mut self, mark: Mark) {
        self.thrown.truncate(mark.thrown);
        (self.selector, self.sole) = (mark.selector, mark.selector);
    }

    pub fn throw(&mut self, when: Term, exception: Term) {
        self.thrown.push((when, exception));
    }

    pub fn have_thrown_since(&self, mark: Mark) -> bool {
        self.thrown.len() > mark.thrown
    }

    /// Takes the exceptions since a mark, each with its selector.
    pub fn catch_since(&mut self, mark: Mark) -> Vec<(Term, Term)> {
        self.thrown.split_off(mark.thrown)
    }

    /// Whether the recorded path is on its way to a handler.
    pub fn is_recorded_path_throwing(&self) -> bool {
        self.thrown.iter().any(|(when, _)| when.holds())
    }

    /// What the recorded path has thrown since a mark.
    pub fn recorded_exception(&mut self, mark: Mark) -> Option<&mut Term> {
        let mut thrown = self.thrown.iter_mut().skip(mark.thrown);
        thrown.find_map(|(when, exception)| when.holds().then_some(exception))
    }

    pub fn on_tape(&self) -> Term {
        self.on_tape
    }

    /// Notes a use of a library's state by the current paths, which is as recorded under `same`.
    pub fn use_library(&mut self, terms: &mut Terms, same: Term) {
        if !self.selector.holds() {
            self.on_tape = terms.and_not(self.on_tape, self.selector);
            return;
        }
        if !self.are_sole() {
            self.on_tape = terms.and(self.on_tape, self.selector);
        }
        if same.holds() {
            self.on_tape = terms.and(self.on_tape, same);
        }
    }

    /// Counts what a class initializer did with libraries as done on all these paths.
    pub fn include_library_use(&mut self, terms: &mut Terms, initializer: &Self) {
        self.on_tape = terms.and(self.on_tape, initializer.on_tape);
    }
}
