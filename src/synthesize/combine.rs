//! Candidates of several edits: one mistake made at several places, and two edits that need each other.

use super::change::{Candidate, Change};
use super::file::File;
use super::print::Printer;
use super::words;
use crate::costs::{Cost, cost, weight};
use crate::source::outline::NodeId;
use std::collections::{BTreeMap, BTreeSet};

/// What repeating an edit adds to its cost.
pub const REPETITION: f64 = weight!("combine.repetition");

/// Only so common a mistake is made twice, unless its edit names a pattern.
const COMMON: f64 = weight!("combine.common");
const MOST_PLACES: usize = 12;
/// Pairs are made of so many of a method's cheapest edits.
const PAIRED: usize = 48;

/// A candidate with the cost of its statement's being at fault.
pub type Placed = (Candidate, f64);

fn joined(kind: &'static str, parts: &[&Placed], features: Cost) -> Placed {
    let candidate = Candidate {
        changes: parts
            .iter()
            .flat_map(|(part, _)| part.changes.iter().cloned())
            .collect(),
        cost: features.total(),
        features,
        kind,
        weakness: parts.iter().find_map(|(part, _)| part.weakness),
        is_guess: parts.iter().any(|(part, _)| part.is_guess),
        pattern: None,
    };
    (
        candidate,
        parts
            .iter()
            .map(|(_, place)| *place)
            .fold(f64::INFINITY, f64::min),
    )
}

fn anchor((candidate, _): &Placed) -> NodeId {
    candidate.changes[0].nodes()[0]
}

fn pattern(file: &File<'_>, candidate: &Candidate) -> Option<String> {
    candidate
        .pattern
        .clone()
        .or_else(|| match &candidate.changes[..] {
            [Change::Replace(node, new)] if candidate.cost <= COMMON => {
                Some(words::sideless(&format!(
                    "{} {}",
                    file.outline.text(*node),
                    Printer::new(file, *node).expr(new)
                )))
            }
            _ => None,
        })
}

/// The same edit at all its places in the file, at all in one method, and at a few in a row.
pub fn groups(file: &File<'_>, singles: &[Placed]) -> Vec<Placed> {
    let outline = &file.outline;
    let mut by_pattern: BTreeMap<String, Vec<&Placed>> = BTreeMap::new();
    for single in singles.iter().filter(|(candidate, _)| {
        !matches!(
            candidate.changes[0],
            Change::Text { .. } | Change::Constant { .. }
        )
    }) {
        if let Some(pattern) = pattern(file, &single.0) {
            by_pattern.entry(pattern).or_default().push(single);
        }
    }
    let mut groups = Vec::new();
    for mut all in by_pattern.into_values().filter(|all| all.len() > 1) {
        all.sort_by(|a, b| a.0.cost.total_cmp(&b.0.cost));
        let mut places: Vec<&Placed> = Vec::new();
        for single in all {
            let overlaps = |other: &&Placed| {
                outline.contains(anchor(other), anchor(single))
                    || outline.contains(anchor(single), anchor(other))
            };
            if !places.iter().any(overlaps)
                && places
                    .first()
                    .is_none_or(|first| single.0.cost < first.0.cost + weight!("combine.spread"))
            {
                places.push(single);
            }
        }
        places.sort_by_key(|single| anchor(single));
        let method = |index: usize| outline.member_of(anchor(places[index]));
        let mut runs = BTreeSet::from([(0, places.len())]);
        for start in 0..places.len() {
            let end = (start..places.len())
                .take_while(|next| method(*next) == method(start))
                .count()
                + start;
            runs.extend((2..=4).map(|length| (start, (start + length).min(places.len()))));
            runs.extend((start == 0 || method(start - 1) != method(start)).then_some((start, end)));
        }
        for parts in runs
            .into_iter()
            .map(|(start, end)| &places[start..end])
            .filter(|parts| (2..=MOST_PLACES).contains(&parts.len()))
        {
            let costs = parts.iter().map(|(part, _)| &part.features);
            let dearest = costs
                .max_by(|a, b| a.compare(b))
                .cloned()
                .unwrap_or_default();
            groups.push(joined(
                "repeated",
                parts,
                dearest
                    + cost!(file, "combine.repetition")
                    + cost!(file, "combine.places", parts.len()),
            ));
        }
    }
    groups
}

/// Any two of the cheapest edits of one method.
pub fn pairs(file: &File<'_>, singles: &[Placed]) -> Vec<Placed> {
    let outline = &file.outline;
    let mut by_method: BTreeMap<NodeId, Vec<&Placed>> = BTreeMap::new();
    let is_plain = |(candidate, _): &&Placed| {
        candidate.weakness.is_none()
            && !candidate.is_guess
            && !matches!(candidate.changes[0], Change::Text { .. })
    };
    for single in singles.iter().filter(is_plain) {
        by_method
            .entry(outline.member_of(anchor(single)))
            .or_default()
            .push(single);
    }
    let mut pairs = Vec::new();
    for mut all in by_method.into_values() {
        all.sort_by(|a, b| (a.0.cost + a.1).total_cmp(&(b.0.cost + b.1)));
        all.truncate(PAIRED);
        for (index, first) in all.iter().enumerate() {
            let is_apart = |second: &&&Placed| {
                !outline.contains(anchor(first), anchor(second))
                    && !outline.contains(anchor(second), anchor(first))
            };
            pairs.extend(all[index + 1..].iter().filter(is_apart).map(|second| {
                joined(
                    "paired",
                    &[first, second],
                    &first.0.features + &second.0.features + cost!(file, "combine.coincidence"),
                )
            }));
        }
    }
    pairs
}
