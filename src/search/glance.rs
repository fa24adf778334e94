//! A search that takes the first fair candidate, and neither weighs its rivals nor validates it.

use super::oracle::Oracle;
use super::solution::Solution;
use super::strategy::{LEVELS, Search};
use crate::costs::weight;
use crate::error::Result;
use crate::trials::Found;

impl<O: Oracle> Search<O> {
    pub fn glance(&mut self, means: &mut O::Means) -> Result<Option<Solution>> {
        let is_fair = |solution: &Solution| solution.weakness.is_none();
        let slip = self.oracle.undo(means, weight!("search.undo_slip"))?;
        if let Some(slip) = slip.filter(is_fair) {
            return Ok(Some(slip));
        }
        let mut start = 0.0;
        for level in LEVELS {
            (self.oracle).explore(means, &(start..level), &mut self.found)?;
            start = level;
            while let Some(pick @ (_, score, None)) =
                self.examined_best(means, Self::is_worth_showing)?
                && score <= level
            {
                if let Some(solution) = self.realize(means, pick)? {
                    return Ok(Some(solution));
                }
            }
            if let Some(undoing) = self.oracle.undo(means, level)?.filter(is_fair) {
                return Ok(Some(undoing));
            }
        }
        Ok(None)
    }

    /// A test that fails for another cause does not hold up the patch for the rest.
    fn is_worth_showing(&self, one: &Found) -> bool {
        if self.found.iter().any(|other| self.repairs_all(other)) {
            self.repairs_all(one)
        } else {
            one.is_complete && !one.fixes.is_empty()
        }
    }
}
