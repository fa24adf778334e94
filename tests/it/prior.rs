//! Costs are fitted to a repository's fixes.
