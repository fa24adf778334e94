//! The slower ways of running a suite's tests, for where the fast one gives other results.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Mutex, PoisonError};

#[derive(Debug, Clone, Default)]
pub struct Manner {
    /// Classes are never loaded twice in one JVM.
    pub in_place: bool,
    /// The tests' own time limits hold in the search too.
    pub keeps_timeouts: bool,
    /// The classes whose tests run after those that come before them.
    pub ordered: BTreeSet<String>,
}

impl Manner {
    /// What tells the agent.
    pub(super) fn options(&self) -> impl Iterator<Item = String> + use<> {
        let ordered = Vec::from_iter(self.ordered.iter().map(String::as_str)).join(",");
        let options = [
            self.in_place.then(|| "-Dnetrep.inPlace=true".into()),
            self.keeps_timeouts
                .then(|| "-Dnetrep.keepTimeouts=true".into()),
            (!ordered.is_empty()).then(|| format!("-Dnetrep.ordered={ordered}")),
        ];
        options.into_iter().flatten()
    }
}

/// By suite. A change holds for the JVMs that start after it.
#[derive(Default)]
pub struct Manners(Mutex<BTreeMap<usize, Manner>>);

impl Manners {
    pub fn of(&self, suite: usize) -> Manner {
        self.change(suite, |manner| manner.clone())
    }

    pub fn change<T>(&self, suite: usize, change: impl FnOnce(&mut Manner) -> T) -> T {
        let mut manners = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        change(manners.entry(suite).or_default())
    }
}
