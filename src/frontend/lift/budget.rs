//! Bounds the work on one method.

use crate::frontend::bytes::{Parsed, malformed};
use std::cell::Cell;

/// Bounds the work that is not linear in a method's size, so that no input takes long.
pub(super) struct Budget(Cell<usize>);

impl Budget {
    pub(super) fn new(code_size: usize) -> Self {
        Self(Cell::new(20_000 + 100 * code_size.min(1 << 16)))
    }

    pub(super) fn spend(&self, steps: usize) -> Parsed<()> {
        let Some(left) = self.0.get().checked_sub(steps) else {
            return malformed("it is too intricate for its size");
        };
        self.0.set(left);
        Ok(())
    }
}
