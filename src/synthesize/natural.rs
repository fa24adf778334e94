//! How an edit reads beside the rest of its file: a fix mostly writes what the file has already.

use crate::costs::{Cost, Table, cost};
use crate::source::Edit;
use crate::source::tokens::{is_word, tokens};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::BuildHasher;

/// The longest run of tokens that is counted.
const LONGEST: usize = 3;

pub struct Phrases {
    /// The start and the hash of each token.
    starts: Vec<usize>,
    hashes: Vec<u64>,
    /// How often each run of tokens stands in the file.
    counts: FxHashMap<u64, u32>,
}

fn hash(value: impl std::hash::Hash) -> u64 {
    FxBuildHasher.hash_one(value)
}

impl Phrases {
    pub fn of(text: &str) -> Self {
        let (starts, hashes): (Vec<_>, Vec<_>) = (tokens(text).iter())
            .map(|token| (token.start, hash(token.text)))
            .unzip();
        let mut counts = FxHashMap::default();
        for run in (1..=LONGEST).flat_map(|length| hashes.windows(length)) {
            *counts.entry(hash(run)).or_default() += 1;
        }
        Self {
            starts,
            hashes,
            counts,
        }
    }

    fn count(&self, run: &[u64]) -> u32 {
        self.counts.get(&hash(run)).copied().unwrap_or(0)
    }

    /// Never below 0, so what is too dear without it may be pruned. `natural.usual` makes up for that.
    pub fn cost(&self, table: &Table, edits: &[Edit]) -> Cost {
        let (mut has_new_word, mut has_new_literal) = (false, false);
        let (mut pairs, mut triples, mut lost) =
            (Share::default(), Share::default(), Share::default());
        for edit in edits {
            let index = |offset| self.starts.partition_point(|start| *start < offset);
            let (first, end) = (index(edit.span.start), index(edit.span.end));
            let around =
                first.saturating_sub(LONGEST - 1)..self.hashes.len().min(end + LONGEST - 1);
            let mut new = self.hashes[around.start..first].to_vec();
            for token in tokens(&edit.text) {
                new.push(hash(token.text));
                let is_new = self.count(&[hash(token.text)]) == 0;
                has_new_word |= is_new && is_word(token.text);
                has_new_literal |= is_new
                    && token
                        .text
                        .starts_with(|first: char| first.is_ascii_digit() || first == '"');
            }
            new.extend(&self.hashes[end..around.end]);
            let old = &self.hashes[around];
            only_in(&new, old, 2).for_each(|run| pairs.add(self.count(run) == 0));
            only_in(&new, old, 3).for_each(|run| triples.add(self.count(run) == 0));
            only_in(old, &new, 3).for_each(|run| lost.add(self.count(run) > 1));
        }

        cost!(table, "natural.new_word", has_new_word)
            + cost!(table, "natural.new_literal", has_new_literal)
            + cost!(table, "natural.new_pairs", pairs.value())
            + cost!(table, "natural.new_triples", triples.value())
            + cost!(table, "natural.lost_triples", lost.value())
    }
}

/// The runs of a length that `one` has and `other` lacks.
fn only_in<'t>(one: &'t [u64], other: &[u64], length: usize) -> impl Iterator<Item = &'t [u64]> {
    // Only what lies between their common start and their common end can differ.
    let head = one.iter().zip(other).take_while(|(a, b)| a == b).count();
    let ends = one[head..].iter().rev().zip(other[head..].iter().rev());
    let tail = ends.take_while(|(a, b)| a == b).count();
    let changed =
        &one[head.saturating_sub(length - 1)..one.len() - tail.saturating_sub(length - 1)];
    (changed.windows(length)).filter(move |run| !other.windows(length).any(|its| its == *run))
}

#[derive(Default)]
struct Share {
    some: u32,
    all: u32,
}

impl Share {
    fn add(&mut self, counts: bool) {
        self.some += u32::from(counts);
        self.all += 1;
    }

    fn value(&self) -> f64 {
        f64::from(self.some) / f64::from(self.all.max(1))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The features of an edit that puts `new` for the last `a`.
    fn features(new: &str) -> Vec<(&'static str, f64)> {
        let text = "f(b); g(c); h(a); f(a);";
        let at = text.rfind('a').unwrap();
        let cost = Phrases::of(text).cost(Table::built_in(), &[Edit::replace(at..at + 1, new)]);
        let features = cost.features().into_iter();
        features
            .map(|(feature, value)| (feature.name(), value))
            .collect()
    }

    #[test]
    fn what_the_file_has_elsewhere_is_free() {
        // Of `f ( a`, `( a )` and `a ) ;`, the last two stand in `h(a);` too.
        let lost = ("natural.lost_triples", 2.0 / 3.0);
        assert_eq!(features("b"), [lost]);
        assert_eq!(features("c"), [("natural.new_triples", 1.0 / 3.0), lost]);
        let unseen = [
            ("natural.new_pairs", 1.0),
            ("natural.new_triples", 1.0),
            lost,
        ];
        assert_eq!(
            features("d"),
            [&[("natural.new_word", 1.0)], &unseen[..]].concat()
        );
        assert_eq!(
            features("7"),
            [&[("natural.new_literal", 1.0)], &unseen[..]].concat()
        );
    }
}
