//! Gives a statement its verdict where the search has seen other values there pass the failing tests.

use super::explore::Explorer;
use crate::localize::Verdict;

impl Explorer<'_> {
    /// Only for a search that is over, since the verdicts decide which band a candidate is in.
    pub fn heed_witnesses(&mut self) {
        for (site, clause) in std::mem::take(&mut self.witnesses) {
            let finding = &mut self.sites[site].finding;
            let afterword = match finding.verdict {
                Verdict::Feasible => continue,
                Verdict::Refuted => " The solver had missed that.",
                Verdict::Unknown => "",
            };
            finding.verdict = Verdict::Feasible;
            finding.explanation = format!("An edit that {clause} mends the failure.{afterword}");
        }
    }
}
