//! The functions of release 0.1, which take that release's outcome.

use super::{folder, sentences, terminal};
use crate::error::Result;
use crate::repair::{Outcome, Patch};
use std::path::{Path, PathBuf};

pub fn write_all(outcome: &Outcome, root: &Path, out: &Path) -> Result<PathBuf> {
    folder::write(&outcome.clone().into(), root, out)
}

pub fn render(outcome: &Outcome, everything: bool) -> String {
    terminal::render(&outcome.clone().into(), everything)
}

pub fn headline(outcome: &Outcome) -> String {
    sentences::headline(&outcome.clone().into())
}

pub fn search(outcome: &Outcome) -> Option<String> {
    sentences::search(&outcome.clone().into())
}

pub fn cautions(patch: &Patch) -> Vec<String> {
    sentences::cautions(&patch.clone().into())
}

pub fn phases(outcome: &Outcome) -> Vec<(&str, f64)> {
    sentences::phases(&outcome.stats)
}

pub fn total_seconds(outcome: &Outcome) -> f64 {
    sentences::total_seconds(&outcome.stats)
}
