//! The cells whose values, at some moment of a run, its failure depends on.

use super::writes::Writes;
use crate::localize::encode::{Cell, ELEMENTS, Trail, WORLD};
use crate::localize::program::Program;
use std::collections::BTreeSet;

pub struct Needs {
    cells: BTreeSet<Cell>,
    /// How many of the cells each kind of write can hit, by its bit in [`Writes`].
    counts: Vec<u32>,
    exposed: Writes,
    everything: bool,
}

impl Default for Needs {
    fn default() -> Self {
        Self {
            cells: BTreeSet::new(),
            counts: vec![0; Writes::BITS],
            exposed: Writes::NONE,
            everything: false,
        }
    }
}

impl Needs {
    pub fn has(&self, cell: Cell) -> bool {
        self.everything || self.cells.contains(&cell)
    }

    pub fn has_object_from(&self, first: usize) -> bool {
        self.everything || self.cells.range((first, 0)..).next().is_some()
    }

    pub fn is_hit_by(&self, writes: &Writes) -> bool {
        writes.meets(if self.everything {
            &Writes::ANYTHING
        } else {
            &self.exposed
        })
    }

    pub fn add_everything(&mut self) {
        self.everything = true;
    }

    pub fn add(&mut self, cell: Cell, trail: &Trail, program: &Program) {
        if self.cells.insert(cell) {
            for bit in bits(cell, trail, program) {
                self.counts[bit] += 1;
                self.exposed.set(bit, true);
            }
        }
    }

    pub fn remove(&mut self, cell: Cell, trail: &Trail, program: &Program) {
        if self.cells.remove(&cell) {
            for bit in bits(cell, trail, program) {
                self.counts[bit] -= 1;
                self.exposed.set(bit, self.counts[bit] > 0);
            }
        }
    }

    /// Nothing that runs before an object is made can write to it.
    pub fn remove_object(&mut self, object: usize, trail: &Trail, program: &Program) {
        let own = self.cells.range((object, 0)..=(object, ELEMENTS));
        for cell in own.copied().collect::<Vec<_>>() {
            self.remove(cell, trail, program);
        }
    }
}

/// The kinds of write that can hit a cell.
fn bits(cell: Cell, trail: &Trail, program: &Program) -> Vec<usize> {
    match (cell.1, &trail.kinds[cell.0]) {
        _ if cell == WORLD => Writes::LIBRARIES.collect(),
        (_, None) => Vec::new(),
        (slot, _) if slot != ELEMENTS && program.is_project_slot(slot) => {
            vec![Writes::field(slot)]
        }
        (_, Some(kind)) => Writes::state_of(kind).into_iter().collect(),
    }
}
