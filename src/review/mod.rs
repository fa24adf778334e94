//! Checks someone else's patch as NetRep checks its own.

mod findings;
mod hunks;
mod placing;
mod run;
mod staging;
mod unified;

pub use run::check;
