//! Sets someone else's patch among NetRep's own candidates.

use super::explore::Explorer;
use super::oracle::Oracle;
use super::ranking;
use super::session::Session;
use super::solution::Solution;
use super::strategy::{LEVELS, RIVAL_GAP, Search};
use crate::costs::weight;
use crate::error::Result;
use crate::synthesize::Weakness;
use crate::workspace::Variant;

/// How far the search goes for a patch that it has not met.
const LAST_LEVEL: f64 = weight!("search.appraisal");

pub struct Appraisal {
    /// The patch, if NetRep would have made it too, as its first or as a close rival of that. The
    /// confidence was fitted to no others.
    pub own: Option<Solution>,
    /// That of the patch wherever it ranks, if the search has met it.
    pub weakness: Option<Weakness>,
    /// The best other candidate that passes, and has no weakness. It is not validated.
    pub rival: Option<Solution>,
}

impl<'a> Search<Explorer<'a>> {
    pub fn appraise(&mut self, session: &mut Session<'a>, patch: &Variant) -> Result<Appraisal> {
        let mut start = 0.0;
        for level in LEVELS {
            match self
                .oracle
                .explore(session, &(start..level), &mut self.found)
            {
                Err(error) if error.is_stop() => break,
                other => other?,
            }
            let own = self
                .position(session, patch)?
                .map(|index| &self.found[index]);
            if level >= own.map_or(LAST_LEVEL, |own| own.candidate.cost + own.place + RIVAL_GAP) {
                break;
            }
            start = level;
        }
        if let Some(index) = self.position(session, patch)? {
            self.examine(session, index)?;
        }
        let mut own = None;
        if let Some(index) = self.position(session, patch)? {
            let weakness = ranking::weakness(&self.found[index], self.found.iter());
            let score = ranking::score(&self.found[index], weakness);
            own = self.realize(session, (index, score, weakness))?;
        }
        // What does the same as the patch is then no rival.
        self.accepted.extend(own.clone());
        let best = self.examined_best(session, Self::repairs_all)?;
        let rival = match best {
            Some(pick @ (.., None)) => self.realize(session, pick)?,
            _ => None,
        };
        Ok(Appraisal {
            weakness: own.as_ref().and_then(|own| own.weakness),
            own: own.filter(|own| best.is_none_or(|(_, score, _)| own.score <= score + RIVAL_GAP)),
            rival: rival.filter(|rival| !rival.variant.has_same_code(patch)),
        })
    }

    /// The index of the candidate that gives the patch's code.
    fn position(&self, session: &Session<'a>, patch: &Variant) -> Result<Option<usize>> {
        for (index, one) in self
            .found
            .iter()
            .enumerate()
            .filter(|(_, one)| self.repairs_all(one))
        {
            let sketched = &self.oracle.files[&one.file];
            let written = sketched.apply(
                session.workspace,
                &self.oracle.variant,
                &one.candidate.changes,
            )?;
            if written.is_some_and(|written| written.has_same_code(patch)) {
                return Ok(Some(index));
            }
        }
        Ok(None)
    }
}
