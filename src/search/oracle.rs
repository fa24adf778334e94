//! All that the search asks of the world.

use super::solution::Solution;
use crate::error::Result;
use crate::evidence::Place;
use crate::trials::Found;
use crate::workspace::Variant;
use std::collections::BTreeSet;
use std::ops::Range;

/// A candidate written into the source.
pub struct Draft {
    pub variant: Variant,
    /// What it does, a clause for each edit.
    pub clauses: Vec<String>,
}

/// The validation's answer.
pub enum Ruling {
    /// It breaks nothing, and repairs the tests with these ids.
    Sound(BTreeSet<String>),
    Refuted,
    /// It was cut short, or there was no time to begin.
    Unfinished,
    /// Every failure has turned out to be a flake, so there is nothing left to look for.
    Moot,
}

/// Knows one variant of the project. Any question may fail because the time is up.
pub trait Oracle: Sized {
    /// What the oracles of all variants share.
    type Means;

    /// The ids of the failing tests, which [`Found::fixes`] counts.
    fn failing(&self) -> Vec<String>;

    /// Adds to `found` what costs more than the band's start and at most its end.
    fn explore(
        &mut self,
        means: &mut Self::Means,
        band: &Range<f64>,
        found: &mut Vec<Found>,
    ) -> Result<()>;

    /// A patch for all failing tests that takes back a part of the latest change, up to a cost.
    fn undo(&mut self, _means: &mut Self::Means, _level: f64) -> Result<Option<Solution>> {
        Ok(None)
    }

    /// Tries the candidates that the bands have put off because they are slow to decide.
    fn catch_up(&mut self, means: &mut Self::Means, found: &mut Vec<Found>) -> Result<()>;

    /// Fills in the candidate's behaviour and its doubts. Returns false if it cannot be a patch.
    fn examine(&self, means: &mut Self::Means, one: &mut Found) -> Result<bool>;

    /// Lets the user see a candidate that passes, while the search looks for a better one.
    fn preview(&self, _means: &mut Self::Means, _one: &Found) -> Result<()> {
        Ok(())
    }

    /// The same for the steps that have led to this search.
    fn preview_steps(&self, _means: &mut Self::Means) -> Result<()> {
        Ok(())
    }

    /// No candidate up to the level is worth showing.
    fn miss(&self, _means: &mut Self::Means, _level: f64) {}

    fn place(&self, _one: &Found) -> Place {
        Place::default()
    }

    /// Whether the latest change has touched a suspect.
    fn suspects_change(&self) -> bool {
        false
    }

    /// Whether two candidates do the same on every input.
    fn are_equivalent(&self, a: &Found, b: &Found) -> bool;

    /// `None` if javac refuses the candidate, or it does what one of `known` does.
    fn draft(&self, means: &Self::Means, one: &Found, known: &[Solution]) -> Result<Option<Draft>>;

    /// A test that refutes the solution may take others out of `found`.
    fn validate(
        &mut self,
        means: &mut Self::Means,
        solution: &Solution,
        found: &mut Vec<Found>,
    ) -> Result<Ruling>;

    /// The oracle of a variant that builds on this one. `None` if no test fails there.
    fn after(
        &self,
        means: &mut Self::Means,
        step: &Variant,
        is_speculative: bool,
    ) -> Result<Option<Self>>;

    /// The solution's variant without its first step, if it repairs the same tests.
    fn without_step(
        &self,
        means: &mut Self::Means,
        step: &Variant,
        solution: &Solution,
    ) -> Result<Option<Variant>>;

    fn check_time(means: &mut Self::Means) -> Result<()>;
}
