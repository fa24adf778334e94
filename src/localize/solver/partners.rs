//! Takes back the refutation of a statement that may be at fault together with another.

use super::explain;
use super::state::Solver;
use crate::localize::Verdict;
use crate::localize::encode::Reach;
use crate::localize::formula::HYPOTHESES;
use std::collections::{BTreeMap, BTreeSet};

/// So many statements that help in part are each tried with every refuted one.
const LEADS: usize = 2;

impl Solver<'_> {
    pub(super) fn spare_partners(&mut self, function: &[usize]) {
        for twins in self.twins(function) {
            let is_enough = |&suspect: &usize| self.suspects[suspect].mends == self.failing;
            if !twins.iter().any(is_enough) && !self.refuted(&twins).is_empty() {
                self.spare_if_they_help(&[twins]);
            }
        }
        let leads = (function.iter().copied()).filter(|&suspect| self.helps_in_part(suspect));
        for lead in leads.take(LEADS).collect::<Vec<_>>() {
            let pairs = self.refuted(function).into_iter();
            self.spare_if_they_help(&Vec::from_iter(pairs.map(|other| vec![lead, other])));
        }
        self.spare_shared_numbers(function);
        self.spare_shared_queries(function);
    }

    /// Whether it takes a test further, or mends some of the tests but not all.
    fn helps_in_part(&self, suspect: usize) -> bool {
        let suspect = &self.suspects[suspect];
        suspect.advances || (1..self.failing).contains(&suspect.mends)
    }

    fn refuted(&self, suspects: &[usize]) -> Vec<usize> {
        let is_refuted = |suspect: &usize| self.findings[*suspect].verdict == Verdict::Refuted;
        suspects.iter().copied().filter(is_refuted).collect()
    }

    /// A group helps if it mends more tests than any of its statements does alone.
    fn spare_if_they_help(&mut self, groups: &[Vec<usize>]) {
        for (tally, group) in self.tally(groups, Reach::Values).iter().zip(groups) {
            if (group.iter()).all(|&suspect| tally.passing > self.suspects[suspect].mends) {
                self.blame_together(group, Verdict::Unknown);
            }
        }
    }

    /// javac copies a named constant into each statement that uses it, so one wrong number can need
    /// changes in several methods at once. While one of its users stands, the fault has a suspect.
    pub(super) fn spare_users_of_constants(&mut self, settled: &[bool]) {
        let mut users: BTreeMap<i64, Vec<usize>> = BTreeMap::new();
        for (index, suspect) in self.suspects.iter().enumerate() {
            for number in BTreeSet::from_iter(suspect.numbers()) {
                users.entry(number).or_default().push(index);
            }
        }
        let groups = users.into_values().filter(|group| {
            group.len() > 1 && self.refuted(group) == *group && group.iter().any(|&it| !settled[it])
        });
        for groups in groups.collect::<Vec<_>>().chunks(HYPOTHESES) {
            for (tally, group) in self.tally(groups, Reach::Values).iter().zip(groups) {
                if !tally.is_refuted() {
                    self.give_up(group.iter().copied(), explain::SHARED_CONSTANT);
                }
            }
        }
    }

    /// A wrong number is often wrong wherever a method repeats it.
    fn spare_shared_numbers(&mut self, function: &[usize]) {
        let is_open = |&&suspect: &&usize| self.findings[suspect].verdict == Verdict::Unknown;
        let open = function.iter().filter(is_open);
        let numbers: Vec<_> = open.flat_map(|&it| self.suspects[it].numbers()).collect();
        let mut spared = self.refuted(function);
        spared.retain(|&it| {
            (self.suspects[it].numbers().iter()).any(|number| numbers.contains(number))
        });
        self.give_up(spared, explain::SHARED_CONSTANT);
    }

    /// So is a wrong call for a value, although the tests may show it in one place only.
    fn spare_shared_queries(&mut self, function: &[usize]) {
        let is_blamed = |&&suspect: &&usize| self.suspects[suspect].mends > 0;
        let blamed = function.iter().filter(is_blamed);
        let queries: Vec<_> = blamed.flat_map(|&it| self.suspects[it].queries()).collect();
        let mut spared = self.refuted(function);
        spared.retain(|&it| {
            self.suspects[it]
                .queries()
                .any(|query| queries.contains(&query))
        });
        self.give_up(
            spared,
            "it repeats a call that may be wrong in another statement",
        );
    }
}
