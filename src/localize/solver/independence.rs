//! Refutes the statements that no failure depends on, in all functions at once and without Z3.

use super::explain;
use super::state::Solver;
use super::suspect::Suspect;
use crate::localize::Verdict;
use crate::localize::slice::Slice;
use rustc_hash::FxHashSet;

impl Solver<'_> {
    /// Says for each suspect whether it is refuted so.
    pub(super) fn refute_independent(&mut self) -> Vec<bool> {
        let codes = self.suspects.iter().flat_map(|suspect| &suspect.codes);
        let wanted: FxHashSet<_> = codes.map(|code| code.id).collect();
        let mut has_run = vec![false; self.suspects.len()];
        let mut may_matter = has_run.clone();
        for test in &mut self.tests[..self.failing] {
            let trail = test.take_trail(&mut self.program);
            let tape = &test.recording.tape;
            let slice =
                (trail.as_ref()).and_then(|t| Slice::of(&mut self.program, t, tape, &wanted));
            for (index, suspect) in self.suspects.iter().enumerate() {
                let mut codes = suspect.codes.iter();
                may_matter[index] |= codes.any(|code| {
                    let is_seen = slice.is_some()
                        && (trail.as_ref()).is_some_and(|t| !t.hidden.contains(&code.method.id));
                    test.may_have_missed(code) || (test.reaches(code) && !is_seen)
                });
                for holds in slice.iter().flat_map(|slice| suspect.in_slice(slice)) {
                    has_run[index] = true;
                    may_matter[index] |= holds;
                }
            }
        }
        let is_refuted = |index: usize| {
            has_run[index] && !may_matter[index] && self.suspects[index].has_values()
        };
        let refuted: Vec<_> = (0..has_run.len()).map(is_refuted).collect();
        for (finding, _) in self
            .findings
            .iter_mut()
            .zip(&refuted)
            .filter(|pair| *pair.1)
        {
            finding.verdict = Verdict::Refuted;
            finding.explanation = explain::independent(&self.tests[..self.failing]);
        }
        refuted
    }
}

impl Suspect {
    /// For each of its IR statements that ran, whether the slice holds it.
    fn in_slice(&self, slice: &Slice) -> impl Iterator<Item = bool> {
        self.codes.iter().flat_map(move |code| {
            let all = code.body.iter().flat_map(|body| body.iter());
            let own = all.filter(|(_, statement)| self.lines.contains(&statement.line));
            own.filter_map(move |(id, _)| slice.holds(code, id.index()))
        })
    }
}
