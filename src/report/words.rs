//! Counts and lists in words.

use crate::outcome::Suspect;

pub use super::released::{cautions, headline, phases, search, total_seconds};

/// "1 test", "2 tests", "2 patches".
pub fn count(number: usize, noun: &str) -> String {
    let ending = match number {
        1 => "",
        _ if noun.ends_with("ch") => "es",
        _ => "s",
    };
    format!("{number} {noun}{ending}")
}

pub fn first_few(names: &[String]) -> String {
    const SHOWN: usize = 5;
    let shown = names[..names.len().min(SHOWN)].join(", ");
    match names.len().saturating_sub(SHOWN) {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}

/// `file:line`, as editors and terminals follow it.
pub fn place(suspect: &Suspect) -> String {
    format!("{}:{}", suspect.file, suspect.line)
}
