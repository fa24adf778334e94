//! All integration tests, in one binary so that they are linked once.

mod browser;
mod builds;
mod candidates;
mod cli;
mod crawl;
mod frontend;
mod incremental;
mod layout;
mod patches;
mod prior;
mod reports;
mod robust;
mod samples;
mod solver;
mod stored;
mod support;
mod validation;
mod view;
