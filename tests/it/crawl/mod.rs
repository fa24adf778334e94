//! `netrep crawl` on generated histories.

mod checkouts;
mod history;
mod jobs;
mod resuming;
mod selection;
mod slurm;
