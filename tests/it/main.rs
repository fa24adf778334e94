//! All integration tests, in one binary so that they are linked once.

mod browser;
mod builds;
mod cli;
mod crawl;
mod frontend;
mod incremental;
mod patches;
mod reports;
mod robust;
mod samples;
mod solver;
mod support;
mod validation;
