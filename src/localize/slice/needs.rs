//! The cells whose values, at some moment of a run, its failure depends on.

use super::writes::Writes;
use crate::localize::encode::{Cell, ELEMENTS, Trail, WORLD};
use crate::localize::program::Program;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use std::rc::Rc;

pub struct Needs<'a> {
    trail: &'a Trail,
    cells: BTreeSet<Cell>,
    /// How many of the cells each kind of write can hit, by its bit in [`Writes`].
    counts: Vec<u32>,
    exposed: Writes,
    /// For each object, how many of its cells a library can write.
    open_cells: Vec<u32>,
    /// For a library's object or an array, the project's fields that have held it or what it is
    /// a part of.
    holders: FxHashMap<usize, Vec<u32>>,
    wholes: FxHashMap<usize, Rc<[usize]>>,
}

impl<'a> Needs<'a> {
    pub fn new(trail: &'a Trail) -> Self {
        let mut needs = Self {
            trail,
            cells: BTreeSet::new(),
            counts: vec![0; Writes::BITS],
            exposed: Writes::NONE,
            open_cells: vec![0; trail.kinds.len()],
            holders: FxHashMap::default(),
            wholes: FxHashMap::default(),
        };
        for store in trail.stores.iter().filter(|store| store.object != 0) {
            for &part in needs.whole(store.object).iter() {
                let slots = needs.holders.entry(part).or_default();
                if !slots.contains(&store.slot) {
                    slots.push(store.slot);
                }
            }
        }
        needs
    }

    pub fn has(&self, cell: Cell) -> bool {
        self.cells.contains(&cell)
    }

    pub fn has_object_from(&self, first: usize) -> bool {
        self.cells.range((first, 0)..).next().is_some()
    }

    pub fn is_hit_by(&self, writes: &Writes) -> bool {
        writes.meets(&self.exposed)
    }

    /// Whether a library that is given one of these objects could write a cell.
    pub fn is_within(&mut self, objects: &[usize]) -> bool {
        objects.iter().any(|&object| {
            let whole = self.whole(object);
            whole.iter().any(|&part| self.open_cells[part] > 0)
        })
    }

    pub fn add(&mut self, cell: Cell, program: &Program) {
        if self.cells.insert(cell) {
            self.count(cell, 1, program);
        }
    }

    pub fn remove(&mut self, cell: Cell, program: &Program) {
        if self.cells.remove(&cell) {
            self.count(cell, -1, program);
        }
    }

    /// Nothing that runs before an object is made can write to it.
    pub fn remove_object(&mut self, object: usize, program: &Program) {
        let own = self.cells.range((object, 0)..=(object, ELEMENTS));
        for cell in own.copied().collect::<Vec<_>>() {
            self.remove(cell, program);
        }
    }

    /// Counts a cell in or out for each kind of write that can hit it.
    fn count(&mut self, cell: Cell, change: i32, program: &Program) {
        let (object, slot) = cell;
        let is_open = cell == WORLD || slot == ELEMENTS || !program.is_project_slot(slot);
        let bits: Vec<_> = match &self.trail.kinds[object] {
            _ if cell == WORLD => Writes::LIBRARIES.collect(),
            _ if !is_open => vec![Writes::field(slot)],
            kind => Vec::from_iter(kind.as_deref().and_then(Writes::state_of)),
        };
        let holders = self.holders.get(&object).filter(|_| is_open);
        let fields = holders.into_iter().flatten().copied().map(Writes::field);
        for bit in bits.into_iter().chain(fields) {
            self.counts[bit] = self.counts[bit].saturating_add_signed(change);
            self.exposed.set(bit, self.counts[bit] > 0);
        }
        if is_open {
            self.open_cells[object] = self.open_cells[object].saturating_add_signed(change);
        }
    }

    /// An object with all its parts, and their parts.
    fn whole(&mut self, object: usize) -> Rc<[usize]> {
        let parts = &self.trail.parts;
        let whole = self.wholes.entry(object).or_insert_with(|| {
            let (mut all, mut seen) = (vec![object], FxHashSet::from_iter([object]));
            let mut done = 0;
            while let Some(&next) = all.get(done) {
                all.extend(parts[next].iter().filter(|&&part| seen.insert(part)));
                done += 1;
            }
            all.into()
        });
        whole.clone()
    }
}
