//! `netrep crawl` on generated histories.

mod history;
mod jobs;
mod resuming;
mod selection;
mod slurm;
