//! Takes the needless edits out of a candidate that has several.

use super::bench::Trials;
use super::budget::TRUST;
use super::found::Found;
use super::sketched::Sketched;
use crate::error::Result;
use crate::synthesize::Placed;
use crate::workspace::Slot;

const MOST_SHRUNK: usize = 6;

impl Trials<'_> {
    /// Keeps the best candidates of several edits, without the edits that they do not need.
    pub fn shrink(
        &self,
        slot: &mut Slot<'_>,
        sketched: &Sketched<'_>,
        found: &mut Vec<Found>,
    ) -> Result<()> {
        found.sort_by(|a, b| {
            b.fixes
                .len()
                .cmp(&a.fixes.len())
                .then(a.candidate.cost.total_cmp(&b.candidate.cost))
        });
        found.truncate(MOST_SHRUNK);
        for one in found {
            while let Some(focus) = one
                .fixes
                .first()
                .copied()
                .filter(|_| one.candidate.changes.len() > 1)
            {
                let without = |index: usize| {
                    let mut candidate = one.candidate.clone();
                    candidate.changes.remove(index);
                    (candidate, one.place)
                };
                let smaller: Vec<Placed> = (0..one.candidate.changes.len())
                    .rev()
                    .map(without)
                    .collect();
                match self
                    .serve(slot, sketched, &smaller, focus, TRUST)?
                    .found
                    .into_iter()
                    .find(|other| other.fixes.is_superset(&one.fixes))
                {
                    Some(other) => *one = other,
                    None => break,
                }
            }
        }
        Ok(())
    }
}
