//! Lists the sites for a report.

use super::site::Site;
use crate::localize::Verdict;
use crate::localize::spectrum::{self, Evidence};
use crate::outcome::{Excerpt, Suspect};
use crate::workspace::{FileId, Workspace};
use std::collections::BTreeMap;

const EXCERPTS: usize = 40;
const EXCERPT_CONTEXT: u32 = 3;

/// As users see them: best first, refuted ones last.
pub fn list(workspace: &Workspace<'_>, sites: &[Site]) -> Vec<Suspect> {
    let mut sites: Vec<&Site> = sites.iter().collect();
    let is_refuted = |site: &Site| site.finding.verdict == Verdict::Refuted;
    sites.sort_by(|a, b| {
        is_refuted(a)
            .cmp(&is_refuted(b))
            .then(a.refined_cost().total_cmp(&b.refined_cost()))
    });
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
    sites.into_iter().enumerate().map(suspect).collect()
}
