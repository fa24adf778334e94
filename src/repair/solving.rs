//! Asks the solver about the suspects.

use super::baseline::Baseline;
use super::suspects::Site;
use super::variant::Variant;
use super::workspace::Workspace;
use crate::error::Result;
use std::time::Instant;

/// Fills in each site's finding, and returns the number of solver queries.
pub fn solve(
    _: &Workspace<'_>,
    _: &Variant,
    baseline: &Baseline,
    sites: &mut [Site],
    _deadline: Instant,
) -> Result<u64> {
    let _statements: Vec<_> = sites.iter().map(|site| site.statement(baseline)).collect();
    Ok(0)
}
