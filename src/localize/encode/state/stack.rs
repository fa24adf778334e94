//! The calls that a replay is inside of, and the handlers that they have in force.

use super::invocation::CallSite;
use super::trail::Caller;
use std::mem;

/// What a frame does about the exceptions of the code that it runs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Protection {
    None,
    /// It sees them, but in the end it throws them on.
    Finally,
    Catch,
}

pub struct Stack {
    /// The code of each active frame, innermost last.
    frames: Vec<u32>,
    /// Who calls the method that is about to run.
    caller: Caller,
    context: Context,
}

/// What a class initializer does not inherit from the statement that happens to start it.
#[derive(Default)]
pub struct Context {
    /// How many active frames have a handler in force, and how many of those a `catch` clause.
    handlers: usize,
    catches: usize,
    /// For each call on the tape that has not returned, the activations below it that the replay
    /// has not run.
    open: Vec<Vec<usize>>,
    /// The library call that is being followed.
    following: Option<CallSite>,
}

impl Stack {
    pub fn new() -> Self {
        Self {
            frames: Vec::new(),
            caller: Caller::Library,
            context: Context::default(),
        }
    }

    pub fn depth(&self) -> usize {
        self.frames.len()
    }

    pub fn activations_of(&self, code: u32) -> usize {
        self.frames.iter().filter(|&&id| id == code).count()
    }

    pub fn push(&mut self, code: u32) {
        self.frames.push(code);
    }

    pub fn pop(&mut self) {
        self.frames.pop();
    }

    /// Says who calls the next method. Without this it is a library.
    pub fn announce(&mut self, caller: Caller) {
        self.caller = caller;
    }

    pub fn take_caller(&mut self) -> Caller {
        mem::replace(&mut self.caller, Caller::Library)
    }

    pub fn has_handler(&self) -> bool {
        self.context.handlers > 0
    }

    pub fn has_catch(&self) -> bool {
        self.context.catches > 0
    }

    /// Holds until the same is given to [`Self::unprotect`].
    pub fn protect(&mut self, protection: Protection) {
        self.context.handlers += usize::from(protection != Protection::None);
        self.context.catches += usize::from(protection == Protection::Catch);
    }

    pub fn unprotect(&mut self, protection: Protection) {
        self.context.handlers -= usize::from(protection != Protection::None);
        self.context.catches -= usize::from(protection == Protection::Catch);
    }

    /// Enters a call on the tape, with the activations below it.
    pub fn open(&mut self, activations: Vec<usize>) {
        self.context.open.push(activations);
    }

    pub fn close(&mut self) {
        self.context.open.pop();
    }

    /// The activations below the innermost call on the tape that the replay has not run.
    pub fn pending(&self) -> &[usize] {
        self.context.open.last().map_or(&[], Vec::as_slice)
    }

    /// Takes the first of those that `is_it`.
    pub fn take_pending(&mut self, is_it: impl Fn(usize) -> bool) -> Option<usize> {
        let pending = self.context.open.last_mut()?;
        let position = pending.iter().position(|&activation| is_it(activation))?;
        Some(pending.remove(position))
    }

    /// Puts back what [`Self::pending`] gave, for a second attempt at the call.
    pub fn reopen(&mut self, activations: Vec<usize>) {
        if let Some(pending) = self.context.open.last_mut() {
            *pending = activations;
        }
    }

    pub fn following(&self) -> Option<CallSite> {
        self.context.following
    }

    /// Gives the call that was followed until now.
    pub fn follow(&mut self, call: Option<CallSite>) -> Option<CallSite> {
        mem::replace(&mut self.context.following, call)
    }

    pub fn begin_initializer(&mut self) -> Context {
        self.announce(Caller::Jvm);
        mem::take(&mut self.context)
    }

    pub fn end_initializer(&mut self, context: Context) {
        self.context = context;
    }
}
