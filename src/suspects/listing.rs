//! Lists the sites for a report.

use super::site::Site;
use crate::localize::Verdict;
use crate::localize::spectrum::{self, Evidence};
use crate::outcome::{Excerpt, Suspect};
use crate::workspace::{FileId, Workspace};
use std::collections::BTreeMap;

const EXCERPTS: usize = 40;
const EXCERPT_CONTEXT: u32 = 3;

/// The sites' indexes as users see them: best first, refuted ones last.
pub fn order(sites: &[Site]) -> Vec<usize> {
    let is_refuted = |site: &Site| site.finding.verdict == Verdict::Refuted;
    let mut order: Vec<usize> = (0..sites.len()).collect();
    order.sort_by(|a, b| {
        let (a, b) = (&sites[*a], &sites[*b]);
        (is_refuted(a).cmp(&is_refuted(b))).then(a.refined_cost().total_cmp(&b.refined_cost()))
    });
    order
}

/// The sites in that [`order`].
pub fn list(workspace: &Workspace<'_>, sites: &[Site]) -> Vec<Suspect> {
    let mut names: BTreeMap<FileId, String> = BTreeMap::new();
    let suspect = |(rank, site): (usize, &Site)| {
        let first_line = site.line().saturating_sub(EXCERPT_CONTEXT).max(1);
        let last_line = (site.end_line() + EXCERPT_CONTEXT).min(site.source.line_count());
        let lines = (first_line..=last_line).map(|line| site.source.line(line).to_owned());
        let Evidence {
            failing, passing, ..
        } = site.evidence;
        let mut coverage = format!("Run by {failing} failing and {passing} passing tests.");
        if let Some(past) = workspace.past.as_ref().filter(|_| site.is_changed) {
            coverage += &format!(" Part of {}.", past.name);
        }
        Suspect {
            file: names
                .entry(site.file)
                .or_insert_with(|| workspace.sources.relative(&site.source.path))
                .clone(),
            line: site.line(),
            end_line: site.end_line(),
            verdict: site.finding.verdict,
            score: spectrum::score(site.refined_cost()),
            explanation: format!("{} {coverage}", site.finding.explanation)
                .trim_start()
                .into(),
            code: site.source.text[site.header.clone()].into(),
            excerpt: (rank < EXCERPTS).then(|| Excerpt {
                first_line,
                lines: lines.collect(),
            }),
        }
    };
    let ordered = order(sites).into_iter().map(|site| &sites[site]);
    ordered.enumerate().map(suspect).collect()
}
